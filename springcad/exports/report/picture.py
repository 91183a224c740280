"""A shaded picture of an assembly. It is drawn with a depth buffer in numpy, so it needs no display or OpenGL."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image

from springcad.calc.numerics import Array, Indices

_WIDTH = 1400
"""The greatest width of the assembly in the picture, in pixels."""
_HEIGHT = 640
"""The greatest height of the assembly in the picture, in pixels."""
_MARGIN = 12
"""The margin round the assembly, in pixels."""
_LIGHT = np.array([-0.35, 0.6, 0.72])
_CREASE = 0.8
"""Neighbouring pixels whose normals have a smaller cosine than this lie on an edge."""


def _viewed(corners: Array) -> Array:
    """Triangles in pixels, x to the right, y up and z to the eye, with the assembly's longest way across."""
    size = np.ptp(corners, axis=1)
    eye = np.array([1.0, 0.45, 0.5] if size[2] > size[0] else [0.4, 0.4, 1.0])
    right = np.cross([0, 1, 0], eye)
    axes = np.array([right, np.cross(eye, right), eye])
    seen = (axes / np.linalg.norm(axes, axis=1, keepdims=True)) @ corners
    seen -= seen.min(axis=1, keepdims=True)
    return (seen * min(np.array([_WIDTH, _HEIGHT]) / seen[:2].max(axis=1)) + _MARGIN).T.reshape(-1, 3, 3)


class _RangeMembers(NamedTuple):
    """The whole numbers of several ranges, one range after another."""

    ranges: Indices
    """The index of each number's range."""
    numbers: Indices


class _DepthBuffer(NamedTuple):
    """What is seen at each pixel, row by row."""

    triangles: Indices
    """The nearest triangle, or -1 for none."""
    depths: Array


def _between(low: Array, high: Array) -> _RangeMembers:
    """List every whole number in each range from ``low`` to below ``high``."""
    first = np.ceil(low).astype(int)
    counts = np.maximum(np.ceil(high).astype(int) - first, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return _RangeMembers(owners, np.arange(len(owners)) + (first - np.cumsum(counts) + counts)[owners])


def _rasterise(triangles: Array, normals: Array, shape: tuple[int, int]) -> _DepthBuffer:
    """Find the nearest triangle at each pixel."""
    owners, rows = _between(triangles[..., 1].min(axis=1), triangles[..., 1].max(axis=1))
    start, end = triangles[owners], np.roll(triangles, 1, axis=1)[owners]
    crosses = (start[..., 1] <= rows[:, None]) != (end[..., 1] <= rows[:, None])
    share = (rows[:, None] - start[..., 1]) / np.where(crosses, end[..., 1] - start[..., 1], 1)
    xs = start[..., 0] + share * (end[..., 0] - start[..., 0])
    spans, columns = _between(np.where(crosses, xs, shape[1]).min(axis=1), np.where(crosses, xs, 0).max(axis=1))
    planes = np.column_stack([np.sum(normals * triangles[:, 0], axis=1), -normals[:, :2]]) / normals[:, 2:]
    depths = (planes[owners, 0] + planes[owners, 2] * rows)[spans] + planes[owners, 1][spans] * columns
    pixels = rows[spans] * shape[1] + columns
    nearest, winners = np.zeros(shape[0] * shape[1]), np.full(shape[0] * shape[1], -1)
    np.maximum.at(nearest, pixels, depths)
    shown = depths == nearest[pixels]
    winners[pixels[shown]] = owners[spans[shown]]
    return _DepthBuffer(winners, nearest)


def render_png(corners: Array, colours: Array) -> bytes:
    """Render what ``cad.mesh.scene_of`` returns as a PNG, from above and to one side, with its edges drawn."""
    triangles = _viewed(corners)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    facing = normals[:, 2] > 1e-6
    triangles, normals, colours = triangles[facing], normals[facing], colours[facing]
    width, height = (int(triangles[..., axis].max()) + _MARGIN for axis in (0, 1))
    winners, depths = _rasterise(triangles, normals, (height, width))

    # The last row of each table, which -1 picks, is the background.
    shades = np.vstack([colours * (0.7 + 0.75 * np.maximum(normals @ _LIGHT, 0))[:, None], [1, 1, 1]])
    normals, colours = np.vstack([normals, [0, 0, -1]]), np.append(colours.sum(axis=1), -1)
    image = (255 * np.clip(shades, 0, 1)).astype(np.uint8).take(winners, axis=0)
    for step in (width, 1):  # To the pixel below, and to the left. The margin keeps the rows' ends apart.
        meet = np.flatnonzero(winners[step:] != winners[:-step]) + step
        one, other = winners[meet], winners[meet - step]
        steps = np.abs(depths[meet] - depths[meet - step]) > 8
        edge = steps | (np.sum(normals[one] * normals[other], axis=1) < _CREASE) | (colours[one] != colours[other])
        image[meet[edge]] = (35, 42, 52)
    data = io.BytesIO()
    Image.fromarray(image.reshape(height, width, 3)[::-1]).save(data, format="png", compress_level=3)
    return data.getvalue()
