"""From a plate's mechanics to a design. Every key of its dimensions is also a key of the spec's ``[geometry]``."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import degrees

import numpy as np

from springcad.calc.cases import FULL, STATIC, Corner
from springcad.calc.records import measured
from springcad.calc.results import Comparison, Design, Performance, WorstCase, yield_warnings
from springcad.calc.staple.assessment import CURVE_STEPS, StapleAssessment
from springcad.calc.staple.assumptions import as_built_keys, assumptions
from springcad.calc.staple.checks import checks_of
from springcad.calc.staple.classic import published
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import FittedProfile
from springcad.calc.staple.steps import classic_steps, duty_steps, true_steps
from springcad.calc.staple.tolerances import corners_of, holding_tolerance, stray, tolerances_of
from springcad.calc.steps import Step
from springcad.calc.verdict import Findings, Verdict
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.staple import StapleSpec

_SHARP_CORNER = 0.5
"""Of the height beside it: inside a tighter corner or fillet the stress has not been validated."""
_DECIMALS = 9
"""Kept of a size that is a sum of others, to drop its round-off."""
_SWING = (
    "On ball joints nothing stops the plate from swinging about the line through its eyes, at any load: its own "
    "weight or a jolt will turn it. Guide the web, or keep the whole circle that it sweeps clear. The buckling load "
    "and the packaging check take it to stay in its plane."
)


@dataclass(frozen=True, kw_only=True)
class StapleDimensions:
    """The sizes that every staple has."""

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
    """The sizes of a staple with curved shelves."""

    outer_radius: float = measured("mm")
    """Of the shelf's outer edge."""
    shelf_profile: tuple[float, ...] | None = measured("")
    """The shelf's height over the root's at 15°, 30°, 45°, 60° and 75° from the eye. Null for the published profile."""


@dataclass(frozen=True, kw_only=True)
class StraightDimensions(StapleDimensions):
    """The sizes of a staple with straight shelves."""

    arm: float = measured("mm")
    """From the load line to the web's centre line."""
    corner_radius: float = measured("mm")
    """Inside the corner between shelf and web."""


@dataclass(frozen=True, kw_only=True)
class StaplePerformance(Performance):
    """What a staple really does. Loads, rate and mass are those of all the plates together."""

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


def _energy(assessment: StapleAssessment) -> float:
    """U = F·δ − ∫δ dF at the end of the travel. The loads are evenly spaced, so Simpson's rule gives the integral."""
    deflections, loads = np.transpose(assessment.curve[: CURVE_STEPS + 1])
    complementary = loads[1] / 3 * np.sum(deflections[:-1:2] + 4 * deflections[1::2] + deflections[2::2])
    return float(loads[-1] * deflections[-1] - complementary)


def _performance(assessment: StapleAssessment) -> StaplePerformance:
    """The plates' figures. Those of a load case are views of its result."""
    mechanics = assessment.nominal
    shape = mechanics.shape
    results = assessment.results
    softest = assessment.mechanics(assessment.cases.full, Corner.SOFTEST)
    stiffest = assessment.mechanics(assessment.cases.full, Corner.STIFFEST)
    worst = assessment.result(assessment.cases.full, Corner.SOFTEST)
    energy = _energy(assessment)
    return StaplePerformance(
        deflection=results[FULL].deflection,
        max_stress=results[FULL].max_stress,
        rate=mechanics.rate,
        rate_range=(softest.rate, stiffest.rate),
        mass=mechanics.mass,
        energy=energy,
        material_use=energy / mechanics.duty.steel.bending_energy(mechanics.mass),
        curve=assessment.curve,
        max_load=results[FULL].load,
        static_deflection=results[STATIC].deflection if mechanics.static_load else None,
        buckling_load=mechanics.buckling_load,
        eye_stress=mechanics.eye_stress,
        bearing_pressure=mechanics.max_load / (mechanics.plates * shape.thickness * shape.eye_bore),
        web_bow=mechanics.web_bow,
        eye_rotation=degrees(abs(mechanics.full_state.rotation[0])),
        worst_case=WorstCase(
            max_stress=worst.max_stress, deflection=worst.deflection, buckling_load=softest.buckling_load
        ),
    )


def _dimensions(mechanics: StapleMechanics) -> StapleDimensions:
    """The plate's sizes, in the record for its kind of shelf."""
    shape = mechanics.shape
    given = mechanics.duty.given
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
        radius = given.outer_radius or round(shape.outer_radius, _DECIMALS)
        profile = mechanics.plate.profile
        shares = profile.shares if isinstance(profile, FittedProfile) else None
        return CurvedDimensions(**vars(common), outer_radius=radius, shelf_profile=shares)
    return StraightDimensions(**vars(common), arm=shape.arm, corner_radius=shape.corner_radius)


def with_spread_warning(design: StapleDesign) -> StapleDesign:
    """The design with a warning if the tolerances alone break the rate's tolerance.

    Its cure takes several more analyses, so only a design that is returned gets it.
    """
    mechanics = design.mechanics
    spread = stray(mechanics, corners_of(mechanics))
    allowed = design.spec.limits.rate_tolerance
    if spread <= allowed:
        return design
    cure = "No thickness tolerance would hold it: tighten stock.width_tolerance too, or widen limits.rate_tolerance"
    if holding := holding_tolerance(mechanics):
        cure = f"A stock.thickness_tolerance of {holding:g} mm would hold it"
    text = (
        f"The tolerances of the stock and the contour alone move the rate by up to {100 * spread:.1f} %, which is "
        f"more than the rate tolerance of {100 * allowed:g} %. {cure}."
    )
    return design.with_findings(finishing=Findings(warnings=(Notice(WarningCode.RATE_SPREAD, text),)))


def _warnings(mechanics: StapleMechanics, worst: WorstCase) -> Iterator[Notice]:
    """What an engineer must know of the steel, and of where the plate leaves the range of its model."""
    duty = mechanics.duty
    shape = mechanics.shape
    yield from duty.steel.warnings
    if duty.given.ends == "ball":
        yield Notice(WarningCode.SWINGS_ON_BALL_JOINTS, _SWING)
    if mechanics.buckling_load < mechanics.max_load:
        text = "The plate buckles sideways below its greatest load. The deflection and stress assume it is held flat."
        yield Notice(WarningCode.BUCKLES_UNDER_LOAD, text)
    if mechanics.closing_load:
        text = "The eyes meet before the greatest load. The deflection and stress are those at which they touch."
        yield Notice(WarningCode.EYES_MEET, text)
    if not duty.rate and not (duty.has_arm and duty.given.span):
        text = "The spec asks for no rate, so the stiffness is what the proportions give. Set load.rate to choose it."
        yield Notice(WarningCode.NO_RATE_ASKED, text)
    sharpest = min(mechanics.plate.fillet_radius / shape.tip_height, (shape.corner_radius or np.inf) / shape.height)
    if sharpest < _SHARP_CORNER:
        text = "A corner or fillet is tighter than half the height beside it. Confirm its stress with springcad verify."
        yield Notice(WarningCode.SHARP_CORNER, text)
    yield from yield_warnings(worst, duty.steel.yield_strength)


def assess(mechanics: StapleMechanics, sizing_steps: Iterable[Step] = ()) -> StapleDesign:
    """A finished plate as a design that is ready for review. ``sizing_steps`` tell how its sizes were found."""
    duty = mechanics.duty
    assessment = StapleAssessment(mechanics)
    dimensions = _dimensions(mechanics)
    # Where load.max is left out, the published method sizes for a linear spring's.
    loaded = duty if duty.spec.method == "classic" else duty.at_load(mechanics.max_load)
    classic = published(loaded, mechanics.shape)
    performance = _performance(assessment)
    findings = Findings(checks_of(assessment), tuple(_warnings(mechanics, performance.worst_case)))
    analysis = classic_steps(loaded, mechanics.shape, classic) + true_steps(mechanics, performance.deflection)
    return Design(
        spec=duty.spec,
        dimensions=dimensions,
        classic=classic,
        performance=performance,
        verdict=Verdict.before_review(duty.spec, findings),
        assumptions=tuple(assumptions(duty, vars(dimensions), mechanics.max_load)),
        as_built_keys=as_built_keys(duty, tolerances_of(mechanics)),
        assessment=assessment,
        mechanics=mechanics,
        steps=(*duty_steps(duty), *sizing_steps, *analysis),
        comparisons=(
            Comparison("Deflection at the greatest load", classic.deflection, performance.deflection, "mm"),
            Comparison("Rate", classic.rate, performance.rate, "N/mm"),
            Comparison("Greatest stress", classic.stress, performance.max_stress, "MPa"),
            Comparison("Buckling load", classic.euler_load, performance.buckling_load, "N"),
        ),
    )
