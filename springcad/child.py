"""A second interpreter that trades pickled messages with this one, and can be killed where OCCT cannot be interrupted.

``multiprocessing`` would import the caller's script again, and refuses to start from a pool's worker.
"""

import ctypes
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from types import ModuleType
from typing import IO, Any

_PR_SET_PDEATHSIG = 1
_YOUNG_OBJECTS = 50_000
"""Between garbage collections, in a process that is springcad's own. Its work makes many objects and little garbage."""
STOPPING = Event()
"""Set by ``stop``. Python drops a KeyboardInterrupt that is raised in a finaliser, and so do some libraries."""


def stop(*_: object) -> None:
    """A signal handler like Python's own for Ctrl-C, after which no child is waited for."""
    STOPPING.set()
    raise KeyboardInterrupt


def module_command(module: str) -> tuple[str, ...]:
    return sys.executable, "-P", "-m", module


def _write(pipe: IO[bytes], message: bytes) -> None:
    with suppress(OSError, ValueError):  # The child has ended, which its other pipe tells.
        pipe.write(message)
        pipe.flush()


def _relay(pipe: IO[bytes], messages: SimpleQueue[tuple[str, Any]]) -> None:
    try:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(pipe))
    finally:
        messages.put(("ended", None))


class Interpreter:
    """The parent's end. Raises OSError if ``command`` cannot be started."""

    def __init__(self, command: Sequence[str]) -> None:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(folder) or "." for folder in sys.path)}
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        )
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        Thread(target=_relay, args=(self._process.stdout, self._messages), daemon=True).start()

    def send(self, message: object) -> None:
        """Returns at once, however long the child takes to read it."""
        Thread(target=_write, args=(self._process.stdin, pickle.dumps(message)), daemon=True).start()

    def receive(self) -> tuple[str, Any]:
        """The sort and content of the next message: "ended" after the last, and "waiting" if none comes soon."""
        if STOPPING.is_set():
            raise KeyboardInterrupt
        try:
            # A short wait, because Ctrl-C does not break a long one on Windows.
            message = self._messages.get(timeout=0.1)
        except Empty:
            return "waiting", None
        if message[0] == "ended":
            self._messages.put(message)
        return message

    def status(self) -> int:
        """The exit status of a child that has ended."""
        return self._process.wait()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()


def _end_with_parent() -> None:
    """Inside OCCT no Python handler or thread runs, so the system has to end this process."""
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def connect() -> Callable[[str, Any], None]:
    """The child's end: the function that sends a sort and a content. The parent's messages are on standard input."""
    _end_with_parent()
    # OCCT prints to standard output, so the messages keep the pipe and OCCT gets standard error.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(sort: str, content: Any) -> None:
        pipe.write(pickle.dumps((sort, content)))
        pipe.flush()

    return send


def load_lean_kernel() -> None:
    """Import cadquery in about half the time, in a process where none of a user's code will run.

    OCP imports the whole of VTK, for viewers, and uses none of its names. cadquery imports the parts that it needs.
    """
    if "cadquery" in sys.modules or "vtk" in sys.modules:
        return
    gc.disable()
    sys.modules["vtk"] = ModuleType("vtk")
    try:
        import cadquery  # noqa: F401
    finally:
        del sys.modules["vtk"]
        gc.freeze()
        gc.set_threshold(_YOUNG_OBJECTS)
        gc.enable()
