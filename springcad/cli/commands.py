"""The commands. Each imports what it needs when it runs, so that ``--help`` is quick."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from springcad.errors import SetupError, SpecError, SpringcadError
from springcad.version import __version__

if TYPE_CHECKING:
    from springcad.calc.results import Design
    from springcad.cli.terminal import Terminal

app = typer.Typer(
    help="Size suspension springs, and export their solids and drawings.",
    epilog="Exit status: 0 every check passes; 1 a check fails; 2 bad input; 3 the environment is at fault.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML or JSON spec file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone, in mm, N, MPa and kg.")]
Units = Annotated[str | None, typer.Option(metavar="mm|inch", help="Units to show. Default: drawing.units.")]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write into.")]


def _version(is_asked: bool) -> None:
    """Print the version and end, if it is asked for."""
    if is_asked:
        print(f"springcad {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _terminal(units: str | None, design: Design | None = None) -> Terminal:
    """A terminal in the units that are asked for, or else in the design's own."""
    from springcad.cli.terminal import Terminal
    from springcad.exports.display import Display

    return Terminal(Display.chosen(units, design) if design else Display())


def _design(path: Path) -> Design:
    """Read a spec file and size it."""
    from springcad import api

    return api.design(api.load_spec(path))


def _print_json(data: dict[str, Any]) -> None:
    """Print a result as JSON."""
    print(json.dumps(data, indent=2, allow_nan=False))


def _finish(passed: bool) -> None:
    """End the command, with status 1 if the design does not pass."""
    raise typer.Exit(0 if passed else 1)


@app.command()
def new(
    example: Annotated[str | None, typer.Argument(metavar="[EXAMPLE]", help="The example to write out.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: EXAMPLE.toml. With -, print it.")
    ] = None,
) -> None:
    """List the bundled examples, or write one out."""
    from springcad.api import examples

    if example is None:
        width = max(map(len, examples.descriptions()))
        for name, description in examples.descriptions().items():
            print(f"{name:{width}}  {description}")
    elif str(output) == "-":
        print(examples.text(example), end="")
    else:
        path = examples.write(example, output)
        print(f"Wrote {path}. Next: springcad build {path} -o out")


@app.command()
def size(
    spec: SpecPath,
    alternatives: Annotated[int, typer.Option(metavar="N", help="Also list the N next-best designs.")] = 0,
    as_built: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the spec with everything given.")] = None,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Size a spring and check it."""
    from springcad import api
    from springcad.calc.records import plain

    design, others = api.with_alternatives(api.load_spec(spec), alternatives)
    terminal = _terminal(units, design)
    if as_built:
        api.write_as_built(design, as_built)
    if as_json:
        keys = ("dimensions", "performance", "checks", "binding")
        listed = [{key: plain(getattr(other, key)) for key in keys} for other in others]
        _print_json(design.to_dict() | ({"alternatives": listed} if alternatives else {}))
    else:
        terminal.design(design)
        if alternatives:
            terminal.alternatives(design, others)
        if as_built:
            terminal.say(f"\nWrote {as_built}.")
        terminal.verdict(design.checks)
    _finish(design.passed)


@app.command()
def build(
    spec: SpecPath,
    output: Folder,
    load: Annotated[str, typer.Option(metavar="free|static|full|VALUE", help="The assembly's load.")] = "free",
    glb: Annotated[bool, typer.Option("--glb", help="Also write the assembly as GLB.")] = False,
    stl: Annotated[bool, typer.Option("--stl", help="Also write the assembly as STL.")] = False,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Size and check, then write solids, drawings and the report."""
    from springcad.workflows.kernel import kernel_loading

    with kernel_loading():
        from springcad import api

        design = _design(spec)
        terminal = _terminal(units, design)
        with terminal.progress() as progress:
            built = api.build(design, output, load=load, glb=glb, stl=stl, units=units, progress=progress)
    if as_json:
        _print_json(built.to_dict())
    else:
        terminal.design(built.design, built.fit)
        terminal.say(f"\nWrote {len(built.files)} files to {output}. Start with {output / 'report.html'}.")
        terminal.verdict(built.design.checks)
    _finish(built.passed)


@app.command()
def fit(
    spec: SpecPath,
    box: Annotated[tuple[str, str, str] | None, typer.Option(metavar="X Y Z", help="A box to fit.")] = None,
    box_origin: Annotated[
        tuple[str, str, str] | None, typer.Option(metavar="X Y Z", help="Its lowest corner. Default: centred.")
    ] = None,
    inside: Annotated[Path | None, typer.Option(metavar="FILE", help="A STEP or STL solid to stay inside.")] = None,
    avoid: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="STEP or STL to avoid. Repeat it.")] = None,
    mesh_unit: Annotated[str | None, typer.Option(metavar="mm|cm|m|inch", help="The unit of the STL files.")] = None,
    clearance: Annotated[str | None, typer.Option(metavar="MM", help="The least clearance that passes.")] = None,
    swept: Annotated[Path | None, typer.Option(metavar="STEP", help="Write the swept envelope here.")] = None,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Check the packaging over the whole travel.

    --avoid adds to the spec's [envelope]; the other options replace its keys.
    """
    from springcad import api
    from springcad.calc.records import plain
    from springcad.spec.common import Envelope

    design = _design(spec)
    terminal = _terminal(units, design)
    keys = dict(design.spec.envelope or Envelope())
    given = {"box": box, "box_origin": box_origin, "inside": inside, "mesh_unit": mesh_unit, "clearance": clearance}
    keys |= {key: value for key, value in given.items() if value is not None}
    envelope = Envelope(**keys | {"avoid": (*keys["avoid"], *(avoid or ()))})
    with terminal.progress() as progress:
        result = api.fit(design, envelope, swept=swept, progress=progress)
    design = api.with_fit(design, result)
    if as_json:
        _print_json(design.to_dict() | {"fit": plain(result), "frames": api.frames_in_vehicle(design, 0.0)})
    else:
        terminal.fit(design, result)
    _finish(design.passed)


@app.command()
def verify(
    spec: SpecPath,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where the decks are kept.")] = Path(
        "decks"
    ),
    fineness: Annotated[float, typer.Option(min=0.5, max=4, help="Divides the elements' size.")] = 1.0,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", min=1, help="For each solver run.")] = None,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Check the exported solid with CalculiX."""
    from springcad import api

    design = _design(spec)
    terminal = _terminal(units, design)
    with terminal.waiting("Meshing and solving"):
        result = api.verify(design, output, fineness=fineness, time_limit=time_limit)
    if as_json:
        _print_json(design.to_dict() | {"verify": result.to_dict()})
    else:
        terminal.verification(design, result)
    _finish(design.passed and result.passed)


@app.command()
def compare(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC...", help="Spec files.")],
    plot: Annotated[Path | None, typer.Option("--plot", "-o", metavar="FILE", help="A PNG, SVG or PDF plot.")] = None,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Set designs side by side."""
    from springcad import api
    from springcad.calc.records import plain
    from springcad.calc.results import RESULT_FORMAT

    designs = []
    for path in specs:
        try:
            designs.append(_design(path))
        except SpringcadError as error:
            if str(error).startswith(str(path)):
                raise
            raise (
                SpecError(str(path), str(error)) if isinstance(error, SpecError) else type(error)(f"{path}: {error}")
            ) from error
    terminal = _terminal(units, designs[0])
    summaries = api.compare(designs, plot=plot, units=units)
    if as_json:
        _print_json({"format": RESULT_FORMAT, "designs": plain(summaries)})
    else:
        terminal.comparison(summaries)
        terminal.say(f"Wrote {plot}." if plot else "Add --plot compare.png for a plot.")
    _finish(all(design.passed for design in designs))


@app.command()
def batch(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file: name and dotted spec keys.")],
    base: Annotated[Path, typer.Option(metavar="SPEC", help="The spec that each row changes.")],
    output: Folder,
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Workers. Default: one a core.")] = None,
    as_json: AsJson = False,
) -> None:
    """Build one design for each row of a table."""
    from springcad import api
    from springcad.calc.records import plain
    from springcad.calc.results import RESULT_FORMAT

    terminal = _terminal(None)
    with terminal.batch_progress() as progress:
        rows = api.batch(table, base, output, jobs=jobs, progress=progress)
    if as_json:
        _print_json({"format": RESULT_FORMAT, "rows": plain(rows)})
    else:
        terminal.batch(rows, output / "summary.csv")
    raise typer.Exit(max(row.exit_status for row in rows))


@app.command()
def ui(
    spec: Annotated[Path | None, typer.Argument(metavar="[SPEC]", help="A spec file to start from.")] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Default: 8642, or any that is free.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Design in the browser, with live results."""
    from importlib.util import find_spec

    if find_spec("nicegui") is None:
        raise SetupError('The designer needs NiceGUI. Install it with `pip install "springcad[ui]"`.')
    from springcad.ui.server import serve

    serve(spec, port, open_browser=not no_browser)
