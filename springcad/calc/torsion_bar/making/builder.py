"""From a diameter to a whole spring: its ends, its tube and its length. The steps, in mm, are our own choice."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from math import ceil

from springcad.calc.cures import BoundError
from springcad.calc.numerics import ROUND_OFF, round_up
from springcad.calc.torsion_bar.duty import SAFE_BORE, BarDuty, checked_section
from springcad.calc.torsion_bar.making.ends import THREADING_CLEARANCE, EndKeys, heads_for
from springcad.calc.torsion_bar.shape.section import Section
from springcad.calc.torsion_bar.shape.shaft import Shaft, Spring, overhangs
from springcad.errors import InfeasibleError
from springcad.spec.torsion_bar import LEAST_SPAN

_BORE_STEP = 0.5
"""The step, in mm, that a tube's sized bore is rounded up to."""

_SIZES_PER_MM = 10
"""With no stock list, a tube's diameter is tried in tenths of a millimetre."""

_THICKEST_TUBE = 3
"""With no stock list, a tube's diameter is tried up to this many times that of the thinnest tube."""

_LONGEST_BAR = 20_000.0
"""The longest bar that is made, in mm: far beyond any vehicle."""


def _shaft(name: str, body: Section, allowable: Callable[[Section], float], keys: EndKeys) -> Shaft:
    """The shortest shaft of that section: its body is one diameter long. Its thinnest wall sets the allowable."""
    end_a, end_b = heads_for(body, keys)
    length = max(body.diameter, LEAST_SPAN - end_a.reach - end_b.reach)
    return Shaft(name, end_a, end_b, length, min(allowable(end_a.waist), allowable(end_b.waist)))


class BarBuilder:
    """Makes the springs that one spec allows. Each method raises SpecError for one that cannot be made."""

    def __init__(self, duty: BarDuty) -> None:
        self.duty = duty
        self.spec = duty.spec
        self.steel = duty.steel
        spec = duty.spec
        given = duty.spec.geometry
        self.ends = EndKeys(
            "", spec.heads, given.head_length, given.transition_radius, given.head_diameter, given.teeth
        )
        self.tube_ends = EndKeys("tube_", spec.tube_heads, given.tube_head_length, given.tube_transition_radius)

    def single(self, diameter: float) -> Spring:
        """The shortest bar of that diameter."""
        section = self.duty.section(diameter)
        return Spring(_shaft("bar", section, self.duty.allowable, self.ends), None, self.steel)

    def with_tube(self, single: Spring, torque: float) -> Spring:
        """The shortest two-shaft spring of that bar, in the thinnest tube from stock that carries ``torque``."""
        given = self.spec.geometry
        bar = single.bar
        least_bore = bar.passage + THREADING_CLEARANCE
        bore = given.tube_bore or round_up(least_bore, _BORE_STEP)
        if bore < least_bore - ROUND_OFF:
            raise BoundError("geometry.tube_bore", "will not pass over the bar.")

        def tube(diameter: float) -> Shaft:
            """The shortest tube of that outer diameter."""
            section = checked_section(diameter, bore, "geometry.tube_diameter")
            return _shaft("tube", section, self.duty.two_shaft_allowable, self.tube_ends)

        def carries(diameter: float) -> bool:
            """Whether a tube of that diameter carries the torque, at every corner that is checked."""
            corners = self.duty.governing_springs(Spring(tube(diameter), None, self.steel), bar.section.diameter)
            return min(corner.capacity(self.spec.limits.buckling_safety) for corner in corners) >= torque

        least = bore / SAFE_BORE
        tenths = range(ceil(_SIZES_PER_MM * least), ceil(_THICKEST_TUBE * _SIZES_PER_MM * least))
        offered = self.duty.stock.values or (count / _SIZES_PER_MM for count in tenths)
        sizes = [size for size in offered if size >= least]
        strong = [given.tube_diameter] if given.tube_diameter else sizes[bisect_left(sizes, True, key=carries) :]
        if not strong:
            raise InfeasibleError(
                'stock: no diameter makes a tube that is strong enough. List larger ones, or set stock = "none".'
            )
        shortest = tube(strong[0])
        length = max(shortest.overall_length + sum(overhangs(bar)), bar.overall_length)
        fitted = shortest.lengthened(length - sum(overhangs(bar)) - shortest.overall_length)
        return replace(single, bar=bar.lengthened(length - bar.overall_length), tube=fitted)

    def at_given_length(self, shortest: Spring) -> Spring:
        """The spring at the spec's active or overall length. One too short for its ends is refused."""
        active = self.spec.geometry.active_length
        overall = self.spec.geometry.overall_length
        spring = shortest.with_active_length(active) if active else shortest.with_overall_length(overall or 0.0)
        if spring.active_length < shortest.active_length * (1 - ROUND_OFF):
            key = "active_length" if active else "overall_length"
            raise BoundError(f"geometry.{key}", "leaves no body between the transitions.", otherwise="use shorter ends")
        return spring

    def at_stiffness(self, shortest: Spring, stiffness: float) -> Spring:
        """The spring cut to that torque per radian, or as near to it as the shortest spring comes."""
        spring = shortest.with_active_length(max(shortest.rigidity / stiffness, shortest.active_length))
        if spring.bar.overall_length > _LONGEST_BAR:
            raise BoundError(
                "geometry.diameter",
                f"a bar of {shortest.bar.section.diameter:.4g} mm would be {spring.bar.overall_length / 1000:.3g} m "
                f"long for this rate, and the limit is {_LONGEST_BAR / 1000:g} m.",
                low=False,
                otherwise="use a higher rate",
            )
        return spring
