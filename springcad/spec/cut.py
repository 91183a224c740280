"""The ``[cut]`` table."""

from springcad.spec.quantities import Gap
from springcad.spec.table import SpecTable


class Cut(SpecTable):
    """How the 1:1 cut files of flat parts are written."""

    r12: bool = False
    """Write DXF R12 for an old controller. That version cannot declare its unit, which is the millimetre."""
    straight_only: bool = False
    """Replace every arc by chords within 0.005 mm of it, for a controller that reads no arcs."""
    allowance: Gap = 0.0
    """Metal left on every edge for machining: the outer contour grows by it and each hole shrinks by it. Solids and
    drawings still show the finished part. An allowance that would close a hole is refused."""
