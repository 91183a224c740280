"""A shaded picture of an assembly. It is drawn with a depth buffer in numpy, so it needs no display or OpenGL."""

import io
from functools import cache

import cadquery as cq
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from springcad.calc.numerics import Array
from springcad.exports.cad.mesh import meshed
from springcad.geometry.model import Model

_WIDTH, _HEIGHT, _MARGIN = 1400, 640, 12
_LIGHT = np.array([-0.35, 0.6, 0.72])
_CHORD_ERROR = 0.1
_CREASE = 0.8
"""Neighbouring pixels whose normals have a smaller cosine than this lie on an edge."""
Indices = NDArray[np.intp]


def _triangles(solid: cq.Shape) -> Array:
    vertices, corners = meshed(solid, _CHORD_ERROR).tessellate(_CHORD_ERROR)
    return np.array([vertex.toTuple() for vertex in vertices])[np.array(corners)]


def _scene(model: Model) -> tuple[Array, Array]:
    """All triangles, and the colour of each. Envelopes would hide the spring, and are left out."""
    triangles_of = cache(_triangles)  # Two hands of a bar share one solid.
    meshes = {part: triangles_of(part.solid) for part in model.parts if part.role != "envelope"}
    triangles, colours = [], []
    for instance in model.instances:
        if instance.part in meshes:
            transform = instance.location.wrapped.Transformation()
            matrix = np.array([[transform.Value(row, column) for column in range(1, 5)] for row in range(1, 4)])
            triangles.append(meshes[instance.part] @ matrix[:, :3].T + matrix[:, 3])
            colours.append(np.tile(instance.part.colour, (len(triangles[-1]), 1)))
    return np.concatenate(triangles), np.concatenate(colours)


def _viewed(triangles: Array) -> Array:
    """In pixels, x to the right, y up and z to the eye, with the longest way of the assembly across the picture."""
    size = np.ptp(triangles, axis=(0, 1))
    eye = np.array([1.0, 0.45, 0.5] if size[2] > size[0] else [0.4, 0.4, 1.0])
    right = np.cross([0, 1, 0], eye)
    axes = np.array([right, np.cross(eye, right), eye])
    seen = triangles @ (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T
    seen -= seen.min(axis=(0, 1))
    return seen * min(np.array([_WIDTH, _HEIGHT]) / seen.max(axis=(0, 1))[:2]) + _MARGIN


def _between(low: Array, high: Array) -> tuple[Indices, Indices]:
    """For each whole number from ``low`` to below ``high``: the index of its range, and the number."""
    first = np.ceil(low).astype(int)
    counts = np.maximum(np.ceil(high).astype(int) - first, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (first - np.cumsum(counts) + counts)[owners]


def _rasterise(triangles: Array, normals: Array, shape: tuple[int, int]) -> tuple[Indices, Array]:
    """For each pixel, the nearest triangle or -1, and its depth."""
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
    return winners.reshape(shape), nearest.reshape(shape)


def render_png(model: Model) -> bytes:
    """The assembly from above and to one side, with its edges drawn."""
    triangles, colours = _scene(model)
    triangles = _viewed(triangles)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    facing = normals[:, 2] > 1e-6
    triangles, normals, colours = triangles[facing], normals[facing], colours[facing]
    width, height = triangles.max(axis=(0, 1))[:2].astype(int) + _MARGIN
    winners, depths = _rasterise(triangles, normals, (height, width))

    # The last row of each table, which -1 picks, is the background.
    shades = np.vstack([colours * (0.7 + 0.75 * np.maximum(normals @ _LIGHT, 0))[:, None], [1, 1, 1]])
    normals, colours = np.vstack([normals, [0, 0, -1]]), np.append(colours.sum(axis=1), -1)
    image = (255 * np.clip(shades, 0, 1)).astype(np.uint8)[winners]
    for axis in (0, 1):
        beside = np.roll(winners, 1, axis)
        meet = np.nonzero(winners != beside)
        one, other = winners[meet], beside[meet]
        steps = np.abs(depths - np.roll(depths, 1, axis))[meet] > 8
        edge = steps | (np.sum(normals[one] * normals[other], axis=1) < _CREASE) | (colours[one] != colours[other])
        image[meet[0][edge], meet[1][edge]] = (35, 42, 52)
    data = io.BytesIO()
    Image.fromarray(image[::-1]).save(data, format="png", compress_level=3)
    return data.getvalue()
