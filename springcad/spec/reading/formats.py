"""What a workbook's number format makes of a cell (ECMA-376 part 1, numFmts)."""

import operator
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]0+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+\.?[0-9]*)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_DIGITS = ("0", "#", "?")
_ORNAMENTS = " \u00a0Ø⌀ø±≈~+-()="


@dataclass(frozen=True)
class Shown:
    """A number under a format."""

    text: str
    """As it is displayed, with its padding: for a name or a drawing number."""
    quantity: str
    """Unrounded, at the scale and with the unit that are displayed."""
    stored: float

    def __str__(self) -> str:
        return self.text


def _sections(code: str) -> list[list[str]]:
    """Split a format code at its semicolons, into the tokens of each section."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section_for(value: float, sections: list[list[str]]) -> list[str]:
    """Pick the section of a format that applies to a value.

    Sections are for positive numbers, negative ones and zero, unless they state their own conditions.
    """
    conditions = [next(filter(None, map(_CONDITION.fullmatch, section)), None) for section in sections]
    if any(conditions):
        pairs = zip(sections, conditions, strict=True)
        return next((part for part, test in pairs if not test or _TESTS[test[1]](value, float(test[2]))), ["General"])
    index = 1 if value < 0 else 2 if value == 0 else 0
    return sections[index if index < len(sections) else 0]


def _literal(tokens: list[str]) -> str:
    """The text that a format's literal tokens show."""

    def text(token: str) -> str:
        """The text that one token shows."""
        if len(token) == 1:
            return token
        if token.startswith("[$"):
            return token[2:-1].partition("-")[0]
        return {'"': token[1:-1], "\\": token[1:], "_": " "}.get(token[0], "")

    return "".join(map(text, tokens))


def _digits(number: float, pattern: list[str]) -> str:
    """The number in the pattern's places, with the literals between them, as in 00-000."""
    if not set(pattern) & set(_DIGITS) or any(token == "/" or token[:2].lower() in ("e+", "e-") for token in pattern):
        return f"{number:.15g}"
    point = pattern.index(".") if "." in pattern else len(pattern)
    decimals = [token for token in pattern[point:] if token in _DIGITS]
    rounded = Context(999, ROUND_HALF_UP).quantize(Decimal(f"{number:.15g}"), Decimal(10) ** -len(decimals))
    whole, _, part = f"{rounded:f}".partition(".")
    whole, part, text = whole.lstrip("0"), part.rstrip("0").ljust(decimals.count("0"), "0"), ""
    for token in reversed(pattern[:point]):
        if token in _DIGITS:
            whole, text = whole[:-1], (whole[-1:] or "0" * (token == "0")) + text
        elif token != ",":
            text = _literal([token]) + text
    return whole + text + f".{part}" * bool(part)


def shown(value: float | str, code: str) -> Shown | float | str:
    """The value under a number format. It is text where the format shows no number."""
    sections = _sections(code)
    if isinstance(value, str):
        tokens = sections[-1] if "@" in sections[-1] else ["@"]
        return "".join(value if token == "@" else _literal([token]) for token in tokens)
    tokens = _section_for(value, sections[:3])
    places = [at for at, token in enumerate(tokens) if token.lower() in (*_DIGITS, "general", "@") or token[0] in "eE"]
    places = [at for at in places if tokens[at] not in ("e", "E")]
    if code.lower() in ("general", "@", "") or (not places and value == 0):
        return value
    if not places:
        return _literal(tokens).strip() or "(hidden by its format)"
    start, end = places[0] - (tokens[places[0] - 1 : places[0]] == ["."]), places[-1] + 1
    # A comma after the digits divides by a thousand; digits there are a fraction's fixed denominator.
    tail = re.match(r"(/[0-9]+|[1-9]*)[.,]*", "".join(token if len(token) == 1 else " " for token in tokens[end:]))
    extra = tail[0] if tail else ""
    before, after = _literal(tokens[:start]), _literal(tokens[end + len(extra) :])
    number = abs(value) * 100 ** tokens.count("%") / 1000 ** extra.count(",")
    sign = "-" * (value < 0 or before.strip() == "-")
    unit = f"{before.strip(_ORNAMENTS)} {after.strip(' )-')}".strip()
    digits = _digits(number, [*tokens[start:end], *extra.strip(".,")])
    text = f"{sign * (tokens is sections[0] and value < 0)}{before}{digits}{after}".strip()
    return Shown(text, f"{sign}{number:.15g} {unit}".strip(), value)
