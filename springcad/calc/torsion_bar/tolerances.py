"""What grinding holds, and how far that spreads the rate. ``Spring.corners`` has the springs at those limits."""

from math import floor

from springcad.calc.numerics import ROUND_OFF, bisect
from springcad.calc.torsion_bar.mechanics import BarMechanics
from springcad.calc.torsion_bar.shape.profiles.base import iso_286
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.torsion_bar import TorsionBarSpec


def ground_tolerance(spec: TorsionBarSpec, diameter: float) -> float:
    """Plus or minus, on every diameter and bore of a spring with that bar: the spec's, or else that of grinding.

    Half of IT11, in whole hundredths, is our own choice for grinding a long bar.
    """
    given = None if isinstance(spec.stock, str) else spec.stock.diameter_tolerance
    return floor(50 * iso_286("IT11", diameter) + ROUND_OFF) / 100 if given is None else given


def spread_warnings(spec: TorsionBarSpec, mechanics: BarMechanics) -> list[Notice]:
    """Where grinding alone breaks the rate's tolerance: that, and the tolerance that would hold it."""
    spring, rate_at, allowed = mechanics.spring, mechanics.loading.rate_at, spec.limits.rate_tolerance
    tolerance = ground_tolerance(spec, spring.bar.section.diameter)

    def spread(error: float) -> float:
        return max(abs(rate_at(other) / rate_at(spring.stiffness) - 1) for other in spring.stiffness_range(error))

    if spread(tolerance) <= allowed:
        return []
    holding = floor(1e4 * bisect(lambda error: spread(error) <= allowed, 0.0, tolerance, 20)) / 1e4
    text = (
        f"The diameter's tolerance of ±{tolerance:g} mm alone moves the rate by {100 * spread(tolerance):.1f} %, and "
        f"limits.rate_tolerance is {100 * allowed:g} %. A stock.diameter_tolerance of {holding:g} mm would hold it."
    )
    return [Notice(WarningCode.RATE_SPREAD, text)]
