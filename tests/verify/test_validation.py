"""The validation runner, on cases made here, and the list of real cases."""

import pytest

from springcad.errors import SetupError
from springcad.verify.verdict import compare
from tests.support import spec_of
from tools.markdown import DOCS
from validation import __main__ as runner
from validation import leaf_published
from validation.cases import FormulaCase, PublishedCase, SolverCase
from validation.outcomes import MODULES, RESULTS, Outcome, all_cases, kept, misses
from validation.page import APPENDIX, PAGE, PLOT, pages


def formula(name, predicted, calls):
    def rows():
        calls.append(name)
        if predicted is None:
            raise SetupError("no luck")
        return [compare("deflection", predicted, 100, "mm", 0.02)]

    return FormulaCase(name, "a beam", rows)


@pytest.fixture
def listed(tmp_path, monkeypatch):
    """Each module's cases, which start empty. The pages and the results are temporary."""
    cases = {module: [] for module in MODULES}
    (tmp_path / PAGE).write_text("Before\n<!-- summary -->\nstale\n<!-- end -->\nAfter\n")
    (tmp_path / PLOT).parent.mkdir()
    monkeypatch.setattr(runner, "DOCS", tmp_path)
    monkeypatch.setattr(runner, "RESULTS", tmp_path / "results.json")
    monkeypatch.setattr(runner, "all_cases", lambda: cases)
    return cases


def written(name):
    return (runner.DOCS / name).read_text(encoding="utf-8")


def test_the_pages_wait_for_every_case_and_kept_results_are_not_rerun(listed):
    calls = []
    listed["leaf"] += [formula("first", 101, calls), formula("second", 99.5, calls)]
    assert runner.main(["first"]) == 0
    assert "stale" in written(PAGE)
    assert runner.main(["--missing"]) == 0
    assert calls == ["first", "second"]
    assert "| `first`: a beam | deflection | 101.0 mm | 100.0 mm | +1.00 % |" in written(APPENDIX)
    page = written(PAGE)
    assert "| Leaf spring | Deflection | 2 | -0.5 % to +1.0 % | ±2 % |" in page
    assert page.startswith("Before\n") and page.endswith("<!-- end -->\nAfter\n") and "stale" not in page
    assert (runner.DOCS / PLOT).read_bytes().startswith(b"\x89PNG")


def test_a_named_case_is_rerun_and_the_others_keep_their_rows(listed):
    calls = []
    listed["leaf_formulas"] += [formula("first", 101, calls), formula("second", 99.5, calls)]
    assert runner.main(["--jobs", "1"]) == 0
    listed["leaf_formulas"][0] = formula("first", 100.5, calls)
    assert runner.main(["first"]) == 0
    assert calls == ["first", "second", "first"]
    assert "100.5 mm" in written(APPENDIX) and "99.50 mm" in written(APPENDIX) and "101.0 mm" not in written(APPENDIX)


@pytest.mark.parametrize(("predicted", "shown"), [(103, "a miss"), (None, "no result")])
def test_a_miss_or_a_failure_exits_with_1_and_shows_in_the_appendix(predicted, shown, listed, capsys):
    listed["leaf_formulas"].append(formula("case", predicted, []))
    assert runner.main(["--jobs", "1"]) == 1
    assert "MISS case" in capsys.readouterr().out
    assert shown in written(APPENDIX)


def test_a_published_spring_is_shown_and_not_judged(listed):
    listed["leaf_published"].append(PublishedCase("real", "a cart", formula("real", 150, []).rows, "span", "steps"))
    assert runner.main([]) == 0
    assert "| `real`: a cart | span | steps | 100 mm | 150 mm | +50 % |" in written(APPENDIX)


@pytest.mark.parametrize(
    ("name", "predicted", "count"), [("stress", 116, 0), ("stress", 118, 1), ("stress", 80, 1), ("twist", 116, 1)]
)
def test_a_known_miss_excuses_only_its_own_quantity_up_to_its_bound(name, predicted, count):
    case = SolverCase("case", "", "leaf_pickup", known_high=("stress", 0.17))
    assert len(misses(case, Outcome("", (compare(name, predicted, 100, "", 0.05),)))) == count


def test_every_case_has_a_valid_spec_and_a_result_without_a_miss():
    cases = [case for cases in all_cases().values() for case in cases]
    assert len({case.name for case in cases}) == len(cases)
    outcomes = kept(cases, RESULTS)
    assert [case.name for case, _ in outcomes] == [case.name for case in cases], "run python -m validation --missing"
    assert [miss for pair in outcomes for miss in misses(*pair)] == []
    solved = [case for case in cases if isinstance(case, SolverCase)]
    for case in solved:
        spec_of(case.spec, dict(case.changes))
    assert {"cab_curved", "cab_straight", "car_bar", "leaf_pickup"} <= {case.name for case in solved if case.must_pass}


def test_the_pages_show_the_kept_results():
    results = {module: kept(cases, RESULTS) for module, cases in all_cases().items()}
    for path, text in pages(results, DOCS).items():
        assert path.read_text(encoding="utf-8") == text, "run python -m validation --missing"


@pytest.mark.parametrize("case", leaf_published.CASES, ids=lambda case: case.name)
def test_the_kept_figure_of_a_published_spring_is_todays(case):
    ((_, outcome),) = kept([case], RESULTS)
    assert outcome.rows[0].predicted == pytest.approx(case.rows()[0].predicted, rel=1e-3)
