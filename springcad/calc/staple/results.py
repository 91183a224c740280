"""From a plate's mechanics to a design. Every key of its dimensions is also a key of the spec's ``[geometry]``."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import degrees

import numpy as np

from springcad.calc.records import measured
from springcad.calc.results import Comparison, Design, Performance, WorstCase, yield_warnings
from springcad.calc.staple.assumptions import as_built_keys, assumptions
from springcad.calc.staple.checks import checks_of
from springcad.calc.staple.classic import published
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import FittedProfile
from springcad.calc.staple.steps import classic_steps, duty_steps, true_steps
from springcad.calc.staple.tolerances import corners_of, holding_tolerance, stray, tolerances_of
from springcad.calc.steps import Step
from springcad.spec.staple import StapleSpec

_CURVE_STEPS = 16  # even, for Simpson's rule
_SHARP_CORNER = 0.5  # of the height: inside a tighter corner or fillet the stress has not been validated
_DECIMALS = 9  # of a size that is a sum of others, to drop its round-off
_SWING = (
    "On ball joints nothing stops the plate from swinging about the line through its eyes, at any load: its own "
    "weight or a jolt will turn it. Guide the web, or keep the whole circle that it sweeps clear. The buckling load "
    "and the packaging check take it to stay in its plane."
)


@dataclass(frozen=True, kw_only=True)
class StapleDimensions:
    shelf: str
    """The shelves' form: curved or straight."""
    web: str
    """The web's form: uniform or equal_strength."""
    plates: int
    """How many stand side by side."""
    span: float = measured("mm")
    """Between the eyes' centres, free."""
    thickness: float = measured("mm")
    """Of one plate."""
    height: float = measured("mm")
    """Of the web at its ends and of the shelf at its root, in the plate's plane."""
    mid_height: float | None = measured("mm")
    """Of an equal-strength web at mid-span."""
    tip_height: float = measured("mm")
    """Of the shelf at the load line."""
    eye_bore: float = measured("mm")
    """The diameter of the hole in each eye."""
    eye_diameter: float = measured("mm")
    """Outside each eye."""
    fillet_radius: float = measured("mm")
    """Between an eye and its shelf."""


@dataclass(frozen=True, kw_only=True)
class CurvedDimensions(StapleDimensions):
    outer_radius: float = measured("mm")
    """Of the shelf's outer edge."""
    shelf_profile: tuple[float, ...] | None = measured("")
    """The shelf's height over the root's at 15°, 30°, 45°, 60° and 75° from the eye. Null for the published profile."""


@dataclass(frozen=True, kw_only=True)
class StraightDimensions(StapleDimensions):
    arm: float = measured("mm")
    """From the load line to the web's centre line."""
    corner_radius: float = measured("mm")
    """Inside the corner between shelf and web."""


@dataclass(frozen=True, kw_only=True)
class StaplePerformance(Performance):
    """Loads, rate and mass are those of all the plates together."""

    max_load: float = measured("N")
    """The greatest load, as given or as found from ``load.dynamic_deflection``."""
    static_deflection: float | None = measured("mm")
    """Under the static load."""
    buckling_load: float = measured("N")
    """The load at which a perfectly flat plate buckles, as a rule by twisting sideways. It has no safety factor."""
    eye_stress: float = measured("MPa")
    """The greatest in the ring of an eye, under the greatest load."""
    bearing_pressure: float = measured("MPa")
    """The greatest load over the bores' projected area. Choose a bush by it."""
    web_bow: float = measured("mm")
    """How far the middle of the web moves from the load line under the greatest load."""
    eye_rotation: float = measured("deg")
    """How far each eye turns on its pin under the greatest load."""
    worst_case: WorstCase


StapleDesign = Design[StapleSpec, StapleDimensions, StapleMechanics]


def _performance(mechanics: StapleMechanics) -> StaplePerformance:
    shape, state, corners = mechanics.shape, mechanics.full_state, corners_of(mechanics)
    soft = corners.softest
    loads = np.linspace(0, mechanics.closing_load or mechanics.max_load, _CURVE_STEPS + 1)
    deflections = np.abs(mechanics.deflections(loads))
    # Simpson's rule gives the complementary energy, since it is the loads that are evenly spaced.
    complementary = loads[1] / 3 * np.sum(deflections[:-1:2] + 4 * deflections[1::2] + deflections[2::2])
    energy = float(loads[-1] * deflections[-1] - complementary)
    curve = list(zip(deflections.tolist(), loads.tolist(), strict=True))
    if mechanics.closing_load:
        curve.append((curve[-1][0], mechanics.max_load))
    return StaplePerformance(
        deflection=curve[-1][0],
        max_stress=mechanics.max_stress,
        rate=mechanics.rate,
        rate_range=(soft.rate, corners.stiffest.rate),
        mass=mechanics.mass,
        energy=energy,
        material_use=energy / mechanics.duty.steel.bending_energy(mechanics.mass),
        curve=tuple(curve),
        max_load=mechanics.max_load,
        static_deflection=mechanics.travel[0] if mechanics.static_load else None,
        buckling_load=mechanics.buckling_load,
        eye_stress=mechanics.eye_stress,
        bearing_pressure=mechanics.max_load / (mechanics.plates * shape.thickness * shape.eye_bore),
        web_bow=mechanics.web_bow,
        eye_rotation=degrees(abs(state.rotation[0])),
        worst_case=WorstCase(max_stress=soft.max_stress, deflection=soft.travel[1], buckling_load=soft.buckling_load),
    )


def _dimensions(mechanics: StapleMechanics) -> StapleDimensions:
    shape, given = mechanics.shape, mechanics.duty.given
    common = StapleDimensions(
        shelf=given.shelf,
        web=given.web,
        plates=given.plates,
        span=shape.span,
        thickness=shape.thickness,
        height=shape.height,
        mid_height=None if given.web == "uniform" else round(shape.mid_height, _DECIMALS),
        tip_height=shape.tip_height,
        eye_bore=shape.eye_bore,
        eye_diameter=shape.eye_diameter,
        fillet_radius=mechanics.plate.fillet_radius,
    )
    if shape.corner_radius is None:
        radius, profile = given.outer_radius or round(shape.outer_radius, _DECIMALS), mechanics.plate.profile
        shares = profile.shares if isinstance(profile, FittedProfile) else None
        return CurvedDimensions(**vars(common), outer_radius=radius, shelf_profile=shares)
    return StraightDimensions(**vars(common), arm=shape.arm, corner_radius=shape.corner_radius)


def _spread_warning(mechanics: StapleMechanics) -> Iterator[str]:
    spread, allowed = stray(mechanics, corners_of(mechanics)), mechanics.duty.spec.limits.rate_tolerance
    if spread > allowed:
        cure = "No thickness tolerance would hold it: tighten stock.width_tolerance too, or widen limits.rate_tolerance"
        if holding := holding_tolerance(mechanics):
            cure = f"A stock.thickness_tolerance of {holding:g} mm would hold it"
        yield (
            f"The tolerances of the stock and the contour alone move the rate by up to {100 * spread:.1f} %, which is "
            f"more than the rate tolerance of {100 * allowed:g} %. {cure}."
        )


def with_spread_warning(design: StapleDesign) -> StapleDesign:
    """Its cure takes several more analyses, so only a design that is returned gets it."""
    return replace(design, warnings=(*design.warnings, *_spread_warning(design.mechanics)))


def _warnings(mechanics: StapleMechanics) -> Iterator[str]:
    duty, shape = mechanics.duty, mechanics.shape
    yield from duty.steel.warnings
    if duty.given.ends == "ball":
        yield _SWING
    if mechanics.buckling_load < mechanics.max_load:
        yield "The plate buckles sideways below its greatest load. The deflection and stress assume it is held flat."
    if mechanics.closing_load:
        yield "The eyes meet before the greatest load. The deflection and stress are those at which they touch."
    if not duty.rate and not (duty.has_arm and duty.given.span):
        yield "The spec asks for no rate, so the stiffness is what the proportions give. Set load.rate to choose it."
    sharpest = min(mechanics.plate.fillet_radius / shape.tip_height, (shape.corner_radius or np.inf) / shape.height)
    if sharpest < _SHARP_CORNER:
        yield "A corner or fillet is tighter than half the height beside it. Confirm its stress with springcad verify."


def assess(mechanics: StapleMechanics, sizing_steps: Iterable[Step] = ()) -> StapleDesign:
    """The design of a finished plate. ``sizing_steps`` tell how its sizes were found."""
    duty, dimensions = mechanics.duty, _dimensions(mechanics)
    # Where load.max is left out, the published method sizes for a linear spring's.
    loaded = duty if duty.spec.method == "classic" else duty.at_load(mechanics.max_load)
    classic, performance = published(loaded, mechanics.shape), _performance(mechanics)
    analysis = classic_steps(loaded, mechanics.shape, classic) + true_steps(mechanics, performance.deflection)
    return Design(
        spec=duty.spec,
        dimensions=dimensions,
        classic=classic,
        performance=performance,
        checks=tuple(checks_of(mechanics)),
        warnings=(*_warnings(mechanics), *yield_warnings(performance.worst_case, duty.steel.yield_strength)),
        assumptions=tuple(assumptions(duty, vars(dimensions), mechanics.max_load)),
        as_built_keys=as_built_keys(duty, tolerances_of(mechanics)),
        steel=duty.steel,
        mechanics=mechanics,
        swept_cases=dict(vars(corners_of(mechanics))) if duty.is_worst_case else {},
        steps=(*duty_steps(duty), *sizing_steps, *analysis),
        comparisons=(
            Comparison("Deflection at the greatest load", classic.deflection, performance.deflection, "mm"),
            Comparison("Rate", classic.rate, performance.rate, "N/mm"),
            Comparison("Greatest stress", classic.stress, performance.max_stress, "MPa"),
            Comparison("Buckling load", classic.euler_load, performance.buckling_load, "N"),
        ),
    )
