"""Posting to an address that a user chose, without lending them the server's place in its network.

A name is looked up once, every address that it has is judged, and the connection goes to one of those very addresses.
Redirects and proxies are not followed.
"""

import socket
import ssl
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from http.client import HTTPConnection, HTTPException
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address
from urllib.parse import quote, urlsplit

from webapp import settings
from webapp.errors import Unfit

TIMEOUT_SECONDS = 10
MAX_URL_LENGTH = 2000
ANSWER_BYTES = 500

_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")


@dataclass(frozen=True)
class Target:
    secure: bool
    host: str
    port: int
    path: str


@dataclass(frozen=True)
class Answer:
    status: int | None
    """None where no answer came."""
    text: str
    """The start of its body, or why there was none."""
    retry_after: float = 0
    """The seconds for which the receiver asks to be left alone."""

    @property
    def accepted(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


def read_target(url: str) -> Target:
    """Refuses what can be told without a look-up. What a name leads to is judged at each delivery."""
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise _not_an_address() from None
    if parts.scheme not in ("http", "https") or not host or port == 0 or " " in url or not url.isprintable():
        raise _not_an_address()
    if len(url) > MAX_URL_LENGTH:
        raise Unfit("max_length", f"Use an address of at most {MAX_URL_LENGTH:,} characters.")
    if parts.username is not None:
        raise Unfit("credentials", "Leave the user name and password out of the address. Deliveries are signed.")
    if address := _spelt_out(host):
        _require_allowed(address)
    path = quote((parts.path or "/") + (f"?{parts.query}" if parts.query else ""), safe="%/?:@!$&'()*+,;=[]")
    secure = parts.scheme == "https"
    return Target(secure, host, port or (443 if secure else 80), path)


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast
    inner = IPv4Address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
    return is_public(inner) if inner else address in _GLOBAL_UNICAST and address.is_global


def post(url: str, body: bytes, headers: Mapping[str, str]) -> Answer:
    try:
        target = read_target(url)
        with closing(_connect(target)) as connection:
            return _within_time(connection, target, body, headers)
    except Unfit as refusal:
        return Answer(None, refusal.message)
    except socket.gaierror:
        return Answer(None, "The host name could not be found.")
    except ssl.SSLCertVerificationError as error:
        return Answer(None, f"Its certificate is not trusted: {error.verify_message}")
    except TimeoutError:
        return Answer(None, f"There was no answer within {TIMEOUT_SECONDS} seconds.")
    except OSError as error:
        return Answer(None, f"The connection failed: {error.strerror or error}.")
    except (HTTPException, ValueError):
        return Answer(None, "The answer was not HTTP.")


def _not_an_address() -> Unfit:
    return Unfit("url", "Enter a web address that starts with https:// or http://.")


def _spelt_out(host: str) -> IPv4Address | IPv6Address | None:
    if f".{host.rstrip('.')}".endswith(".localhost"):
        return IPv4Address("127.0.0.1")
    with suppress(OSError, ValueError):
        # inet_aton also reads the old forms, such as 127.1 and 0x7f000001.
        return ip_address(host if ":" in host else socket.inet_aton(host))
    return None


def _require_allowed(address: IPv4Address | IPv6Address) -> None:
    if not (is_public(address) or settings.current().webhooks_allow_private):
        advice = "Whoever runs this server can allow that with FIELDKEEP_WEBHOOKS_ALLOW_PRIVATE."
        raise Unfit("private", f"This address leads to a private network or to the server itself. {advice}")


def _connect(target: Target) -> socket.socket:
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    *others, last = addresses = [str(each[4][0]) for each in found]
    for address in addresses:
        _require_allowed(ip_address(address))
    for address in others[:2]:
        with suppress(OSError):
            return socket.create_connection((address, target.port), TIMEOUT_SECONDS / 3)
    return socket.create_connection((last, target.port), TIMEOUT_SECONDS)


def _within_time(connection: socket.socket, target: Target, body: bytes, headers: Mapping[str, str]) -> Answer:
    """A socket's time-out starts again with each byte, so an answer that drips in has to be cut off from outside."""
    late = threading.Event()

    def cut_off() -> None:
        late.set()
        with suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)

    timer = threading.Timer(TIMEOUT_SECONDS, cut_off)
    timer.daemon = True
    timer.start()
    try:
        connection.settimeout(TIMEOUT_SECONDS)
        return _exchange(connection.dup(), target, body, headers)
    finally:
        timer.cancel()
        if late.is_set():
            raise TimeoutError


def _exchange(connection: socket.socket, target: Target, body: bytes, headers: Mapping[str, str]) -> Answer:
    with closing(HTTPConnection(target.host, target.port)) as http:
        http.sock = connection
        if target.secure:
            http.default_port = 443
            http.sock = _tls().wrap_socket(connection, server_hostname=target.host)
        http.request("POST", target.path, body, dict(headers))
        with http.getresponse() as response:
            text = response.read(ANSWER_BYTES).decode(errors="replace").replace("\0", "")
            return Answer(response.status, text, _seconds_until(response.headers.get("Retry-After", "").strip()))


def _seconds_until(retry_after: str) -> float:
    """The header holds seconds or a date. Anything else is ignored."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
