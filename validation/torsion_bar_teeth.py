"""Fit the tooth factors of every form of head to finite-element runs. Exits with 1 if springcad's own differ.

Each run is one head, solved as ``springcad verify`` solves it. The runs are kept, so a second call only fits.
"""

import argparse
import json
import sys
from dataclasses import astuple
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from springcad.calc.torsion_bar.shape.head import TOOTH_FACTORS, Head, ToothFactors
from springcad.verify.calculix import Solver
from springcad.verify.torsion_bar import solve_ends
from tests.support import design_of
from validation.outcomes import CACHE

HEADS = {
    # Designation, body's diameter, bore, head's length, and the transition's radius unless it is the default.
    # Each form has long and short heads, few and many teeth, a neck, thick and thin walls, and a steep transition.
    "serration": (
        ("serration 31.2x34", 24, 0, 40),
        ("serration 31.2x34", 24, 0, 4),
        ("serration 30x12", 24, 0, 12),
        ("serration 30x72", 27, 0, 8),
        ("serration 30x33", 32, 0, 16),
        ("serration 32x34", 28, 20, 8),
        ("serration 32x34", 30, 28, 12),
        ("serration 31.2x34", 24, 0, 16, 24),
    ),
    "DIN 5480": (
        ("W35x1x34", 26, 0, 30),
        ("W38x1x36", 30, 0, 5),
        ("W25x2x11", 17, 0, 10),
        ("W80x1.25x62", 70, 0, 18),
        ("W40x2x18", 38, 0, 20),
        ("W45x2x21", 36, 25, 9),
        ("W60x2x28", 52, 48, 20),
        ("W35x2x16", 23, 0, 16, 23),
    ),
    "DIN 5481": (
        ("26x30", 22, 0, 26),
        ("17x20", 15, 0, 3),
        ("8x10", 7.5, 0, 4),
        ("60x65", 52, 0, 14),
        ("100x105", 102, 0, 30),
        ("40x44", 35, 25, 9),
        ("70x75", 65, 60, 22),
        ("21x24", 16, 0, 10, 16),
    ),
    "ANSI B92.1": (
        ("16/32 24T", 28, 0, 45),
        ("16/32 24T", 30, 0, 5),
        ("8/16 12T", 27, 0, 14),
        ("32/64 56T", 38, 0, 10),
        ("12/24 20T", 40, 0, 20),
        ("12/24 30T", 53, 38, 13),
        ("24/48 40T", 38, 35, 14),
        ("16/32 24T", 27, 0, 18, 27),
    ),
    **{
        form: (
            (f"{form} 32", 26, 0, 50),
            (f"{form} 32", 26, 0, 20),
            (f"{form} 32", 26, 0, 8),
            (f"{form} 32", 34, 0, 28),
            (f"{form} 32", 27, 16, 22),
            (f"{form} 32", 28, 22, 12),
            (f"{form} 32", 29, 26, 22),
            (f"{form} 32", 24, 0, 30, 24),
        )
        for form in ("hexagon", "square")
    },
}
_KEYS = ("head", "diameter", "bore", "head_length", "transition_radius")
_SAME = 0.015
"""Two sets of factors that give the same stresses to this share are the same, meshes aside."""
_TORQUE = 1e6
"""The torque that the teeth are solved at, in N·mm. Any will do: the model is linear."""


def run(sizes: tuple[str | float, ...], afresh: bool) -> tuple[Head, float]:
    """The head, and the solver's greatest shear in its teeth per unit of torque."""
    keys: dict[str, Any] = dict(zip(_KEYS, sizes, strict=False))
    changes = {f"geometry.{key}": value for key, value in (keys | {"overall_length": 12 * keys["diameter"]}).items()}
    design = design_of("bar_alone", changes | {"load.twist": None})
    shaft, name = design.mechanics.spring.bar, "_".join(map(str, keys.values())).replace("/", "-").replace(" ", "_")
    kept = CACHE / "teeth" / f"{name}.json"
    if afresh or not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        (result,) = solve_ends([(shaft, shaft.end_a)], design.steel, _TORQUE, Solver(kept.parent, "head"))
        kept.write_text(json.dumps(result.tooth_stress), encoding="utf-8")
    return shaft.end_a, json.loads(kept.read_text(encoding="utf-8"))


def errors(factors: ToothFactors, runs: list[tuple[Head, float]]) -> np.ndarray:
    """The formula's excess over each run, as a share of it."""
    return np.array([head.tooth_stress_by(factors) / stress - 1 for head, stress in runs])


def fitted(runs: list[tuple[Head, float]]) -> ToothFactors:
    """The wall's factor may not be negative. Flats have one number of teeth, and so no factor for it."""
    count = 5 if len({head.profile.teeth for head, _ in runs}) > 1 else 4
    least = [0, 0, 0, -1, 0][:count]
    fit = least_squares(lambda values: errors(ToothFactors(*values), runs), np.ones(count), bounds=(least, np.inf))
    return ToothFactors(*fit.x)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.torsion_bar_teeth", description=__doc__)
    parser.add_argument("--afresh", action="store_true", help="solve again the runs that are kept")
    afresh, worst = parser.parse_args().afresh, 0.0
    for form, heads in HEADS.items():
        runs, used = [run(head, afresh) for head in heads], TOOTH_FACTORS[form]
        for title, factors in (("fitted", fitted(runs)), ("in use", used)):
            values, misses = np.round(astuple(factors), 2).tolist(), errors(factors, runs)
            print(f"{form}, {title}: {values}; errors", *(f"{miss:+.1%}" for miss in misses), flush=True)
        worst = max(worst, np.abs(errors(used, runs) - errors(fitted(runs), runs)).max())
    return int(worst > _SAME)


if __name__ == "__main__":
    sys.exit(main())
