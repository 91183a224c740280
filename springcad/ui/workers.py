"""Jobs run in processes that can be killed, so that the page never waits for an answer that is out of date."""

import asyncio
import multiprocessing
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from springcad.errors import SetupError, SpringcadError
from springcad.ui import jobs

_POLL = 0.005
"""The time between looks at a worker's pipe, in seconds."""
_GRACE = 0.7
"""The time in which a superseded job may finish, in seconds: about what a new worker costs."""
_TIME_LIMIT = 1800.0
"""The time allowed for one job, in seconds. A build may check the user's files twice, for ten minutes each."""
_MOST_IDLE = 3
"""The most idle workers that are kept. Our own choice."""


def _work(pipe: Connection) -> None:
    """Run each job that comes down the pipe, and send back its messages and then its error, if any."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends its workers.
    jobs.warm_up()
    with suppress(EOFError, ConnectionError):
        while True:
            job, arguments = pipe.recv()
            try:
                job(lambda *message: pipe.send(message), *arguments)
                pipe.send(("done", None))
            except SpringcadError as error:
                pipe.send(("done", error))
            except Exception as error:
                pipe.send(("done", SetupError(f"springcad broke down ({type(error).__name__}: {error}).")))


class Worker:
    """One process that runs jobs, with the pipe to it."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    async def listen(self, hear: Callable[..., None], time_limit: float) -> SpringcadError | None:
        """Pass on the job's messages until it ends, and return its error."""
        deadline = time.monotonic() + time_limit
        while time.monotonic() < deadline:
            await asyncio.sleep(_POLL)
            while self.pipe.poll():
                sort, *content = self.pipe.recv()
                if sort == "done":
                    return content[0]
                hear(sort, *content)
        raise TimeoutError

    def kill(self) -> None:
        """End the process at once."""
        self.process.kill()
        self.pipe.close()


class WorkerPool:
    """The workers. There is always a spare one, which has done its imports by the time that it is needed."""

    def __init__(self) -> None:
        self._idle = [Worker()]
        self._retiring: set[asyncio.Task[None]] = set()

    def _release(self, worker: Worker) -> None:
        """Put a worker back among the idle ones."""
        self._idle.append(worker)
        if len(self._idle) > _MOST_IDLE:
            self._idle.pop(0).kill()

    async def _retire(self, worker: Worker) -> None:
        """Give a superseded job a moment to finish, and kill its worker if it does not."""
        try:
            await worker.listen(lambda *_: None, _GRACE)
        except (OSError, EOFError):
            worker.kill()
        else:
            self._release(worker)

    async def run(self, job: Callable[..., None], *arguments: Any, hear: Callable[..., None]) -> None:
        """Run ``job(tell, *arguments)``; ``hear`` gets what it tells. Once cancelled, nothing more is heard."""
        self._idle = [worker for worker in self._idle if worker.process.is_alive()] or [Worker()]
        worker = self._idle.pop()
        self._idle = self._idle or [Worker()]
        try:
            worker.pipe.send((job, arguments))
            error = await worker.listen(hear, _TIME_LIMIT)
        except asyncio.CancelledError:
            self._retiring.add(task := asyncio.create_task(self._retire(worker)))
            task.add_done_callback(self._retiring.discard)
            raise
        except (OSError, EOFError) as failure:
            worker.kill()
            raise SetupError("The calculation stopped without an answer. Change a value to try again.") from failure
        self._release(worker)
        if error:
            raise error
