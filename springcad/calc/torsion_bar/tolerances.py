"""What grinding holds, and how far that spreads the rate. ``Spring.corners`` has the springs at those limits."""

from math import floor

from springcad.calc.numerics import ROUND_OFF, bisect
from springcad.calc.torsion_bar.mechanics import BarMechanics
from springcad.calc.torsion_bar.shape.profiles.base import iso_286
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.torsion_bar import TorsionBarSpec

_HALVINGS = 20
"""Bisections for the tolerance that would hold the rate. They leave a millionth of the present one."""

_STEPS_PER_MM = 1e4
"""That tolerance is rounded down to a ten-thousandth of a millimetre, which still holds the rate."""


def ground_tolerance(spec: TorsionBarSpec, diameter: float) -> float:
    """The tolerance, plus or minus, on every diameter and bore of a spring: the spec's, or else that of grinding.

    Half of IT11, in whole hundredths, is our own choice for grinding a long bar.
    """
    given = None if isinstance(spec.stock, str) else spec.stock.diameter_tolerance
    return floor(50 * iso_286("IT11", diameter) + ROUND_OFF) / 100 if given is None else given


def spread_warnings(spec: TorsionBarSpec, mechanics: BarMechanics) -> list[Notice]:
    """The warning, if grinding alone breaks the rate's tolerance, with the tolerance that would hold it."""
    spring = mechanics.spring
    rate_at = mechanics.loading.rate_at
    allowed = spec.limits.rate_tolerance
    tolerance = ground_tolerance(spec, spring.bar.section.diameter)

    def spread(error: float) -> float:
        """The greatest share by which that tolerance on the diameters moves the rate."""
        return max(abs(rate_at(other) / rate_at(spring.stiffness) - 1) for other in spring.stiffness_range(error))

    if spread(tolerance) <= allowed:
        return []
    holding = bisect(lambda error: spread(error) <= allowed, 0.0, tolerance, _HALVINGS)
    holding = floor(_STEPS_PER_MM * holding) / _STEPS_PER_MM
    text = (
        f"The diameter's tolerance of ±{tolerance:g} mm alone moves the rate by {100 * spread(tolerance):.1f} %, and "
        f"limits.rate_tolerance is {100 * allowed:g} %. A stock.diameter_tolerance of {holding:g} mm would hold it."
    )
    return [Notice(WarningCode.RATE_SPREAD, text)]
