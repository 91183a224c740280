"""The words that mark the files of a design that fails a check, or has one that could not be made."""

FAILS = "FAILS CHECKS - NOT FOR MANUFACTURE"


def marked(name: str) -> str:
    """A part's name or description with the mark. The mark comes first, where a narrow column still shows it.

    >>> marked("plate")
    'FAILS CHECKS - NOT FOR MANUFACTURE: plate'
    """
    return f"{FAILS}: {name}"
