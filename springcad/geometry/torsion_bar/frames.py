"""Where a torsion bar is mounted."""

from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.geometry.placement import Frame
from springcad.geometry.torsion_bar.stations import anchored_end, fittings, stations


def frames(design: BarDesign, load: float) -> dict[str, Frame]:
    """They have z outboard along the axis. ``arm_end`` turns with the arm, whose direction is its x."""
    spring, found = design.mechanics.spring, {}
    for at in stations(design, load):
        found[f"anchor_end{at.suffix}"] = Frame(at.x, 0, at.level(anchored_end(spring)), flip=at.flip)
        found[f"arm_end{at.suffix}"] = Frame(at.x, 0, at.level(spring.bar.overall_length), at.turn, at.flip)
    for item in fittings(design, load):
        if item.fitting.name == "wheel":
            found[item.name.replace("wheel", "wheel_centre")] = Frame(*item.origin, flip=item.flip)
    return {name.replace("-", "_"): frame for name, frame in found.items()}
