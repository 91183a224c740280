"""What the packaging check returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from springcad.calc.cases import Corner
from springcad.calc.checks import Check
from springcad.calc.limits import Measurement, clearance_limit
from springcad.calc.numerics import Array
from springcad.calc.records import internal, measured
from springcad.calc.verdict import check
from springcad.calc.warnings import Notice

Point = tuple[float, float, float]
Progress = Callable[[str, int, int], None]
"""Called with what is being done, how many steps of that are done, and how many there are."""


def load_case_of(travel: str | None) -> str | None:
    """The load case that a swept travel is named after. None for one of the full load, at whichever corner."""
    first = (travel or "").partition(" ")[0]
    return None if first in ("", *Corner) else first


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Where the spring's assembly or one moving solid comes nearest to one obstacle, or the steel to a moving solid."""

    part: str
    """The name of the assembly's part, or of the moving solid."""
    obstacle: str
    """``box``, or the file's name, followed by the solid's if a keep-out file has several."""
    clearance: float = measured("mm")
    """The least over the travel. A box's overhang is negative; a clash with a solid is zero."""
    required_clearance: float = measured("mm")
    """The limit for this pair."""
    passed: bool = field(init=False)
    """Whether it keeps that clearance. Touching never passes."""
    load: float = measured("N")
    """Where the clearance is least, or where a clash with a solid begins. A torque for a torsion bar alone."""
    depth: float | None = measured("mm", default=None)
    """Of a clash: the shortest move that ends it, along an axis of the vehicle or square to the first contact."""
    case: str | None = None
    """The travel in which it happens, unless that is the nominal spring's: a [corner](fit.md#tolerances) such
    as softest or low_arch, a load case such as braking, or a load case and a corner."""
    part_point: Point = measured("mm")
    """The part's nearest point."""
    obstacle_point: Point = measured("mm")
    """The obstacle's nearest point."""
    is_mate: bool = internal(default=False)
    """Whether its only limit is not to touch the steel."""
    key: str = internal(default="envelope.clearance")
    """The spec key that sets the limit."""
    retreat: Point | None = internal(default=None)
    """The direction, in the spring's frame, in which the part gains clearance."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "passed", self.check.passed)

    @property
    def check(self) -> Check:
        """The pair's clearance against its limit."""
        trouble = "comes too near" if self.clearance > 0 else "strikes"
        advice = f"{self.part} {trouble} {self.obstacle}. Move the spring, make it smaller or give it more room."
        limit = clearance_limit(self.required_clearance, self.key)
        return check(limit, Measurement(self.clearance, advice, load_case_of(self.case)))

    @property
    def rank(self) -> tuple[bool, bool, float, float]:
        """The key that sorts pairs worst first.

        Clashes come as they begin, then gaps by what they lack, and then those that pass, with mates last.
        """
        if self.clearance <= 0:
            return False, False, self.clearance, self.load
        if not self.passed:
            return False, True, self.clearance - self.required_clearance, self.load
        return True, self.is_mate, self.clearance, self.load


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The packaging check, in the vehicle's frame. Its own figures are those of its worst pair, if it has any."""

    clearance: float | None = measured("mm", default=None)
    """The first pair's, or null with nothing to check against."""
    required_clearance: float = measured("mm")
    """The limit for the first pair."""
    passed: bool
    """Whether all that is stated was measured, and every pair passes. It is also the design's ``clearance`` check."""
    load: float | None = measured("N", default=None)
    """Where the clearance is least, or where a clash with a solid begins. A torque for a torsion bar alone."""
    part: str | None = None
    """The first pair's part."""
    obstacle: str | None = None
    """The first pair's obstacle."""
    swept_box: Point = measured("mm")
    """The sizes along x, y and z of the box that the assembly sweeps. With ``envelope.box`` it takes in the moving
    solids."""
    swept_origin: Point = measured("mm")
    """That box's lowest corner."""
    part_point: Point | None = measured("mm", default=None)
    """The nearest point of the first pair's part."""
    obstacle_point: Point | None = measured("mm", default=None)
    """The nearest point of its obstacle."""
    pairs: tuple[Pair, ...] = field(default=(), repr=False)
    """The assembly and each moving solid against the box, the nearest solid, and every other solid within 150 mm of its
    limit, and the steel against each moving solid that is as near. The first is the clash that begins first, or else
    the worst gap."""
    warnings: tuple[Notice, ...] = ()
    """How doubtful contents of a file were taken, and whether every obstacle is over 300 mm away."""
    obstacle_edges: tuple[Array, ...] = internal(default=(), compare=False)
    """Polylines along the edges of the box and of the solids near the spring, for a picture."""
    unmeasured: Check | None = internal(default=None)
    """The check of what could not be measured, if anything."""

    @property
    def check(self) -> Check | None:
        """The design's check: of a pair that fails, or else of what was not measured, or else of the worst pair."""
        worst = self.pairs[0].check if self.pairs else None
        return worst if worst and not worst.passed else self.unmeasured or worst

    def _signed_gap(self, pair: Pair) -> float:
        """A pair's clearance, or the depth of its clash as a negative one. An unknown depth counts as the greatest."""
        if pair.clearance > 0:
            return pair.clearance
        return -(max(self.swept_box) if pair.depth is None else pair.depth)

    @property
    def sizing_check(self) -> Check | None:
        """The pairs' check as sizing needs it: that of the pair that lacks most, where a clash counts by its depth.

        Its utilisation then grows with what is lacking, so that it tells which of two failing springs comes nearer.
        """
        failing = [pair for pair in self.pairs if not pair.passed]
        if not failing:
            return self.pairs[0].check if self.pairs else None
        pair = max(failing, key=lambda pair: pair.required_clearance - self._signed_gap(pair))
        gap = self._signed_gap(pair)
        share = 1 + (pair.required_clearance - gap) / min(self.swept_box[:2])
        return replace(pair.check, value=gap, utilisation=share, retreat=pair.retreat)


def point(values: Array) -> Point:
    """Convert an array of x, y and z to a plain tuple."""
    x, y, z = values.tolist()
    return x, y, z
