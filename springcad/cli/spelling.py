"""Readable ASCII for the characters that a pipe's encoding lacks."""

import unicodedata

_PAIRS = (
    "≤ <= ≥ >= ≈ ~ ≠ != ± +/- ∓ -/+ × x · * ⋅ * ∙ * • * − - – - — - ‑ - ⁄ / √ sqrt ∛ cbrt ∫ integral ∝ ~ ∞ inf "
    '← <- → -> ° deg Ø dia. ⌀ dia. µ u ′ \' ″ " ‘ \' ’ \' “ " ” " „ " « " » " ² ^2 ³ ^3 ⁴ ^4 ⁵ ^5 ⁶ ^6 ⁻ ^- '
    "ᵀ ^T ß ss ø o ł l æ ae λ lambda ─ - ━ - │ | "
    "а a б b в v г g д d е e ё e ж zh з z и i й y к k л l м m н n о o п p р r с s т t у u ф f х kh ц ts ч ch ш sh "
    "щ shch ъ ' ы y ь ' э e ю yu я ya і i ї yi є ye"
)
_SPELLINGS = dict(zip(_PAIRS.split()[::2], _PAIRS.split()[1::2], strict=True))


def _spelt(char: str) -> str:
    """One character in letters that any code page has."""
    if char.isascii() or char in _SPELLINGS:
        return _SPELLINGS.get(char, char)
    if char.lower() != char and len(char.lower()) == 1:
        return _spelt(char.lower()).capitalize()
    if (parts := unicodedata.normalize("NFKD", char)) != char or unicodedata.combining(char):
        return "".join(_spelt(part) for part in parts if not unicodedata.combining(part))
    if (name := unicodedata.name(char, "")).startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    return char.encode("ascii", "backslashreplace").decode()


def spell_out(error: UnicodeError) -> tuple[str, int]:
    """An error handler for ``codecs``."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end
