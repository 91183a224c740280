"""A family's model as a cadquery assembly in the vehicle's frame."""

from collections.abc import Mapping

import cadquery as cq

from springcad.geometry.frame import Frame
from springcad.geometry.model import Model
from springcad.geometry.placement import spring_frame
from springcad.geometry.solids import location
from springcad.spec.common import Placement


def assembly(name: str, model: Model, frames: Mapping[str, Frame], placement: Placement) -> cq.Assembly:
    """Build the cadquery assembly of a model, placed in the vehicle's frame.

    One named and coloured child for each instance. Instances of a part share one solid.

    The root stays at the vehicle's origin and each child carries the placement, which some importers would drop from a
    root. The root's ``metadata`` holds ``frames``, and ``up``: "y" while the placement keeps the spring's y axis within
    45° of the vehicle's, and "z" otherwise. A child's holds its ``part``, ``role`` and ``material``.
    """
    own = spring_frame(placement)
    placed = location(own)
    up = "y" if own.rotation[1, 1] > 0.5**0.5 else "z"
    located = {key: location(own @ frame) for key, frame in frames.items()}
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
