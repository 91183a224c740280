"""Units as people type them. Words are looked up here, and pint gets only unit names that have one meaning."""

import re
import unicodedata
from functools import cache, lru_cache
from math import isclose, pi, prod
from typing import Any, NamedTuple

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-", "⁄": "/", "’": "'", "′": "'", "″": '"', "”": '"', "º": "°"})

# pint's name, then the words for it in any letter case.
_NAMES = {
    "millimeter": "mm мм millimetre millimetres millimeter millimeters",
    "centimeter": "cm см centimetre centimetres centimeter centimeters",
    "decimeter": "dm дм",
    "meter": "m м metre metres meter meters",
    "micrometer": "um μm мкм",
    "inch": "in inch inches \" '' дюйм дюйма дюймов",
    "foot": "ft foot feet '",
    "newton": "n н newton newtons",
    "decanewton": "dan дан",
    "kilonewton": "kn кн kilonewton kilonewtons",
    "force_kilogram": "kgf kp кгс",
    "force_metric_ton": "tf тс",
    "force_pound": "lbf",
    "kip": "kip kips",
    "gram": "g г",
    "kilogram": "kg кг kilogram kilograms",
    "metric_ton": "t т tonne tonnes",
    "pound": "lb lbs lbm pound pounds",
    "slug": "slug",
    "pascal": "pa па",
    "kilopascal": "kpa кпа",
    "megapascal": "mpa мпа megapascal",
    "gigapascal": "gpa гпа gigapascal",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "megapsi": "msi mpsi",
    "second": "s с sec",
    "degree": "° deg degree degrees град градус градуса градусов",
    "radian": "rad radian radians рад",
}
_WORDS: dict[str, tuple[str, ...]] = {word: (name,) for name, words in _NAMES.items() for word in words.split()}
# Torques written as one word, such as Nm, kgm and ftlb.
_WORDS |= {
    word: (*_WORDS[force], *_WORDS[length])
    for forces, lengths in (
        ("n dan kn kgf kg kp tf t", "m cm mm"),
        ("н дан кн кгс кг", "м см мм"),
        ("lb lbs lbf kip kips", "in ft"),
    )
    for force in forces.split()
    for length in lengths.split()
    for word in ([force + length, length + force] if force.startswith(("lb", "kip", "kg", "kp")) else [force + length])
}
_WORDS["кгсм"] = (*_WORDS["кгс"], *_WORDS["м"])  # by custom; кг·см is written with its point
_WORDS |= {"MN": ("meganewton",), "МН": ("meganewton",)}  # by case alone: mN is a billion times less
_WEIGHTS = {"kilogram": "force_kilogram", "metric_ton": "force_metric_ton", "pound": "force_pound"}
_PREFIXES = {"milli": -3, "centi": -2, "kilo": 3, "mega": 6, "giga": 9}
_ANGLES = {"degree", "radian"}
_FACTOR = re.compile(r"([^\W\d_]+|°|\"|''?)\.?(?:(?:\^|\*\*)(-?[1-4])|([2-4]))?(?: ?[*·⋅∙•×-] ?| ?)")

# pint holds a hertz equal to a radian per second and a ratio equal to an angle, so these never reach it.
_DIRECT = {
    "Hz": {"hz": 1, "гц": 1, "hertz": 1, "cps": 1, "cpm": 1 / 60, "rad/s": 1 / (2 * pi), "рад/с": 1 / (2 * pi)},
    "": {"%": 0.01, "percent": 0.01},
}

Powers = list[tuple[str, int]]


class _Unprefixed(NamedTuple):
    """A unit with its metric prefixes split off."""

    bases: Powers
    exponent: int
    """The power of ten that the prefixes make together."""


def tidy(text: str) -> str:
    """Put a text in plain signs and single spaces: ½ becomes 1/2 and ² becomes ^2."""
    text = re.sub(r"[¼-¾⅐-⅞]", lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    text = re.sub(r"[⁰¹²³⁴-⁹⁻⁺]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), text)
    text = "".join(char for char in text.translate(_SIGNS) if unicodedata.category(char) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", text).split())


@cache
def _registry() -> Any:
    """pint's registry of units, loaded on first use."""
    import pint

    return pint.UnitRegistry()


def _powers(unit: str) -> Powers | None:
    """Parse a unit into pint's names with their powers, or None if it is no unit. All that follows a slash divides."""
    powers: Powers = []
    for index, side in enumerate(tidy(unit).replace(" per ", "/").split("/")):
        rest = side.strip(" ()")
        if not rest:
            return None
        while rest:
            found = _FACTOR.match(rest)
            names = found and (_WORDS.get(found[1]) or _WORDS.get(found[1].casefold()))
            if not found or not names:
                return None
            exponents = [1] * (len(names) - 1) + [int(found[2] or found[3] or 1)]  # kgm² squares the metre alone
            powers += [(name, -power if index else power) for name, power in zip(names, exponents, strict=True)]
            rest = rest[found.end() :]
    return powers


def _angle_power(powers: Powers) -> int:
    """The power to which a unit holds an angle."""
    return sum(power for name, power in powers if name in _ANGLES)


def _without_prefixes(powers: Powers) -> _Unprefixed:
    """Split the metric prefixes off a unit. Most specs need no more, and pint is slow to load."""
    bases, exponent = [], 0
    for name, power in powers:
        prefix = next((prefix for prefix in _PREFIXES if name.startswith(prefix)), "")
        bases.append((name.removeprefix(prefix), power))
        exponent += _PREFIXES.get(prefix, 0) * power
    return _Unprefixed(bases, exponent)


def _quantity(powers: Powers) -> Any:
    """One of a unit, as a pint quantity."""
    return prod(_registry().Quantity(1.0, name) ** power for name, power in powers)


@lru_cache(maxsize=512)
def factor(unit: str, target: str) -> float | None:
    """How many ``target`` make one ``unit``, or None if it is no unit of that kind.

    A mass stands for its weight where a force is wanted, as in 250 lb/in.

    >>> factor("кН/м", "N/mm"), round(factor("lb/in", "N/mm"), 6), factor("kg", "mm")
    (1.0, 0.175127, None)
    """
    if target in _DIRECT:
        return _DIRECT[target].get(unit.casefold().replace(" ", ""))
    powers, wanted = _powers(unit), _powers(target)
    if not powers or not wanted or len(powers) > 6 or _angle_power(powers) != _angle_power(wanted):
        return None
    (bases, exponent), (wanted_bases, wanted_exponent) = _without_prefixes(powers), _without_prefixes(wanted)
    if bases == wanted_bases:
        return 10.0 ** (exponent - wanted_exponent)
    goal = _quantity(wanted)
    for reading in (powers, [(_WEIGHTS.get(name, name), power) for name, power in powers]):
        quantity = _quantity(reading)
        if quantity.dimensionality == goal.dimensionality:
            return float(f"{quantity.to(goal.units).magnitude:.15g}")
    return None


def without_noise(value: float) -> float:
    """Drop the round-off of a conversion, ours or a spreadsheet's: 1.4 cm is exactly 14 mm, and 0.236220472441 in 6."""
    short = float(f"{value:.10g}")
    return short if isclose(short, value, rel_tol=1e-11) else value
