"""The solids of a staple spring."""

from springcad.calc.staple.results import StapleDesign
from springcad.geometry.fittings import SPRING_COLOURS
from springcad.geometry.frame import Frame
from springcad.geometry.model import Blank, Instance, Model, Part
from springcad.geometry.solids import extrude, location, model_of
from springcad.geometry.staple.deformed import outline_at
from springcad.geometry.staple.envelope import fittings, plate_levels


def plate_part(design: StapleDesign, load: float = 0.0) -> Part:
    """Make the part of one plate at a load, centred on z = 0."""
    thickness = design.mechanics.shape.thickness
    return Part(
        name="plate",
        description=f"Staple plate, {design.dimensions.shelf} shelves",
        role="spring",
        solid=extrude(outline_at(design.mechanics, load), -thickness / 2, thickness / 2),
        material=design.steel.name,
        density=design.steel.density,
        colour=SPRING_COLOURS[0],
        blank=Blank(design.mechanics.plate.outline, thickness),
    )


def model(design: StapleDesign, load: float) -> Model:
    """Build the model of the plates at ``load``, with their fittings."""
    part = plate_part(design, load)
    plates = [
        Instance(name, part, location(Frame.in_plane(0, 0, level))) for name, level in plate_levels(design).items()
    ]
    return model_of(plates, fittings(design, load))
