"""Puts finished files into a user's folder: all of them or none, and never over a file that is not springcad's."""

import errno
import json
import re
import shutil
import signal
import sys
import tempfile
import threading
import unicodedata
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from hashlib import file_digest, sha256
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from springcad.errors import InputWarning, SetupError
from springcad.exports.lock import locked
from springcad.exports.scratch import remove_abandoned, work_folder

MANIFEST = ".springcad.json"
"""The file that lists what springcad wrote into a folder, with the digests."""
LONGEST_PATH = 259
"""The most characters in a path that Windows allows, unless it is set up for more."""
_LONGEST_OWN_NAME = 40
"""Room for the names that springcad chooses within an output folder, those of its work folders included."""
_SHORTEST_CUT = 16
"""A folder's name is never cut to fewer characters than this. Our own choice."""
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stem(name: str) -> str:
    """A name as one file name that every system accepts.

    >>> [file_stem(name) for name in ("../../up", "рессора Ø14", "a:b", "NUL")]
    ['up', 'рессора Ø14', 'a_b', '_NUL']
    """
    encoding = sys.getfilesystemencoding()
    spelt = unicodedata.normalize("NFC", name).encode(encoding, "backslashreplace").decode(encoding)
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", spelt)
    stem = stem.encode()[:120].decode(errors="ignore").strip("._ ") or "spring"
    return f"_{stem}" if _DEVICES.match(stem) else stem


def _length(path: Path) -> int:
    """The length of a path as Windows counts it, in UTF-16 units."""
    return len(str(path.absolute()).encode("utf-16-le", "surrogatepass")) // 2


def subfolder(parent: Path, stem: str) -> Path:
    """The folder for a design among others. Its name is cut, and kept distinct, if paths in it would be too long."""
    excess = _length(parent / stem) + 1 + max(len(f"{stem}.step"), _LONGEST_OWN_NAME) - LONGEST_PATH
    if excess <= 0 or len(stem) <= _SHORTEST_CUT:
        return parent / stem
    mark = "~" + sha256(stem.casefold().encode()).hexdigest()[:8]
    return parent / (stem[: max(len(stem) - excess, _SHORTEST_CUT) - len(mark)] + mark)


def digest(path: Path) -> str | None:
    """SHA-256 of a file, or None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _stays_inside(folder: Path, name: str) -> bool:
    """Whether a relative name lies within the folder, and behind no link."""
    parts = PureWindowsPath(name)
    return not parts.anchor and ".." not in parts.parts and (folder / name).resolve() == folder.resolve() / name


@dataclass(frozen=True)
class Manifest:
    """What springcad last wrote into a folder. A file has two digests while it is being replaced."""

    files: dict[str, list[str | None]] = field(default_factory=dict)
    record: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        """Read a folder's manifest. One that is missing or damaged is empty."""
        try:
            data = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
            files = {name: list(digests) for name, digests in data["files"].items() if _stays_inside(folder, name)}
            return cls(files, dict(data["record"]))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return cls()

    def write(self, folder: Path, work: Path) -> None:
        """Replace a folder's manifest in one step, by way of the work folder."""
        (work / MANIFEST).write_text(json.dumps(vars(self), indent=1), encoding="utf-8")
        (work / MANIFEST).replace(folder / MANIFEST)

    def is_untouched(self, folder: Path, name: str) -> bool:
        """Whether a file is still as springcad wrote it."""
        return digest(folder / name) in self.files.get(name, ())

    def is_whole(self, folder: Path) -> bool:
        """Whether every listed file is still as springcad wrote it."""
        return bool(self.files) and all(self.is_untouched(folder, name) for name in self.files)


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn the system's refusal to write into the user's error."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or error
        cure = "Close it or choose another place."
        longest = max(_length(Path(str(name))) for name in (target, error.filename, error.filename2) if name)
        # Windows reports a path that is too long as one that is not found. A folder's may be 12 characters less.
        if error.errno in (errno.ENAMETOOLONG, errno.ENOENT, errno.EINVAL) and longest > LONGEST_PATH - 12:
            cure = f"A path in it would be {longest} characters long. Choose a shorter folder or name."
        raise SetupError(f"{target}: cannot be written: {reason}. {cure}") from error


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block ends."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Have an output folder to ourselves within the block, once any other run has finished with it."""
    with ExitStack() as held:
        with writing(folder):
            if folder.exists() and not folder.is_dir():
                raise SetupError(f"{folder}: is a file. Name a folder for the output.")
            held.enter_context(locked(folder))
        yield


def check_free(folder: Path, names: list[str]) -> None:
    """Refuse names under which ``folder`` holds something of the user's, or that a link leads elsewhere."""
    if folder.exists():
        with holding(folder):
            _check_names(folder, names)


def _check_names(folder: Path, names: list[str]) -> None:
    """Refuse as ``check_free`` does, in a folder that is held."""
    earlier = Manifest.read(folder)
    for name in names:
        path = folder / name
        if not _stays_inside(folder, name):
            raise SetupError(f"{path}: is behind a link. Remove the link or choose another folder.")
        # Where file names ignore case, a design that was renamed from Cab to cab meets its own earlier file.
        ours = (folder / other for other in earlier.files if other.casefold() == name.casefold())
        if path.is_dir() or (path.exists() and not any(other.exists() and other.samefile(path) for other in ours)):
            raise SetupError(f"{path}: was not written by springcad, so it is kept. Move it or choose another folder.")


def _aside(path: Path) -> Path:
    """A free name beside a file, under which to keep the user's edited copy."""
    names = (path.with_name(f"{path.stem}.edited{number or ''}{path.suffix}") for number in count())
    return next(name for name in names if not name.exists())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those made if one fails."""
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def _swap(folder: Path, work: Path, new: Manifest) -> None:
    """Move the new files from ``work`` into the folder, and springcad's earlier ones out.

    In ``work`` the files go by number, so that no path is longer there than where it ends up.
    """
    earlier = Manifest.read(folder)
    present = [name for name in earlier.files if (folder / name).is_file()]
    untouched = [name for name in present if earlier.is_untouched(folder, name)]
    wanted = {name.casefold() for name in new.files}
    edited = {name: _aside(folder / name) for name in present if name.casefold() in wanted and name not in untouched}
    moves = [(folder / name, work / f"old{number}") for number, name in enumerate(untouched)]
    moves += [(folder / name, aside) for name, aside in edited.items()]
    moves += [(work / str(number), folder / name) for number, name in enumerate(new.files)]
    # Claim both sets first, so that a build killed in the middle of the moves can be repeated.
    both = {name: earlier.files.get(name, []) + new.files.get(name, []) for name in earlier.files | new.files}
    Manifest(both).write(folder, work)
    try:
        _move_all(moves)
    except BaseException:
        earlier.write(folder, work) if earlier.files else (folder / MANIFEST).unlink()
        raise
    new.write(folder, work)
    for emptied in {(folder / name).parent for name in untouched} - {folder}:
        with suppress(OSError):
            emptied.rmdir()
    for name, aside in edited.items():
        warnings.warn(f"{folder / name} had been edited, and is kept as {aside.name}.", InputWarning, stacklevel=2)


def publish(stage: Path, folder: Path, record: Mapping[str, Any] | None = None) -> list[str]:
    """Replace springcad's earlier files in ``folder`` by those under ``stage``, and return their names."""
    names = sorted(path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file())
    new = Manifest({name: [digest(stage / name)] for name in names}, dict(record or {}))
    with holding(folder), writing(folder), _uninterrupted():
        _check_names(folder, names)
        with work_folder(folder) as work:
            for number, name in enumerate(names):
                shutil.copyfile(stage / name, work / str(number))
            _swap(folder, work, new)
    return names


def withdraw(folder: Path) -> None:
    """Remove springcad's files from a folder, and the folder if that empties it. A file that was edited stays."""
    if not (folder / MANIFEST).is_file():
        remove_abandoned(folder)
        return
    with holding(folder), writing(folder), _uninterrupted():
        earlier = Manifest.read(folder)
        present = [name for name in earlier.files if (folder / name).is_file()]
        edited = [name for name in present if not earlier.is_untouched(folder, name)]
        with work_folder(folder) as work:
            _swap(folder, work, Manifest())
            # They stay listed, so that the next build sets them aside and does not stop at them.
            Manifest({name: earlier.files[name] for name in edited}).write(folder, work)
        if not edited:
            (folder / MANIFEST).unlink()
    with suppress(OSError):
        folder.rmdir()
    for name in edited:
        warnings.warn(f"{folder / name} is of an earlier design, and is kept as it had been edited.", InputWarning, 2)


@contextmanager
def staging() -> Iterator[Path]:
    """A scratch folder to write into before publishing."""
    with writing(Path(tempfile.gettempdir())), work_folder() as work:
        (work / "new").mkdir()
        yield work / "new"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that becomes ``path``, a file that the user named, once the block has written it."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with work_folder(path.parent) as work:
            draft = work / (path.name if _length(work / path.name) <= LONGEST_PATH else f"new{path.suffix}")
            yield draft
            draft.replace(path)
