"""The lock on an output folder, which keeps two runs from mixing their files.

The system holds it, and lets go when the holder dies. Its file is removed on release, or by the next run after a kill.
"""

import errno
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from springcad.errors import InputWarning

LOCK = ".springcad.lock"
_PAUSE = 0.05
"""The time between tries, in seconds. Our own choice."""
_SILENT_TRIES = 40
"""The tries before the user is told of the wait: far longer than moving one build's files takes. Our own choice."""
_HOLDERS: dict[str, int] = {}
"""The thread of this process that holds or is trying each folder. The system's lock tells only processes apart."""


def _is_taken(file: int) -> bool:
    """Try to lock a file, and tell whether another process holds it. On a drive with no locks, none does.

    This is a record lock, which a forked worker does not inherit, and so cannot keep after its parent is killed.
    """
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
        else:
            os.lockf(file, os.F_TLOCK, 0)
    except OSError as error:
        return error.errno in (errno.EAGAIN, errno.EACCES)
    return False


def _try_lock(path: Path, *, is_patient: bool) -> int | None:
    """Make the lock file and its folder, and lock it. None if another process holds it, or has just removed either."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
    except OSError as error:
        # Windows denies access to a file while it is being deleted.
        if is_patient and (isinstance(error, FileNotFoundError) or sys.platform == "win32"):
            return None
        raise
    with suppress(FileNotFoundError):
        if not _is_taken(file) and os.path.samestat(os.fstat(file), path.stat()):
            return file
    os.close(file)
    return None


def _release(path: Path, file: int) -> None:
    """Remove the lock file and let go of it, in the order in which no other holder's file can be removed."""
    if sys.platform == "win32":  # which deletes no file that anyone has open
        os.close(file)
    with suppress(OSError):
        path.unlink()
    if sys.platform != "win32":
        os.close(file)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run writes into a folder, and keep the others out within the block. Blocks may nest.

    A folder that has to be made for it is removed again if it stays empty.
    """
    key, thread = os.path.normcase(folder.resolve()), threading.get_ident()
    if _HOLDERS.get(key) == thread:
        yield
        return
    created, file = [path for path in (folder, *folder.parents) if not path.exists()], None
    try:
        for tries in count():
            if _HOLDERS.setdefault(key, thread) == thread:
                file = _try_lock(folder / LOCK, is_patient=tries < _SILENT_TRIES)
            if file is not None:
                break
            if tries == _SILENT_TRIES:
                warnings.warn(f"{folder}: another springcad run is writing there. Waiting for it.", InputWarning, 3)
            time.sleep(_PAUSE)
        yield
    finally:
        if file is not None:
            _release(folder / LOCK, file)
        for path in created:
            with suppress(OSError):
                path.rmdir()
        if _HOLDERS.get(key) == thread:
            del _HOLDERS[key]
