"""The three DXF entities that a sheet has by the hundred, spelt out as ezdxf would write them for R2010.

ezdxf checks each attribute on the way in and again on the way out, which takes longer than laying the sheet out.
Points are pairs of Python floats.
"""

from collections.abc import Sequence

from ezdxf.entities import DXFGraphic
from ezdxf.lldxf.tagwriter import AbstractTagWriter
from ezdxf.lldxf.validator import fix_one_line_text

Pair = Sequence[float]


class _RawEntity(DXFGraphic):
    """An entity whose tags are written out already. ezdxf gives it a handle, an owner and its place in the file."""

    def __init__(self, kind: str, layer: str, tags: str) -> None:
        super().__init__()
        self.DXFTYPE, self._tags = kind, f"100\nAcDbEntity\n  8\n{layer}\n{tags}"

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        """Write the entity into the file."""
        tagwriter.write_str(f"  0\n{self.DXFTYPE}\n  5\n{self.dxf.handle}\n330\n{self.dxf.owner}\n{self._tags}")


def _point(number: int, point: Pair) -> str:
    """The tags of an entity's point of that number."""
    return f" 1{number}\n{point[0]}\n 2{number}\n{point[1]}\n 3{number}\n0.0\n"


def line_entity(layer: str, start: Pair, end: Pair) -> DXFGraphic:
    """A LINE entity."""
    return _RawEntity("LINE", layer, f"100\nAcDbLine\n{_point(0, start)}{_point(1, end)}")


def polyline_entity(layer: str, points: Sequence[Pair], bulges: Sequence[float], closed: bool) -> DXFGraphic:
    """An LWPOLYLINE entity."""
    vertices = "".join(
        f" 10\n{x}\n 20\n{y}\n 42\n{bulge}\n" if bulge else f" 10\n{x}\n 20\n{y}\n"
        for (x, y), bulge in zip(points, bulges, strict=True)
    )
    return _RawEntity("LWPOLYLINE", layer, f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{int(closed)}\n{vertices}")


def text_entity(
    layer: str, text: str, style: str, height: float, start: Pair, rotation: float, align: int, anchor: Pair
) -> DXFGraphic:
    """A TEXT entity. ``align`` is 0, 1 or 2 for left, centre or right, and only the last two have an ``anchor``."""
    letters = fix_one_line_text(text.replace("^", "^ "))
    turned = f" 50\n{rotation}\n" if rotation else ""
    aligned = f" 72\n{align}\n{_point(1, anchor)}" if align else ""
    tags = f"{_point(0, start)} 40\n{height}\n  1\n{letters}\n{turned}  7\n{style}\n{aligned}"
    return _RawEntity("TEXT", layer, f"100\nAcDbText\n{tags}100\nAcDbText\n")
