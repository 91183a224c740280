"""The report's plots, as inline SVG."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from springcad.calc.results import Design
from springcad.calc.stress import StressKind, stress_limits
from springcad.exports.display import Display, title
from springcad.exports.plotting import COLOURS, LIMIT_COLOUR, figure, inline_svg
from springcad.exports.report.envelope import draw_envelope
from springcad.fit.motion import Mechanism
from springcad.fit.results import Fit

_LEAST_RANGE = 0.5
"""The least range of an axis of the axle's path, either side of zero, in mm or degrees."""


def _load_curve(axes: Axes, design: Design, display: Display) -> None:
    """Plot the load against the deflection, with the static and the greatest load marked."""
    mechanics, load_type = design.mechanics, design.load_type
    scale = np.array([display.scale(load_type.deflection_unit), display.scale(load_type.unit)])
    axes.plot(*(np.array(design.performance.curve) * scale).T, label="True behaviour")
    deflections, columns = np.array(design.performance.curve)[:, 0], design.performance.beside_curve()
    for (name, unit), values in columns.items():
        if unit == load_type.unit:
            axes.plot(deflections * scale[0], np.multiply(values, scale[1]), ":", label=title(name))
    for name, load, marker in (("Static", mechanics.static_load, "o"), ("Greatest", mechanics.max_load, "s")):
        if load:
            deflection = mechanics.deflection(load)
            where = " at ".join(map(display.quantity, (load, deflection), (load_type.unit, load_type.deflection_unit)))
            axes.plot(*(scale * (deflection, load)), marker, label=f"{name}: {where}")
    axes.set_xlabel(f"{load_type.deflection_name}, {display.unit(load_type.deflection_unit)}")
    axes.set_ylabel(f"{load_type.name}, {display.unit(load_type.unit)}")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper left")


def _stress(axes: Axes, design: Design, display: Display) -> None:
    """Plot the stress along each part at the greatest load, with each part's allowable stress."""
    profiles = design.mechanics.stresses(design.mechanics.max_load)
    parts = list(dict.fromkeys(profile.part for profile in profiles))
    is_pack = len(profiles) > len(COLOURS) or len(parts) > 2
    labelled = set(parts[:: -(-len(parts) // 6)])
    colours: dict[str, str] = {}
    for index, profile in enumerate(profiles):
        if is_pack:
            colour = to_hex(colormaps["viridis"](0.85 * parts.index(profile.part) / len(parts)))
            label = profile.part if profile.part in labelled else None
            labelled.discard(profile.part)
        else:
            colour, label = COLOURS[index], f"{profile.part}, {profile.face}"
        colours.setdefault(profile.part, colour)
        position, stress = profile.position * display.scale("mm"), profile.stress * display.scale("MPa")
        axes.plot(position, stress, color=colour, label=label, linewidth=1.1)
    has_compression = min(profile.stress.min() for profile in profiles) < 0
    for limit in stress_limits(design.part_allowables):
        # A limit of some parts only takes the colour of the first of them.
        level, colour = limit.stress * display.scale("MPa"), colours[limit.parts[0]] if limit.parts else LIMIT_COLOUR
        axes.axhline(level, color=colour, linestyle="--", linewidth=1, label=", ".join(["Allowable", *limit.parts]))
        if has_compression:
            axes.axhline(-level, color=colour, linestyle="--", linewidth=1)
    if not has_compression:
        axes.set_ylim(bottom=0)
    quantity = "Stress, tension positive" if StressKind.NORMAL in design.allowables else "Shear stress"
    axes.set_xlabel(f"Position along the part, {display.unit('mm')}")
    axes.set_ylabel(f"{quantity}, {display.unit('MPa')}")
    axes.figure.subplots_adjust(top=0.84)
    columns = 4 if is_pack else 2 + (len(axes.get_legend_handles_labels()[1]) <= 3)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, fontsize=8)


def _path_columns(design: Design) -> dict[tuple[str, str], Sequence[float]]:
    """The columns beside the load curve that are no loads, by name and unit."""
    return {key: values for key, values in design.performance.beside_curve().items() if key[1] != design.load_type.unit}


def _path(axes: Axes, design: Design, display: Display) -> None:
    """Plot the axle's path against the travel."""
    travel = np.array(design.performance.curve)[:, 0] * display.scale("mm")
    for index, ((name, unit), values) in enumerate(_path_columns(design).items()):
        own = axes.twinx() if index else axes
        own.plot(travel, np.multiply(values, display.scale(unit)), color=COLOURS[index])
        own.set_ylabel(f"{title(name)}, {display.unit(unit)}", color=COLOURS[index])
        own.grid(not index)
        # A symmetrical spring's pitch is round-off, which is not to fill the plot.
        own.update_datalim([(0, -_LEAST_RANGE * display.scale(unit)), (0, _LEAST_RANGE * display.scale(unit))])
        own.autoscale_view()
    axes.set(xlabel=f"Travel, {display.unit('mm')}", xlim=(0, None))
    axes.figure.subplots_adjust(right=0.86)


def _goodman(axes: Axes, design: Design, display: Display) -> None:
    """Plot the Goodman line, with the worst point of the fatigue estimate."""
    estimate, scale = design.fatigue, display.scale("MPa")
    assert estimate is not None
    strength, mean = estimate.fatigue_strength * scale, estimate.mean_stress * scale
    line = [min(0.0, 1.2 * mean), 0, estimate.ultimate_strength * scale], [strength, strength, 0]
    axes.fill_between(*line, alpha=0.08)
    axes.plot(*line, label=f"Goodman line, {estimate.cycles:_.0f} cycles".replace("_", " "))
    axes.plot(mean, estimate.alternating_stress * scale, "o", label="Worst point")
    axes.set_xlabel(f"Mean stress, {display.unit('MPa')}")
    axes.set_ylabel(f"Alternating stress, {display.unit('MPa')}")
    axes.set_ylim(0, 1.35 * max(strength, estimate.alternating_stress * scale))
    axes.legend(loc="upper right")


def plots(design: Design, fit: Fit | None, mechanism: Mechanism, display: Display) -> dict[str, str]:
    """The plots that apply to the design, by name."""
    painters: dict[str, Callable[[Axes, Design, Display], None]] = {"load": _load_curve, "stress": _stress}
    if _path_columns(design):
        painters["path"] = _path
    if design.fatigue:
        painters["goodman"] = _goodman
    drawn = {}
    for name, paint in painters.items():
        with figure(5.4, 3.6) as drawing:
            drawing.subplots_adjust(left=0.15, right=0.97, bottom=0.14, top=0.96)
            paint(drawing.add_subplot(), design, display)
            drawn[name] = inline_svg(drawing, name)
    if fit:
        with figure(10.8, 4.2, layout="constrained") as drawing:
            draw_envelope(drawing, fit, mechanism, display)
            drawn["envelope"] = inline_svg(drawing, "envelope")
    return drawn
