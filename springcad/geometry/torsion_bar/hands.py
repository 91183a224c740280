"""The parts that one shaft is made as. A preset shaft works one way only, so a vehicle needs two."""

from dataclasses import dataclass

from springcad.calc.torsion_bar.results.presetting import hand_of
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.shaft import Shaft


@dataclass(frozen=True)
class ShaftPart:
    """One part that a shaft is made as.

    ``hands`` are those that it is loaded in. ``side`` is the vehicle's, if it fits only one.
    """

    shaft: Shaft
    name: str
    description: str
    hands: tuple[str, ...]
    side: str | None = None


def shaft_parts(design: BarDesign, shaft: Shaft) -> list[ShaftPart]:
    """The one or two parts that a shaft is made as.

    The left side's first, under the shaft's own name. The right side's name ends in the letter of its stamp.
    """
    hand, title = hand_of(design.spec, shaft), f"Torsion {shaft.name}"
    hands = (hand,) if hand != "both" else ("left", "right") if shaft.name == "bar" else ("right", "left")
    if not design.steel.preset:
        return [ShaftPart(shaft, shaft.name, title, hands)]
    names, sides = (
        (shaft.name, f"{shaft.name}-{hands[-1][0].upper()}"),
        ("left", "right") if hand == "both" else (None,),
    )
    return [
        ShaftPart(shaft, name, f"{title}, {own} hand", (own,), side)
        for name, own, side in zip(names, hands, sides, strict=False)
    ]
