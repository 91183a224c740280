"""An answer as the page shows it: the verdict, the checks, the charts and the comparison."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from nicegui import ui

from springcad import api
from springcad.exports.display import title
from springcad.ui.widgets import box, button, table, text

_COLOURS = ["#1f5f9e", "#e08a1e", "#2e9178", "#8659b5", "#5aa9d6", "#a8643c", "#7f8c3a", "#c95f9b"]
_LIMIT = "#c0392b"
GAPS = 5
"""The number of the tightest gaps that are shown beside the view. All are under Details."""


def verdict(answer: api.Answer) -> None:
    """Show whether the design passes, and its main figures."""
    failed = len(answer.failures)
    with box("verdict " + ("pass" if answer.passed else "fail")).props("role=status"):
        ui.icon("check_circle" if answer.passed else "cancel")
        with box():
            text(f"Fails {failed} check{'s' * (failed > 1)}" if failed else "Passes every check", "big")
            text(f"{'Worst' if failed else 'Nearest limit'}: {answer.binding.title}", "small")
    for name, (value, unit) in answer.figures.items():
        with box("figure"):
            text(name, "small")
            text(answer.display.quantity(value, unit), "big").props["data-figure"] = name


def checks(answer: api.Answer) -> None:
    """Show each check's utilisation, the tightest gaps and the warnings."""
    display = answer.display
    text("Checks: how much of each limit is used", "heading")
    for check in answer.failures:
        text(display.failure(check), "note fail")
    for check in answer.checks:
        with box("check" + " fail" * (not check.passed)) as row:
            row.props["data-check"] = check.name
            text(title(check.name))
            limit = f"{display.limit(check)} {display.unit(check.unit)}"
            text(f"{display.value(check)} {limit}", "small")
            text(display.utilisation(check), "share")
            box("bar").style(f"--used: {min(check.utilisation, 1):.1%}")
    if answer.fit:
        text("Tightest gaps", "heading")
        for number, part, obstacle, gap, *_, outcome in display.pairs(answer.fit, answer.load_type)[1][:GAPS]:
            with box("check gap" + " fail" * (outcome != "pass")):
                text(f"{number}. {part} to {obstacle.rpartition(': ')[2]}")
                text(gap if gap == "clash" else f"{gap} {display.unit('mm')}", "share")
    for warning in answer.warnings:
        text(warning, "note")


def details(answer: api.Answer) -> None:
    """Show the tables of dimensions, performance and clearances."""
    for heading, rows in answer.rows.items():
        with box("card"):
            text(heading, "heading")
            table(("", ""), ((label, f"{value} {unit}") for label, value, unit in rows))
    if answer.fit:
        with box("card whole"):
            text("Clearances", "heading")
            table(*answer.display.pairs(answer.fit, answer.load_type))


def _line(name: str, points: Any, scales: Sequence[float], **style: Any) -> dict[str, Any]:
    """One line of a chart, scaled to the units on display."""
    data = (np.asarray(points) * scales).round(4).tolist()
    return {"type": "line", "name": name, "data": data, "showSymbol": False, "lineStyle": {"width": 2}} | style


def _plot(chart: ui.echart, across: str, up: str, series: list[dict[str, Any]]) -> None:
    """Draw lines in a chart, with the names of its two axes."""
    axis = {"type": "value", "splitLine": {"lineStyle": {"color": "#edf0f4"}}, "axisLine": {"onZero": False}}
    names = list(dict.fromkeys(line["name"] for line in series if line["name"] and len(series) > 1))
    chart.options.clear()
    chart.options.update(
        animation=False,
        color=_COLOURS,
        textStyle={"fontFamily": "Roboto, sans-serif"},
        grid={"left": 56, "right": 34, "top": 30, "bottom": 42},
        legend={"data": names, "type": "scroll", "top": 4, "left": 76, "icon": "circle", "itemWidth": 8, "itemGap": 6},
        xAxis=axis | {"name": across, "nameLocation": "middle", "nameGap": 26},
        yAxis=axis | {"name": up, "splitNumber": 4, "nameTextStyle": {"align": "left", "padding": [0, 0, 0, -48]}},
        series=series,
    )
    chart.update()


def plot_loads(chart: ui.echart, answers: Sequence[tuple[str, api.Answer]]) -> None:
    """Plot the curves of those that are loaded as the first is, with the points of its duty if it is alone."""
    first = answers[0][1]
    display, load_type = first.display, first.load_type
    units = load_type.deflection_unit, load_type.unit
    scales = [display.scale(unit) for unit in units]
    series = [_line(name, one.curve, scales) for name, one in answers if one.load_type == load_type]
    labels = {
        f"{name}: {display.quantity(load, units[1])} at {display.quantity(travel, units[0])}": (travel, load)
        for name, (travel, load) in first.duty.items()
        if len(series) == 1
    }
    series[0]["markPoint"] = {
        "symbol": "circle",
        "symbolSize": 9,
        "label": {"position": "left", "offset": [-4, -6], "formatter": "{b}", "color": "#1d2733"},
        "data": [{"name": name, "coord": np.multiply(at, scales).tolist()} for name, at in labels.items()],
    }
    for mark in series[0]["markPoint"]["data"]:
        if mark["coord"][0] < 0.6 * first.curve[-1][0] * scales[0]:
            mark["label"] = {"position": "right", "offset": [4, 6]}
    across, up = f"{load_type.deflection_name}, {display.unit(units[0])}", f"{load_type.name}, {display.unit(units[1])}"
    _plot(chart, across, up, series)


def plot_stresses(chart: ui.echart, answer: api.Answer) -> None:
    """Plot the stress along each part at the greatest load, with each part's allowable stress."""
    display, is_pack = answer.display, len({one.part for one in answer.stresses}) > 2
    scales = display.scale("mm"), display.scale("MPa")
    series = [
        _line(one.part if is_pack else f"{one.part}, {one.face}", np.c_[one.position, one.stress], scales)
        for one in answer.stresses
    ]
    positions = np.concatenate([one.position for one in answer.stresses])
    signs = (1, -1) if any(one.stress.min() < 0 for one in answer.stresses) else (1,)
    for limit, sign in product(answer.stress_limits, signs):
        ends = [(end, sign * limit.stress) for end in (positions.min(), positions.max())]
        # A limit of some parts only takes the colour of the first of them.
        own = (_COLOURS[at % len(_COLOURS)] for at, one in enumerate(answer.stresses) if one.part in limit.parts)
        colour, label = next(own, _LIMIT), "\n".join([*limit.parts, "limit"])
        series.append(_line("", ends, scales, color=colour, lineStyle={"type": "dashed", "width": 1}))
        series[-1]["endLabel"] = {"show": sign > 0, "formatter": label, "color": colour, "distance": 3}
        series[-1]["labelLayout"] = {"moveOverlap": "shiftY"}
    across = f"Position along the part at the greatest load, {display.unit('mm')}"
    _plot(chart, across, f"Stress, {display.unit('MPa')}", series)


def comparison(answers: Sequence[tuple[str, api.Answer]], actions: dict[str, Callable[[api.Answer], None]]) -> None:
    """Show a row for each design, with the dimensions that set it apart. The first is the one on view."""
    display = answers[0][1].display
    sizes = [{label: f"{value} {unit}".strip() for label, value, unit in one.rows["Dimensions"]} for _, one in answers]
    with box("rows"):
        for heading in ("Design", "Mass", "Rate", "Travel", "Peak stress", "Nearest limit", ""):
            text(heading, "small")
        for (name, answer), own in zip(answers, sizes, strict=True):
            apart = [label for label in own if any(other.get(label, own[label]) != own[label] for other in sizes)]
            with box():
                text(name)
                text(" · ".join([f"{label} {own[label]}" for label in apart if len(own[label]) < 30][:3]), "small")
            for value, unit in answer.figures.values():
                text(display.quantity(value, unit))
            limit = f"{answer.binding.title}, {display.utilisation(answer.binding)}"
            text(limit if answer.passed else f"Fails {limit}", "" if answer.passed else "fail")
            with box():
                for verb, action in actions.items() if own is not sizes[0] else ():
                    button(verb, partial(action, answer)).props["aria-label"] = f"{verb} {name}"
