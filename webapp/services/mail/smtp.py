"""Talking to the mail server, within a time limit, and saying in plain words what went wrong."""

import smtplib
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.message import EmailMessage
from urllib.parse import unquote, urlsplit

from webapp import settings
from webapp.services.mail.composing import sender

TIMEOUT_SECONDS = 60
"""For connecting and signing in, and again for each message."""
_SERVICE_CLOSING = 421
_NEEDS_SIGN_IN = 530


class ServerFault(Exception):
    """No message could be sent just now."""


class Refusal(Exception):
    """The server will not take this message."""

    def __init__(self, reason: str, *, is_final: bool) -> None:
        super().__init__(reason)
        self.is_final = is_final


class Connection:
    """Opened by its first use, and then kept for further messages."""

    def __init__(self) -> None:
        self._client: smtplib.SMTP | None = None
        self._socket: socket.socket | None = None

    def open(self) -> smtplib.SMTP:
        if self._client is None:
            with self._explaining():
                self._client = self._connect()
        return self._client

    def send(self, message: EmailMessage) -> None:
        client = self.open()
        with self._explaining():
            try:
                client.send_message(message)
            except smtplib.SMTPRecipientsRefused as error:
                raise _refusal(*next(iter(error.recipients.values()))) from None
            except smtplib.SMTPDataError as error:
                raise _refusal(error.smtp_code, error.smtp_error) from None
            except smtplib.SMTPNotSupportedError:
                raise Refusal("The mail server takes only addresses in plain ASCII.", is_final=True) from None

    def close(self) -> None:
        if self._client:
            with suppress(OSError):
                self._client.putcmd("quit")  # Its answer would change nothing, and is not waited for.
            self._client.close()
        if self._socket:
            self._socket.close()

    def _connect(self) -> smtplib.SMTP:
        url = urlsplit(settings.current().smtp_url)
        host, port = url.hostname or "", url.port or settings.SMTP_PORTS[url.scheme]
        self._socket = socket.create_connection((host, port), TIMEOUT_SECONDS)
        channel = self._socket.dup()
        if url.scheme == "smtps":
            channel = ssl.create_default_context().wrap_socket(channel, server_hostname=host)
        client = _ClientOn(channel, host, port)
        if url.scheme == "smtp+starttls":
            client.starttls(context=ssl.create_default_context())
        if url.username:
            client.login(unquote(url.username), unquote(url.password or ""))
        return client

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """A socket's time-out starts again with each byte, so a server that drips has to be cut off from outside."""
        late = threading.Event()

        def cut_off() -> None:
            late.set()
            with suppress(OSError):
                if self._socket:
                    self._socket.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(TIMEOUT_SECONDS, cut_off)
        timer.daemon = True
        timer.start()
        try:
            yield
        except (OSError, UnicodeError) as error:
            raise ServerFault(_reason(TimeoutError() if late.is_set() else error)) from None
        finally:
            timer.cancel()


class _ClientOn(smtplib.SMTP):
    """A client on a socket that is already open, so that the timer can reach it even before the server's greeting."""

    def __init__(self, channel: socket.socket, host: str, port: int) -> None:
        self._channel = channel
        super().__init__(host, port, local_hostname=sender().domain)

    def _get_socket(self, host: str, port: int, timeout: float) -> socket.socket:
        return self._channel


def _refusal(code: int, text: bytes | str) -> Exception:
    if code in (_SERVICE_CLOSING, _NEEDS_SIGN_IN):
        return smtplib.SMTPResponseException(code, text)
    return Refusal(f"The mail server refused this message: {_answer(code, text)}", is_final=code >= 500)


def _answer(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return " ".join([str(code), *words[:300].replace("\0", "").split()])


def _reason(error: Exception) -> str:
    match error:
        case smtplib.SMTPAuthenticationError():
            return "The mail server does not accept the user name or the password."
        case smtplib.SMTPSenderRefused() if error.smtp_code != _NEEDS_SIGN_IN:
            return f"The mail server does not accept the sender: {_answer(error.smtp_code, error.smtp_error)}"
        case smtplib.SMTPResponseException():
            return f"The mail server answered: {_answer(error.smtp_code, error.smtp_error)}"
        case smtplib.SMTPNotSupportedError():
            return f"The mail server lacks something that FIELDKEEP_SMTP_URL asks for: {error}"
        case ssl.SSLCertVerificationError():
            return f"The mail server’s certificate is not trusted: {error.verify_message}"
        case ssl.SSLError():
            return "An encrypted connection could not be made. Port 465 takes smtps://, and 587 smtp+starttls://."
        case socket.gaierror() | UnicodeError():
            return "The mail server’s name could not be found."
        case _ if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
            return "The mail server took too long to answer."
    return f"The connection to the mail server failed: {getattr(error, 'strerror', None) or error}"
