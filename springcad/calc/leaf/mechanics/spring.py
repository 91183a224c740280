"""The true behaviour of a mounted pack at any load, in mm, N and MPa. The leaves are slender, elastic beams."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from springcad.calc.leaf.mechanics.equilibrium import Beams, Equilibrium
from springcad.calc.leaf.mechanics.grid import ELEMENTS, DeformedState, Grid
from springcad.calc.leaf.mechanics.loaded import CentreLine, LoadedPack
from springcad.calc.leaf.mechanics.mountings import (
    FRONT_ROWS,
    IN_VEHICLE,
    BoundaryConditions,
    Mounting,
    bearing,
    end_point,
    held_at_seat,
)
from springcad.calc.leaf.mechanics.restraints import Neighbours
from springcad.calc.leaf.shape.leaf import REAR
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.materials import Steel
from springcad.calc.numerics import Array
from springcad.calc.ride import ride_frequency
from springcad.calc.stress import StressKind, StressProfile
from springcad.errors import InfeasibleError, SpecError

# These steer the solution only, and are our own choice.

_RATE_STEP = 3e-4
"""Half the span of the central difference that gives a tangent rate, as a travel over the main leaf's length."""

_LEAST_STEP = 0.01
"""The least load step, as a share of the load. A spring that cannot take it has collapsed."""

_REMEMBERED = 200
"""The most equilibria that are kept, which bounds the memory."""

_MOST_ITERATIONS = 150
"""The most iterations on the way to one load. A limp pack could otherwise creep there for minutes."""

_EXTRAPOLATION = 1.01
"""A guess reaches at most this many times as far as the two loads that it is drawn through are apart."""

_BACKWARD_TRAVEL = 1e-6
"""Travel against the load, over the main leaf's length, beyond which a step is a snap-through."""

_FIRST_STEP = 1.15
"""The ratio of neighbouring loads that the search for the extreme frequencies starts with."""

_FINEST_STEP = 1.007
"""The ratio of neighbouring loads at which that search stops refining."""


class LeafMechanics:
    """A mounted pack: leaves in frictionless contact, with large deflection.

    It is loaded by continuation. Each equilibrium starts from the nearest one kept, and a step that fails is halved.
    """

    def __init__(
        self,
        pack: Pack,
        steel: Steel,
        max_load: float,
        static_load: float | None = None,
        elements: int = ELEMENTS,
        conditions: BoundaryConditions = IN_VEHICLE,
    ) -> None:
        self.pack = pack
        self.steel = steel
        self.max_load = max_load
        self.static_load = static_load
        self.grid = Grid(pack, steel.elastic_modulus, steel.poisson_ratio, elements)
        self.beams = Beams(self.grid)
        assembled = self.beams.solve_equilibrium(held_at_seat, 0.0, self.beams.loose, self.beams.neighbours.at_tip)
        if assembled is None:
            raise SpecError("geometry.camber", "the leaves cannot be drawn together. Give them less curve.")
        self._solved = {0.0: assembled}
        self.mounting = Mounting.of(assembled.state, conditions)

    def of_pack(self, pack: Pack) -> "LeafMechanics":
        """Another pack, loaded as this one is."""
        return LeafMechanics(
            pack, self.steel, self.max_load, self.static_load, self.grid.elements, self.mounting.conditions
        )

    def stresses_of_like(self, pack: Pack, load: float) -> Array | None:
        """The section stresses of a pack with other sections, by one linear step from this one's shape.

        None if that pack's tips lie at other nodes, or its contacts do not converge.
        """
        grid = replace(self.grid, pack=pack)
        rest = self.equilibrium(load)
        if not np.array_equal(grid.tips, self.grid.tips):
            return None
        beams = Beams(grid)
        state = beams.state(rest.unknowns)
        found = beams.respond(state, self.mounting.restraints(state), load, rest.forces > 0, beams.scale(rest.unknowns))
        return state.stresses(found.carried) if found else None

    @property
    def work(self) -> int:
        """The iterations taken so far."""
        return self.beams.iterations

    def _state(self, load: float) -> DeformedState:
        """The deformed shape under a load."""
        return self.equilibrium(load).state

    def equilibrium(self, load: float) -> Equilibrium:
        """The shape of rest under a load, and its forces. Raises InfeasibleError if the spring collapses first."""
        target = load
        most_work = self.work + _MOST_ITERATIONS
        while load not in self._solved:
            start = min(self._solved, key=lambda known: abs(known - target))
            if self.work > most_work:
                raise self._collapse("is too limp to find a shape of rest", load)
            found = self._step(start, target)
            if found:
                if len(self._solved) > _REMEMBERED:
                    self._solved = {0.0: self._solved[0.0], start: self._solved[start]}
                self._solved[target] = found
                target = load
            elif abs(target - start) > max(_LEAST_STEP * load, self.load_step):
                target = (start + target) / 2
            else:
                raise self._collapse("folds up or leaves its mounting", max(start, target))
        return self._solved[load]

    def _step(self, start: float, load: float) -> Equilibrium | None:
        """One step of the continuation, from the solved load ``start``. None if it fails or leaves the path.

        The first guess is on the straight line through that equilibrium and the next nearest one.
        """
        guess = self._solved[start].unknowns
        others = sorted((known for known in self._solved if known != start), key=lambda known: abs(known - load))
        for other in others:
            if abs(load - start) <= _EXTRAPOLATION * abs(other - start):
                guess = guess + (self._solved[other].unknowns - guess) * (load - start) / (other - start)
                break
        # At first the leaves bear at their tips, and the rear end on its support.
        plate_rows = 2 if self.pack.flat_slipper else 0
        first = np.r_[self.beams.neighbours.at_tip, np.ones(FRONT_ROWS + plate_rows, bool)]
        touching = self._solved[start].forces > 0 if start else first
        found = self.beams.solve_equilibrium(self.mounting.restraints, load, guess, touching)
        return found if found and self._follows(found.state, start, load) else None

    def _follows(self, state: DeformedState, start: float, load: float) -> bool:
        """Whether a shape lies on the path from the one at ``start``: nothing has snapped through or slipped off."""
        before = self._state(start)
        advance = (self.mounting.stroke(state) - self.mounting.stroke(before)) * np.sign(load - start)
        return advance >= -_BACKWARD_TRAVEL * self.pack.main.length and self.mounting.still_holds(before, state)

    def _collapse(self, trouble: str, load: float) -> InfeasibleError:
        """The refusal of a load that the spring cannot carry, with its cure."""
        cure = "Lower the load, or make the pack stiffer"
        if self.pack.shackle:
            cure += ", or give it a longer and more upright geometry.shackle"
        return InfeasibleError(f"{self.mounting.conditions.key}: the spring {trouble} before {load:.0f} N. {cure}.")

    def deflection(self, load: float) -> float:
        """How far the load's point has moved along the load, from the assembled and unloaded spring."""
        return float(self.mounting.travel(self._state(load)) - self.mounting.travel(self._state(0.0)))

    @cached_property
    def load_step(self) -> float:
        """A load that is small for this pack, whatever its duty: from k = Σ3EI/l³ of its leaves at full length."""
        leaves = [leaf for leaf in self.pack.leaves if not (leaf.stage or leaf.helper)]
        stiffness = self.steel.elastic_modulus * sum(leaf.width * leaf.thickness**3 for leaf in leaves) / 12
        return _RATE_STEP * self.pack.main.length * 3 * stiffness / max(arm.reach for arm in self.pack.main.arms) ** 3

    def rate(self, load: float) -> float:
        """The tangent rate k = dF/dδ, by a central difference."""
        low = max(load - self.load_step, 0.0)
        high = load + self.load_step
        return (high - low) / (self.deflection(high) - self.deflection(low))

    def frequency_range(self, empty: float, laden: float) -> tuple[float, float]:
        """The lowest and the highest ride frequency between two loads, found closely around every step in the rate."""
        end_rates = self.rate(empty), self.rate(laden)
        ends = ride_frequency(end_rates, [empty, laden])
        if empty >= laden:
            return float(ends[0]), float(ends[0])
        loads = np.geomspace(empty, laden, 3 + int(np.log(laden / empty) / np.log(_FIRST_STEP)))
        while True:
            rates = np.diff(loads) / np.diff([self.deflection(load) for load in loads.tolist()])
            middles = np.sqrt(loads[1:] * loads[:-1])
            widths = np.log(loads[1:] / loads[:-1])
            found = ride_frequency(rates, middles)
            lowest = float(min(*found, *ends))
            highest = float(max(*found, *ends))
            # While the rate rises much slower than the load, the frequency only falls and no extreme can hide.
            around = np.array([[end_rates[0], *rates[:-1]], rates, [*rates[1:], end_rates[1]]])
            softest = around.min(axis=0)
            stiffest = around.max(axis=0)
            split = (np.abs(np.log(around / rates)).max(axis=0) > widths / 2) & (widths > np.log(_FINEST_STEP))
            split &= (ride_frequency(stiffest, loads[:-1]) > highest) | (ride_frequency(softest, loads[1:]) < lowest)
            if not split.any():
                return lowest, highest
            loads = np.sort(np.r_[loads, middles[split]])

    def energy(self, load: float) -> float:
        """The work that the load has done, which the leaves and a stop now hold."""
        stop = self.pack.stop
        in_stop = stop.rate * max(self.deflection(load) - stop.gap, 0.0) ** 2 / 2 if stop else 0.0
        return self.steel_energy(load) + in_stop

    def steel_energy(self, load: float) -> float:
        """What the load has added to the leaves' strain energy."""
        return self._state(load).strain_energy - self._state(0.0).strain_energy

    @cached_property
    def camber(self) -> float:
        """The camber of the assembled and unloaded main leaf."""
        line = self.shape(0.0).centre_lines[0]
        main = self.pack.main
        return main.camber_between(*np.interp(main.bearing_stations, line.stations, line.points))

    @property
    def chord(self) -> float:
        """The straight distance between the ends of the unloaded spring, or from a lone eye to the centre bolt."""
        front, *rear = self.mounting.ends
        return abs(front - rear[0]) if rear else abs(front)

    def arch(self, load: float) -> float:
        """The arch: how far the main leaf's upper face at the bolt lies below the line through the ends.

        For a lone eye, that line is level. An end is an eye's centre, or the point of a slipper end's upper face that
        bears on the unloaded spring.
        """
        state = self._state(load)
        front, *rear = (end_point(state, side).point for side in self.pack.sides)
        along = (rear[0] - front) / abs(rear[0] - front) if rear else 1
        return float(((front - 0.5j * self.pack.main.thickness * np.exp(1j * state.pitch)) / along).imag)

    @property
    def assembly_stress(self) -> float:
        """The greatest stress with no load, to the 0.1 MPa that leaves no round-off in a pack without nip."""
        return round(float(self.peak_stresses(0.0).max()), 1)

    def section_stresses(self, load: float) -> Array:
        """The stress on the upper face, that on the lower face, and the greatest shear, at every node."""
        return self._state(load).stresses(self.equilibrium(load).carried)

    def peak_stresses(self, load: float) -> Array:
        """The greatest normal stress in each leaf."""
        peaks = np.zeros(len(self.pack.leaves))
        np.maximum.at(peaks, self.grid.leaf_of, np.abs(self.section_stresses(load)[:2]).max(axis=(0, 2)))
        return peaks

    def peak_stress(self, load: float) -> float:
        """The greatest normal stress in any leaf."""
        return float(self.peak_stresses(load).max())

    def peak_shear(self, load: float) -> float:
        """The greatest transverse shear in any leaf."""
        return float(self.section_stresses(load)[2].max())

    def _along(self, leaf: int, values: np.ndarray) -> np.ndarray:
        """A leaf's nodal values from its front end to its rear end. Without a clamp its two arms share a node."""
        front, *rear = (self.grid.half_leaf(leaf, side) for side in self.pack.sides)
        first = 1 if self.pack.clamp_length == 0 else 0
        pieces = [values[half, first : self.grid.tips[half] + 1] for half in rear]
        return np.concatenate([values[front, self.grid.tips[front] :: -1], *pieces])

    def _stations(self, leaf: int) -> Array:
        """The stations of a leaf's nodes, from its front end to its rear end."""
        return self._along(leaf, self.grid.signs * self.grid.distances) + 0.0

    def stresses(self, load: float) -> tuple[StressProfile, ...]:
        """Nominal stress on the net section, assembly stress included. The clamped length has no stations."""
        upper, lower, _ = self.section_stresses(load)
        return tuple(
            StressProfile(name, face, StressKind.NORMAL, self._stations(leaf), self._along(leaf, values))
            for leaf, name in enumerate(self.pack.names)
            for face, values in (("upper", upper), ("lower", lower))
        )

    def _centre_line(self, leaf: int, state: DeformedState, gaps: Array) -> CentreLine:
        """One leaf's centre line in that shape. A tail, which has no nodes, runs straight on from the seat."""
        stations = self._stations(leaf)
        points = state.seat + self._along(leaf, state.points)
        headings = self._along(leaf, state.headings)
        gaps = self._along(leaf, gaps)
        tail = self.pack.leaves[leaf].rear
        if tail.end == "tail":
            points = np.r_[points, points[-1] + (tail.length - stations[-1]) * np.exp(1j * state.pitch)]
            stations = np.r_[stations, tail.length]
            headings = np.r_[headings, state.pitch]
            gaps = np.r_[gaps, 0]
        return CentreLine(stations, points, headings, gaps)

    @cached_property
    def _every_neighbour(self) -> Neighbours:
        """The possible contacts at every node, for the gaps that a shape reports. The solver tests fewer."""
        return Neighbours(self.grid)

    def shape(self, load: float) -> LoadedPack:
        """Every leaf, the seat and the eyes under ``load``."""
        pack = self.pack
        state = self._state(load)
        neighbours = self._every_neighbour
        gaps = np.zeros(state.points.shape)
        gaps[[self.grid.half_leaf(0, side) for side in self.pack.sides], 0] = pack.spacer
        gaps.flat[neighbours.lower_nodes] = np.maximum(neighbours.restraints(state).gaps, 0)
        ends = [state.seat + end_point(state, side).point for side in pack.sides]
        return LoadedPack(
            centre_lines=tuple(self._centre_line(leaf, state, gaps) for leaf in range(len(pack.leaves))),
            seat=state.seat,
            pitch=float(state.pitch),
            eyes=(ends[0], ends[REAR] if pack.eye(REAR) else None),
            bearings=tuple(ends[REAR] if cam.flat_run else state.seat + bearing(state, cam).point for cam in pack.cams),
            deflection=self.deflection(load),
        )
