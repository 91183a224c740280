"""The table that joins each spring family's modules across the layers. A module loads when it is first called."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic

from springcad.calc.results import DesignT, SpecT
from springcad.calc.warnings import Notice
from springcad.fit.motion import Mechanism, Travel
from springcad.geometry.frame import Frame
from springcad.geometry.placement import at_hard_points
from springcad.spec.common import Placement


class _Unloaded:
    """Stands for a package. A dotted name under it is imported when it is called, since cadquery takes seconds."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, name: str) -> _Unloaded:
        return _Unloaded(f"{self._name}.{name}")

    def __call__(self, *arguments: Any) -> Any:
        module, _, function = self._name.rpartition(".")
        return getattr(import_module(module), function)(*arguments)


if TYPE_CHECKING:
    import springcad.calc.leaf.idle_keys
    import springcad.calc.leaf.sizing.size
    import springcad.calc.staple.idle_keys
    import springcad.calc.staple.sizing.size
    import springcad.calc.torsion_bar.idle_keys
    import springcad.calc.torsion_bar.sizing.size
    import springcad.exports.sheets.leaf.sheet_set
    import springcad.exports.sheets.staple.sheet_set
    import springcad.exports.sheets.torsion_bar.sheet_set
    import springcad.geometry.leaf.envelope
    import springcad.geometry.leaf.frames
    import springcad.geometry.leaf.solids
    import springcad.geometry.staple.envelope
    import springcad.geometry.staple.frames
    import springcad.geometry.staple.solids
    import springcad.geometry.torsion_bar.envelope
    import springcad.geometry.torsion_bar.frames
    import springcad.geometry.torsion_bar.solids
    import springcad.verify as verify
    import springcad.verify.leaf.solve
    import springcad.verify.staple
    import springcad.verify.torsion_bar
    from springcad.calc.review import Review
    from springcad.exports.drawing.sheet import Sheet
    from springcad.geometry.model import Model
    from springcad.geometry.prisms import BoundingPrism
    from springcad.verify.calculix import Solver
    from springcad.verify.verdict import Solution
else:
    springcad, verify = _Unloaded("springcad"), _Unloaded("springcad.verify")


@dataclass(frozen=True)
class Family(Generic[SpecT, DesignT]):
    """What one family brings to each layer."""

    size: Callable[[SpecT, int, Review], list[DesignT]]
    """One design or up to that many, the best first, each passed through the review."""
    idle_keys: Callable[[DesignT], Iterator[Notice]]
    """A warning for each key of the spec that did nothing for a design."""
    bounding_prisms: Callable[[DesignT, float], list[BoundingPrism]]
    """The room that the assembly takes at a load. Loads no CAD library."""
    frames: Callable[[DesignT, float], dict[str, Frame]]
    """The mounting frames at a load. Loads no CAD library."""
    model: Callable[[DesignT, float], Model]
    """The solids of the assembly at a load."""
    sheets: Callable[[DesignT, Model], Iterator[Sheet]]
    """The drawings of the spring's own parts and of the assembly, from the free model."""
    solve: Callable[[DesignT, Solver], Solution]
    """The finite-element run."""

    def placement(self, design: DesignT) -> Placement:
        """The spec's, with hard points turned into an origin and a rotation."""
        given = design.spec.placement
        return at_hard_points(given, self.frames(design, 0.0)) if given.points else given

    def mechanism(self, design: DesignT) -> Mechanism:
        """The design as the packaging check sees it."""
        behaviours = {"": design.mechanics, **design.assessment.swept}
        cases = []
        for name, mechanics in behaviours.items():
            behaving = replace(design, mechanics=mechanics)
            prisms_at, frames_at = partial(self.bounding_prisms, behaving), partial(self.frames, behaving)
            travel = Travel(name, mechanics.max_load, prisms_at, frames_at)
            shift, turn = design.assessment.displacement(mechanics)
            cases.append(travel.moved(Frame.in_plane(shift.real, shift.imag, turn=turn)) if shift or turn else travel)
        static_load, unswept = design.mechanics.static_load, design.assessment.unswept
        return Mechanism(design.name, tuple(cases), self.placement(design), static_load, unswept)


STAPLE = Family(
    springcad.calc.staple.sizing.size.size,
    springcad.calc.staple.idle_keys.idle_keys,
    springcad.geometry.staple.envelope.bounding_prisms,
    springcad.geometry.staple.frames.frames,
    springcad.geometry.staple.solids.model,
    springcad.exports.sheets.staple.sheet_set.sheets,
    verify.staple.solve,
)
TORSION_BAR = Family(
    springcad.calc.torsion_bar.sizing.size.size,
    springcad.calc.torsion_bar.idle_keys.idle_keys,
    springcad.geometry.torsion_bar.envelope.bounding_prisms,
    springcad.geometry.torsion_bar.frames.frames,
    springcad.geometry.torsion_bar.solids.model,
    springcad.exports.sheets.torsion_bar.sheet_set.sheets,
    verify.torsion_bar.solve,
)
LEAF = Family(
    springcad.calc.leaf.sizing.size.size,
    springcad.calc.leaf.idle_keys.idle_keys,
    springcad.geometry.leaf.envelope.bounding_prisms,
    springcad.geometry.leaf.frames.frames,
    springcad.geometry.leaf.solids.model,
    springcad.exports.sheets.leaf.sheet_set.sheets,
    verify.leaf.solve.solve,
)
FAMILIES: dict[str, Family] = {"staple": STAPLE, "torsion_bar": TORSION_BAR, "leaf": LEAF}
"""By the spec's ``kind``, which is also the name of the family's module in every layer."""
