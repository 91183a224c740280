"""The one place where users' files become bytes and text."""

import codecs
import re
import warnings
from pathlib import Path

from springcad.errors import InputWarning, SpecError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AGAIN = "Save the file as UTF-8."

_CYRILLIC = re.compile(r"(?<![^\W\d_])(?:[А-яЁёІіЇїЄє][0-9]*){2,}(?![A-Za-z])|[0-9] ?[Нмт]\b")
"""The signs of true Cyrillic in text decoded as Windows-1251: whole words, grades, and units after a number."""
_WESTERN = re.compile(r"[A-Za-z][А-яІі]|[А-я][A-Za-z]|\bШ ?[0-9]|[0-9] ?[јЅѕ]")
"""The signs of Windows-1252 in text decoded as Windows-1251: accents and superscripts touch plain Latin letters."""
_MANGLED = re.compile(r"[^\W\d_][¹³¿£¥¯ª¾¼°±][^\W\d_]|[�ЂЃѓЉЊЌЋЏђљњќћџЈјЅѕ¤¦¶¬]|µ[А-я]")
"""What Windows-1251 and -1252 make of other code pages: rare letters, and symbols in the middle of words."""
_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|#.*""")


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's contents, if they are no more than ``limit`` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise SpecError(str(path), f"cannot be read: {reason}. Check the path.") from error
    if len(data) > limit:
        raise SpecError(str(path), f"is larger than the limit of {limit / 2**20:g} MB. Is it the right file?")
    return data


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark, or the zero bytes of UTF-16, show a file to have."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _from_code_page(data: bytes, path: Path, has_comments: bool) -> str:
    """Decode as Windows-1251 or -1252, whichever the text shows itself to be. Neither marks its files."""
    cyrillic, western = (data.decode(page, errors="replace") for page in ("cp1251", "cp1252"))
    matter = [
        _STRING_OR_COMMENT.sub(lambda found: found[1] or "", text) if has_comments else text
        for text in (cyrillic, western)
    ]
    if matter[0] == matter[1]:
        return western
    lead = len(_CYRILLIC.findall(cyrillic)) - len(_WESTERN.findall(cyrillic))
    line = next(n for n, (a, b) in enumerate(zip(*(m.split("\n") for m in matter), strict=True), 1) if a != b)
    if lead == 0 or _MANGLED.search(matter[lead < 0]):
        raise SpecError(f"{path}, line {line}", f"is not UTF-8, and its code page cannot be told. {_SAVE_AGAIN}")
    text, page = (cyrillic, 1251) if lead > 0 else (western, 1252)
    sample = text.split("\n")[line - 1].strip()[:60]
    message = f"{path} is not UTF-8 and was read as Windows-{page}. Line {line} reads: {sample}"
    warnings.warn(message, InputWarning, stacklevel=2)
    return text


def decode(data: bytes, path: Path, *, has_comments: bool = False) -> str:
    """The text of a file, with plain line ends. With ``has_comments``, what follows a # may be in any code page."""
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise SpecError(str(path), f"is damaged, or is not a text file. {_SAVE_AGAIN}") from error
        text = _from_code_page(re.sub(rb"\r\n?", b"\n", data), path, has_comments)
    text = re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise SpecError(str(path), f"is not a text file. {_SAVE_AGAIN}")
    return text
