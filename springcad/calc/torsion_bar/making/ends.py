"""The ends of a shaft: the heads and transitions that the spec leaves out.

The proportions and steps below, in mm, are our own choice unless they name a source.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from math import floor, pi, sqrt

from springcad.calc.cures import BoundError
from springcad.calc.numerics import ROUND_OFF, bisect, round_up
from springcad.calc.torsion_bar.duty import SAFE_BORE
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.profiles.base import HeadProfile
from springcad.calc.torsion_bar.shape.profiles.catalogue import profile_of, series
from springcad.calc.torsion_bar.shape.section import Section
from springcad.errors import SpecError
from springcad.spec.heads import SERRATION, SIDES, HeadName

THREADING_CLEARANCE = 0.5
"""The clearance on the diameter, in mm, where end A passes through end B's hub or through the tube."""

_HEAD_RATIO = 1.3
"""The least root diameter over the body's, attributed to DIN 2091 by KISSsoft's manual."""

_NECK_RATIO = 1.02
"""The least root diameter over the waist's, so that the grooves run out."""

_TOOTH_SHARE = 0.95
"""The greatest stress in a sized head, over the body's. The rest covers the error of the tooth factors."""

_HEAD_LENGTH_RATIO = 0.8
"""A sized head's length, over the diameter of a solid bar that is as strong as the body."""

_TRANSITION_RATIO = 3.0
"""A sized transition's radius, over the body's diameter."""

_GREATEST_TRANSITION = 100
"""The greatest radius of a given transition, over the body's diameter."""

_STEEPEST_ARC = 1.5
"""The least radius of a transition over its rise, which ends the arc at 70°."""

_TEETH_FACTOR = 6
"""A sized serration has z = 6·√d teeth on a root of d mm, so that its pitch grows slowly with its size."""

_FEWEST_TEETH = 16
"""The fewest teeth on end A of a sized serration."""

_MOST_TEETH = 48
"""The most teeth on end A of a sized serration."""

_ROOT_STEP = 0.1
"""The step, in mm, of a sized serration's root diameter and of a neck's diameter."""

_LARGEST_FLATS = 3
"""Flats are tried in whole millimetres, up to this many diameters of the body."""


@dataclass(frozen=True)
class EndKeys:
    """What the spec gives for one shaft, whose keys begin with ``prefix``."""

    prefix: str
    names: tuple[HeadName, HeadName]
    length: float | None
    transition_radius: float | None
    diameter: float | None = None
    teeth: int | None = None


class _Ends:
    """Chooses both ends of one shaft, from its body and what the spec gives."""

    def __init__(self, body: Section, keys: EndKeys) -> None:
        self.body = body
        self.keys = keys
        self.length = keys.length or round_up(_HEAD_LENGTH_RATIO * body.solid_diameter, 1)
        self.arc = keys.transition_radius or round_up(_TRANSITION_RATIO * body.diameter, 1)

    def _least_root(self) -> float:
        """The least root diameter of a sized head: that whose section has 1.3³ times the body's modulus."""
        diameter = self.body.diameter
        bore = self.body.bore
        wanted = _HEAD_RATIO**3 * self.body.modulus
        if not bore:
            return _HEAD_RATIO * diameter
        return bisect(lambda root: pi * (root**4 - bore**4) / (16 * root) >= wanted, 2 * diameter, diameter)

    def _is_strong(self, profile: HeadProfile) -> bool:
        """Whether its teeth, at their least size, are less stressed than the body."""
        arc = max(self.arc, profile.tip_diameter - self.body.diameter)
        head = Head(self.body, self.body, arc, profile, self.length, is_undersize=True)
        return profile.root_diameter > self.body.diameter and head.tooth_stress * self.body.modulus <= _TOOTH_SHARE

    def _serration(self, passing: HeadProfile | None) -> HeadProfile:
        """A sized serration. On end B, it lets the ``passing`` end A through its hub, and has one more tooth."""
        if passing and passing.form == SERRATION:
            root = round_up(passing.tip_diameter + THREADING_CLEARANCE, _ROOT_STEP)
            teeth = passing.teeth + 1
        else:
            root = self.keys.diameter or round_up(self._least_root(), _ROOT_STEP)
            teeth = self.keys.teeth or min(max(round(_TEETH_FACTOR * sqrt(root)), _FEWEST_TEETH), _MOST_TEETH)
        return profile_of(HeadName(SERRATION, (root, teeth)))

    def _flats(self, form: str) -> HeadProfile:
        """A hexagon or a square: of the given size, or the least that is strong enough, or else the largest."""

        def of(size: float) -> HeadProfile:
            """The profile of that size across the flats."""
            return profile_of(HeadName(form, (size,)))

        if self.keys.diameter:
            return of(self.keys.diameter)
        least = int(round_up(self._least_root(), 1))
        sizes = range(least, max(least + 1, int(_LARGEST_FLATS * self.body.diameter)))
        first_strong = bisect_left(sizes, True, key=lambda size: self._is_strong(of(size)))
        return of(sizes[min(first_strong, len(sizes) - 1)])

    def _standard(self, form: str, passing: HeadProfile | None) -> HeadProfile:
        """A standard's least size that is strong enough, or else its largest.

        End B lets the ``passing`` end A through its hub, and has another number of teeth.
        """
        sizes = series(form)
        first = bisect_left(sizes, self._least_root() - ROUND_OFF, key=lambda profile: profile.root_diameter)
        room, teeth = (passing.tip_diameter + THREADING_CLEARANCE, passing.teeth) if passing else (0.0, 0)
        fitting = (one for one in sizes[first:] if one.hub_minor >= room and one.teeth != teeth)
        return next(filter(self._is_strong, fitting), sizes[-1])

    def _profile(self, name: HeadName, passing: HeadProfile | None) -> HeadProfile:
        """The profile that ``name`` gives in full, or else a sized one. For end B, ``passing`` is end A's."""
        try:
            if name.size:
                return profile_of(name)
            if name.form == SERRATION:
                return self._serration(passing)
            return self._flats(name.form) if name.form in SIDES else self._standard(name.form, passing)
        except ValueError as error:
            raise SpecError(f"geometry.{self.keys.prefix}head", str(error)) from None

    def _waist(self, profile: HeadProfile) -> Section:
        """The thinnest section of a transition: the body, or a neck where the head's roots lie too deep for it."""
        neck = profile.root_diameter / _NECK_RATIO
        if neck >= self.body.diameter * (1 - ROUND_OFF):
            return self.body
        neck = round(floor(neck / _ROOT_STEP * (1 + ROUND_OFF)) * _ROOT_STEP, 1)
        if self.body.bore > SAFE_BORE * neck:
            cause = f"{profile.designation} leaves too little wall round a bore of {self.body.bore:.4g} mm."
            if self.keys.diameter:
                raise BoundError("geometry.head_diameter", cause, otherwise="use a smaller bore")
            raise SpecError(f"geometry.{self.keys.prefix}head", f"{cause} Use a larger head, or a smaller bore.")
        return Section(neck, self.body.bore)

    def heads(self) -> tuple[Head, Head]:
        """End A and end B, with one transition radius that suits both."""
        first = self._profile(self.keys.names[0], None)
        profiles = first, self._profile(self.keys.names[1], first)
        diameter = self.body.diameter
        waists = [self._waist(profile) for profile in profiles]
        rise = max(profile.tip_diameter - waist.diameter for profile, waist in zip(profiles, waists, strict=True)) / 2
        least = max(diameter, _STEEPEST_ARC * rise)
        arc = self.keys.transition_radius or max(self.arc, round_up(least, 1))
        if not least <= arc <= max(least + 1, _GREATEST_TRANSITION * diameter):
            cause = f"{arc:g} mm does not suit these heads on a body of {diameter:.4g} mm."
            raise BoundError(f"geometry.{self.keys.prefix}transition_radius", cause, low=arc < least)
        end_a, end_b = (
            Head(self.body, waist, arc, one, self.length) for one, waist in zip(profiles, waists, strict=True)
        )
        return end_a, end_b


@lru_cache(maxsize=1024)
def heads_for(body: Section, keys: EndKeys) -> tuple[Head, Head]:
    """The two heads of a shaft, end A and then end B. Raises SpecError for ends that cannot be made."""
    return _Ends(body, keys).heads()
