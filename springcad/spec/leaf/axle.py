"""The forces of braking and driving on a leaf spring's axle."""

import re
from typing import Annotated, Any, Self

from pydantic import PlainValidator, model_validator

from springcad.errors import SpecError
from springcad.spec.quantities import Force, Length, Quantity, Stress
from springcad.spec.table import SpecTable

_IN_G = re.compile(r"(.*[\d.])\s*g", re.IGNORECASE)
_GRIP = Quantity("acceleration in g", "", 0.01, 3)
_FORCE: Quantity = Force.__metadata__[0]  # type: ignore[attr-defined]


def _force_or_g(typed: Any) -> float | str:
    """Read a force in N, or a share of the static load such as "0.8 g"."""
    if isinstance(typed, str) and (grip := _IN_G.fullmatch(typed)):
        return f"{_GRIP.read(grip[1])!r} g"
    if isinstance(typed, int | float) and 0 < typed <= _GRIP.greatest:
        raise ValueError(f'{typed:g} N is no force on an axle. Did you mean "{typed:g} g"?')
    return _FORCE.read(typed)


GroundForce = Annotated[Force | str, PlainValidator(_force_or_g)]


class Axle(SpecTable):
    """The ground's fore-and-aft forces on one spring. Each acts with the static load, and is a load case of its own."""

    seat_height: Length
    """Above the ground, of the main leaf at the centre bolt, under the static load."""
    braking: GroundForce | None = None
    """Rearwards: a force, or a share of the static load such as "0.8 g"."""
    driving: GroundForce | None = None
    """Forwards, in the same way."""
    allowable_eye_stress: Stress = 350.0
    """In the front eye, which these forces open. The default is a textbook's figure, and unconfirmed."""
    allowable_windup: Annotated[float, Quantity("angle", "deg", 0.1, 45, 5, ("°", "rad"))] = 7.0
    """How far these forces may turn the seat. The default is springcad's own."""

    @model_validator(mode="after")
    def _has_a_force(self) -> Self:
        """Require a braking force or a driving one."""
        if not (self.braking or self.driving):
            raise SpecError("axle.braking", 'is missing. Give it or axle.driving, in N or such as "0.8 g".')
        return self

    def forces(self, static_load: float) -> dict[str, float]:
        """The ground's force in each case, by the case's name. It is in N, and positive rearwards."""
        given = {"braking": (self.braking, 1), "driving": (self.driving, -1)}
        return {
            name: sign * (static_load * float(force.removesuffix(" g")) if isinstance(force, str) else force)
            for name, (force, sign) in given.items()
            if force
        }
