"""Writes docs/result-keys.md from the result records' docstrings and units: ``python -m tools.result_reference``."""

import ast
import inspect
from collections.abc import Iterable, Iterator
from dataclasses import Field, fields, is_dataclass
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, get_args

from springcad.calc.cases import CaseResult
from springcad.calc.checks import Check
from springcad.calc.fatigue.estimate import FatigueEstimate
from springcad.calc.leaf.classic import LeafClassic
from springcad.calc.leaf.results.records import LeafDimensions, LeafPerformance
from springcad.calc.results import Assumption, Design, Performance
from springcad.calc.staple import classic as staple_classic
from springcad.calc.staple import results as staple
from springcad.calc.torsion_bar.classic import BarClassic
from springcad.calc.torsion_bar.results import records as bar
from springcad.calc.warnings import WarningCode
from springcad.fit.results import Fit
from springcad.spec.reading.files import SPECS
from springcad.verify.verdict import Verification
from springcad.workflows.batch import BatchRow
from springcad.workflows.compare import Summary
from tools.markdown import DOCS, prose, table

PAGE = DOCS / "result-keys.md"
_INTRODUCTION = """# Result keys

Every key of result.json and of the commands' `--json` output. The [Python API](api.md)'s results have them as
attributes. Values are in the units shown, whatever `--units` says, and one that does not apply is null. Under a list,
such as `checks`, the keys are those of each item. Later releases may add keys, and keep these.
`python -m tools.result_reference` writes this page.
"""


class Entry(NamedTuple):
    key: str
    unit: str
    meaning: str


class Variant(NamedTuple):
    """The record under a key. ``only`` names the designs that have its keys, if not all of the family do."""

    key: str
    record: type
    only: str = ""


_FAMILIES = {
    "staple": (
        Variant("dimensions", staple.StapleDimensions),
        Variant("dimensions", staple.CurvedDimensions, "Curved shelf"),
        Variant("dimensions", staple.StraightDimensions, "Straight shelf"),
        Variant("performance", staple.StaplePerformance),
        Variant("classic", staple_classic.StapleClassic),
        Variant("classic", staple_classic.CurvedClassic, "Curved shelf"),
        Variant("classic", staple_classic.StraightClassic, "Straight shelf"),
    ),
    "torsion_bar": (
        Variant("dimensions", bar.BarDimensions),
        Variant("performance", bar.BarPerformance),
        Variant("performance.worst_case", bar.WheelWorstCase),
        Variant("performance", bar.WheelPerformance, "With an arm"),
        Variant("performance", bar.TorquePerformance, "Bar alone"),
        Variant("performance.worst_case", bar.TorqueWorstCase, "Bar alone"),
        Variant("classic", BarClassic),
    ),
    "leaf": (
        Variant("dimensions", LeafDimensions),
        Variant("performance", LeafPerformance),
        Variant("classic", LeafClassic),
    ),
}

_HEAD = (
    Entry("format", "", "The version of this layout, which is 1."),
    Entry("kind", "", "The family: staple, torsion_bar or leaf."),
    Entry("name", "", "The spec's name."),
)
"""The keys at the head of every result, which are no record's fields."""
_BY_COMMAND = (
    Entry("alternatives", "", "From `size --alternatives`: the next-best designs that pass, lightest first."),
    *(Entry(f"alternatives.{key}", "", f"As `{key}`.") for key in ("dimensions", "performance", "checks")),
    Entry("alternatives.binding", "", "The one of those checks that is nearest to its limit."),
    Entry("files", "", "From `build`: what it wrote, relative to its folder."),
    Entry("assembly_load", "N", "From `build --load`, unless free: the assembly's load. A torque for a bar alone."),
    Entry("frames", "", "From `build` and `fit`: the [mounting frames](assemblies.md#mounting-frames), by name."),
    Entry("frames.NAME.origin", "mm", "In the vehicle's frame, at the assembly's load. For `fit` that is no load."),
    *(Entry(f"frames.NAME.{axis}", "", f"The unit vector of its {axis} axis.") for axis in "xyz"),
    Entry("fit", "", "From `fit`, and from `build` if the spec has an envelope: the [packaging check](#fit)."),
    Entry("verify", "", "From `verify`: the [finite-element check](#verify)."),
    Entry("designs", "", "All that `compare` gives, beside `format`: [a summary of each design](#compare)."),
    Entry("rows", "", "All that `batch` gives, beside `format`: [the outcome of each row](#batch)."),
)
"""The keys that one command or another adds, which are no record's fields."""
_VERDICT = (
    Entry("verify.format", "", "As `format`."),
    Entry("verify.passed", "", "Whether every quantity agrees, and the solver's numbers meet the design's limits."),
)
_ON_RATE = "is within `limits.rate_tolerance` of the one asked for"
CHECKS = {
    "all": {
        "clearance": "The whole travel keeps its clearance from the envelope.",
        "fatigue": "`fatigue.utilisation` is 1 or less. It is checked if the spec asks for a life.",
        "ultimate_strength": "Where an allowable is above the steel's ultimate strength, the stress is within that.",
        "yield_strength": "It appears, and fails, where no temper of the named grade reaches the given yield strength.",
        "tensile_strength": "The same for the given tensile strength.",
        "fatigue_cycle": "The cycle of that life stays between zero load and the greatest. It is listed if it fails.",
    },
    "staple": {
        "stress": "The greatest stress of the shelves and the web is within the allowable.",
        "buckling": "The buckling load is at least `limits.buckling_safety` times the greatest load.",
        "eye_stress": "The ring of each eye is within the allowable stress.",
        "shear": "The shear in the shelf is within the allowable shear.",
        "eye_pin_stress": "A pin as thick as the bore carries the load.",
        "eye_gap": "In compression, the eyes do not meet. If they do, the travel and the stresses stop there.",
        "rate": f"The rate {_ON_RATE}.",
        "static_deflection": f"The static deflection {_ON_RATE}.",
        "dynamic_deflection": "The travel from the static load to the greatest is at least `load.dynamic_deflection`.",
        "min_span": "The eyes' centres come no closer than `geometry.min_span`.",
    },
    "torsion_bar": {
        "stress": "The shear where a transition meets the body, or at a neck, is within the allowable.",
        "tooth_stress": "The shear at the roots of the teeth, or on the flats, is within the allowable.",
        "tube_stress": "As `stress`, for the tube of the two-shaft layout.",
        "tube_tooth_stress": "As `tooth_stress`, for that tube.",
        "equivalent_stress": "With both allowables given, √3 times the greatest shear is within the allowable stress.",
        "tube_equivalent_stress": "The same for the tube, with `limits.tube_shear`.",
        "flank_pressure": "The pressure on the bar's teeth or flats is within the yield strength.",
        "tube_flank_pressure": "The same for the tube.",
        "presetting_torque": "A given `presetting.torque` takes the bar past yield.",
        "shear_yield": "It appears, and fails, where a given `presetting.shear_yield` is above the ultimate strength.",
        "bar_above_ground": "At full bump the bar's axis is at least the spring's outer radius above the ground.",
        "bump_travel": "The bump travel is within `vehicle.ground_clearance`.",
        "ground_clearance": "At a given `geometry.arm_angle`, the hull rests within 1 mm of its ground clearance.",
        "buckling": "The buckling torque is at least `limits.buckling_safety` times the greatest torque.",
        "rate": f"The rate {_ON_RATE}.",
        "static_twist": f"With both arm angles given, the twist between them {_ON_RATE}.",
        "bounce_frequency": "The bounce frequency is within `limits.frequency`.",
        "pitch_frequency": "The pitch frequency is within `limits.frequency`.",
        "static_travel": "The travel from the hanging wheel to rest is within `limits.static_travel`.",
        "length_in_hull": "The overall length is within the hull's width, or half of it for coaxial bars.",
        "wheel_spacing": "Neighbouring stations leave room for an arm, a wheel and a staggered bar.",
    },
    "leaf": {
        "stress": "The greatest stress of any leaf, loaded or only bolted up, is within the allowable.",
        "shear": "The greatest shear is within the allowable shear.",
        "rate": f"The rate that `load.rate_basis` names {_ON_RATE}.",
        "empty_rate": f"The first rate of a two-rate spring {_ON_RATE}.",
        "lowest_frequency": "The ride frequency never falls below `load.frequency`, from empty to laden.",
        "highest_frequency": "It never rises above that band.",
        "braking_stress": "The leaves are within the allowable stress under `axle.braking`.",
        "driving_stress": "The leaves are within the allowable stress under `axle.driving`.",
        "eye_stress": "The front eye is within `axle.allowable_eye_stress` under both.",
        "windup": "Neither turns the seat by more than `axle.allowable_windup`.",
        "slipper_lift": "Neither takes more force off a slipper than the static load puts on it.",
        "eye_thickness": "The main leaf's end is thin enough to be rolled round the bore.",
        "eye_pin_stress": "A pin as thick as the bore carries the greatest force on an eye.",
        "eye_bush_pressure": "So does the bush.",
        "rear_eye_thickness": "As `eye_thickness`, for a rear eye with a bore of its own.",
        "rear_eye_pin_stress": "As `eye_pin_stress`, for that eye.",
        "rear_eye_bush_pressure": "As `eye_bush_pressure`, for that eye.",
        "collapse_load": "It appears, and fails, where the softest pack within the tolerances collapses.",
    },
}


@cache
def _docstrings(record: type) -> dict[str, str]:
    """The string under each field, which Python itself does not keep. A field without one inherits its base's."""
    if not is_dataclass(record):
        return {}
    (definition,) = ast.parse(inspect.getsource(record)).body
    own = {
        field.target.id: prose(below.value.value)
        for field, below in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr)
    }
    return _docstrings(record.__base__) | own


def _record_in(annotation: Any) -> type | None:
    return annotation if is_dataclass(annotation) else next(filter(None, map(_record_in, get_args(annotation))), None)


def _entry(key: str, record: type, field: Field) -> Entry:
    if field.name not in _docstrings(record):
        raise ValueError(f"{record.__name__}.{field.name} has no docstring")
    return Entry(key, field.metadata.get("unit", ""), _docstrings(record)[field.name])


def _entries(key: str, record: type) -> Iterator[Entry]:
    """The public fields of a record and of the records in it."""
    for field in fields(record):
        if not field.metadata.get("internal"):
            yield _entry(f"{key}.{field.name}", record, field)
            if inner := _record_in(field.type):
                yield from _entries(f"{key}.{field.name}", inner)


def _shared() -> Iterator[Entry]:
    records = {
        "performance": Performance,
        "cases": CaseResult,
        "checks": Check,
        "assumptions": Assumption,
        "fatigue": FatigueEstimate,
    }
    yield from _HEAD
    for field in fields(Design):
        if field.name != "spec" and not field.metadata.get("internal"):
            yield _entry(field.name, Design, field)
            yield from _entries(field.name, records[field.name]) if field.name in records else ()


def _own(variants: Iterable[Variant]) -> Iterator[Entry]:
    """A family's keys, but for those that are as all families have them."""
    listed = set(_shared())
    for key, record, only in variants:
        for entry in _entries(key, record):
            if entry not in listed:
                listed.add(entry)
                yield entry._replace(meaning=f"*{only}.* {entry.meaning}") if only else entry


def _keys(entries: Iterable[Entry]) -> str:
    return table("Key|Unit|Meaning", ((f"`{key}`", unit, meaning) for key, unit, meaning in entries))


def _checks(kind: str) -> str:
    return table("Check|Passes when", ((f"`{name}`", meaning) for name, meaning in CHECKS[kind].items()))


def _warning_codes() -> str:
    """The table of codes, from the string under each member."""
    (definition,) = ast.parse(inspect.getsource(WarningCode)).body
    rows = (
        (f"`{WarningCode[member.targets[0].id]}`", prose(below.value.value))
        for member, below in pairwise(definition.body)
        if isinstance(member, ast.Assign)
    )
    return table("Code|Meaning", rows)


def page() -> str:
    parts = [_INTRODUCTION, "## All families\n", _keys(_shared()), _checks("all")]
    for kind, spec in SPECS.items():
        parts += [f"## {spec.title}\n", _keys(_own(_FAMILIES[kind])), _checks(kind)]
    parts += ["## Warning codes\n", _warning_codes()]
    parts += ["## What each command adds\n", _keys(_BY_COMMAND)]
    parts += ["### fit\n", "Points are in the vehicle's frame.\n", _keys(_entries("fit", Fit))]
    parts += ["### verify\n", _keys((*_VERDICT, *_entries("verify", Verification)))]
    parts += ["### compare\n", _keys(_entries("designs", Summary))]
    parts += ["### batch\n", "These are also the columns of summary.csv.\n", _keys(_entries("rows", BatchRow))]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
