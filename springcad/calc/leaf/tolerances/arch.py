"""The packs at the two limits of the free arch, hung in the nominal pack's mounting. In mm and radians.

They bound the room that a spring within the drawing's tolerances takes. The mechanics put every free pack's seat at the
origin. In a vehicle it is the pins and the cams that stay put, so each pack comes with the motion that takes it there.
"""

import cmath
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from springcad.calc.assessment import Displacement
from springcad.calc.cases import Corner
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import FRONT
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.leaf.tolerances.corners import form_tolerance, pack_at_limits
from springcad.calc.numerics import secant
from springcad.calc.stock import Stock
from springcad.errors import InfeasibleError

_CLOSE_ENOUGH = 1e-3
"""By how much the arch, or the rear support, may be missed, in mm. Far finer than the sweep."""

_SECANT_STEPS = 12
"""Steps of the secant method after which a pack counts as out of reach. Our own choice."""

_TRIAL_TURN = 1e-3
"""The turn about the front eye that gives the secant method its first slope, in radians. Our own choice."""


class ArchCorner(NamedTuple):
    """A limit of the free arch, with one of the main leaf's length."""

    is_high: bool
    """A high arch goes with thick leaves, which hang lowest, and a low one with thin leaves, which deflect most."""
    has_long_main_leaf: bool


ARCH_CORNERS = {
    Corner.LOW_ARCH: ArchCorner(is_high=False, has_long_main_leaf=True),
    Corner.LOW_ARCH_SHORT: ArchCorner(is_high=False, has_long_main_leaf=False),
    Corner.HIGH_ARCH: ArchCorner(is_high=True, has_long_main_leaf=False),
    Corner.HIGH_ARCH_LONG: ArchCorner(is_high=True, has_long_main_leaf=True),
}
"""The corners that only the packaging check asks for."""


class HungPack(NamedTuple):
    """A pack in the nominal one's mounting."""

    mechanics: LeafMechanics
    displacement: Displacement
    """From its own frame, with its free seat level at the origin, to the nominal pack's."""


def _root(miss: Callable[[float], float], slope: float) -> float:
    """The small change at which a nearly linear ``miss``, in mm, is zero. ``slope`` is the first guess at its slope."""
    tries = secant(miss, 0.0, slope, lambda new, last: new if new * last > 0 else last)
    for change, error in islice(tries, _SECANT_STEPS):
        if abs(error) < _CLOSE_ENOUGH:
            return change
    raise InfeasibleError("The pack does not fit its mounting at a limit of its free arch. Check the rear support.")


def _with_arch(nominal: LeafMechanics, pack: Pack, arch: float) -> Pack:
    """The pack with every leaf curved more or less by the same amount, so that it has that free arch when bolted."""

    def curved(change: float) -> Pack:
        """The pack with that much more curvature, in 1/mm."""
        return replace(pack, leaves=tuple(replace(leaf, curvature=leaf.curvature + change) for leaf in pack.leaves))

    slope = (pack.main.front.reach - pack.main.seat_length / 2) ** 2 / 2  # An arm l rises by Δκ·l²/2.
    return curved(_root(lambda change: nominal.of_pack(curved(change)).arch(0.0) - arch, slope))


def _on_chassis(pack: Pack, displacement: Displacement) -> Pack:
    """The pack with the chassis's pin, cams and stop where it sees them once it is displaced."""

    def seen(point: complex) -> complex:
        """A point of the chassis in the pack's own frame."""
        return (point - displacement.shift) * cmath.exp(-1j * displacement.turn)

    return replace(
        pack,
        shackle=pack.shackle and replace(pack.shackle, hanger=seen(pack.shackle.hanger)),
        slipper=pack.slipper and replace(pack.slipper, centre=seen(pack.slipper.centre)),
        pads=tuple(replace(pad, centre=seen(pad.centre)) for pad in pack.pads),
        stop=pack.stop and replace(pack.stop, gap=max(pack.stop.gap - displacement.shift.imag, 0.0)),
    )


def _hung(nominal: LeafMechanics, pack: Pack) -> Displacement:
    """Put a pack's front eye on its pin, and turn it about that pin until it meets its other support."""
    pin, eye = nominal.mounting.ends[FRONT], nominal.of_pack(pack).mounting.ends[FRONT]

    def turned(turn: float) -> Displacement:
        """The displacement with that turn."""
        return Displacement(pin - eye * cmath.exp(1j * turn), turn)

    def miss(turn: float) -> float:
        """How far the pack is from its trunnion, its shackle or its slipper."""
        if pack.layout == "cantilever":
            return turned(turn).shift.imag
        return nominal.of_pack(_on_chassis(pack, turned(turn))).mounting.play - nominal.mounting.play

    if pack.layout == "quarter_elliptic":
        return turned(0.0)
    return turned(_root(miss, (miss(_TRIAL_TURN) - miss(0.0)) / _TRIAL_TURN))


def at_arch_limit(nominal: LeafMechanics, stock: Stock, corner: Corner) -> HungPack:
    """The pack at one of the ``ARCH_CORNERS``, with its leaves at their widest.

    Its modulus is lowered as far as the width would stiffen it, so one travel covers the wide pack and the narrow.
    """
    drawn, (is_high, has_long_main_leaf) = nominal.pack, ARCH_CORNERS[corner]
    pack = pack_at_limits(drawn, stock, is_high, has_long_main_leaf)
    arch = nominal.arch(0.0) + (1 if is_high else -1) * form_tolerance(drawn.main)
    widths = (stock.widths.greatest(leaf.width) for leaf in drawn.leaves)
    wide = tuple(replace(leaf, width=width) for leaf, width in zip(pack.leaves, widths, strict=True))
    narrow_stiffness, wide_stiffness = (float(main.bending_width_at(0.0)) for main in (pack.main, wide[0]))
    steel = replace(nominal.steel, elastic_modulus=nominal.steel.elastic_modulus * narrow_stiffness / wide_stiffness)
    pack = _with_arch(nominal, replace(pack, leaves=wide), arch)
    displacement = _hung(nominal, pack)
    loading = nominal.max_load, nominal.static_load, nominal.grid.elements, nominal.mounting.conditions
    return HungPack(LeafMechanics(_on_chassis(pack, displacement), steel, *loading), displacement)
