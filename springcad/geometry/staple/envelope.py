"""The room that a staple takes: plates side by side on pins, with a bush in every eye and spacers between."""

from functools import lru_cache
from typing import NamedTuple

from springcad.calc.staple.results import StapleDesign
from springcad.calc.staple.shape import PlateShape
from springcad.geometry.fittings import BRONZE, Fitting, Mounted, bush, pin, plate, prisms_of, ring
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import BoundingPrism
from springcad.geometry.staple.deformed import polygon_at

PLATE_GAP = 1.0
"""The gap between neighbouring plates, so that they do not rub, in mm."""
_PIN_SHARE = 0.8
"""A pin's diameter as a share of the eye's bore. The bush takes the rest."""


def plate_levels(design: StapleDesign) -> dict[str, float]:
    """Each plate's name in the assembly, and the z of its middle."""
    count, pitch = design.dimensions.plates, design.mechanics.shape.thickness + PLATE_GAP
    if count == 1:
        return {"plate": 0.0}
    return {f"plate-{index + 1:02}": (index - (count - 1) / 2) * pitch for index in range(count)}


def eye_frames(design: StapleDesign, load: float) -> dict[str, Frame]:
    """The frames of the fixed and of the moving eye at a load. Each lies at its eye's centre and turns with it."""
    state = design.mechanics.state(load)
    left = -design.mechanics.shape.span / 2
    span = 2 * float(state.centre[-1].real)
    turn = float(state.rotation[0])
    return {"fixed": Frame.in_plane(left, 0.0, turn=turn), "moving": Frame.in_plane(left + span, 0.0, turn=-turn)}


class _EyeFittings(NamedTuple):
    """The three fittings that each eye is made up with."""

    bush: Fitting
    spacer: Fitting
    pin: Fitting


@lru_cache(maxsize=8)
def _fittings(shape: PlateShape, plates: int) -> _EyeFittings:
    """Size the bush, the spacer and the pin for a number of plates side by side."""
    diameter = round(_PIN_SHARE * shape.eye_bore, 0 if shape.eye_bore >= 5 else 2)
    width = plates * (shape.thickness + PLATE_GAP) - PLATE_GAP
    return _EyeFittings(
        bush(shape.eye_bore, diameter, shape.thickness),
        plate("spacer", "Spacer washer", ring(shape.eye_diameter, diameter), PLATE_GAP, BRONZE),
        # The shank stands out on each side for a cheek of the user's bracket.
        pin(diameter, width + diameter),
    )


def fittings(design: StapleDesign, load: float) -> list[Mounted]:
    """The bushes, spacers and pins of both eyes, mounted at a load."""
    sleeve, spacer, shaft = _fittings(design.mechanics.shape, design.dimensions.plates)
    half_pitch = (design.mechanics.shape.thickness + PLATE_GAP) / 2
    mounted = []
    for end, eye in eye_frames(design, load).items():
        centre = eye.origin[:2]
        for index, (name, level) in enumerate(plate_levels(design).items()):
            mounted.append(sleeve.at(name.replace("plate", f"bush-{end}"), centre, z=level))
            if index:
                mounted.append(spacer.at(f"spacer-{end}-{index:02}", centre, z=level - half_pitch))
        mounted.append(shaft.at(f"pin-{end}", centre))
    return mounted


def bounding_prisms(design: StapleDesign, load: float) -> list[BoundingPrism]:
    """The bounding prisms at a load: one for each plate, and then the fittings'."""
    polygon, half = polygon_at(design.mechanics, load), design.mechanics.shape.thickness / 2
    eyes = eye_frames(design, load).values()
    bores = tuple((float(eye.origin[0]), 0.0, design.mechanics.shape.eye_bore) for eye in eyes)
    plates = [BoundingPrism(name, polygon, z - half, z + half, bores=bores) for name, z in plate_levels(design).items()]
    return plates + prisms_of(fittings(design, load))
