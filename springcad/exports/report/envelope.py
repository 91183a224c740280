"""The report's picture of the packaging check."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from springcad.calc.numerics import Array
from springcad.exports.display import Display
from springcad.exports.plotting import COLOURS, LIMIT_COLOUR
from springcad.fit.motion import Mechanism
from springcad.fit.picture import SweptView, swept_outline
from springcad.fit.results import Fit

_MARKED_PAIRS = 6
"""The number of the tightest gaps that the picture marks."""
_BADGE_DISTANCE = 12
"""The distance from a gap's number to its point, in typographic points."""
_PADDING = 0.08
"""The margin round what is shown, as a share of its longest side."""
_LEAST_SHARE = 0.2
"""The share of the longest side that the picture gives to a thin one, so that its axis can be read."""


def _window(fit: Fit) -> Array:
    """The lowest and highest corners of what is shown: the motion, and the gaps that are marked."""
    origin = np.array(fit.swept_origin)
    shown = np.array(
        [
            origin,
            origin + fit.swept_box,
            *(at for pair in fit.pairs[:_MARKED_PAIRS] for at in (pair.part_point, pair.obstacle_point)),
        ]
    )
    middle, size = (shown.min(axis=0) + shown.max(axis=0)) / 2, np.ptp(shown, axis=0)
    half = np.maximum(size + 2 * _PADDING * size.max(), _LEAST_SHARE * size.max()) / 2
    return np.array([middle - half, middle + half])


def _paint(axes: Axes, view: SweptView, fit: Fit, display: Display) -> None:
    """Draw one view of the motion, with the envelope and the tightest gaps."""
    scale, order = display.scale("mm"), list(view.axes)
    styles: list[tuple[list[Array], dict]] = [
        (view.swept, {"facecolor": "#c9dcee", "linewidth": 0, "label": "Swept"}),
        (view.free, {"fill": False, "edgecolor": COLOURS[0], "linewidth": 0.8, "label": "Free"}),
        (view.full, {"fill": False, "edgecolor": COLOURS[1], "linewidth": 0.8, "label": "Full load"}),
    ]
    for rings, style in styles:
        paths = (Path(ring * scale, closed=True) for ring in rings)
        axes.add_patch(PathPatch(Path.make_compound_path(*paths), **style))
    if fit.pairs:
        edges = [edge[:, order] * scale for edge in fit.obstacle_edges]
        axes.add_collection(LineCollection(edges, colors="#555c64", linewidths=0.7, label="Envelope"))
    for number, pair in enumerate(fit.pairs[:_MARKED_PAIRS], 1):
        ends = np.array([pair.part_point, pair.obstacle_point])[:, order] * scale
        colour = COLOURS[2] if pair.passed else LIMIT_COLOUR
        axes.plot(*ends.T, "o-", color=colour, markersize=3)
        badge = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": colour}
        shift = _BADGE_DISTANCE * np.exp(2j * np.pi * number / _MARKED_PAIRS)
        axes.annotate(
            str(number),
            ends[1],
            (shift.real, shift.imag),
            textcoords="offset points",
            ha="center",
            va="center",
            bbox=badge,
        )
    across, up = (_window(fit)[:, axis] * scale for axis in order)
    labels = [f"{'xyz'[axis]}, {display.unit('mm')}" for axis in order]
    axes.set(xlim=across, ylim=up, xlabel=labels[0], ylabel=labels[1], aspect="equal", axisbelow=True)


def draw_envelope(figure: Figure, fit: Fit, mechanism: Mechanism, display: Display) -> None:
    """Draw the plane of the motion and, beside it to the same scale, the view that shares its upward axis."""
    main, side = swept_outline(mechanism)
    sizes = np.ptp(_window(fit), axis=0)
    left, right = figure.subplots(1, 2, width_ratios=sizes[[main.axes[0], side.axes[0]]], sharey=True)
    _paint(left, main, fit, display)
    _paint(right, side, fit, display)
    right.set_ylabel("")
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=5)
