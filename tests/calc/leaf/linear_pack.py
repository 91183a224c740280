"""A flat pack of square-ended leaves by small-deflection beam theory. It shares no code with springcad.

Each leaf is a cantilever from the clamp's edge, and may push on the next at evenly spaced points. By Menabrea's
theorem the true forces are those of least complementary energy U = Σ∫M²/(2EI) dx. That is a non-negative least-squares
problem, which scipy solves. By Clapeyron's theorem, a unit end load then deflects by 2U.
"""

import numpy as np
from scipy.optimize import nnls


def arm_compliance(arms, thicknesses, width, modulus, spacing):
    """The end deflection of one side of a pack under a unit end load, in mm/N. The longest arm comes first."""
    stations = np.union1d(np.arange(0, arms[0], spacing), arms)
    # M is linear between stations, so two Gauss points integrate M² exactly.
    middles = (stations[1:] + stations[:-1]) / 2
    halves = np.diff(stations) / 2
    points = np.r_[middles - halves / np.sqrt(3), middles + halves / np.sqrt(3)]
    weights = np.r_[halves, halves]

    def moments(leaf, station):
        """M·√(dx/EI) at every point of every leaf, under a unit force on one leaf."""
        values = np.zeros((len(arms), len(points)))
        stiffness = modulus * width * thicknesses[leaf] ** 3 / 12
        values[leaf] = np.maximum(station - points, 0) * np.sqrt(weights / stiffness)
        return values.ravel()

    contacts = [
        moments(leaf - 1, station) - moments(leaf, station)
        for leaf in range(1, len(arms))
        for station in stations[1:]
        if station <= arms[leaf]
    ]
    _, residual = nnls(np.transpose(contacts), moments(0, arms[0]), maxiter=100 * len(contacts))
    return residual**2


def pack_rate(front, rear, thicknesses, width, modulus, clamp_length=0.0, spacing=10.0):
    """The rate in N/mm, with the seat free to pitch. ``front`` and ``rear`` are the arms from the centre bolt."""
    span = front[0] + rear[0]
    compliance = 0.0
    for arms, end_force in ((front, rear[0] / span), (rear, front[0] / span)):
        free_arms = np.subtract(arms, clamp_length / 2)
        compliance += end_force**2 * arm_compliance(free_arms, thicknesses, width, modulus, spacing)
    return 1 / compliance


def rhombus_deflection(spacing=10.0):
    """The deflection of leaf_rhombus.toml under its 20 kN: its plate, 937.5 mm wide, is ten strips in equal steps."""
    arms = range(600, 0, -60)
    return 20e3 / pack_rate(arms, arms, [8] * 10, width=93.75, modulus=210000, spacing=spacing)


def measured_rate(spacing=10.0):
    """The rate of the pack that leaf_measured.toml lists."""
    front = 600, 520, 400, 280, 160
    rear = 700, 610, 470, 330, 190
    return pack_rate(front, rear, (8, 8, 7, 7, 6), width=63.5, modulus=206000, clamp_length=90, spacing=spacing)
