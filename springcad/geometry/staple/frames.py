"""Where a staple spring is mounted."""

from springcad.calc.staple.results import StapleDesign
from springcad.geometry.frame import Frame
from springcad.geometry.staple.envelope import eye_frames


def frames(design: StapleDesign, load: float) -> dict[str, Frame]:
    """The mounting frames at a load. They have z along the pins, and turn with the eyes."""
    return {f"{end}_eye": frame for end, frame in eye_frames(design, load).items()}
