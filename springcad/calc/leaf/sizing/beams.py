"""Linear beams in contact, for many springs that differ little. Arrays run over springs by sides by leaves.

Each leaf can bear on the next at a few shares of that leaf's length. The contacts are solved for the first spring. The
others keep its set of closed contacts, and so give exact sensitivities for one more back substitution.
"""

import numpy as np

from springcad.calc.leaf.shape.leaf import TIP_SHARE
from springcad.calc.leaf.sizing.variables import Values, Variables
from springcad.calc.numerics import ROUND_OFF, Array

_AT = np.array([0.2, 0.45, 0.7, 0.87, 1.0])  # closer towards the tip, where a taper spreads the contact
_SIGNS = np.repeat([1.0, -1.0], _COUNT := len(_AT))  # of the forces on a leaf from above, and then from below
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # exact between two contacts of a prismatic leaf
_SOFTNESS = 1e-5  # of a contact, over the leaves' own compliance there; it keeps the equations regular
_SWAPS = 50  # for each contact, far more than the active set needs
_TAPER_PEAK = 2 / 3  # of the way from a tip to its taper's root, where the stress in the taper is greatest


class LinearBeams:
    def __init__(self, spring: Variables, values: Values, arms: Array) -> None:
        self.spring, self.arms, duty = spring, arms[..., None], spring.duty
        self._above = np.arange(arms.shape[-1]) - 1
        self._end, self._thickness = (own[:, None, :, None] for own in (values.end, values.thickness))
        width = values.width[..., None, None]  # The optimiser may pass through bars that are thicker than wide.
        self._width = duty.edge.bending_width(width, np.minimum(self._thickness, width))
        runs = values.parabola[:, None] * arms if duty.parabolic else spring.tapers(arms)
        self._runs = np.maximum(runs, ROUND_OFF)[..., None]
        below = np.minimum(spring.of_next(arms), arms)[..., None]
        self._points = np.concatenate([self.arms * _AT, below * _AT], axis=-1)
        edges = np.sort(self._points)
        lengths = np.diff(edges, prepend=0)
        along = np.concatenate([edges - share * lengths for share in _GAUSS], axis=-1)
        width, thickness = self._section(along)
        bending = np.tile(6 * lengths, 2) / (duty.steel.elastic_modulus * width * thickness**3)
        levers = self._levers(along)
        self._compliance = (levers * bending[..., None, :]) @ levers.swapaxes(-1, -2)
        in_run = self.arms - self._runs * (self._end ** [0, 2] if duty.parabolic else _TAPER_PEAK)
        supports = np.where(below > 0, below * _AT, 0.8 * self.arms * _AT)
        self.stations = np.concatenate([0 * below, supports, in_run], axis=-1)
        """From the clamp's edge to where the stress can peak: the root, each support, a parabola's ends, a taper."""

    def _section(self, along: Array) -> tuple[Array, Array]:
        given, left = self.spring.duty.geometry, np.clip((self.arms - along) / self._runs, 0, 1)
        if given.profile == "parabolic":
            return self._width, self._thickness * np.maximum(np.sqrt(left), self._end)
        share = TIP_SHARE + (1 - TIP_SHARE) * left
        width, thickness = (share ** (given.leaf_ends == kind) for kind in ("trimmed", "tapered"))
        return self._width * width, self._thickness * thickness

    def _levers(self, along: Array) -> Array:
        return np.maximum(self._points[..., None] - along[..., None, :], 0) * _SIGNS[:, None]

    def _on_leaves(self, forces: Array) -> Array:
        return np.concatenate([forces, self.spring.of_next(forces.swapaxes(-1, -2)).swapaxes(-1, -2)], axis=-1)

    def _opening(self, forces: Array) -> Array:
        """Of each contact. ``forces`` press on each leaf from above."""
        travels = (self._compliance @ self._on_leaves(forces)[..., None])[..., 0]
        return travels[..., :_COUNT] + travels[..., self._above, _COUNT:]

    def tip_forces(self, nips: Array) -> tuple[Array, Array]:
        """Were the tips alone to touch: their forces, and their travels under a top leaf's load, by cases first.

        The first case is the nip alone; a curvature κ overlaps a tip at l by κl²/2. The others are a unit force on the
        top leaf of the main pack and of the helper, with no stage engaged, then one, and so on.
        """
        spring, tips = self.spring, self._compliance[..., _COUNT - 1 :: _COUNT, _COUNT - 1 :: _COUNT]
        matrix, eye = _banded(tips), np.eye(len(spring.group))
        engaged = (spring.group <= np.arange(len(spring.duty.geometry.stages) + 1)[:, None]) | spring.in_helper
        touches = np.vstack([~spring.is_first, engaged & ~spring.is_top])[:, None, None, :, None]
        known = np.zeros((len(touches), *self.arms.shape))
        known[0], known[1:] = nips[:, None, :, None] * self.arms**2 / 2, spring.is_top[:, None]
        forces = np.linalg.solve(np.where(touches, matrix, eye), known).astype(float, copy=False)
        return forces[..., 0], (matrix @ forces)[..., 0]

    def settled(self, tips: Array) -> Array:
        """The forces at all contacts, for leaves so curved that their tips would just touch under ``tips``."""
        from scipy.linalg.lapack import dpotrf, dtrtrs
        from scipy.optimize import nnls

        forces = tips[..., None] * (_AT == 1)
        thinning = (self._thickness - self._section(self._points)[1]) / 2 * self.spring.duty.parabolic
        thinning = thinning[..., :_COUNT] + thinning[..., self._above, _COUNT:]
        unloaded = thinning - (thinning + self._opening(forces))[..., -1:] * _AT**2
        inner, closed = np.repeat(~self.spring.is_top, _COUNT), []
        if not inner.any():
            return forces
        flat = forces.reshape(*tips.shape[:2], -1)
        flat[..., inner] = 0
        gaps = (unloaded + self._opening(forces)).reshape(flat.shape)[0][:, inner]
        for side, matrix in enumerate(_banded(self._compliance[0])[:, inner][:, :, inner]):
            matrix += _SOFTNESS * np.diag(matrix.diagonal())
            root = dpotrf(matrix)[0]
            pressing = nnls(root, -dtrtrs(root, gaps[side], trans=1)[0], maxiter=_SWAPS * len(root))[0]
            flat[:, side, inner] = pressing
            closed.append((np.flatnonzero(inner)[pressing > 0], matrix[np.ix_(pressing > 0, pressing > 0)]))
        gaps = (unloaded + self._opening(forces)).reshape(flat.shape)
        for side, (rows, matrix) in enumerate(closed):
            flat[:, side, rows] -= np.linalg.solve(matrix, (gaps[:, side, rows] - gaps[0, side, rows]).T).T
        return forces

    def stiffening(self, forces: Array, tips: Array) -> Array:
        """How much less the main leaf's ends travel under ``forces`` than if the tips alone touched."""
        return self._opening(tips[..., None] * (_AT == 1) - forces)[..., 0, -1]

    def stresses(self, forces: Array) -> Array:
        """σ = 6M/(b·t²) at the ``stations``."""
        width, thickness = self._section(self.stations)
        moments = (self._on_leaves(forces)[..., None, :] @ self._levers(self.stations))[..., 0, :]
        return 6 * moments / (width * thickness**2)


def _banded(blocks: Array) -> Array:
    """The compliance of all contacts, from each leaf's of the contacts above and below it."""
    *springs, leaves, size, _ = blocks.shape
    matrix, step = np.zeros((*springs, (leaves + 1) * size // 2, (leaves + 1) * size // 2)), size // 2
    for leaf in range(leaves):
        matrix[..., leaf * step : leaf * step + size, leaf * step : leaf * step + size] += blocks[..., leaf, :, :]
    return matrix[..., :-step, :-step]
