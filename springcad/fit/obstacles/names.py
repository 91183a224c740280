"""Which bodies the envelope's patterns find, and so which are mates, which move and which have limits of their own.

A pattern finds a solid by its own name or that of a sub-assembly. A file's name finds the file's only solid. It does
not name the solids of a file with several, unless the pattern spells both out, as in ``axle.step: *``.
"""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import PureWindowsPath
from typing import NamedTuple

from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.fit.obstacles.bodies import Body
from springcad.spec.common import Envelope

_NAMES_SHOWN = 20
"""The most names of solids that a message lists."""


def _matches(pattern: str, names: Iterable[str]) -> bool:
    """Whether a pattern matches any name: in any letter case, with * and ? as wildcards. A bracket is no wildcard."""
    folded = pattern.casefold().replace("[", "[[]")
    return any(fnmatchcase(name.casefold(), folded) for name in names)


def listed(bodies: Iterable[Body]) -> str:
    """The bodies' names, for a message."""
    names = list(dict.fromkeys(body.names[0] for body in bodies))
    return ", ".join(names[:_NAMES_SHOWN]) + ", ..." * (len(names) > _NAMES_SHOWN) or "none"


def _own_names(bodies: Sequence[Body]) -> dict[Body, list[str]]:
    """The names that find each body of one file.

    Exporters name the top part or the whole mesh after the file. Where all of several solids bear that name, it is
    left out too.
    """
    path = bodies[0].file.path
    of_file = {path.stem.casefold(), path.name.casefold()}
    shared = set.intersection(*(set(body.names) for body in bodies))
    echoes = {name for name in shared if PureWindowsPath(name).name.casefold() in of_file}
    own = {}
    for body in bodies:
        if body.name == body.file.name:
            own[body] = [path.name, *body.names]
        else:
            parts = ((name, *name.partition("/")) for name in body.names if name not in echoes)
            own[body] = [rest if first in echoes else name for name, first, _, rest in parts]
    return own


class _Found(NamedTuple):
    """The bodies that one pattern matches."""

    by_name: list[Body]
    by_file: list[Body]
    """The others, which it matches only through the name of their file."""


class Roles:
    """What the envelope's keys make of each body. Refuses a pattern that matches nothing."""

    def __init__(self, envelope: Envelope, bodies: Sequence[Body]) -> None:
        self.warnings: list[Notice] = []
        self.mates: set[Body] = set()
        self.limits: dict[Body, float] = {}
        """The greatest clearance that is stated by name, for each body that has one."""
        self.carriers: dict[Body, int] = {}
        """The index of the table of ``envelope.moving`` that names it, for each moving body."""
        self._names: dict[Body, list[str]] = {}
        for file in dict.fromkeys(body.file for body in bodies):
            self._names |= _own_names([body for body in bodies if body.file == file])
        avoided = [body for body in bodies if not body.file.keep_in]
        for pattern in envelope.mates:
            found = self._find("envelope.mates", pattern, avoided, "That makes none of its solids a mate.")
            self.mates.update(found.by_name)
        for pattern, limit in (envelope.clearances or {}).items():
            self._give_limit(pattern, limit, bodies, envelope.clearance)
        for index, table in enumerate(envelope.moving):
            self._put_on_carrier(index, table.solids, avoided)

    def _is_named(self, body: Body, pattern: str) -> bool:
        """Whether a pattern is one of a body's own names, or else its file's name, a colon and one of its names."""
        file, colon, solid = pattern.partition(":")
        is_in_file = bool(colon) and _matches(file.strip(), (body.file.name, body.file.path.name))
        return _matches(pattern, self._names[body]) or (is_in_file and _matches(solid.strip(), body.names))

    def _find(self, key: str, pattern: str, among: Sequence[Body], whole_file: str) -> _Found:
        """The bodies that a pattern matches. ``whole_file`` says what follows if it matches a file's name alone."""
        named = dict.fromkeys(body for body in among if pattern == "*" or self._is_named(body, pattern))
        others = [body for body in among if body not in named and _matches(pattern, (body.name, *body.names))]
        if not (named or others):
            raise SpecError(key, f'"{pattern}" names no solid of the keep-out files. They have: {listed(among)}.')
        if others:
            file = others[0].file.path.name
            outcome = f"It finds {listed(named)}, and not {listed(others)}." if named else whole_file
            text = f'In {key}, "{pattern}" matches the name of the file {file}. {outcome}'
            cure = f'To name every solid of the file, write "{file}: *".'
            self.warnings.append(Notice(WarningCode.PATTERN_MATCHES_FILE, f"{text} {cure}"))
        return _Found(list(named), others)

    def _give_limit(self, pattern: str, limit: float, bodies: Sequence[Body], usual: float) -> None:
        """Give a limit to the bodies that a pattern names. Through a file's name alone it cannot lower the usual."""
        outcome = "Its solids keep that limit or envelope.clearance, whichever is greater."
        found = self._find("envelope.clearances", pattern, bodies, outcome)
        limit = limit if found.by_name else max(limit, usual)
        for body in found.by_name or found.by_file:
            self.limits[body] = max(limit, self.limits.get(body, limit))

    def _put_on_carrier(self, index: int, patterns: Iterable[str], avoided: Sequence[Body]) -> None:
        """Put the bodies that one table of ``envelope.moving`` names on its frame."""
        key = f"envelope.moving[{index + 1}].solids"
        for pattern in patterns:
            found = self._find(key, pattern, avoided, "It names no solid, so all of them are taken to move.")
            for body in found.by_name or found.by_file:
                if self.carriers.setdefault(body, index) != index:
                    raise SpecError(key, f"names {body.names[0]}, which rides on an earlier frame. Name it once.")
