"""Three real springs, unclamped on rollers. Only the last figure is a measurement; the others are their makers' test
values. **No source gives the leaves' lengths**, so each is taken with equal steps, square tips, a central bolt, round
edges and E = 206 000 MPa. Nothing was tuned, and these cases are not judged.
"""

from typing import Any

from springcad.calc.leaf.mechanics.bench import on_bench
from springcad.spec.reading.files import parse_spec
from springcad.verify.verdict import DEFLECTION_TOLERANCE, Agreement, compare
from springcad.workflows.sizing import design
from validation.cases import PublishedCase

INCH = 25.4


def _spring(
    name: str, source: str, given: str, assumed: str, load: str, deflection: float, geometry: dict[str, Any]
) -> PublishedCase:
    def rows() -> list[Agreement]:
        material = {"elastic_modulus": 206_000, "allowable_stress": 1000}
        pack = {"leaf_lengths": "even", "edge": "round"} | geometry
        spec = {"kind": "leaf", "material": material, "load": {"max": load}, "geometry": pack}
        mechanics = design(parse_spec(spec)).mechanics
        predicted = on_bench(mechanics, clamped=False).deflection(mechanics.max_load)
        return [compare("deflection", predicted, deflection, "mm", DEFLECTION_TOLERANCE)]

    return PublishedCase(name, source, rows, f"{given}; under {load}", assumed)


CASES = (
    _spring(
        "ac_2_litre",
        "[AC 2 Litre, rear](http://www.ac2litre.com/parts6.html): the maker's drawing, as an owner quotes it",
        "42 in flat, 8 working leaves of 1.75 × 0.18 in, arch 5.75 in, bushes 1 in",
        "The three rebound leaves carry nothing; the quoted camber is from the eyes' centres",
        "680 lbf",
        4.89 * INCH,
        {"span": "42 in", "width": "1.75 in", "thickness": "0.18 in", "leaves": 8, "free_arch": "5.75 in"}
        | {"eye_bore": "1 in"},
    ),
    _spring(
        "datsun_1200",
        "[Datsun 1200 sedan, rear](https://www.autoguidegalaxy.com/1973-datsun-b110-service-repair-manual/4/): "
        "the workshop manual's test heights, read from a poor scan",
        "1110 × 50 mm, leaves of 7, 7 and 6 mm, camber 109 mm free and 11 mm loaded, eyes 35 and 23 mm",
        "The 6 mm leaf is the shortest; the camber is the mid-line's",
        "423 lbf",
        109 - 11,
        {"span": 1110, "width": 50, "leaf_thicknesses": [7, 7, 6], "camber": 109, "eye_bore": 35, "rear_eye_bore": 23},
    ),
    _spring(
        "trailer_90153",
        "[Harbor Freight 90153 trailer](https://www.tnttt.com/viewtopic.php?p=58269): "
        "an owner's dial gauge, standing on the spring",
        "20.5 in from eye to slipper, two of its three leaves",
        "**The section**, 1.75 × 5/16 in; an arch of 3 in; no floor friction",
        "135 lbf",
        0.085 * INCH,
        {"chord": "20.5 in", "width": "1.75 in", "thickness": "0.3125 in", "free_arch": "3 in"}
        | {"slipper": {"face": "flat"}, "leaves": 2},
    ),
)
