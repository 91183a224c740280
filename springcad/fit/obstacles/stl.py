"""The triangles of an STL file, binary or text."""

import re
from array import array
from codecs import BOM_UTF8
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array
from springcad.fit.obstacles.files import STL_HEADER, ObstacleFile, is_binary_stl

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_START = re.compile(rb"\s*solid[ \t]*([^\r\n]*?)(?=[\r\n]|facet\s+normal)", re.IGNORECASE)
_FACET = re.compile(
    rb"\s*+facet\s++normal[^o]*+outer\s++loop"
    + 3 * rb"\s++vertex\s++(\S++)\s++(\S++)\s++(\S++)"
    + rb"\s++endloop\s++endfacet",
    re.IGNORECASE,
)
_END = re.compile(rb"\s*end ?solid[^\r\n]*[\s\0\x1a]*", re.IGNORECASE)


class StlSolid(NamedTuple):
    """One solid of an STL file."""

    name: str
    triangles: Array


def _solids(text: bytes) -> list[StlSolid]:
    """Parse the solids of a text STL file, or raise ValueError.

    Every byte must belong to a solid's start, one of its facets or its end.
    """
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
    """Read each solid's name and triangles. A binary file has one solid, with no name."""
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
    return [solid for solid in solids if len(solid.triangles)]
