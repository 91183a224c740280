"""The local server. It answers only its own page, at its own address."""

import os
import socket
import webbrowser
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from springcad import api
from springcad.errors import SetupError
from springcad.exports.scratch import work_folder
from springcad.ui.page import Designer
from springcad.ui.workers import WorkerPool

_HOST = "127.0.0.1"
"""The only address that the designer listens at."""
_USUAL_PORT = 8642
"""The port that is tried first when the user names none. Our own choice."""
_FORM_BYTES = 2**16
"""The bytes that a browser wraps round an uploaded file, with room to spare."""
_RECONNECT_TIMEOUT = 600.0
"""How long a tab that has lost its connection keeps its design, in seconds."""
_POLICY = b"default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'"
_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke="#1f5f9e" stroke-width="4"
stroke-linecap="round"><path d="M3 9q13 14 26 0M8 21q8 6 16 0"/></svg>"""


class LocalOnly:
    """A guard before every route and the websocket, so that no other site can drive the page through a browser."""

    def __init__(self, inner: ASGIApp, port: int) -> None:
        self.app = inner
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (_HOST, "localhost")}

    def _refusal(self, headers: Headers) -> PlainTextResponse | None:
        """The response that refuses a request from another site, or one too large. None for any other."""
        host = headers.get("host", "").lower()
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("The designer answers only its own page, at the address that it printed.", 403)
        if "transfer-encoding" in headers or int(headers.get("content-length", 0)) > api.SIZE_LIMIT + _FORM_BYTES:
            return PlainTextResponse(f"A file must state its size, of {api.SIZE_LIMIT / 1e6:.0f} MB at most.", 413)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            """Send a message, with the content security policy among a response's headers."""
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), (b"content-security-policy", _POLICY)]
            await send(message)

        if scope["type"] == "lifespan" or not (refusal := self._refusal(Headers(scope=scope))):
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await refusal(scope, receive, send)


def _listener(port: int | None) -> socket.socket:
    """Listen at the named port, or else at the usual one or any that is free."""
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        reason = os.strerror(error.errno or 0)
        raise SetupError(f"--port: {port} cannot be used: {reason}. Name another, or leave it out.") from error


def _opened(path: Path) -> api.SpecDraft:
    """Open a spec from the command line. It brings its files along, as it does for every other command."""
    draft = api.SpecDraft.read(path)
    files = {label: path.absolute().parent / label for _, label in draft.labels}
    return replace(draft, files={label: file for label, file in files.items() if file.is_file()})


def serve(spec: Path | None, port: int | None, *, open_browser: bool) -> None:
    """Serve the designer until Ctrl-C."""
    draft = _opened(spec) if spec else None
    with _listener(port) as listener, work_folder() as folder, suppress(KeyboardInterrupt):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, pool, site = listener.getsockname()[1], WorkerPool(), FastAPI(openapi_url=None)

        @ui.page("/", response_timeout=30)
        def page() -> None:
            """Lay out the page for a new tab."""
            Designer(pool, folder, draft)

        def announce() -> None:
            """Print the address, and open it in a browser if that is wanted."""
            print(f"The designer is at http://{_HOST}:{port}/ until you press Ctrl-C.", flush=True)
            if open_browser:
                webbrowser.open(f"http://{_HOST}:{port}/")

        app.on_startup(announce)
        ui.run_with(
            site,
            title="springcad",
            favicon=_ICON,
            language="en-US",
            tailwind=False,
            reconnect_timeout=_RECONNECT_TIMEOUT,
            message_history_length=50,
            gzip_middleware_factory=None,
            show_welcome_message=False,
        )
        options = {"ws": "wsproto", "ws_per_message_deflate": False, "timeout_graceful_shutdown": 2}
        uvicorn.Server(uvicorn.Config(LocalOnly(site, port), log_level="error", **options)).run([listener])  # type: ignore[arg-type]
