"""The bundled grades and stock."""

from springcad.calc.data.tables import table
from springcad.calc.materials import resolve_steel
from springcad.calc.stock import resolve_stock
from springcad.spec.common import Material, StockTable
from tests.support import warning_of

TYPED = {"65Г": "65G", "55с2": "55S2", "60C2": "60S2", "50ХГА": "50KhGA", "En 45": "EN45", "sup-11a": "SUP11A"}


def test_every_name_finds_its_own_grade():
    names = {name: grade for grade, row in table("materials").items() for name in (grade, *row.get("aliases", ()))}
    for name, grade in (names | TYPED).items():
        assert resolve_steel(Material(grade=name)).name == grade


def test_a_grade_with_no_source_says_so():
    unsourced = [grade for grade, row in table("materials").items() if row["source"].startswith("none")]
    assert unsourced
    for grade in unsourced:
        assert warning_of(resolve_steel(Material(grade=grade)), "unconfirmed_strengths")


def test_only_the_width_of_an_sae_flat_is_plus_only():
    sae, own = resolve_stock("sae"), resolve_stock(StockTable(width_tolerance=0.3))
    assert sae.widths.least(63.5) == 63.5 < sae.widths.greatest(63.5)
    assert sae.thicknesses.least(10) == 9.75
    assert own.widths.deviations(60) == (-0.3, 0.3)
