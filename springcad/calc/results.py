"""What sizing returns. Values are in mm, N, MPa, kg, degrees and Hz, or their products."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Self, TypeVar

from springcad.calc.assessment import Assessment
from springcad.calc.cases import CaseResult
from springcad.calc.checks import Check
from springcad.calc.fatigue.estimate import FatigueEstimate
from springcad.calc.materials import Steel
from springcad.calc.mechanics import LoadCurve, LoadType, MechanicsT
from springcad.calc.records import internal, measured, plain
from springcad.calc.steps import Step
from springcad.calc.stress import StressKind
from springcad.calc.verdict import Findings, Verdict, binding, failures, passes
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.common import Spec

RESULT_FORMAT = 1
"""The version of result.json's layout."""
_ALWAYS_REPORTED = (
    "dimensions",
    "classic",
    "performance",
    "cases",
    "checks",
    "warnings",
    "warning_codes",
    "assumptions",
)
"""The fields of a design that every result.json has."""
_NOTICEABLE = 0.001
"""A smaller share over a limit would print as none."""


@dataclass(frozen=True)
class Comparison:
    """One quantity by the published method and by the true mechanics."""

    title: str
    published: float
    true: float
    unit: str


@dataclass(frozen=True)
class Assumption:
    """A default or a sized value that moves the figures. Giving ``value`` under the dotted ``key`` fixes it."""

    key: str
    """The spec's dotted key."""
    value: Any
    """What was taken, in the unit of that key."""
    reason: str
    """Why, in words."""


@dataclass(frozen=True, kw_only=True)
class WorstCase:
    """Each figure at its own worst corner of the tolerances that the drawing prints."""

    max_stress: float = measured("MPa")
    """The greatest stress. A warning says when it is above yield."""
    deflection: float = measured("mm")
    """The greatest deflection, which is that of the softest spring."""
    buckling_load: float | None = measured("N")
    """The least buckling load. It is a torque for a torsion bar, and null for a leaf spring."""


@dataclass(frozen=True, kw_only=True)
class Performance:
    """What the spring really does. For a torsion bar alone, read torque for load and twist for deflection."""

    deflection: float = measured("mm")
    """From the free state to the greatest load."""
    max_stress: float = measured("MPa")
    """The greatest stress under the greatest load: in a staple's shelves and web, in any leaf, or in shear anywhere on
    a torsion bar."""
    rate: float = measured("N/mm")
    """The tangent rate at the static load, or at zero load where there is none. A leaf spring's is as installed."""
    rate_range: tuple[float, float] = measured("N/mm")
    """The least and the greatest rate within the tolerances of the section. If they pass ``limits.rate_tolerance``, a
    warning names the stock tolerance that would hold it."""
    mass: float = measured("kg")
    """Of the spring's own parts, without fittings. For a vehicle's torsion bars, that of one station."""
    energy: float = measured("N·mm")
    """Stored at the greatest load."""
    worst_case: WorstCase | None = None
    """Each figure at its own worst corner of the tolerances that the drawing prints."""
    material_use: float | None = measured("", default=None)
    """The stored energy over what the steel would hold with every section at the allowable stress."""
    curve: LoadCurve = field(repr=False)
    """Pairs of deflection and load, from the free state to the greatest load."""

    def beside_curve(self) -> dict[tuple[str, str], Sequence[float]]:
        """Further columns for the rows of ``curve``, by name and unit."""
        return {}


class Packaging(NamedTuple):
    """A packaging check that has been made, kept so that the same files need not be read again."""

    inputs: object
    """All that the check depended on, beside the spring."""
    fit: Any
    """Its result, whose type belongs to a higher layer."""


SpecT = TypeVar("SpecT", bound=Spec, covariant=True)
DimensionsT = TypeVar("DimensionsT", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Design(Generic[SpecT, DimensionsT, MechanicsT]):
    """A sized and checked spring. ``dimensions``, ``classic`` and ``performance`` have the keys of result.json."""

    spec: SpecT = field(repr=False)
    dimensions: DimensionsT
    """The sizes, given or found."""
    classic: Any
    """The published formulas' values for those sizes, whichever method found them."""
    performance: Performance
    """What the spring really does, by the true mechanics."""
    cases: tuple[CaseResult, ...] = field(init=False)
    """The nominal spring in each load case that applies."""
    checks: tuple[Check, ...] = field(init=False)
    """Each limit that the spring is held to."""
    warnings: tuple[Notice, ...] = field(init=False)
    """What an engineer must know before using the design, in sentences."""
    warning_codes: tuple[str, ...] = field(init=False)
    """The [code](#warning-codes) of each of those, in the same order. The sentences may change, and the codes stay."""
    assumptions: tuple[Assumption, ...] = ()
    """Each default or sized value that moves the figures."""
    fatigue: FatigueEstimate | None = None
    """The estimate at the worst point. It is present if the spec has a ``[fatigue]`` table."""
    as_built_keys: Mapping[str, Any] = internal(default_factory=dict)
    """What the as-built spec needs beyond the given keys and the assumptions, by dotted key. None removes a key."""
    verdict: Verdict = internal()
    """The checks and the warnings, by the stage that found them."""
    assessment: Assessment[MechanicsT] = internal(compare=False)
    """The spring in every load case and at every corner of its tolerances."""
    mechanics: MechanicsT = internal(compare=False)
    """The behaviour that solids and frames are made from: the nominal one, but in a copy that is made for a sweep."""
    packaging: Packaging | None = internal(default=None, compare=False)
    steps: tuple[Step, ...] = internal(default=())
    comparisons: tuple[Comparison, ...] = internal(default=())

    def __post_init__(self) -> None:
        """Fill in the fields that are views of the assessment and of the verdict."""
        warnings = self.verdict.warnings
        object.__setattr__(self, "cases", tuple(self.assessment.results.values()))
        object.__setattr__(self, "checks", self.verdict.checks)
        object.__setattr__(self, "warnings", warnings)
        object.__setattr__(self, "warning_codes", tuple(warning.code.value for warning in warnings))

    @property
    def kind(self) -> str:
        """The family."""
        return self.spec.kind

    @property
    def name(self) -> str:
        """The spec's name."""
        return self.spec.name

    @property
    def steel(self) -> Steel:
        """The material, with its defaults filled in."""
        return self.assessment.steel

    @property
    def load_type(self) -> LoadType:
        """Whether the load is a force or a torque."""
        return self.assessment.load_type

    @property
    def allowables(self) -> dict[StressKind, float]:
        """The steel's allowable for each kind of stress that the spring's profiles have."""
        profiles = self.mechanics.stresses(self.mechanics.max_load)
        return {profile.kind: self.steel.allowable(profile.kind) for profile in profiles}

    @property
    def part_allowables(self) -> dict[str, float]:
        """The allowable stress that each part's profiles are held against, by the part's name."""
        profiles = self.mechanics.stresses(self.mechanics.max_load)
        return {profile.part: profile.allowable or self.steel.allowable(profile.kind) for profile in profiles}

    @property
    def passed(self) -> bool:
        """Whether every check was made and is met."""
        return passes(self.checks)

    @property
    def failures(self) -> tuple[Check, ...]:
        """The checks that fail or could not be made."""
        return failures(self.checks)

    @property
    def binding(self) -> Check:
        """The check that fails worst, or else the limit that is nearest."""
        return binding(self.checks)

    def with_findings(self, **stages: Findings) -> Self:
        """A copy in which these stages of the ``Verdict`` have found something else."""
        return replace(self, verdict=replace(self.verdict, **stages))

    def to_dict(self) -> dict[str, Any]:
        """The contents of result.json."""
        result = {"format": RESULT_FORMAT, "kind": self.kind, "name": self.name}
        result |= {key: plain(getattr(self, key)) for key in _ALWAYS_REPORTED}
        if self.fatigue:
            result["fatigue"] = plain(self.fatigue)
        return result


DesignT = TypeVar("DesignT", bound=Design)


def yield_warnings(worst: WorstCase | None, yield_stress: float | None) -> list[Notice]:
    """The warning for a spring that passes inspection and still takes a set, if this is one."""
    if not (worst and yield_stress and worst.max_stress > yield_stress * (1 + _NOTICEABLE)):
        return []
    excess = 100 * (worst.max_stress / yield_stress - 1)
    text = (
        f"At the worst corner of the drawing's tolerances the stress is {excess:.1f} % above yield, so the spring may "
        'take a set. Tighten the tolerances, or size with limits.basis = "worst_case".'
    )
    return [Notice(WarningCode.YIELDS_AT_CORNER, text)]
