"""The workers that build a batch's rows: our own processes, or a caller's executor for as long as it works."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from typing import Any

from springcad.child import load_lean_kernel
from springcad.errors import InputWarning


class LocalPool(Executor):
    """Worker processes that start when first needed, and start again if one of them dies.

    loky's workers need no ``__main__`` guard in the caller's script, which the standard library's do.
    """

    def __init__(self, workers: int | None) -> None:
        import loky

        self.workers = workers or loky.cpu_count()
        self._pool: Any = None

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        """Hand a call to the workers, which are started afresh if they are not running."""
        import loky

        if self._pool is not None:
            try:
                return self._pool.submit(function, *arguments, **options)
            except BrokenExecutor:
                self.shutdown()
        one_thread = {name: os.environ.get(name, "1") for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")}
        self._pool = loky.ProcessPoolExecutor(
            self.workers, env=one_thread, initializer=_start_worker, initargs=(os.getpid(),)
        )
        return self._pool.submit(function, *arguments, **options)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the workers, if they were started."""
        if self._pool is not None:
            self._pool.shutdown(wait=wait)


def _start_worker(parent: int) -> None:
    """Set up a worker process.

    On Ctrl-C a worker finishes the row that it has begun. It ends itself if the batch is killed.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        """End this process once its parent has gone."""
        while os.getppid() == parent:
            time.sleep(1)
        os.kill(os.getpid(), signal.SIGTERM)

    # On Windows a process keeps its parent's number, which may also be that of a launcher.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
    with suppress(ImportError, OSError):  # Each row reports it.
        load_lean_kernel()


class WithReserve(Executor):
    """A caller's executor, and another that takes over if it breaks.

    The standard library's pool of processes takes no more work once one of them has died.
    """

    def __init__(self, executor: Executor, reserve: Executor) -> None:
        self._executor: Executor | None = executor
        self._reserve = reserve

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        """Hand a call to the caller's executor, or to the reserve once that has broken."""
        if self._executor is not None:
            try:
                return self._executor.submit(function, *arguments, **options)
            except BrokenExecutor:
                self._executor = None
                warnings.warn("The executor has broken. The remaining rows are built on this machine.", InputWarning, 2)
        return self._reserve.submit(function, *arguments, **options)
