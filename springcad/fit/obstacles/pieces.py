"""Loose triangles sorted into bodies: closed solids with their cavities, solids with holes, and open surfaces."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from springcad.calc.numerics import Array
from springcad.fit.obstacles.mesh import SEWING_GAP, SMALL_HOLES, TriangleMesh, area_vectors, sample_points


@dataclass(frozen=True)
class Piece:
    """A mesh, and the name of the set of triangles that it came from, if all came from one."""

    name: str
    mesh: TriangleMesh


class _TriangleSides(NamedTuple):
    """The three sides of each triangle, one after another."""

    edges: np.ndarray
    """The number of each side's edge among those of its label."""
    senses: np.ndarray
    """Which way the side runs along its edge: ±1, or 0 if it has no length."""


class _Patches(NamedTuple):
    """Each triangle's patch."""

    labels: np.ndarray
    turned: np.ndarray
    """Which triangles to turn over, to face as most of their patch do."""


class _TriangleGroup(NamedTuple):
    """The triangles of one body."""

    indices: np.ndarray
    is_closed: bool


def _components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Label the connected components of a graph of ``count`` nodes, whose links join ``first`` to ``second``."""
    links = coo_matrix((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def _numbered(*columns: np.ndarray) -> np.ndarray:
    """Number the distinct rows of the columns from 0, and give each row its number."""
    order = np.lexsort(columns)
    changes = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    numbers = np.zeros(len(order), np.int64)
    numbers[order[1:]] = np.cumsum(changes)
    return numbers


def _sides(corners: np.ndarray, labels: np.ndarray) -> _TriangleSides:
    """Find the edge that each of the three sides of each triangle lies on."""
    starts, ends = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * (corners.max() + 1) + np.maximum(starts, ends)
    return _TriangleSides(_numbered(keys, np.repeat(labels, 3)), np.sign(ends - starts))


def _corners(triangles: Array, sets: np.ndarray) -> np.ndarray:
    """Number the triangles' corners, alike where they meet. No point is moved."""
    points = triangles.reshape(-1, 3)
    corners = _numbered(*points.T)
    edges, _ = _sides(corners.reshape(-1, 3), sets)
    lone = (np.bincount(edges)[edges] == 1).reshape(-1, 3)
    on_rim = np.flatnonzero(lone | np.roll(lone, 1, axis=1))
    rim, first = np.unique(corners[on_rim], return_index=True)
    # Only the nearest few, or a scan in metres would pair every point with every other.
    _, near = KDTree(points[on_rim[first]]).query(points[on_rim[first]], 8, distance_upper_bound=SEWING_GAP)
    own, rank = np.nonzero(near < len(rim))
    return _components(corners.max() + 1, rim[own], rim[near[own, rank]])[corners].reshape(-1, 3)


def _patches(corners: np.ndarray, sets: np.ndarray) -> _Patches:
    """Sort triangles into patches, which are joined by edges that just two share.

    The two faces of each triangle are nodes of a graph, in which each side of a patch is then one component.
    """
    count = len(corners)
    edges, senses = _sides(corners, sets)
    flat = np.repeat((senses.reshape(-1, 3) == 0).any(axis=1), 3)
    paired = np.flatnonzero((np.bincount(edges, ~flat)[edges] == 2) & ~flat)
    first, second = paired[np.argsort(edges[paired])].reshape(-1, 2).T
    fronts, beside = first // 3, second // 3 + count * (senses[first] == senses[second])
    faces = _components(2 * count, np.append(fronts, fronts + count), np.append(beside, (beside + count) % (2 * count)))
    front, back = faces.reshape(2, -1)
    votes = np.bincount(front, minlength=2 * count)
    labels, needles = np.minimum(front, back), flat[::3]
    # Meshers leave triangles with two corners alike at poles and in strips. Each joins a patch that it touches.
    hosts = np.full(corners.max() + 1, -1)
    hosts[corners[~needles]] = np.flatnonzero(~needles)[:, None]
    host = hosts[corners].min(axis=1)
    labels = np.where(needles & (host >= 0) & (sets[host] == sets), labels[host], labels)
    return _Patches(labels, (votes[front] < votes[back]) | ((votes[front] == votes[back]) & (back < front)))


def _touching(corners: np.ndarray, sets: np.ndarray) -> np.ndarray:
    """Label alike the triangles of one set that are joined by their corners."""
    own = _numbered(corners.ravel(), np.repeat(sets, 3)).reshape(-1, 3)
    return _components(own.max() + 1, own[:, :2].ravel(), own[:, 1:].ravel())[own[:, 0]]


def _closed(corners: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each triangle, whether every edge of its label is run as often one way as the other."""
    edges, senses = _sides(corners, labels)
    return np.bincount(np.repeat(labels, 3), np.bincount(edges, senses)[edges] != 0)[labels] == 0


def _nearly_closed(areas: Array, labels: np.ndarray) -> np.ndarray:
    """For each triangle, whether the holes in the surface of its label are small beside its area."""
    net = np.linalg.norm([np.bincount(labels, column) for column in areas.T], axis=0)
    return (net < SMALL_HOLES * np.bincount(labels, np.linalg.norm(areas, axis=1)))[labels]


def _split(index: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    """Split the indices into one array for each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(index[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(index) else []


def _sorted_out(corners: np.ndarray, areas: Array, sets: np.ndarray, patches: np.ndarray) -> list[_TriangleGroup]:
    """Sort the triangles into bodies.

    The smallest that closes is taken first: a patch, then patches that touch in a set, then those of several sets. Then
    comes the same for what nearly closes, and the rest of each set is one surface.
    """
    left, found = np.arange(len(corners)), []
    for closed, within in product((True, False), (None, sets, 0 * sets)):
        if not len(left):
            break
        labels = patches[left] if within is None else _touching(corners[left], within[left])
        taken = _nearly_closed(areas[left], labels) & (np.bincount(labels)[labels] > 1)
        if closed:
            taken &= _closed(corners[left], labels)
        found += [_TriangleGroup(index, closed) for index in _split(left[taken], labels[taken])]
        left = left[~taken]
    found += [_TriangleGroup(index, False) for index in _split(left, sets[left])]
    return sorted(found, key=lambda body: body.indices[0])


def _with_cavities(found: list[Piece]) -> list[Piece]:
    """Join each closed mesh that faces inward to the smallest outward one round it, as its cavity."""
    meshes = [piece.mesh for piece in found]
    volumes = np.array([np.linalg.det(mesh.triangles - mesh.triangles[0, 0]).sum() for mesh in meshes])
    boxes = np.array([mesh.box(None) for mesh in meshes])
    shells = {number: [mesh.triangles] for number, mesh in enumerate(meshes)}
    for inner in (number for number in np.flatnonzero(volumes < 0).tolist() if meshes[number].is_closed):
        around = np.flatnonzero(np.all((boxes[:, :3] < boxes[inner, :3]) & (boxes[inner, 3:] < boxes[:, 3:]), axis=1))
        points = sample_points(meshes[inner].triangles.reshape(-1, 3))
        for outer in sorted(around[volumes[around] > 0], key=lambda number: volumes[number]):
            if found[outer].name == found[inner].name and all(map(meshes[outer].holds, points)):
                shells[outer] += shells.pop(inner)
                break
    return [
        Piece(found[n].name, TriangleMesh(np.concatenate(parts), meshes[n].is_closed)) for n, parts in shells.items()
    ]


def pieces(named: list[tuple[str, Array]]) -> list[Piece]:
    """The bodies in named sets of triangles. Each triangle is in one of them, but for exact repeats."""
    triangles = np.concatenate([triangles for _, triangles in named])
    names = list(dict.fromkeys(name for name, _ in named))
    sets = np.repeat(np.arange(len(named)), [len(triangles) for _, triangles in named])
    corners = _corners(triangles, sets)
    alike = _numbered(*np.sort(corners, axis=1).T, sets)
    if np.bincount(alike).min() == 2 and np.all(np.diff(np.sort(corners, axis=1)) > 0):
        # A mesh written with both its faces would hold nothing.
        once = np.sort(np.unique(alike, return_index=True)[1])
        triangles, sets, corners = triangles[once], sets[once], corners[once]
    patches, turned = _patches(corners, sets)
    triangles[turned], corners[turned] = triangles[turned, ::-1], corners[turned, ::-1]
    # Sets of one name, such as the nameless shells of one part, are one from here on.
    numbers = {name: number for number, name in enumerate(names)}
    sets = np.array([numbers[name] for name, _ in named])[sets]
    found = [
        Piece("" if np.ptp(sets[index]) else names[sets[index[0]]], TriangleMesh(triangles[index], closed))
        for index, closed in _sorted_out(corners, area_vectors(triangles), sets, patches)
    ]
    return _with_cavities(found) if len(found) > 1 else found
