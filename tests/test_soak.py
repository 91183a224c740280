"""The soak script itself. Its long run is ``python -m soak``."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pytest

import springcad
from soak import trial
from soak.__main__ import main
from soak.duties.seeds import duty_of, family_of
from soak.outcomes import assert_clear, assert_valid
from soak.rewriting import in_inches
from springcad.calc.verdict import Findings
from springcad.spec.keys import dotted_keys
from springcad.spec.reading.files import SPECS
from tests.support import design_of

SEEDS = range(3000)


def entries(value, key=""):
    """Each dotted key, alone and with its value. The tables of a list share their keys."""
    yield key
    if isinstance(value, dict):
        for name, item in value.items():
            yield from entries(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list):
        for item in value:
            yield from entries(item, key)
    else:
        yield key, value


@pytest.mark.parametrize("kind", SPECS)
def test_the_duties_that_are_accepted_reach_every_key_and_choice(kind):
    reached = set()
    for data in (duty_of(seed).data for seed in SEEDS if family_of(seed).startswith(kind)):
        if new := set(entries(data)) - reached:
            with suppress(springcad.SpecError):
                springcad.parse_spec(data)
                reached |= new
    keys = dotted_keys(SPECS[kind])
    choices = {(name, choice) for name, key in keys.items() for choice in key.choices if "envelope" not in name}
    assert {*keys, *choices} - reached == set()


def test_the_families_have_their_shares():
    assert Counter(map(family_of, SEEDS)) == {
        "staple": 1300,
        "torsion_bar": 1300,
        "leaf_given": 267,
        "leaf_searched": 133,
    }


def test_a_few_seeds_run_clean(capsys):
    assert main(["2", "3", "5", "8", "299"]) == 0
    rows = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[2:]]
    assert rows == [["staple", "2"], ["torsion_bar", "2"], ["leaf_given", "1"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(800, id="a given web height counts in the estimated mass"),
        pytest.param(1586, id="a contact near the clamp does not depend on the solver's path"),
        pytest.param(1596, id="a size in inches on the edge of a tolerance's range"),
        pytest.param(2133, id="two arm angles that the bar cannot both meet"),
        pytest.param(2338, id="a given camber is kept though a stage bears with no load"),
        pytest.param(2500, id="with no stock, a higher allowable stress leaves the same sizes"),
    ],
)
def test_hard_seeds_run_clean(seed):
    assert trial.run(seed).findings == []


def test_a_finding_prints_its_seed_and_its_spec(capsys, monkeypatch):
    monkeypatch.setattr(trial, "in_inches", lambda *_: duty_of(2).data)
    assert main(["0", "1", "--family", "staple"]) == 1
    out = capsys.readouterr().out
    assert out.startswith("Seed 0, staple, inches") and 'kind = "staple"' in out and out.endswith("soak 0\n")


def test_inches_are_inches():
    data = {"load": {"max": 4448.2216152605}, "geometry": {"span": 254, "plates": 2}}
    written = {"load": {"max": "1.00000000000e+03 lbf"}, "geometry": {"span": "1.00000000000e+01 in", "plates": 2}}
    assert in_inches(data, SPECS["staple"], 12) == written


def test_bad_endings_are_found():
    design = design_of("cab_curved")
    with pytest.raises(AssertionError, match="span was given"):
        assert_valid(design, {"geometry": {"span": 451}})
    with pytest.raises(AssertionError, match="no verdict"):
        assert_valid(design.with_findings(spring=Findings((replace(design.checks[0], passed=False),))), {})
    with pytest.raises(AssertionError, match="names no key"):
        assert_clear(springcad.InfeasibleError("Nothing will do."), "staple")
