"""What sizing returns. Values are in mm, N, MPa, kg, degrees and Hz, or their products."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from springcad.calc.checks import Check
from springcad.calc.materials import Steel
from springcad.calc.numerics import Array
from springcad.calc.records import internal, measured, plain
from springcad.calc.steps import Step
from springcad.spec.common import Spec

RESULT_FORMAT = 1
_NOTICEABLE = 0.001  # a smaller share over a limit would print as none


@dataclass(frozen=True)
class LoadType:
    """What a spring's load and deflection are, by name and unit."""

    name: str
    unit: str
    deflection_name: str
    deflection_unit: str

    @property
    def rate_unit(self) -> str:
        return f"{self.unit}/{self.deflection_unit}"


FORCE = LoadType("Load", "N", "Deflection", "mm")
TORQUE = LoadType("Torque", "N·mm", "Twist", "deg")
"""The load of a torsion bar alone."""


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


@dataclass(frozen=True, eq=False)
class StressProfile:
    """Stress along one face of one part, at stations that are the same at every load.

    The stress includes stress raisers and assembly stress. It is signed, tension positive; shear is positive.
    """

    part: str
    face: str
    position: Array
    stress: Array


class Mechanics(Protocol):
    """The true behaviour of a sized spring, from zero load to ``max_load``. Loads are magnitudes."""

    @property
    def max_load(self) -> float: ...

    @property
    def static_load(self) -> float | None: ...

    @property
    def in_shear(self) -> bool:
        """Whether the stresses are shear stresses."""

    def deflection(self, load: float) -> float: ...

    def stresses(self, load: float) -> tuple[StressProfile, ...]: ...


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
    curve: tuple[tuple[float, float], ...] = field(repr=False)
    """Pairs of deflection and load, from the free state to the greatest load."""

    def beside_curve(self) -> dict[tuple[str, str], Sequence[float]]:
        """Further columns for the rows of ``curve``, by name and unit."""
        return {}


@dataclass(frozen=True, kw_only=True)
class FatigueEstimate:
    """The cycle at the worst point."""

    method: str
    """The method, and where the fatigue strength came from, in words."""
    part: str
    """The part that holds the worst point."""
    face: str
    """The face or edge on which it lies."""
    position: float = measured("mm")
    """Its distance along the part: from a leaf's centre bolt, from a bar's end A, or along a staple's centre line or
    round its eye."""
    mean_stress: float = measured("MPa")
    """S_m, the middle of the cycle there."""
    alternating_stress: float = measured("MPa")
    """S_a, half the range of the cycle there."""
    ultimate_strength: float = measured("MPa")
    """S_u, in shear for a torsion bar."""
    fatigue_strength: float = measured("MPa")
    """S_f, the fully reversed strength at ``cycles``."""
    cycles: float = measured("")
    """``fatigue.life``, or else a million."""
    utilisation: float = measured("")
    """Goodman's sum, times ``fatigue.safety``. The limit is 1."""
    estimated_life: float | None = measured("")
    """In cycles. It is null where the stress stays below the stress-life curve, and 0 where it lies above the curve's
    first point."""


SpecT = TypeVar("SpecT", bound=Spec, covariant=True)
DimensionsT = TypeVar("DimensionsT", covariant=True)
MechanicsT = TypeVar("MechanicsT", bound=Mechanics, covariant=True)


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
    checks: tuple[Check, ...]
    """Each limit that the spring is held to."""
    warnings: tuple[str, ...] = ()
    """What an engineer must know before using the design, in sentences."""
    assumptions: tuple[Assumption, ...] = ()
    """Each default or sized value that moves the figures."""
    fatigue: FatigueEstimate | None = None
    """The estimate at the worst point. It is present if the spec has a ``[fatigue]`` table."""
    as_built_keys: Mapping[str, Any] = internal(default_factory=dict)
    """What the as-built spec needs beyond the given keys and the assumptions, by dotted key. None removes a key."""
    steel: Steel = internal()
    load_type: LoadType = internal(default=FORCE)
    mechanics: MechanicsT = internal(compare=False)
    swept_cases: Mapping[str, MechanicsT] = internal(default_factory=dict, compare=False)
    """Other behaviours whose travel the packaging check must cover too, by name, such as the softest spring's."""
    packaging: tuple[Any, Any] | None = internal(default=None, compare=False)
    """What sizing checked the design against, and the result, so that the same files need not be read again."""
    steps: tuple[Step, ...] = internal(default=())
    comparisons: tuple[Comparison, ...] = internal(default=())

    @property
    def kind(self) -> str:
        return self.spec.kind

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def binding(self) -> Check:
        """The check that fails worst, or else the limit that is nearest. A target that is met binds nothing."""
        return max(self.checks, key=lambda check: (not check.passed, not check.is_target, check.utilisation))

    def to_dict(self) -> dict[str, Any]:
        """The contents of result.json."""
        result = {"format": RESULT_FORMAT, "kind": self.kind, "name": self.name}
        result |= {key: plain(getattr(self, key)) for key in ("dimensions", "classic", "performance", "checks")}
        result |= {"warnings": list(self.warnings), "assumptions": plain(self.assumptions)}
        if self.fatigue:
            result["fatigue"] = plain(self.fatigue)
        return result


DesignT = TypeVar("DesignT", bound=Design)


def yield_warnings(worst: WorstCase | None, yield_stress: float | None) -> list[str]:
    """For a spring that passes inspection and still takes a set."""
    if not (worst and yield_stress and worst.max_stress > yield_stress * (1 + _NOTICEABLE)):
        return []
    excess = 100 * (worst.max_stress / yield_stress - 1)
    return [
        f"At the worst corner of the drawing's tolerances the stress is {excess:.1f} % above yield, so the spring may "
        'take a set. Tighten the tolerances, or size with limits.basis = "worst_case".'
    ]
