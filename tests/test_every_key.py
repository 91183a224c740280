"""No key is ignored in silence. The soak's seeded duties reach every key, and are the specs here.

A limit that a spec states must end as a check. Any other key must change what the user gets, or be named in a warning.
"""

import tomllib
from collections import Counter
from pathlib import Path

import pytest

import springcad
from soak.duties.seeds import duty_of, family_of
from soak.trial import with_files
from springcad.calc.records import plain
from springcad.exports.as_built import as_built_text
from springcad.exports.cut import write_cut
from springcad.exports.sheets.common import design_sheet, spring_notes
from springcad.families import FAMILIES
from springcad.spec.dotted import name_of, table_of, with_key, without_item_numbers
from springcad.spec.keys import dotted_keys
from springcad.spec.reading.files import SPECS
from tests.support import design_of, warning_of

SEEDS = range(3000)
LIMITS = {
    *("material.allowable_stress", "material.allowable_shear", "fatigue.life"),
    *("load.rate", "load.empty_rate", "load.wheel_rate", "load.static_deflection", "load.frequency"),
    *("load.twist", "load.torsional_rate", "geometry.min_span", "vehicle.hull_width"),
    *("limits.buckling_safety", "limits.frequency", "limits.static_travel", "limits.tube_shear"),
    *("axle.allowable_eye_stress", "axle.allowable_windup", "envelope.clearance", "envelope.clearances"),
}
"""The keys that state a limit in their own right."""
NOT_CHOICES = {"kind", "format"}
"""They say how to read the spec, and not what spring it asks for."""
ALIKE_IN_EVERY_FAMILY = ("drawing", "envelope")
"""These tables are slow to try, so they are tried on the staple alone."""
CONTEXTS = {"staple": 2, "torsion_bar": 2, "leaf": 1}
"""Each other key is tried in this many duties."""


def stated(value, key=""):
    """Each dotted key that holds a value, with that value."""
    if isinstance(value, dict) and name_of(key) not in ("points", "clearances"):
        for name, item in value.items():
            yield from stated(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, item in enumerate(value, 1):
            yield from stated(item, f"{key}[{number}]")
    else:
        yield key, value


def scaled(value, factor):
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    return value * factor if type(value) in (int, float) else value


def others(value, key):
    """Other values that a user might have given. None leaves the key out."""
    yield from (choice for choice in key.choices if choice != value)
    if isinstance(value, bool):
        yield not value
    elif type(value) is int:
        yield value + 1
    elif (changed := scaled(value, 1.13)) != value:
        yield changed
        yield scaled(value, 0.2)
    yield None


def figures(design, folder):
    return {key: value for key, value in design.to_dict().items() if key != "assumptions"}


def room(design, folder):
    family = FAMILIES[design.kind]
    prisms = [(prism.points.tolist(), prism.z_min) for prism in family.bounding_prisms(design, 0.0)]
    return prisms, family.placement(design), design.packaging and plain(design.packaging.fit)


def notes(design, folder):
    return spring_notes(design), design_sheet(design, None, name="", title="", views=()), design.steel.name


def cut_files(design, folder):
    blanks = [part.blank for part in FAMILIES[design.kind].model(design, 0.0).parts if part.blank]
    write_cut(blanks[0], folder / "cut.dxf", design.spec.cut)
    return (folder / "cut.dxf").read_text().split("ENTITIES")[1].split("ENDSEC")[0]


def has_effect(design, data, key, values, folder):
    """Whether any of the values changes what the user gets, or the spec cannot do without the key."""
    views = (cut_files,) if table_of(key) == "cut" else (figures, room, notes)
    for value in values:
        try:
            other = springcad.design(springcad.parse_spec(with_key(data, key, value)))
        except springcad.SpringcadError:
            if value is None:
                return True
            continue
        if any(view(design, folder) != view(other, folder) for view in views):
            return True
    return False


def tries_of(kind, keys):
    """In how many duties each key is to be tried."""
    return Counter(
        {key: int(kind == "staple") if key.startswith(ALIKE_IN_EVERY_FAMILY) else CONTEXTS[kind] for key in keys}
    )


def duties_for(kind, wanted, folder):
    """Duties that open and size, each with those of its keys that are still ``wanted``. That count is run down."""
    for seed in sorted(SEEDS, key=lambda seed: family_of(seed) == "leaf_searched"):
        if not family_of(seed).startswith(kind):
            continue
        duty = duty_of(seed)
        keys = {key: value for key, value in stated(duty.data) if wanted[without_item_numbers(key)] > 0}
        if keys:
            data = with_files(duty, folder)
            try:
                design = springcad.design(springcad.parse_spec(data))
            except springcad.SpringcadError:
                continue
            wanted.subtract({without_item_numbers(key) for key in keys})
            yield seed, data, design, keys


def is_named(key, design):
    return any(key in warning for warning in design.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("kind", SPECS)
def test_every_stated_limit_ends_as_a_check(kind, tmp_path):
    wanted = tries_of(kind, LIMITS & set(dotted_keys(SPECS[kind])))
    for seed, _, design, keys in duties_for(kind, wanted, tmp_path):
        checked = {check.key for check in design.checks}
        for key in keys:
            is_checked = any(one == key or one.startswith(f"{key}.") for one in checked)
            assert is_checked or key in warning_of(design, "no_effect"), f"seed {seed}: {key}"
    assert not +wanted


@pytest.mark.slow
@pytest.mark.parametrize("kind", SPECS)
def test_every_key_has_an_effect_or_a_warning(kind, tmp_path):
    known = dotted_keys(SPECS[kind])
    wanted = tries_of(kind, {key for key in known if not known[key].table} - NOT_CHOICES)
    if kind != "torsion_bar":
        del wanted["fatigue.torque_amplitude"]  # It is refused by name.
    silent = []
    for seed, data, design, keys in duties_for(kind, wanted, tmp_path):
        for key, value in keys.items():
            about = known[without_item_numbers(key)]
            is_default = value == about.info.default
            if is_default or is_named(key, design):
                continue
            if not has_effect(design, data, key, others(value, about), tmp_path):
                silent.append(f"seed {seed}: {key} = {value}")
    assert silent == []
    assert not +wanted


def test_every_key_of_the_limits_table_is_counted_as_a_limit():
    """A new limit must be added to ``LIMITS``. The basis and the tolerance only say how other limits are held."""
    keys = {key for spec in SPECS.values() for key in dotted_keys(spec)}
    sound_like_limits = {key for key in keys if table_of(key) == "limits" or "allowable" in key}
    assert sound_like_limits - LIMITS == {"limits.basis", "limits.rate_tolerance"}


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("bar_alone", {"stock.thicknesses": [25, 30]}, "no_effect"),
        ("bar_alone", {"stock.width_tolerance": 0}, "no_effect"),
        ("bar_alone", {"cut.allowance": 2}, "no_effect"),
        ("bar_alone", {"stock.diameters": [20, 25], "geometry.diameter": 22}, "size_not_in_stock"),
        ("bar_alone", {"stock.system": "sae", "stock.diameters": [20, 25]}, "no_effect"),
        ("tracked_vehicle", {"limits.tube_shear": 800}, "no_effect"),
        ("cab_curved", {"stock.diameters": [20]}, "no_effect"),
        ("cab_curved", {"geometry.height_ratio": 2, "geometry.thickness": 12, "geometry.height": 45}, "no_effect"),
        ("leaf_measured", {"stock.diameter_tolerance": 0.1}, "no_effect"),
        ("leaf_measured", {"stock.widths": [71]}, "size_not_in_stock"),
        ("leaf_measured", {"limits.rate_tolerance": 0.4}, "no_effect"),
    ],
)
def test_an_idle_key_is_named(name, changes, code):
    assert next(iter(changes)) in warning_of(design_of(name, changes), code)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("cab_curved", {"geometry.height_ratio": 2.3}),
        ("cab_curved", {"geometry.height_ratio": 2.3, "method": "classic"}),
        ("cab_curved", {"stock.thicknesses": [9.5, 12.7, 15.9, 19]}),
        ("car_bar", {"stock": "sae"}),
    ],
)
def test_a_key_that_sized_the_spring_is_not_idle_in_its_as_built_spec(name, changes):
    design = design_of(name, changes)
    again = springcad.design(springcad.parse_spec(tomllib.loads(as_built_text(design, Path()))))
    assert not {"no_effect", "size_not_in_stock"} & {*design.warning_codes, *again.warning_codes}
