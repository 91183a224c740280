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
from typing import IO, Any, NamedTuple

_PR_SET_PDEATHSIG = 1
"""The option of Linux's prctl that has a process signalled when its parent ends."""
_YOUNG_OBJECTS = 50_000
"""The objects made between garbage collections, in a process that is springcad's own. Its work makes many objects and
little garbage."""
STOPPING = Event()
"""Set by ``stop``. Python drops a KeyboardInterrupt that is raised in a finaliser, and so do some libraries."""


class ChildMessage(NamedTuple):
    """One message from a child to its parent."""

    sort: str
    content: Any = None


def stop(*_: object) -> None:
    """Handle a signal as Python does Ctrl-C, after which no child is waited for."""
    STOPPING.set()
    raise KeyboardInterrupt


def module_command(module: str) -> tuple[str, ...]:
    """The command that runs a module in a new interpreter, without the current folder on its path."""
    return sys.executable, "-P", "-m", module


def _write(pipe: IO[bytes], message: bytes) -> None:
    """Write a message to the child, if it is still there."""
    with suppress(OSError, ValueError):  # The child has ended, which its other pipe tells.
        pipe.write(message)
        pipe.flush()


def _relay(pipe: IO[bytes], messages: SimpleQueue[ChildMessage]) -> None:
    """Queue each message from the child, and then "ended"."""
    try:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(ChildMessage(*pickle.load(pipe)))
    finally:
        messages.put(ChildMessage("ended"))


class Interpreter:
    """A child process, as its parent sees it. Raises OSError if ``command`` cannot be started."""

    def __init__(self, command: Sequence[str]) -> None:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(folder) or "." for folder in sys.path)}
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        )
        self._messages: SimpleQueue[ChildMessage] = SimpleQueue()
        Thread(target=_relay, args=(self._process.stdout, self._messages), daemon=True).start()

    def send(self, message: object) -> None:
        """Send the child a message. Returns at once, however long the child takes to read it."""
        Thread(target=_write, args=(self._process.stdin, pickle.dumps(message)), daemon=True).start()

    def receive(self) -> ChildMessage:
        """The child's next message. Its sort is "ended" after the last, and "waiting" if none comes soon."""
        if STOPPING.is_set():
            raise KeyboardInterrupt
        try:
            # A short wait, because Ctrl-C does not break a long one on Windows.
            message = self._messages.get(timeout=0.1)
        except Empty:
            return ChildMessage("waiting")
        if message.sort == "ended":
            self._messages.put(message)
        return message

    def status(self) -> int:
        """The exit status of a child that has ended."""
        return self._process.wait()

    def close(self) -> None:
        """Kill the child and wait for it to end."""
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()


def _end_with_parent() -> None:
    """Have the system end this process on Ctrl-C, and when its parent ends.

    Inside OCCT no Python handler or thread runs, so the system has to end this process.
    """
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def connect() -> Callable[[str, Any], None]:
    """Set up the child's end, and return the function that sends the parent a message.

    The parent's messages are on standard input.
    """
    _end_with_parent()
    # OCCT prints to standard output, so the messages keep the pipe and OCCT gets standard error.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(sort: str, content: Any) -> None:
        """Send the parent a message."""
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
