"""What belongs to one tab on the server: its running jobs and its uploaded files."""

import asyncio
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nicegui import background_tasks, ui

from springcad.errors import SpecError, SpringcadError
from springcad.ui.workers import WorkerPool


def toast(error: object) -> None:
    """Show an error until the user closes it."""
    ui.notify(str(error), type="negative", multi_line=True, timeout=0, close_button="Close")


class TabSession:
    """One tab's running jobs, and the folder of its uploaded files."""

    def __init__(self, pool: WorkerPool, parent: Path) -> None:
        self._pool, self._client = pool, ui.context.client
        self.folder = Path(tempfile.mkdtemp(dir=parent))
        self._tasks: dict[Callable[..., None], asyncio.Task[None]] = {}
        self._client.on_delete(self._close)

    def _close(self) -> None:
        """Stop the tab's jobs and remove its files."""
        self.stop(*self._tasks)
        shutil.rmtree(self.folder, ignore_errors=True)

    def place_for(self, name: str) -> Path:
        """A new file in the tab's own folder, whatever the name is."""
        safe = re.sub(r"[^\w.,()+ -]", "_", name).strip(". ")[-100:] or "file"
        return Path(tempfile.mkdtemp(dir=self.folder), safe)

    def _without_places(self, error: SpringcadError) -> SpringcadError:
        """The error without the server's folders in its words."""

        def plain(words: str) -> str:
            """Drop the tab's folder from every path in a text."""
            return re.sub(re.escape(str(self.folder)) + r"[\\/]\w+[\\/]", "", words)

        if isinstance(error, SpecError):
            return SpecError(plain(error.field), plain(error.problem))
        return SpringcadError(plain(str(error)))

    def stop(self, *jobs: Callable[..., None]) -> None:
        """Stop those of the jobs that are running."""
        for job in self._tasks.keys() & jobs:
            self._tasks.pop(job).cancel()

    def start(
        self,
        job: Callable[..., None],
        *arguments: Any,
        failed: Callable[[SpringcadError], Any] = toast,
        ended: Callable[[], Any] = lambda: None,
        **handlers: Callable[..., Any],
    ) -> None:
        """Run a job in place of an earlier run of it, which is never heard again. ``handlers`` go by message."""

        async def run() -> None:
            """Run the job, and hand each message to its handler."""
            with self._client:
                try:
                    await self._pool.run(job, *arguments, hear=lambda sort, *content: handlers[sort](*content))
                except SpringcadError as error:
                    failed(self._without_places(error))
                ended()

        self.stop(job)
        self._tasks[job] = background_tasks.create(run())
