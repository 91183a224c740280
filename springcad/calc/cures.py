"""A refusal's numeric cure, found by trial: the sizes that were left out move with the key, so no formula gives it."""

from collections.abc import Callable
from math import sqrt
from typing import TypeVar

from springcad.errors import SpecError, SpringcadError
from springcad.spec.common import Spec
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.dotted import value_at, with_key
from springcad.spec.keys import dotted_keys

SpecT = TypeVar("SpecT", bound=Spec)

# These are our own choices.
_FACTORS = (1.02, 1.1, 1.25, 1.5, 2, 3, 5, 8, 12, 20, 50, 200)  # from the refused value to those that are tried first
_HALVINGS = 8  # of the step that holds the bound, which leaves it within 0.5 %


class BoundError(SpecError):
    """A value that is too ``low``, or else too high. ``otherwise`` is a second cure, such as "use a longer arm".

    ``value`` is for a key that the spec may have left to sizing.
    """

    def __init__(self, field: str, cause: str, low: bool = True, otherwise: str = "", value: float = 0.0) -> None:
        self.cause, self.low, self.otherwise, self.value = cause, low, otherwise, value
        self.ending = f", or {otherwise}." if otherwise else "."
        super().__init__(field, f"{cause} Use a {'greater' if low else 'smaller'} value{self.ending}")


def _typed(value: float) -> float:
    return float(f"{value:.4g}")


def with_bound(error: BoundError, spec: SpecT, attempt: Callable[[SpecT], object]) -> SpecError:
    """Names the nearest value at which ``attempt`` raises nothing; or, with a second fault, nothing under this key.

    Where no value will do, the second cure stands alone.
    """
    data = spec.model_dump(exclude_unset=True)
    quantity = dotted_keys(type(spec))[error.field].quantity
    start = error.value or value_at(spec, error.field)
    if not (start and quantity):
        return SpecError(error.field, error.problem)

    def refused(value: float) -> str | None:
        try:
            attempt(type(spec)(**with_key(data, error.field, value)))
        except SpringcadError as refusal:
            return getattr(refusal, "field", "stock")
        return None

    trials: list[tuple[float, str | None]] = [(start, error.field)]
    for factor in _FACTORS:
        value = _typed(start * factor if error.low else start / factor)
        trials.append((value, refused(value)))
        if not trials[-1][1]:
            break
    cured = {None} if not trials[-1][1] else {key for _, key in trials} - {error.field}
    first = next((index for index, (_, key) in enumerate(trials) if key in cured), None)
    if not first:
        alone = f"{error.cause} {error.otherwise[:1].upper()}{error.otherwise[1:]}."
        return SpecError(error.field, alone if error.otherwise else error.problem)
    bad, good = trials[first - 1][0], trials[first][0]
    for _ in range(_HALVINGS):
        middle = _typed(sqrt(bad * good))
        bad, good = (bad, middle) if refused(middle) in cured | {None} else (middle, good)
    cure = (use_at_least if error.low else use_at_most)(good, quantity.unit or "of the diameter")
    return SpecError(error.field, f"{error.cause} {cure}{error.ending}")
