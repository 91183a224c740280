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
_RATE_STEP = 3e-4  # half the span of the difference that gives a tangent rate: a travel, over the main leaf's length
_LEAST_STEP = 0.01  # of the load; a spring that cannot take a smaller step has collapsed
_REMEMBERED = 200  # equilibria, which bounds the memory
_MOST_ITERATIONS = 150  # on the way to one load; a limp pack could otherwise creep there for minutes
_EXTRAPOLATION = 1.01  # a guess reaches at most this many times as far as the two loads that it is drawn through
_BACKWARD_TRAVEL = 1e-6  # of the main leaf's length; more travel against the load is a snap-through
_FIRST_STEP, _FINEST_STEP = 1.15, 1.007  # ratios of neighbouring loads in the search for the extreme frequencies


class LeafMechanics:
    """Leaves in frictionless contact, with large deflection. Each equilibrium starts from the nearest one kept."""

    def __init__(
        self,
        pack: Pack,
        steel: Steel,
        max_load: float,
        static_load: float | None = None,
        elements: int = ELEMENTS,
        conditions: BoundaryConditions = IN_VEHICLE,
    ) -> None:
        self.pack, self.steel, self.max_load, self.static_load = pack, steel, max_load, static_load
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
        """``section_stresses`` of a pack with other sections on the same stations, by one linear step from here."""
        grid, rest = replace(self.grid, pack=pack), self.equilibrium(load)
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
        return self.equilibrium(load).state

    def equilibrium(self, load: float) -> Equilibrium:
        """The shape of rest and its forces."""
        target, most_work = load, self.work + _MOST_ITERATIONS
        while load not in self._solved:
            start = min(self._solved, key=lambda known: abs(known - target))
            if self.work > most_work:
                raise self._collapse("is too limp to find a shape of rest", load)
            if found := self._step(start, target):
                if len(self._solved) > _REMEMBERED:
                    self._solved = {0.0: self._solved[0.0], start: self._solved[start]}
                self._solved[target], target = found, load
            elif abs(target - start) > max(_LEAST_STEP * load, self.load_step):
                target = (start + target) / 2
            else:
                raise self._collapse("folds up or leaves its mounting", max(start, target))
        return self._solved[load]

    def _step(self, start: float, load: float) -> Equilibrium | None:
        guess = self._solved[start].unknowns
        others = sorted((known for known in self._solved if known != start), key=lambda known: abs(known - load))
        for other in others:
            if abs(load - start) <= _EXTRAPOLATION * abs(other - start):
                guess = guess + (self._solved[other].unknowns - guess) * (load - start) / (other - start)
                break
        # At first the leaves bear at their tips, and the rear end on its support.
        first = np.r_[self.beams.neighbours.at_tip, np.ones(FRONT_ROWS + 2 * bool(self.pack.flat_slipper), bool)]
        touching = self._solved[start].forces > 0 if start else first
        found = self.beams.solve_equilibrium(self.mounting.restraints, load, guess, touching)
        return found if found and self._follows(found.state, start, load) else None

    def _follows(self, state: DeformedState, start: float, load: float) -> bool:
        """Whether a shape lies on the path from the one at ``start``: nothing has snapped through or slipped off."""
        before = self._state(start)
        advance = (self.mounting.stroke(state) - self.mounting.stroke(before)) * np.sign(load - start)
        return advance >= -_BACKWARD_TRAVEL * self.pack.main.length and self.mounting.still_holds(before, state)

    def _collapse(self, trouble: str, load: float) -> InfeasibleError:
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
        low, high = max(load - self.load_step, 0.0), load + self.load_step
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
            middles, widths = np.sqrt(loads[1:] * loads[:-1]), np.log(loads[1:] / loads[:-1])
            found = ride_frequency(rates, middles)
            lowest, highest = float(min(*found, *ends)), float(max(*found, *ends))
            # While the rate rises much slower than the load, the frequency only falls and no extreme can hide.
            around = np.array([[end_rates[0], *rates[:-1]], rates, [*rates[1:], end_rates[1]]])
            softest, stiffest = around.min(axis=0), around.max(axis=0)
            split = (np.abs(np.log(around / rates)).max(axis=0) > widths / 2) & (widths > np.log(_FINEST_STEP))
            split &= (ride_frequency(stiffest, loads[:-1]) > highest) | (ride_frequency(softest, loads[1:]) < lowest)
            if not split.any():
                return lowest, highest
            loads = np.sort(np.r_[loads, middles[split]])

    def energy(self, load: float) -> float:
        """The work that the load has done, which the leaves and a stop now hold."""
        squeeze = max(self.deflection(load) - self.pack.stop.gap, 0.0) if self.pack.stop else 0.0
        in_stop = self.pack.stop.rate * squeeze**2 / 2 if self.pack.stop else 0.0
        return self.steel_energy(load) + in_stop

    def steel_energy(self, load: float) -> float:
        """What the load has added to the leaves' strain energy."""
        return self._state(load).strain_energy - self._state(0.0).strain_energy

    @cached_property
    def camber(self) -> float:
        """Of the assembled and unloaded main leaf."""
        line, main = self.shape(0.0).centre_lines[0], self.pack.main
        return main.camber_between(*np.interp(main.bearing_stations, line.stations, line.points))

    @property
    def chord(self) -> float:
        """Straight between the ends of the unloaded spring, or from a lone eye to the centre bolt."""
        return abs(self.mounting.ends[0] - self.mounting.ends[-1] * (len(self.pack.sides) - 1))

    def arch(self, load: float) -> float:
        """From the line through the ends, or the level of a lone eye, down to the main leaf's upper face at the bolt.

        An end is an eye's centre, or the point of a slipper end's upper face that bears on the unloaded spring.
        """
        state = self._state(load)
        front, *rear = (end_point(state, side).point for side in self.pack.sides)
        along = (rear[0] - front) / abs(rear[0] - front) if rear else 1
        return float(((front - 0.5j * self.pack.main.thickness * np.exp(1j * state.pitch)) / along).imag)

    @property
    def assembly_stress(self) -> float:
        """The greatest with no load, to the 0.1 MPa that leaves no round-off in a pack without nip."""
        return round(float(self.peak_stresses(0.0).max()), 1)

    def section_stresses(self, load: float) -> Array:
        """On the upper face, on the lower face, and the greatest shear, at every node."""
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
        return float(self.section_stresses(load)[2].max())

    def _along(self, leaf: int, values: np.ndarray) -> np.ndarray:
        """A leaf's nodal values from its front end to its rear end. Without a clamp its two arms share a node."""
        front, *rear = (self.grid.half_leaf(leaf, side) for side in self.pack.sides)
        first = int(self.pack.clamp_length == 0)
        pieces = [values[half, first : self.grid.tips[half] + 1] for half in rear]
        return np.concatenate([values[front, self.grid.tips[front] :: -1], *pieces])

    def _stations(self, leaf: int) -> Array:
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
        stations, points = self._stations(leaf), state.seat + self._along(leaf, state.points)
        headings, gaps = self._along(leaf, state.headings), self._along(leaf, gaps)
        if (tail := self.pack.leaves[leaf].rear).end == "tail":
            points = np.r_[points, points[-1] + (tail.length - stations[-1]) * np.exp(1j * state.pitch)]
            stations, headings, gaps = np.r_[stations, tail.length], np.r_[headings, state.pitch], np.r_[gaps, 0]
        return CentreLine(stations, points, headings, gaps)

    @cached_property
    def _every_neighbour(self) -> Neighbours:
        return Neighbours(self.grid)

    def shape(self, load: float) -> LoadedPack:
        """Every leaf, the seat and the eyes under ``load``."""
        pack, state, neighbours = self.pack, self._state(load), self._every_neighbour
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
