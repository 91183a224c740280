"""Where a torsion bar is mounted."""

from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.geometry.frame import Frame
from springcad.geometry.torsion_bar.stations import anchored_end, fittings, stations


def frames(design: BarDesign, load: float) -> dict[str, Frame]:
    """The mounting frames at a load.

    They have z outboard along the axis. ``arm_end`` turns with the arm, whose direction is its x.
    """
    spring = design.mechanics.spring
    found = {}
    for station in stations(design, load):
        found[f"anchor_end{station.suffix}"] = station.frame(anchored_end(spring))
        found[f"arm_end{station.suffix}"] = station.frame(spring.bar.overall_length, station.turn)
    for item in fittings(design, load):
        if item.fitting.name == "wheel":
            found[item.name.replace("wheel", "wheel_centre")] = item.frame
    return {name.replace("-", "_"): frame for name, frame in found.items()}
