"""Writing a CalculiX input deck, in the keywords that Abaqus also reads."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.materials import Steel
from springcad.verify.mesh import Mesh

Term = tuple[int, int, float]
"""A node, a direction (1 to 3 for x to z) and a force, a displacement or a coefficient."""
_ENTRIES_A_LINE = 16
"""The most entries that CalculiX reads from one data line."""


def line(*values: float | str) -> str:
    """A data line. CalculiX reads only 20 characters of a number.

    >>> line("EYE", 3, 1 / 3)
    'EYE, 3, 0.333333333333'
    """
    return ", ".join(value if isinstance(value, str) else f"{value:.12g}" for value in values)


def _wrapped(numbers: Sequence[int]) -> str:
    """Write numbers over as many data lines as they need."""
    starts = range(0, len(numbers), _ENTRIES_A_LINE)
    return ",\n".join(line(*numbers[start : start + _ENTRIES_A_LINE]) for start in starts)


def forces(nodes: ArrayLike, vectors: ArrayLike) -> list[Term]:
    """The terms for one force vector a node."""
    pairs = zip(np.atleast_1d(nodes).tolist(), np.atleast_2d(vectors).tolist(), strict=True)
    return [(node, axis, value) for node, vector in pairs for axis, value in enumerate(vector, start=1) if value]


class RigidBody(NamedTuple):
    """The two nodes that move a rigid body."""

    reference: int
    """The node at its centre."""
    rotation: int
    """The node whose displacements are turns about x, y and z in radians. Forces on it are moments."""


class Deck:
    """One elastic model and its steps. Calls that add to the model may come in any order; steps run in theirs."""

    def __init__(self, title: str, mesh: Mesh, steel: Steel, *, thickness: float | None = None) -> None:
        """Begin a deck with its mesh and its steel.

        ``thickness`` is for a plane mesh. CalculiX makes a solid layer of it: only a thin one is plane stress.
        """
        self.mesh = mesh
        self._title = title
        self._points = mesh.points.tolist()
        self._model: list[str] = []
        self._fixed: list[str] = []
        self._steps: list[str] = []
        self._element_count = 0
        for kind, elements in mesh.elements.items():
            self.elements(kind, "STEEL", elements)
        self.card("*MATERIAL, NAME=STEEL", "*ELASTIC", line(steel.elastic_modulus, steel.poisson_ratio))
        self.card("*SOLID SECTION, ELSET=STEEL, MATERIAL=STEEL", *([line(thickness)] if thickness else []))

    @property
    def node_count(self) -> int:
        """The number of nodes, in the mesh and outside it."""
        return len(self._points)

    def card(self, *lines: str) -> None:
        """Add lines to the model as they are. Nodes in them count from one."""
        self._model += lines

    def node(self, point: ArrayLike) -> int:
        """Add a node outside the mesh, and return its index."""
        self._points.append(np.asarray(point, dtype=float).tolist())
        return self.node_count - 1

    def elements(self, kind: str, name: str, nodes: ArrayLike) -> None:
        """Add further elements, a row of nodes each, to the element set ``name``."""
        self.card(f"*ELEMENT, TYPE={kind}, ELSET={name}")
        for row in (np.atleast_2d(nodes) + 1).tolist():
            self._element_count += 1
            self.card(_wrapped([self._element_count, *row]))

    def node_set(self, name: str, nodes: ArrayLike) -> None:
        """Define a named set of nodes."""
        self.card(f"*NSET, NSET={name}", _wrapped((np.atleast_1d(nodes) + 1).tolist()))

    def surface(self, name: str, nodes: ArrayLike) -> None:
        """Define a named surface: the element faces that have only these nodes."""
        self.card(f"*SURFACE, NAME={name}, TYPE=ELEMENT")
        for face, elements, _ in self.mesh.faces(nodes):
            self.card(*(line(element + 1, f"S{face}") for element in elements.tolist()))

    def fix(self, nodes: ArrayLike, directions: Iterable[int]) -> None:
        """Hold nodes still in these directions, in every step."""
        numbers = (np.atleast_1d(nodes) + 1).tolist()
        fixed = [line(node, axis, axis) for axis in directions for node in numbers]
        self._fixed += fixed
        self.card("*BOUNDARY", *fixed)

    def equation(self, terms: Sequence[Term]) -> None:
        """Make the sum of coefficient times displacement zero.

        The first term is eliminated: its node and direction must not be fixed, nor lead another equation.
        """
        self.card("*EQUATION", line(len(terms)), *(line(node + 1, axis, value) for node, axis, value in terms))

    def rigid(self, name: str, nodes: ArrayLike, centre: ArrayLike) -> RigidBody:
        """Make nodes one rigid body, with its reference node at ``centre``."""
        reference, rotation = self.node(centre), self.node(centre)
        self.node_set(name, nodes)
        self.card(f"*RIGID BODY, NSET={name}, REF NODE={reference + 1}, ROT NODE={rotation + 1}")
        return RigidBody(reference, rotation)

    def static(
        self,
        loads: Iterable[Term] = (),
        *,
        large: bool = False,
        increments: int = 1,
        moves: Iterable[Term] = (),
        release: bool = False,
        cards: Iterable[str] = (),
    ) -> None:
        """A static step to these total loads, which replace earlier ones, and to the displacements ``moves``.

        ``large`` follows the deformed shape, starting with that many ``increments``. ``cards`` go into the step.
        Earlier steps' moves stay in force unless ``release`` is set, which keeps only what has been fixed so far.
        """
        self._steps += ["*STEP, NLGEOM, INC=500" if large else "*STEP", "*STATIC"]
        if large:
            self._steps.append(line(1 / increments, 1, 1e-4 / increments, 1))
        moved = [line(node + 1, axis, axis, value) for node, axis, value in moves]
        if release:
            self._steps += ["*BOUNDARY, OP=NEW", *self._fixed, *moved]
        elif moved:
            self._steps += ["*BOUNDARY", *moved]
        self._steps += cards
        # A frequency that no step reaches leaves only the step's last increment in the results.
        output = ["*NODE FILE, FREQUENCY=9999", "U, RF", "*EL FILE, FREQUENCY=9999", "S"]
        self._finish(loads, [*output, "*NODE PRINT, NSET=POINTS, FREQUENCY=9999", "U, RF"])

    def buckle(self, loads: Iterable[Term], *, modes: int = 4) -> None:
        """Add a linear buckling step. CalculiX looks for factors near 1, so keep ``loads`` below the buckling load."""
        self._steps += ["*STEP", "*BUCKLE", line(modes, 1e-4)]
        self._finish(loads, [])

    def _finish(self, loads: Iterable[Term], output: list[str]) -> None:
        """End a step with its loads and its requests for output."""
        self._steps += ["*CLOAD, OP=NEW", *(line(node + 1, axis, value) for node, axis, value in loads)]
        self._steps += [*output, "*END STEP"]

    def text(self) -> str:
        """The whole deck, as the text of an input file."""
        nodes = (line(number, *point) for number, point in enumerate(self._points, start=1))
        head = ["** Units: mm, N, MPa", "*HEADING", self._title, "*NODE, NSET=NALL"]
        # The .frd file leaves out nodes that are in no element, so those are printed. A set may not be empty.
        points = ["*NSET, NSET=POINTS", _wrapped(range(len(self.mesh.points), self.node_count + 1))]
        return "\n".join([*head, *nodes, *points, *self._model, *self._steps, ""])
