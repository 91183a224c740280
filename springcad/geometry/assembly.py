"""A family's model as a cadquery assembly in the vehicle's frame."""

from collections.abc import Mapping

import cadquery as cq
from OCP.gp import gp_Trsf

from springcad.geometry.model import Model
from springcad.geometry.placement import Frame, rotation_matrix
from springcad.geometry.solids import frame
from springcad.spec.common import Placement


def location(placement: Placement) -> cq.Location:
    """Takes the spring's frame into the vehicle's."""
    rows = zip(rotation_matrix(placement).tolist(), placement.origin, strict=True)
    transform = gp_Trsf()
    transform.SetValues(*(value for row, shift in rows for value in (*row, shift)))
    # The matrix's determinant is 1 only to round-off, and OCCT takes no location that scales.
    transform.SetScaleFactor(1.0)
    return cq.Location(transform)


def assembly(name: str, model: Model, frames: Mapping[str, Frame], placement: Placement) -> cq.Assembly:
    """One named and coloured child for each instance. Instances of a part share one solid.

    The root stays at the vehicle's origin and each child carries the placement, which some importers would drop from
    a root. The root's ``metadata`` holds ``frames``, and ``up``: "y" while the placement keeps the spring's y axis
    within 45° of the vehicle's, and "z" otherwise. A child's holds its ``part``, ``role`` and ``material``.
    """
    placed = location(placement)
    up = "y" if rotation_matrix(placement)[1, 1] > 0.5**0.5 else "z"
    located = {key: placed * frame(at.origin, at.turn, at.flip) for key, at in frames.items()}
    root = cq.Assembly(metadata={"frames": located, "up": up})
    for instance in model.instances:
        part = instance.part
        root.add(
            part.solid,
            name=instance.name,
            loc=placed * instance.location,
            color=cq.Color(*part.colour),
            metadata={"part": part.name, "role": part.role, "material": part.material},
        )
    # Named last: cadquery refuses a child with its parent's name, and a design may well be called "plate".
    del root.objects[root.name]
    root.name = name
    root.objects.setdefault(root.name, root)
    return root
