"""Running one command: signals, encodings, and one message for whatever stops it."""

import atexit
import codecs
import gc
import io
import os
import signal
import sys
import warnings
from typing import Any

from springcad.child import STOPPING, stop
from springcad.cli.spelling import spell_out
from springcad.errors import InputWarning, SpringcadError, advise

_INTERNAL_ERROR = 70


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Print a note on the user's input. Libraries' warnings are shown only when debugging."""
    if issubclass(category, InputWarning) or os.environ.get("SPRINGCAD_DEBUG"):
        print(f"Note: {_printable(message)}", file=sys.stderr)


def _printable(message: object) -> str:
    """Messages quote users' files, whose control characters must not reach the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in str(message))


def main() -> None:
    """Run a command, and turn whatever stops it into one message and an exit status."""
    # The matrices are small: threads would cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # It would search every installed package for them.
    # Importing the libraries makes many objects and little garbage.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # Nor need they be searched for garbage on the way out.
    signal.signal(signal.SIGTERM, stop)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, stop)
    codecs.register_error("springcad", spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="springcad")
    warnings.showwarning = _show_warning
    from springcad.cli.commands import app

    try:
        app(prog_name="springcad")
    except Exception as error:
        if os.environ.get("SPRINGCAD_DEBUG"):
            raise
        known = error if isinstance(error, SpringcadError) else advise(error)
        fault = f"springcad broke down ({type(error).__name__}: {error}). Set SPRINGCAD_DEBUG=1 to see where."
        print(f"Error: {_printable(known or fault)}", file=sys.stderr)
        sys.exit(known.exit_status if known else _INTERNAL_ERROR)
    finally:
        STOPPING.clear()
