"""Serving with Granian. Worker processes answer requests; the process that watches them runs the background work."""

import errno
import gc
import multiprocessing
import os
import signal
import socket
import threading
from collections.abc import Callable
from typing import Any

from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from webapp import memory, settings
from webapp.errors import Unavailable
from webapp.services.hosting import housekeeping
from webapp.store.database import db, keep_caches_small

STOP_SECONDS = 10
"""How long requests that are under way may take to finish."""


def free_address(host: str, port: int) -> tuple[str, int]:
    """The IP address and port to serve on. Granian itself would share a port with another Granian, without a word."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM), key=lambda each: each[0])
        with socket.create_server(address[:2], family=family) as probe:
            return probe.getsockname()[:2]
    except UnicodeError:
        raise Unavailable(f"{host} is not a host name.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = f"Port {port} is already in use. Stop the program that has it, or choose another with --port."
            raise Unavailable(message) from None
        raise Unavailable(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def serve(address: str, port: int, workers: int, on_ready: Callable[[], None]) -> None:
    """Serves until SIGINT or SIGTERM. The install must be open."""
    memory.share_between_threads()
    keep_caches_small()
    db.close()  # A connection must not cross a fork.
    gc.freeze()  # A collection in a worker would otherwise copy every page that it shares with this process.
    server = _Server(
        "webapp.server:load_worker",
        factory=True,
        interface=Interfaces.ASGINL,
        address=address,
        port=port,
        workers=workers,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=STOP_SECONDS,
        log_level=LogLevels.error,
    )
    server.on_ready = on_ready
    server.serve()


def load_worker() -> Any:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_DFL)  # The handlers that a fork inherits would swallow an early signal.
    from webapp.app import create_app  # Only the workers spend memory on the web framework.
    from webapp.gateway import Gateway

    memory.share_between_threads()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    app = create_app()
    keep_caches_small()
    db.close()
    gc.freeze()  # What is loaded by now stays, so no collection need look at it again.
    housekeeping.start_in_worker()
    return Gateway(app)


def _exit_with_parent() -> None:
    """A worker whose parent was killed would keep the port, with nobody to run its jobs."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class _Server(Granian):  # type: ignore[misc, valid-type]
    on_ready: Callable[[], None]
    _shd: Any
    _ssp: Any

    def startup(self, *arguments: Any) -> None:
        on_hangup = signal.getsignal(signal.SIGHUP) if hasattr(signal, "SIGHUP") else None
        super().startup(*arguments)
        if on_hangup is not None:
            # Granian takes it as a call to reload, and so would outlive its terminal.
            signal.signal(signal.SIGHUP, on_hangup)
        # From here on this process has threads and connections, so a worker's replacement cannot be a fork of it.
        multiprocessing.set_start_method("spawn", force=True)
        stopping = threading.Event()
        self.on_shutdown(stopping.set)
        while not self.main_loop_interrupt.wait(0.02):
            if self._is_listening():
                self.on_ready()
                housekeeping.start(stopping)
                return

    def _init_shared_socket(self) -> None:
        """Has Linux close a connection whose client has stopped reading, which Granian would keep for ever."""
        super()._init_shared_socket()
        if self._shd is None and hasattr(socket, "TCP_USER_TIMEOUT"):
            # On Linux each worker would open a socket of its own. They share this one, as they do on other systems.
            self._shd, self._ssp = self._ssp.build(), None
            self._sfd = self._shd.get_fd()
            self._sso = socket.socket(fileno=self._sfd)
            self._sso.set_inheritable(True)
            milliseconds = settings.current().client_timeout_seconds * 1000
            self._sso.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)

    def _is_listening(self) -> bool:
        try:
            socket.create_connection((reachable(self.bind_addr), self.bind_port), timeout=1).close()
        except OSError:
            return False
        return True


def reachable(address: str) -> str:
    """Where this machine reaches a server that listens on the address."""
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
