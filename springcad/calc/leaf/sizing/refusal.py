"""The two ways in which sizing says no: to a duty that no pack could meet, and to one candidate that cannot be made."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.proportions import leaf_count_range
from springcad.calc.leaf.sizing.variables import Variables
from springcad.errors import InfeasibleError, SpecError

_NONLINEAR_RESERVE = 1.1
"""The most by which a mounting raises the strength or the rate above linear theory. Our own generous guess."""
_PROGRESSIVE_RESERVE = 1.5
"""The same for a spring with a slipper or a helper, whose working arms are shorter than the main leaf's."""


class UnworkableCandidateError(Exception):
    """One candidate cannot be cut, curved or mounted, or it collapses under a load. Another may do.

    It never leaves sizing. If no candidate works, the user is shown the first one's ``reason``.
    """

    def __init__(self, reason: SpecError | InfeasibleError) -> None:
        super().__init__(reason)
        self.reason = reason


@contextmanager
def rejecting_candidate_on(*errors: type[SpecError | InfeasibleError]) -> Iterator[None]:
    """Turn ``errors`` into ``UnworkableCandidateError``, in a block where they can only be about one candidate.

    Making and mechanics know nothing of sizing, and speak as if the user had given every size. A ``SpecError`` from
    making says that the leaves do not go with some size in the spec, such as a camber, a gap or a shackle. An
    ``InfeasibleError`` says that the spring folds up or leaves its mounting.
    """
    try:
        yield
    except errors as reason:
        raise UnworkableCandidateError(reason) from reason


def refuse_if_hopeless(duty: LeafDuty) -> None:
    """Raise ``InfeasibleError`` at once if even the most and the largest leaves, all at full length, are too weak.

    Such a pack carries the moment M = σ·b·Σt²/6, and has the rate k = E·b·Σt³/(4·Σp²·l³), in mm, N and MPa.

    A spring whose number of leaves is given is left to fail its checks, which say more. A stop can carry any load.
    """
    if duty.leaves or duty.geometry.stop:
        return
    _, most_leaves = leaf_count_range(duty)
    variables = Variables(duty, most_leaves)
    largest = variables.values(variables.high)
    is_progressive = largest.slipper_radius[0] or duty.geometry.helper
    width = largest.width[0] * (_PROGRESSIVE_RESERVE if is_progressive else _NONLINEAR_RESERVE)

    def refusal(key: str, most: float, unit: str) -> InfeasibleError:
        """Word the refusal of one key of the load."""
        leaves = f"{variables.counts[0]} leaves of {largest.width[0]:g} by {largest.thickness[0]:g} mm"
        reason = f"by linear theory even {leaves} give less than {most:.0f} {unit}"
        return InfeasibleError(f"load.{key}: {reason}. Allow thicker or wider leaves.")

    load = duty.load
    strength = load.max * width * duty.steel.allowable_stress * np.sum(largest.thickness**2) / (6 * duty.root_moment)
    if strength < load.max:
        raise refusal("max", strength, "N")
    rate = width * duty.steel.elastic_modulus * np.sum(largest.thickness**3) / (4 * duty.cubed_arms)
    if load.rate and rate < load.rate * (1 - duty.spec.limits.rate_tolerance):
        raise refusal("rate", rate, "N/mm")
