"""Parts and their instances in an assembly.

This module loads no CAD library. A model that is pickled leaves its solids and locations behind and keeps its masses
and origins, so a process without the kernel can draw its sheets.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from springcad.calc.numerics import Array
from springcad.calc.outline import Outline
from springcad.geometry.fittings import DataTable, Prism

if TYPE_CHECKING:
    import cadquery as cq


@lru_cache(maxsize=1)
def _volume(solid: cq.Solid) -> float:
    """A solid's volume, in mm³. The last is kept, as a bar's two hands are one solid and follow each other."""
    return solid.Volume()


class ColouredTriangles(NamedTuple):
    """A model as triangles, for a picture."""

    corners: Array
    """A row each of x, y and z, with three columns for each triangle."""
    colours: Array
    """The red, green and blue of each triangle."""


@dataclass(frozen=True, eq=False)
class Blank:
    """The flat shape that a part is cut to."""

    outline: Outline
    thickness: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """One solid. A spring's part is made from the design; a fitting or an envelope stands in for the user's own."""

    name: str
    description: str
    role: Literal["spring", "fitting", "envelope"]
    solid: cq.Solid
    material: str
    density: float
    colour: tuple[float, float, float]
    as_made: cq.Solid | None = None
    """In an unloaded model, the loose part if assembly bends it, as it does a nipped leaf."""
    blank: Blank | None = None
    prisms: tuple[Prism, ...] = ()
    """What a fitting is built of, for its sheet."""
    sizes: tuple[tuple[str, float], ...] = ()
    """Further lengths for a fitting's sheet, by name."""
    data: tuple[DataTable, ...] = ()
    """Of a fitting's toothed bores, for its sheet."""

    @property
    def made(self) -> cq.Solid:
        """The solid for the part's own file and sheet."""
        return self.as_made or self.solid

    @cached_property
    def mass(self) -> float:
        """The mass of the part as it is made, in kg."""
        return _volume(self.made) * self.density

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the mass in place of the solids."""
        return {"mass": self.mass} | {
            key: value for key, value in vars(self).items() if key not in ("solid", "as_made")
        }


@dataclass(frozen=True, eq=False)
class Instance:
    """A part at one place. Instances of one part share one ``Part`` object and have names of their own."""

    name: str
    part: Part
    location: cq.Location

    @cached_property
    def origin(self) -> tuple[float, float, float]:
        """Where the part's own origin lies in the spring's frame."""
        return self.location.toTuple()[0]

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the origin in place of the location."""
        return {"name": self.name, "part": self.part, "origin": self.origin}


@dataclass(frozen=True, eq=False)
class Model:
    """An assembly at one load, in the spring's own frame."""

    instances: tuple[Instance, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        """Each part once, in order of first use."""
        return tuple(dict.fromkeys(instance.part for instance in self.instances))

    def quantity(self, part: Part) -> int:
        """How many instances of a part the model has."""
        return sum(instance.part is part for instance in self.instances)
