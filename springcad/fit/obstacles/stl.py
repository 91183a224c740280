"""The triangles of an STL file, binary or text, and the unit that they are in."""

import re
from array import array
from codecs import BOM_UTF8
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array
from springcad.fit.obstacles.files import STL_HEADER, ObstacleFile, is_binary_stl
from springcad.spec.common import MESH_UNITS

_SMALLEST_PART = 20.0
"""A mesh whose greatest size is below this, in mm, is more likely in metres: few vehicles are 20 m long. Our own
choice."""
_LARGEST_PART = 100_000.0
"""A mesh whose greatest size is above this, in mm, was given too large a unit. Our own choice."""
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_START = re.compile(rb"\s*solid[ \t]*([^\r\n]*?)(?=[\r\n]|facet\s+(?:normal|outer))", re.IGNORECASE)
_COLOUR = re.compile(rb"[\r\n][ \t]*+colou?r[ \t][ \t\d.,e+-]*+(?=[\r\n])", re.IGNORECASE)
"""A line that gives a colour, which some writers add to a solid or to a facet."""
_FACET = re.compile(
    rb"\s*+facet\s++(?:normal[^o]*+|[\s\d.e+-]*+)outer\s*+loop"
    + 3 * rb"\s++vertex\s++(\S++)\s++(\S++)\s++(\S++)"
    + rb"\s++end ?loop\s++end ?facet",
    re.IGNORECASE,
)
_END = re.compile(rb"\s*end ?solid[^\r\n]*[\s\0\x1a]*", re.IGNORECASE)


class StlSolid(NamedTuple):
    """One solid of an STL file."""

    name: str
    triangles: Array


def _solids(text: bytes) -> list[StlSolid]:
    """Parse the solids of a text STL file, or raise ValueError.

    Every byte must belong to a solid's start, one of its facets, a colour or its end. Normals are not used.
    """
    text = _COLOUR.sub(b"", text)
    solids, position = [], 0
    while position < len(text):
        if not (start := _START.match(text, position)):
            raise ValueError
        numbers, position = array("d"), start.end()
        while facet := _FACET.match(text, position):
            numbers.extend(map(float, facet.groups()))
            position = facet.end()
        if not (end := _END.match(text, position)):
            raise ValueError
        solids.append(StlSolid(start[1].decode(errors="replace"), np.array(numbers).reshape(-1, 3, 3)))
        position = end.end()
    return solids


def read_stl(file: ObstacleFile, text: bytes) -> list[StlSolid]:
    """Read each solid's name and its triangles in mm. A binary file has one solid, with no name."""
    try:
        if is_binary_stl(text):
            count = (len(text) - STL_HEADER) // _RECORD.itemsize
            solids = [StlSolid("", np.frombuffer(text, _RECORD, count, STL_HEADER)["corners"].astype(float))]
        else:
            solids = _solids(text.removeprefix(BOM_UTF8))
        if not all(np.isfinite(triangles).all() for _, triangles in solids):
            raise ValueError
    except ValueError:
        raise file.refusal("cannot be read: it is a damaged STL file. Export it again.") from None
    scale = MESH_UNITS[file.mesh_unit or "mm"]
    return [StlSolid(name, scale * triangles) for name, triangles in solids if len(triangles)]


def size_in_words(size: Array) -> str:
    """A mesh's three sizes, as a message gives them."""
    return " x ".join(f"{length:.4g}" if length < 1000 else f"{length:.0f}" for length in size)


def unit_doubt(file: ObstacleFile, size: Array) -> str | None:
    """Why an STL file with these three sizes, in mm, cannot be in the unit that it was read in. None if it can."""
    if file.mesh_unit is None and size.max() < _SMALLEST_PART:
        return (
            f"{file.name} measures only {size_in_words(size)} if its unit is mm, which is too small for a vehicle's "
            'part. Give envelope.mesh_unit or --mesh-unit: "m" if it is in metres, or "mm" if it is that small.'
        )
    if file.mesh_unit not in (None, "mm") and size.max() > _LARGEST_PART:
        return (
            f'{file.name} measures {size_in_words(size)} mm with envelope.mesh_unit = "{file.mesh_unit}", which is too '
            "large for a vehicle's part. Correct that key, and export every STL file in the same unit."
        )
    return None
