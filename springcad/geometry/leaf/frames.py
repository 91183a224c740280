"""Where a leaf spring is mounted."""

import cmath

from springcad.calc.leaf.results.records import LeafDesign
from springcad.geometry.leaf.assembly import assembly_of
from springcad.geometry.leaf.mounts import eye_centres
from springcad.geometry.placement import Frame


def frames(design: LeafDesign, load: float) -> dict[str, Frame]:
    """``seat`` and ``centre_bolt`` pitch with the seat, and the x of ``shackle`` runs along its link."""
    assembly = assembly_of(design.mechanics)
    pose = assembly.pose(load)
    pack, shape, centres = pose.pack, pose.shape, eye_centres(pose)
    places = {f"{end}_eye": (centre, 0.0) for end, centre in centres.items()}
    places["centre_bolt"] = shape.seat, shape.pitch
    places["seat"] = complex(pose.placed(1j * assembly.clamp.underside(pose))), shape.pitch
    if pack.shackle:
        places["shackle"] = pack.shackle.hanger, cmath.phase(centres["rear"] - pack.shackle.hanger)
    if pack.slipper:
        places["slipper"] = shape.bearings[0], 0.0
    return {name: Frame(float(at.real), float(at.imag), turn=turn) for name, (at, turn) in places.items()}
