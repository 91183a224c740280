"""Where the CAD kernel runs. It takes seconds to load, so a process's first build leaves that to a second process.

Sizing, the plots and the sheets go on meanwhile. A process that has the kernel uses it, and one that builds again
loads it for good.
"""

import pickle
import sys
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from threading import Lock
from typing import Any

from springcad.child import Interpreter, connect, load_lean_kernel, module_command
from springcad.errors import SetupError, SpringcadError, advise

_COMMAND = module_command("springcad.workflows.kernel")
_FIRST_BUILD = Lock()
"""The lock that a process's first build takes, and never releases."""
_LOADING: ContextVar[Interpreter | None] = ContextVar("loading", default=None)


def load_kernel() -> None:
    """Import cadquery, and turn a missing system library into advice."""
    try:
        import cadquery  # noqa: F401
    except (ImportError, OSError) as error:
        raise advise(error) or error from None


def _second_process() -> Interpreter | None:
    """Start a second process to load the kernel. None if it is loaded, or this is not the first build."""
    if "cadquery" in sys.modules or getattr(sys, "frozen", False) or not _FIRST_BUILD.acquire(blocking=False):
        return None
    try:
        return Interpreter(_COMMAND)
    except OSError:
        return None


@contextmanager
def kernel_loading() -> Iterator[Interpreter | None]:
    """Begin to load the kernel for one build within the block. The second process ends with the block."""
    child = _LOADING.get() or _second_process()
    token = _LOADING.set(child)
    try:
        with closing(child) if child else nullcontext():
            yield child
    finally:
        _LOADING.reset(token)


def _here(*job: Any) -> Iterator[Any]:
    """Write the solids in this process."""
    load_kernel()
    from springcad.workflows.solids import write_solids

    yield from write_solids(*job)


def _from(child: Interpreter, *job: Any) -> Iterator[Any]:
    """Yield the results of the second process, or do the work here if it could not start."""
    has_begun = False
    while True:
        match child.receive():
            case "begun", _:
                has_begun = True
            case "result", result:
                yield result
            case "done", _:
                return
            case "error", error:
                raise error
            case "ended", _ if has_begun:
                raise SetupError(f"The CAD kernel stopped with status {child.status()}. Nothing was written.")
            case "ended", _:
                # Whatever kept it from starting, such as a missing library, either shows here too or does not matter.
                yield from _here(*job)
                return


@contextmanager
def writing_solids(*job: Any) -> Iterator[Iterator[Any]]:
    """What ``solids.write_solids`` yields for these arguments. Its files are all written when the block ends."""
    with kernel_loading() as child:
        results = _here(*job)
        if child:
            with suppress(pickle.PicklingError, AttributeError, TypeError):  # A caller may have added anything.
                child.send(job)
                results = _from(child, *job)
        yield results
        deque(results, maxlen=0)


def main() -> None:
    """Run as the second process: write the solids of one job, and send back each result."""
    send = connect()
    load_lean_kernel()
    from springcad.workflows.solids import write_solids

    job = pickle.load(sys.stdin.buffer)
    send("begun", None)
    try:
        for result in write_solids(*job):
            send("result", result)
        send("done", None)
    except (SpringcadError, OSError) as error:
        send("error", error)
    except Exception as error:
        # OCP's own exceptions would load the kernel in the process that reads them.
        fault = RuntimeError(f"{type(error).__name__}: {error}")
        fault.add_note(traceback.format_exc())
        send("error", fault)


if __name__ == "__main__":
    main()
