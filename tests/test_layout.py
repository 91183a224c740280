"""The rules of docs/contributing.md that import-linter cannot hold."""

import ast
import subprocess
import sys
from collections import Counter

from tests.support import ROOT

PACKAGE = ROOT / "springcad"
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")
}


def modules_with(is_such):
    """The modules that hold such a node anywhere."""
    return sorted(name for name, tree in TREES.items() if any(map(is_such, ast.walk(tree))))


def test_a_class_name_has_one_meaning():
    classes = (node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    names = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in names.items() if count > 1] == []


def test_no_class_or_function_lives_in_a_packages_init():
    defining = modules_with(lambda node: isinstance(node, ast.ClassDef | ast.FunctionDef))
    assert [name for name in defining if name.endswith("__init__.py")] == []


def test_a_line_defines_one_constant():
    packed = [
        f"{name}:{node.lineno}"
        for name, tree in TREES.items()
        for node in tree.body
        if isinstance(node, ast.Assign)
        and isinstance(node.targets[0], ast.Tuple)
        and not isinstance(node.value, ast.Call)
    ]
    assert packed == []


def test_only_the_verdict_makes_a_check():
    makers = modules_with(lambda node: isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Check")
    assert makers == ["calc/verdict.py"]


def test_only_the_verdict_works_a_pass_out_of_checks():
    def is_all_passed(node):
        is_all = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("all", "any")
        return is_all and "check.passed" in ast.unparse(node)

    assert set(modules_with(is_all_passed)) <= {"calc/verdict.py"}


def test_fatigue_knows_no_design():
    importers = modules_with(lambda node: isinstance(node, ast.ImportFrom) and node.module == "springcad.calc.results")
    assert [name for name in importers if name.startswith("calc/fatigue/")] == []


def test_the_packages_fit_and_verify_do_not_hide_the_functions():
    code = (
        "import springcad.fit.box, springcad.verify.verdict; print(springcad.fit.__name__, springcad.verify.__name__)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "fit verify\n"
