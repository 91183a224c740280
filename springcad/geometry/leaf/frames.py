"""Where a leaf spring is mounted."""

import cmath

from springcad.calc.leaf.results.records import LeafDesign
from springcad.geometry.frame import Frame
from springcad.geometry.leaf.assembly import assembly_of
from springcad.geometry.leaf.mounts import eye_centres


def _frame_at(point: complex, turn: float = 0.0) -> Frame:
    """The frame at the point x + iy of the spring's plane, turned by ``turn`` radians."""
    return Frame.in_plane(point.real, point.imag, turn=turn)


def frames(design: LeafDesign, load: float) -> dict[str, Frame]:
    """The mounting frames at a load.

    ``seat`` and ``centre_bolt`` pitch with the seat, and the x of ``shackle`` runs along its link.
    """
    assembly = assembly_of(design.mechanics)
    pose = assembly.pose(load)
    centres = eye_centres(pose)
    found = {f"{end}_eye": _frame_at(centre) for end, centre in centres.items()}
    found["centre_bolt"] = pose.frame_at(0j)
    found["seat"] = pose.frame_at(1j * assembly.clamp.underside(pose))
    if shackle := pose.pack.shackle:
        found["shackle"] = _frame_at(shackle.hanger, cmath.phase(centres["rear"] - shackle.hanger))
    if pose.pack.slipper:
        found["slipper"] = _frame_at(pose.shape.bearings[0])
    return found
