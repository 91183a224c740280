"""The rest of the table of constraints: a maker's rules, and the bounds on the spring's size.

An optimiser takes whatever no constraint guards, so what a maker takes for granted is a row too. No spec states these
and no check reports them. They hold of the sizes themselves or of the uncorrected surrogate, and keep no allowance.

Each rule returns blocks of violations, with a row for each spring. A violation must not be positive.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.sizing import proportions
from springcad.calc.leaf.sizing.surrogate import Surrogate
from springcad.calc.leaf.sizing.variables import PackSection, Variables
from springcad.calc.numerics import Array

_KNEE_MARGIN = 1.05
"""The least ratio between a sized knee and the empty or the laden load, and between the gaps of two stages."""
_USUAL_EMPTY_LOAD = 0.1
"""The share of the laden load that stands for the empty one, where the spec gives none."""


@dataclass(frozen=True)
class SizeBounds:
    """The greatest size that a spring may have, in mm. The envelope tightens these."""

    width: float = np.inf
    height: float = np.inf
    """Of the stack at its clamp."""
    travel: float = np.inf
    """Under the greatest load, by the surrogate."""
    keeps_usual_proportions: bool = True
    """Whether a sized width and a sized slipper stay within what is usual, and not only within what can be made."""


def _leaves_step_down(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """Each leaf is a little shorter than the one above, wherever the length of either is sized."""
    variables = surrogate.variables
    is_open = variables.is_open.arms
    is_stepped = is_open[:, 1:] | (is_open[:, :-1] & ~variables.stacking.is_top[1:])
    return [(np.diff(surrogate.values.arms) + variables.least_steps)[:, is_stepped]]


def _nip_is_moderate(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """A sized nip leaves no more than a share of the allowable stress in any leaf."""
    if not surrogate.variables.is_open.nip.any():
        return []
    return [surrogate.assembly_stress / surrogate.duty.steel.allowable_stress - proportions.GREATEST_ASSEMBLY_STRESS]


def _gaps_close_in_service(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """Sized gaps close between the empty and the laden load."""
    if not surrogate.variables.sizes_all_gaps:
        return []
    load = surrogate.duty.load
    laden = load.static or load.max
    empty = (load.empty or _USUAL_EMPTY_LOAD * laden) / laden
    knees = surrogate.knees / laden
    return [_KNEE_MARGIN * empty - knees, _KNEE_MARGIN * knees - 1]


def _stages_engage_in_order(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """Each stage's gap closes before that of the stage under it."""
    if not surrogate.variables.is_open.gaps.any():
        return []
    gaps = surrogate.values.gaps[:, : surrogate.variables.stacking.stages]
    return [_KNEE_MARGIN * gaps[:, :-1] / gaps[:, 1:] - 1]


def _slipper_leaves_an_arm(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """A sized slipper takes no more than a share of the rear arm away."""
    if not surrogate.variables.is_open.slipper_radius[0]:
        return []
    most = proportions.GREATEST_USUAL_SHORTENING if bounds.keeps_usual_proportions else proportions.GREATEST_SHORTENING
    return [surrogate.values.slipper_radius * surrogate.shortening - most]


def _travel_fits(surrogate: Surrogate, bounds: SizeBounds) -> list[Array]:
    """The travel is within its bound."""
    return [surrogate.travel / bounds.travel - 1]


def _height_fits(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """The stack is within its bound on height and, unless its leaves are given, shallow beside its arms."""
    duty = variables.duty
    deepest = np.inf if duty.leaves and duty.thickness else proportions.DEEPEST_STACK * duty.free_arms.min()
    return [section.height / min(bounds.height, deepest) - 1]


def _width_fits(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """The width is within its bound."""
    return [section.width / bounds.width - 1]


def _leaves_thin_downwards(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """Within its group, no sized leaf is thicker than the one above."""
    above = np.roll(section.thickness, 1, axis=1)
    return [(section.thickness / above - 1)[:, variables.is_open.thickness & ~variables.stacking.is_first]]


def _no_leaf_is_too_thin(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """No sized leaf is far thinner than the main leaf, and none in a stage or helper is thinner than the one above."""
    stacking = variables.stacking
    above = np.roll(section.thickness, 1, axis=1)
    thinnest = proportions.THINNEST_LEAF * section.thickness[:, :1]
    least = np.where(stacking.is_first | (stacking.group == 0), thinnest, above)
    return [(least / section.thickness - 1)[:, variables.is_open.thickness]]


def _leaves_are_strips(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """The width is in proportion to the main leaf's thickness, unless the whole section is given."""
    duty = variables.duty
    if duty.geometry.width and all(group.has_thicknesses for group in duty.groups):
        return []
    is_usual = bounds.keeps_usual_proportions and not duty.geometry.width
    least = proportions.LEAST_USUAL_WIDTH if is_usual else proportions.LEAST_WIDTH
    greatest = proportions.GREATEST_USUAL_WIDTH if is_usual else np.inf
    ratio = section.width / section.thickness[:, :1]
    return [1 - ratio / least, ratio / greatest - 1]


def _stack_is_stable(variables: Variables, section: PackSection, bounds: SizeBounds) -> list[Array]:
    """The stack is not much higher than it is wide, if both its width and its number of leaves are sized."""
    if variables.duty.geometry.width or variables.duty.leaves:
        return []
    tallest = proportions.TALLEST_USUAL_STACK if bounds.keeps_usual_proportions else proportions.TALLEST_STACK
    return [section.height / section.width / tallest - 1]


class SpringRule(NamedTuple):
    """A rule on the whole spring."""

    violations: Callable[[Surrogate, SizeBounds], list[Array]]
    source: str


class SectionRule(NamedTuple):
    """A rule that needs no more than the section, and so can screen sections before any is solved."""

    violations: Callable[[Variables, PackSection, SizeBounds], list[Array]]
    source: str


SPRING_RULES = (
    SpringRule(_leaves_step_down, "Geometry: what reaches past the leaf above carries nothing. The step is our own."),
    SpringRule(_nip_is_moderate, "Our own choice, somewhat above the assembly stress of makers' packs."),
    SpringRule(_gaps_close_in_service, "The purpose of an auxiliary spring. The margin is our own."),
    SpringRule(
        _stages_engage_in_order, "Geometry: a stage is reached only through the one above. The margin is our own."
    ),
    SpringRule(_slipper_leaves_an_arm, "Our own choice."),
    SpringRule(_travel_fits, "The spec's envelope."),
)
"""The rules on the whole spring, in the order in which the optimiser sees them."""

SECTION_RULES = (
    SectionRule(_height_fits, "The spec's envelope, and the range of beam theory. The depth is our own choice."),
    SectionRule(_width_fits, "The spec's envelope."),
    SectionRule(_leaves_thin_downwards, "Usual practice, from no standard."),
    SectionRule(_no_leaf_is_too_thin, "Our own choice. It leaves a stage or a helper with one gauge."),
    SectionRule(_leaves_are_strips, "Our own choice."),
    SectionRule(_stack_is_stable, "Our own choice."),
)
"""The rules on the section, which follow them."""


def section_violations(variables: Variables, section: PackSection, bounds: SizeBounds) -> Array:
    """Return the violations of every rule on the section, with a row for each section."""
    return np.hstack([block for rule in SECTION_RULES for block in rule.violations(variables, section, bounds)])


def rule_violations(surrogate: Surrogate, bounds: SizeBounds) -> Array:
    """Return the violations of every rule, with a row for each spring."""
    blocks = [block for rule in SPRING_RULES for block in rule.violations(surrogate, bounds)]
    return np.hstack([*blocks, section_violations(surrogate.variables, surrogate.values.section, bounds)])
