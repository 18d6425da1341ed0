"""Runs the Flask application behind an event loop, so that a slow client never holds a thread.

The loop receives a request's whole body before a thread sees the request, and it sends the answer piece by piece as the
client takes it. Ready-made WSGI adapters do not: they keep a thread until the client has finished.
"""

import asyncio
import sys
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextvars import Context
from functools import lru_cache, partial
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from urllib.parse import unquote_to_bytes

from flask import Flask
from werkzeug.exceptions import HTTPException

from webapp import incoming, settings
from webapp.body_space import BYTES_IN_MEMORY, BodySpace
from webapp.errors import Malformed
from webapp.oversize_forms import Trimmer
from webapp.pages.current import is_signed_in
from webapp.settings import MEGABYTE
from webapp.store.database import drop_if_lost, free_cache, on_postgres
from webapp.thread_pool import ThreadPool

THREADS = {"reading": 6, "writing": 8, "exporting": 2, "calling": 4, "downloading": 1}
"""Each kind of request has its own threads, so no page waits behind writers, exports, downloads or other servers."""
SQLITE_WRITERS = 16
"""On SQLite, saves that wait together share a commit, and a thread costs no connection to a server."""
PIECE_BYTES = 64 * 1024

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class Gateway:
    """An ASGI application."""

    def __init__(self, app: Flask) -> None:
        self._app = app
        self._routes = app.url_map.bind("")
        sizes = THREADS if on_postgres() else THREADS | {"writing": SQLITE_WRITERS}
        self._pools = {kind: ThreadPool(size, kind, free_cache) for kind, size in sizes.items()}
        self._space = BodySpace()
        self._view = lru_cache(maxsize=64)(self._find_view)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        environ = _environ(scope)
        view = self._view(environ["REQUEST_METHOD"], environ["PATH_INFO"])
        if scope["http_version"] != "2" and "CONTENT_LENGTH" not in environ and "HTTP_TRANSFER_ENCODING" not in environ:
            await self._answer(environ, view, receive, send)
            return
        with self._space.share() as grow_to, SpooledTemporaryFile(BYTES_IN_MEMORY) as body:
            try:
                await self._receive_body(environ, view, receive, body, grow_to)
            except Exception as fault:
                environ[incoming.BODY_FAULT] = fault
            await self._answer(environ, view, receive, send)

    def _find_view(self, method: str, path: str) -> Callable | None:
        try:
            endpoint, _ = self._routes.match(path, method)
        except HTTPException:
            return None
        return self._app.view_functions[endpoint]

    def _answer(self, environ: dict[str, Any], view: Callable | None, receive: Receive, send: Send) -> Awaitable[None]:
        usual = "reading" if environ["REQUEST_METHOD"] in ("GET", "HEAD", "OPTIONS") else "writing"
        kind = getattr(view, "threads", usual)
        later = self._pools["downloading" if kind == "reading" else kind]
        return _Answer(self._app, environ, self._pools[kind]).send(receive, send, later)

    async def _receive_body(
        self,
        environ: dict[str, Any],
        view: Callable | None,
        receive: Receive,
        body: IO[bytes],
        grow_to: Callable[[int], None],
    ) -> None:
        """A body past the limit is left unread, and the application refuses it by its length."""
        limit = await self._body_limit(environ, view)
        stated = int(environ.get("CONTENT_LENGTH", 0))
        trimmer = Trimmer.for_request(environ, view, body, limit) if limit == incoming.body_limit(view) else None
        if trimmer:
            limit = stated
        elif stated > limit:
            environ[incoming.BODY_UNREAD] = True
            return
        size, more = 0, True
        while more and size <= limit:
            try:
                async with asyncio.timeout(settings.current().client_timeout_seconds):
                    message = await receive()
            except TimeoutError:
                raise Malformed.about("", "incomplete", incoming.STOPPED_ARRIVING) from None
            if message["type"] != "http.request":
                raise Malformed.about("", "incomplete", incoming.ENDED_EARLY)
            size += (trimmer or body).write(message["body"])
            grow_to(body.tell())
            more = message["more_body"]
        if size < stated:
            raise Malformed.about("", "incomplete", incoming.ENDED_EARLY)
        size = trimmer.finish() if trimmer else size
        body.seek(0)
        environ.pop("HTTP_TRANSFER_ENCODING", None)
        environ.update({"wsgi.input": body, "CONTENT_LENGTH": str(size)})

    async def _body_limit(self, environ: dict[str, Any], view: Callable | None) -> int:
        """A stranger may send one attachment's worth to a page that needs a sign-in, but not a whole import."""
        limits = settings.current()
        limit, modest = incoming.body_limit(view), (limits.max_body_mb + limits.max_attachment_mb) * MEGABYTE
        may_be_large = limit > modest and int(environ.get("CONTENT_LENGTH", limit)) > modest
        needs_sign_in = view and view.__module__.startswith("webapp.pages") and not getattr(view, "is_public", False)
        if not (may_be_large and needs_sign_in):
            return limit
        known = await self._pools["reading"].run(partial(self._is_signed_in, environ))
        return limit if known else modest

    def _is_signed_in(self, environ: dict[str, Any]) -> bool:
        drop_if_lost()
        with self._app.request_context(dict(environ)):
            return is_signed_in()


class _Answer:
    """One call of the WSGI application. Its steps may run on different threads, but share Flask's context."""

    def __init__(self, app: Flask, environ: dict[str, Any], pool: ThreadPool) -> None:
        self._app, self._environ, self._pool = app, environ, pool
        self._context = Context()
        self._start: Message = {}
        self._result: Iterable[bytes] = ()
        self._pieces: Iterator[bytes] = iter(())
        self._more = True

    async def send(self, receive: Receive, send: Send, later: ThreadPool) -> None:
        """Pieces after the first are made on the `later` threads.

        If this ends before the last piece, Granian drops the connection, so a cut answer never looks whole.
        """
        piece = await self._on_a_thread(self._begin)
        await send(self._start)
        if not self._more:
            await send({"type": "http.response.body", "body": piece})
            return
        self._pool = later
        gone = asyncio.ensure_future(_until_gone(receive))
        try:
            while not gone.done():
                async with asyncio.timeout(settings.current().client_timeout_seconds):
                    await send({"type": "http.response.body", "body": piece, "more_body": self._more})
                if not self._more:
                    return
                piece = await self._on_a_thread(self._next_piece)
        except TimeoutError:
            return
        finally:
            gone.cancel()
            if self._more:
                await self._on_a_thread(self._close)

    def _on_a_thread(self, step: Callable[[], Any]) -> Awaitable[Any]:
        return self._pool.run(partial(self._context.run, step))

    def _begin(self) -> bytes:
        self._result = self._app(self._environ, self._start_response)
        if type(self._result) is list:
            self._more = False
            return b"".join(self._result)
        self._pieces = iter(self._result)
        return self._next_piece()

    def _start_response(self, status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
        encoded = [(name.encode("latin-1"), value.encode()) for name, value in headers]
        self._start = {"type": "http.response.start", "status": int(status[:3]), "headers": encoded}

    def _next_piece(self) -> bytes:
        drop_if_lost()
        piece = bytearray()
        for chunk in self._pieces:
            piece += chunk
            if len(piece) >= PIECE_BYTES:
                break
        else:
            self._close()
        return bytes(piece)

    def _close(self) -> None:
        self._more = False
        if close := getattr(self._result, "close", None):
            close()


async def _until_gone(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


def _environ(scope: Message) -> dict[str, Any]:
    """The request as PEP 3333 describes it, with no body yet."""
    environ: dict[str, Any] = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.input": BytesIO(),
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for raw_name, raw_value in scope["headers"]:
        name, value = raw_name.decode("latin-1").upper().replace("-", "_"), raw_value.decode("latin-1")
        if raw_name in (b"content-type", b"content-length"):
            environ[name] = value
        elif (key := f"HTTP_{name}") in environ:
            environ[key] += ("; " if name == "COOKIE" else ",") + value
        else:
            environ[key] = value
    return environ
