"""TOML and JSON text: what must be refused before it is parsed, and why a line could not be."""

import re
import warnings

from springcad.errors import InputWarning, SpecError
from springcad.spec.problems import quoted

DEEPEST_KEY = 32
"""The most parts in a dotted key. A spec needs four, and the parser's memory grows with their square."""

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?|'{3}(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#.*'''
)
_FLAT_LIST = re.compile(r"\[([^\[\]{}]*+)\]")
_COMMA_NUMBER = re.compile(r"[+-]?(?:[0-9]+,[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?)")
_TRIPLE = re.compile(r"(?i)(box|origin|rotation|\bup)\W*$")

_ANY_CAUSES = (
    (r"[“”„«»‘’]", 'It has typographic quotes. Use straight quotes (").'),
    (r"^(```|~~~)", "It is a Markdown fence. Remove the line."),
    (r"^(<{7}|={7}|>{7})", "It marks a merge conflict. Keep one version, and remove the marks."),
    (r"[−–—] ?[0-9]", "It has a dash for a minus sign. Type a plain hyphen (-)."),
)
"""The faults of a line in TOML or JSON. The first pattern that it matches, with its strings blanked, names its
fault."""
_TOML_CAUSES = (
    (r"^(;|//|/\*|%|--)|\s(//|/\*)|;\s*[^\W\d]", "A comment must start with #."),
    (r'"_*""|[0-9] ?"$', 'An inch mark is taken for a quote. Write the unit as in, such as "2 in".'),
    (r"""^[^"']*(("_*"|'_*')[^"']*)*["']_*$""", "A quote is never closed. Close it with one of the same kind."),
    (r"^\[[^\]=]*$|^\[\[[^\]]*\]$", "The table's bracket is never closed. Add the ]."),
    (r"^\[[^=]*\]\s*[^\]\s,]", "A table's name must stand alone. Move the rest to the next line."),
    (r"^\[[^\W\d][\w.]* +\w", "A table's name has a space. Join its words with a point or an underscore."),
    (r"^[\w. -]+:", "It has a colon after the key. Write key = value."),
    (r"^[^\W\d][^=]*$", "It has no = sign. Write key = value, or start a comment with #."),
    (r"^=", "It has no key before the = sign. Add one."),
    (r"^[^=]*[^\x00-\x7f][^=]*=", "The key has a letter that is not Latin. Type it again."),
    (r"^[^=]*[^=\w\s.\"'{-][^=]*=", "The key has a sign that no key has. A unit goes with the value, in its quotes."),
    (r"^[^=]*\w +\w[^=]*=", "The key has a space. Join its words with a point or an underscore."),
    (r"^[^=]*==", "It has two = signs. Keep one."),
    (r"=$", "The value is missing. Give one, or remove the line."),
    (r"^[^{]*=.*=", "It has two keys. Give each its own line."),
    (r"^[^\[{]*[;,]$|[\]}][;,]$", "It ends in a comma or semicolon. Remove that."),
    (r"= *\(", "A list goes in square brackets, as in [6, 8]."),
    (r"\[.*;", 'Items are parted by commas, and a decimal comma goes in quotes, as in ["6,5", 8].'),
    (r"""\[.*[0-9"] +["0-9]|^[0-9"][^=]*[0-9"] +["0-9]""", "A comma is missing between two items. Add it."),
    (r", *,|\[ *,", "A list has an empty item. Remove the extra comma."),
    (r"\{[^}]*$", "A table in braces must close on the same line. Add the }."),
    (r"""= *("_*"|'_*') *[^\s,}]""", "Something follows the closing quote. Move it inside the quotes, or remove it."),
    (r"= *[+-]?[0-9]+,[0-9]", 'A number has a comma. Write 1.4 or 1400, or put it in quotes, as in "1,4 cm".'),
    (r"= *[0-9]+([ '.][0-9]{3})+$", "The digits are grouped. Write them with nothing between."),
    (r"[^\w.]\.[0-9]|[0-9]\.(?![0-9])", "A decimal point needs a digit on each side, as in 0.5 or 5.0."),
    (r"[=\[,] *[+-]?0[0-9]", "A number starts with a zero. Remove it, or put text in quotes."),
    (r"[=\[,] *[0-9 ]+/[0-9]|[¼-¾]", 'A fraction goes in quotes with its unit, as in "2 1/2 in".'),
    (r"[0-9] *[-+*/^×] *[0-9(]", "Arithmetic and ranges are not read. Give the value."),
    (r"(?i)= *(yes|no|on|off)$", "A switch is written true or false."),
    (r"(?i)= *(none|null|auto|\?+|-)$", "Leave the line out to have the value sized. A word goes in quotes."),
    (r"(^|[=\[,]) *[+-]?[0-9.]+ *[^\s0-9.,\]}]", 'A value with a unit or letters goes in quotes, as in "4 kN".'),
    (r"[=\[,] *[^\W\d]", 'A word goes in quotes, as in shelf = "curved".'),
)
"""The faults of a line of TOML, which are tried in order after those of either format."""
_JSON_CAUSES = (
    (r"//|/\*|^#", "JSON has no comments. Remove it."),
    (r"'", 'JSON takes double quotes (") only.'),
    (r'^[^"]*("_*"[^"]*)*"_*$', "A quote is never closed. Close it."),
    (r"=", 'JSON has a colon after a key, as in "max": 4000.'),
    (r"(^|[{,]) *\w+ *:", "JSON keys go in double quotes."),
    (r"\b(True|False|None|TRUE|FALSE)\b", "JSON spells them true, false and null."),
    (r": *-?[0-9]+,[0-9]", 'A number has a comma. Write 1.4 or 1400, or put it in quotes, as in "1,4 cm".'),
    (r": *(?!true|false|null)(-?[0-9.]+ *)?(?![eE][-+0-9])[^\W\d]", 'Words and units go in quotes, as in "4 kN".'),
)
"""The faults of a line of JSON, which are tried in order after those of either format."""


def _blanked(text: str) -> str:
    """The text at the same length, with underscores inside its strings and spaces for its comments."""

    def blank(found: re.Match[str]) -> str:
        """Blank one string or comment."""
        first, rest = found[0][0], found[0][1:]
        if first == "#":
            return " " * len(found[0])
        last = first if rest.endswith(first) else ""
        return first + "_" * (len(rest) - len(last)) + last

    return _STRING_OR_COMMENT.sub(blank, text)


def _line_at(text: str, index: int) -> int:
    """The number of the line that holds a character, from 1."""
    return text.count("\n", 0, index) + 1


def check_text(text: str, source: str) -> None:
    """Refuse a key too deep to parse, and a list whose commas may be decimal marks, as in [6,5, 8]."""
    bare = _blanked(text)

    def place(index: int) -> str:
        """Name the source, and the line of a character if there are several."""
        return f"{source}, line {_line_at(text, index)}" if "\n" in text else source

    for run in re.finditer(r"[^=,\n\[\]{}]+", bare):
        if run[0].count(".") >= DEEPEST_KEY:
            raise SpecError(place(run.start()), f"has a key nested over {DEEPEST_KEY} deep. Is it the right file?")
    for found in _FLAT_LIST.finditer(bare):
        body, start = found[1].strip().rstrip(","), found.start()
        if body.count(",") == 2 and _TRIPLE.search(text[max(0, start - 40) : start]):
            continue  # x, y and z: with a decimal comma there would be too few
        groups, shown = re.split(r"\s*,\s+", body), quoted(" ".join(text[start : found.end()].split()))
        doubtful = next((group for group in groups if _COMMA_NUMBER.fullmatch(group)), None)
        if doubtful and len(groups) > 1:
            raise SpecError(
                place(start),
                f"{shown} is ambiguous: {doubtful[:20]} may be one number or two. Write a decimal with a point and "
                "thousands with no comma, and put a space after each comma between items.",
            )
        if re.fullmatch(r"[0-9]{1,3}(,[0-9]{1,3}){2,500}", body) and re.search(r",[27]?5\b", body):
            items = [int(item) for item in body.split(",")]
            if sorted(items) not in (items, items[::-1]):
                note = f"{place(start)}: {shown} is read as {len(items)} whole numbers. Write a decimal with a point."
                warnings.warn(note, InputWarning, stacklevel=2)


def _open_bracket(bare: str) -> int | None:
    """Where the innermost bracket that is still open stands."""
    opened: list[int] = []
    for found in re.finditer(r"[\[\]{}]", bare):
        if found[0] in "[{":
            opened.append(found.start())
        elif opened:
            opened.pop()
    return opened[-1] if opened else None


def _first_cause(line: str, is_json: bool) -> str | None:
    """The first known fault that a line shows, with its cure, or None."""
    bare = line if is_json and line.startswith("#") else _blanked(line)[:300].strip()
    causes = (*_ANY_CAUSES, *(_JSON_CAUSES if is_json else _TOML_CAUSES))
    if re.search(r"""=\s*["'][^"']*[“”’]$""", line[:300]):
        return _ANY_CAUSES[0][1]
    return next((cause for pattern, cause in causes if re.search(pattern, bare)), None)


def syntax_error(source: str, text: str, error: ValueError, is_json: bool) -> SpecError:
    """The parser's error, as the line at fault, its cause and the cure."""
    lines, bare = text.split("\n"), _blanked(text)
    reason = re.sub(r" \(at .*|: line \d.*", "", str(error))[:100]
    if "integer string" in reason:
        return SpecError(source, "has a number thousands of digits long. Is it the right file?")
    found = re.search(r"line (\d+),? column (\d+)", str(error))
    at = sum(len(line) + 1 for line in lines[: int(found[1]) - 1]) + int(found[2]) - 1 if found else len(text)
    before, after = bare[:at].rstrip(), bare[at:].lstrip()
    at, bracket = min(at, len(text.rstrip())), _open_bracket(before)
    starts_line = "\n" in bare[len(before) : at]
    cause: str | None
    if re.search("overwrite|twice|Duplicate|redefine|immutable", reason):
        cause = "That key or table is given already. Give each once."
    elif re.search(r"\\|[Hh]ex value|scalar value", reason) and "\\" in lines[_line_at(text, at) - 1]:
        cause = "A backslash starts an escape. Write a path with forward slashes."
    elif is_json and re.match(r",\s*[\]}]", before[-1:] + after if before.endswith(",") else after):
        at, cause = len(before) - 1, "JSON allows no comma after the last item. Remove it."
    elif own := (not starts_line or is_json) and after and _first_cause(lines[_line_at(text, at) - 1].strip(), is_json):
        cause = own
    elif bracket is not None and (not after or (not is_json and starts_line and re.match(r".*=|\[[a-zA-Z]", after))):
        at = bracket
        cause = _first_cause(lines[_line_at(text, at) - 1].strip(), is_json) if bare[at - 1 : at] in "\n" else None
        cause = cause or f"Its {bare[bracket]} is never closed. Close it."
    elif bracket is not None and re.search("Unclosed|',' delimiter", reason):
        at, cause = len(before) - 1, "A comma or a closing bracket is missing after an item. Add it."
    else:
        cause = _first_cause(lines[_line_at(text, at) - 1].strip(), is_json)
    number = _line_at(text, at)
    cause = cause or f"{reason}. Compare it with an example from `springcad new`."
    return SpecError(f"{source}, line {number}", f"cannot read {quoted(lines[number - 1].strip())}. {cause}")
