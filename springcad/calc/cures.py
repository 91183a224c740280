"""A refusal's numeric cure, found by trial: the sizes that were left out move with the key, so no formula gives it."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple, TypeVar

from springcad.errors import InfeasibleError, SpecError
from springcad.spec.common import Spec
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.dotted import value_at, with_key
from springcad.spec.keys import dotted_keys

SpecT = TypeVar("SpecT", bound=Spec)

_FACTORS = (1.02, 1.1, 1.25, 1.5, 2, 3, 5, 8, 12, 20, 50, 200)
"""The factors from the refused value to those that are tried in turn, to bracket the bound. Our own choice."""

_HALVINGS = 8
"""Bisections of the bracket that holds the bound, which leave it within 0.5 %. Our own choice."""


class _TriedValue(NamedTuple):
    """One value of the refused key, and what came of it."""

    value: float
    refused_key: str | None
    """The key that the spec was then refused under; None if it was accepted."""


class BoundError(SpecError):
    """The refusal of a value that is too ``low``, or else too high.

    ``otherwise`` is a second cure, such as "use a longer arm". ``value`` is for a key that the spec may have left to
    sizing.
    """

    def __init__(self, field: str, cause: str, low: bool = True, otherwise: str = "", value: float = 0.0) -> None:
        self.cause = cause
        self.low = low
        self.otherwise = otherwise
        self.value = value
        self.ending = f", or {otherwise}." if otherwise else "."
        super().__init__(field, f"{cause} Use a {'greater' if low else 'smaller'} value{self.ending}")


def _as_typed(value: float) -> float:
    """A value to four figures, as a cure prints it and a user would type it."""
    return float(f"{value:.4g}")


def with_bound(error: BoundError, spec: SpecT, attempt: Callable[[SpecT], object]) -> SpecError:
    """The same refusal, with the nearest value that cures it. That is found by bracketing and bisection.

    A value cures it if ``attempt`` then raises nothing; or, where the spec has a second fault, nothing under this key.
    Where no value will do, the second cure stands alone.
    """
    data = spec.model_dump(exclude_unset=True)
    quantity = dotted_keys(type(spec))[error.field].quantity
    start = error.value or value_at(spec, error.field)
    if not (start and quantity):
        return SpecError(error.field, error.problem)

    def refused_key(value: float) -> str | None:
        """The key that the spec is refused under with that value, if any. An infeasible duty counts as the stock's."""
        try:
            attempt(type(spec)(**with_key(data, error.field, value)))
        except SpecError as refusal:
            return refusal.field
        except InfeasibleError:
            return "stock"
        return None

    trials = [_TriedValue(start, error.field)]
    for factor in _FACTORS:
        value = _as_typed(start * factor if error.low else start / factor)
        trials.append(_TriedValue(value, refused_key(value)))
        if not trials[-1].refused_key:
            break

    # The outcomes that count as a cure: acceptance or, if no value was accepted, a refusal of another key.
    cured: set[str | None] = {None}
    if trials[-1].refused_key:
        cured = {trial.refused_key for trial in trials} - {error.field}
    first = next((index for index, trial in enumerate(trials) if trial.refused_key in cured), None)
    if not first:
        alone = f"{error.cause} {error.otherwise[:1].upper()}{error.otherwise[1:]}."
        return SpecError(error.field, alone if error.otherwise else error.problem)

    bad = trials[first - 1].value
    good = trials[first].value
    for _ in range(_HALVINGS):
        middle = _as_typed(sqrt(bad * good))
        if refused_key(middle) in cured | {None}:
            good = middle
        else:
            bad = middle
    cure = (use_at_least if error.low else use_at_most)(good, quantity.unit or "of the diameter")
    return SpecError(error.field, f"{error.cause} {cure}{error.ending}")
