"""Every example in the README and docs/ runs, every link leads somewhere, and the references are whole and current.

In an empty folder, in the page's order: a toml or csv block is written to the file that its fence names, a python block
is executed, and each ``$ springcad`` line of a console block is run. A toml block must be a spec that passes, or tables
that a spec accepts. Lines under a command must be its output, but for spacing and what "..." leaves out.
"""

import json
import re
import shlex
import tomllib

import pytest

import springcad
from springcad.spec.reading.files import SPECS
from tests.released.surface import RECORD, json_keys
from tests.support import ROOT, spec_of, spec_path
from tests.verify.support import needs_solver
from tools import result_reference, spec_reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples_of(page):
    text = page.read_text(encoding="utf-8")
    blocks = [block for block in BLOCK.findall(text) if block[0] in ("toml", "csv", "python", "console")]
    solves = any(re.search(r"springcad[ .]verify", code) for _, _, code in blocks)
    return pytest.param(blocks, id=page.name, marks=[needs_solver] if solves else [])


def shows(shown, output):
    parts = (re.escape(" ".join(part.split())) for part in shown.split("...\n"))
    return re.fullmatch(".*".join(parts), " ".join(output.split()))


def test_shown_output_must_match_in_order():
    assert shows("a  1\n...\nc\n", "a 1\nb\nc\n") and shows("...\nb\n...\n", "a\nb\nc\n")
    assert not shows("a 2\n...\n", "a 1\nb\n") and not shows("...\nb\n...\na\n", "a\nb\n") and not shows("a\n", "a\nb")


@pytest.mark.parametrize("blocks", [case for case in map(examples_of, PAGES) if case.values[0]])
def test_examples_run(run, tmp_path, blocks):
    namespace = {}
    for language, name, code in blocks:
        if name:
            (tmp_path / name).write_text(code, encoding="utf-8")
        if language == "toml" and "kind" in (data := tomllib.loads(code)):
            assert springcad.design(springcad.parse_spec(data)).passed
        elif language == "toml":
            spec_of("pickup_chassis", data)
        elif language == "python":
            exec(code, namespace)
        elif language == "console":
            for line, shown in re.findall(r"^\$ springcad (.*)\n((?:[^$].*\n)*)", code, re.MULTILINE):
                done = run(*shlex.split(line, comments=True))
                assert done.status == (1 if "# fails" in line else 0), f"{line}\n{done.out}\n{done.err}"
                assert not shown or shows(shown, done.out), f"{line}\n{done.out}"


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), file


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text(encoding="utf-8")] == []


@pytest.mark.parametrize("tool", [spec_reference, result_reference], ids=lambda tool: tool.PAGE.name)
def test_the_key_references_are_current(tool):
    assert tool.PAGE.read_text(encoding="utf-8") == tool.page(), f"run python -m {tool.__name__}"


def without_entry(keys, kind):
    """Those of ``json_keys`` that the reference lacks for that family. A check's name counts as a key."""
    sections = result_reference.PAGE.read_text(encoding="utf-8").split("\n## ")
    others = tuple(spec.title for other, spec in SPECS.items() if other != kind)
    text = "\n".join(section for section in sections if not section.startswith(others))
    entries = set(re.findall(r"^\| `(.*?)`", text, re.MULTILINE))
    named = {re.sub(r"^alternatives\.(?=\w+\.)", "", key).replace("binding.", "checks.") for key in keys}
    named = {re.sub(r"^frames\.\w+$", "frames", re.sub(r"^frames\.\w+\.", "frames.NAME.", key)) for key in named}
    # An assumption's value is that of a spec key, and has its keys.
    named = {key for key in named if not key.startswith("assumptions.value.")}
    return {key.rpartition("=")[2] for key in named if not key.startswith("verify.rows.name=")} - entries


def test_every_released_key_has_an_entry():
    for command, keys in json.loads(RECORD.read_text(encoding="utf-8")).items():
        if command.split()[0] in ("size", "build", "fit", "verify", "compare", "batch"):
            name = command.split()[1]
            kind = "staple" if "." in name else spec_of(name).kind
            assert without_entry([key for key in keys if ".csv[" not in key], kind) == set(), command


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("cab_straight", "size --alternatives 1"),
        ("cab_as_built", "fit --box 900 900 900"),
        ("cab_as_built", "compare"),
        ("bar_alone", "size"),
        ("two_shaft", "size"),
        ("leaf_measured", "size"),
    ],
)
def test_every_key_printed_today_has_an_entry(run, name, command):
    printed = json.loads(run(*command.split(), spec_path(name), "--json").out)
    assert without_entry(json_keys(printed), spec_of(name).kind) == set()
