"""report.html: the whole calculation in one file that needs no network."""

import base64
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup, escape
from pydantic import BaseModel

from springcad.calc.results import Design
from springcad.exports.display import Display, title
from springcad.fit.results import Fit
from springcad.geometry.model import Model
from springcad.spec.dotted import steps_of
from springcad.spec.keys import own_keys
from springcad.version import __version__

_FIRST = ("kind", "name", "method", "load", "vehicle", "geometry")
_PRESENTATION = ("format", "drawing", "cut", "placement")
"""The tables whose defaults say nothing about the calculation."""


class _InputRow(NamedTuple):
    """One key of the spec, ready to print."""

    key: str
    value: str
    is_given: bool


def _inputs(table: BaseModel, display: Display, prefix: str = "") -> Iterator[_InputRow]:
    """Each key's dotted name, its value as understood, and whether the user gave it."""
    for name, key in sorted(own_keys(type(table)).items(), key=lambda item: not prefix and item[0] not in _FIRST):
        value, is_given = getattr(table, name), name in table.model_fields_set
        if value in (None, ()) or (not is_given and steps_of(prefix + name)[0] in _PRESENTATION):
            continue
        if isinstance(value, BaseModel):
            yield from _inputs(value, display, f"{prefix}{name}.")
        elif isinstance(value, dict):
            unit = key.quantity.unit if key.quantity else ""
            yield from (
                _InputRow(f"{prefix}{name}.{inner}", display.quantity(item, unit, 6), True)
                for inner, item in value.items()
            )
        elif key.table and isinstance(value, tuple):
            for number, item in enumerate(value, 1):
                cells = [f"{inner} {text}" for inner, text, given in _inputs(item, display) if given]
                yield _InputRow(f"{prefix}{name}[{number}]", ", ".join(cells) or "to be sized", True)
        elif key.is_list and isinstance(value, tuple) and isinstance(value[0], tuple):
            yield _InputRow(prefix + name, "; ".join(display.number(pair, digits=6) for pair in value), is_given)
        else:
            unit = key.quantity.unit if key.quantity and not isinstance(value, str) else ""
            yield _InputRow(prefix + name, display.quantity(_file_names(value), unit, 6), is_given)


def _file_names(value: Any) -> Any:
    """Cut each path to its file's name. A report goes to people who have no use for the author's folders."""
    if isinstance(value, tuple):
        return tuple(map(_file_names, value))
    return value.name if isinstance(value, Path) else value


def _subscripts(formula: str) -> Markup:
    """Mark up the subscripts of a formula, such as h_φ and h_(i−1)."""
    return Markup(re.sub(r"_(?:\(([^()]*)\)|([^\W_²³⁴]+))", r"<sub>\1\2</sub>", str(escape(formula))))


@cache
def _template() -> Template:
    """The report's template, loaded once."""
    loader = PackageLoader("springcad.exports", "report")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters |= {"label": title, "subscripts": _subscripts}
    return environment.get_template("report.html")


def write_report(
    path: Path, design: Design, model: Model, fit: Fit | None, display: Display, plots: dict[str, str], picture: bytes
) -> None:
    """Write the page, with SVG ``plots`` and a PNG ``picture``. Everything but the plots' own markup is escaped."""
    page = _template().render(
        design=design,
        model=model,
        fit=fit,
        show=display,
        version=__version__,
        family=design.spec.title,
        inputs=list(_inputs(design.spec, display)),
        picture=base64.b64encode(picture).decode(),
        plots={name: Markup(svg) for name, svg in plots.items()},
    )
    path.write_text(page, encoding="utf-8")
