"""Work folders. Each is locked while in use, so that a later run can tell those of a killed one and remove them."""

import errno
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

WORK_PREFIX = ".springcad-work-"
_LOCK = ".lock"
_OURS: set[str] = set()
"""Names in use in this process. On a network drive, a lock does not keep out its holder's other threads."""


def _open_lock(folder: Path) -> BinaryIO:
    """Open a work folder's lock file, without following a link."""
    return os.fdopen(os.open(folder / _LOCK, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666), "r+b")


def _lock(file: BinaryIO) -> None:
    """Lock a file, or raise OSError if another holds it. The system lets go when the holder dies, however it dies."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def remove_abandoned(parent: Path) -> None:
    """Remove the work folders in ``parent`` that no living process holds."""
    with suppress(OSError):
        for folder in list(parent.glob(f"{WORK_PREFIX}*")):
            if folder.name in _OURS or folder.is_symlink():
                continue
            with suppress(OSError):
                with _open_lock(folder) as file:
                    _lock(file)
                    shutil.rmtree(folder, ignore_errors=True)
                if sys.platform == "win32":  # which deletes no open file
                    (folder / _LOCK).unlink()
                    folder.rmdir()


def _claim(folder: Path, held: ExitStack) -> bool:
    """Lock a new folder. False if another run took it for abandoned before it was locked."""
    try:
        file = held.enter_context(_open_lock(folder))
        try:
            _lock(file)
        except OSError as error:
            # Any other error means a drive with no locks, on which nothing is ever taken for abandoned.
            return error.errno not in (errno.EAGAIN, errno.EACCES)
        return os.path.samestat(os.fstat(file.fileno()), (folder / _LOCK).stat())
    except FileNotFoundError:
        return False


@contextmanager
def work_folder(parent: Path | None = None) -> Iterator[Path]:
    """A folder for the block's own use: in ``parent`` and with its permissions, or else private and temporary.

    On Windows, a file that is moved out of a folder of ``tempfile``'s stays readable by its author alone.
    """
    place = parent or Path(tempfile.gettempdir())
    remove_abandoned(place)
    while True:
        folder = place / f"{WORK_PREFIX}{secrets.token_hex(4)}"
        with ExitStack() as held:
            _OURS.add(folder.name)
            held.callback(_OURS.discard, folder.name)
            folder.mkdir(mode=0o777 if parent else 0o700)
            held.callback(shutil.rmtree, folder, ignore_errors=True)
            if _claim(folder, held):
                yield folder
                return
