"""A plate in each load case and at each corner of its tolerances."""

from functools import cached_property

import numpy as np

from springcad.calc.assessment import Assessment
from springcad.calc.cases import Corner, LoadCase
from springcad.calc.mechanics import LoadCurve
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.tolerances import corners_of

CURVE_STEPS = 16
"""Equal steps of load in the curve. The number is even, for Simpson's rule."""


class StapleAssessment(Assessment[StapleMechanics]):
    """One plate, or several alike, under its duty."""

    swept_corners = (Corner.SOFTEST, Corner.STIFFEST)
    """The stiffest plate is the largest, and has the shortest span."""

    def __init__(self, nominal: StapleMechanics) -> None:
        super().__init__(nominal.duty.spec, nominal.duty.steel, nominal)

    def _solve(self, path: LoadCase, corner: Corner) -> StapleMechanics:
        """The softest plate is the most stressed too. A staple's spec states no force but its load."""
        if corner is Corner.NOMINAL:
            return StapleMechanics(self.nominal.duty, self.nominal.plate, path.load)
        corners = corners_of(self.mechanics(path))
        return corners.stiffest if corner is Corner.STIFFEST else corners.softest

    @cached_property
    def curve(self) -> LoadCurve:
        """Deflection against load. If the eyes meet, one more point shows the load rising with no more travel."""
        mechanics = self.nominal
        loads = np.linspace(0, mechanics.closing_load or mechanics.max_load, CURVE_STEPS + 1)
        deflections = [*np.abs(mechanics.deflections(loads[:-1])).tolist(), mechanics.deflection(mechanics.max_load)]
        curve = list(zip(deflections, loads.tolist(), strict=True))
        if mechanics.closing_load:
            curve.append((deflections[-1], mechanics.max_load))
        return tuple(curve)
