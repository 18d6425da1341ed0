"""A real mail server on loopback."""

import socket
import ssl
from email import message_from_bytes, policy

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.servers import PATIENCE

USER, PASSWORD = "fieldkeep@example.com", "p@ss/word"


class _Controller(Controller):
    def _create_server(self):
        """On the mailbox's own socket. If that gave up its port first, another process could take it."""
        return self.loop.create_server(self._factory_invoker, sock=self.handler.socket, ssl=self.ssl_context)


class Mailbox:
    """Its port is reserved from the start, and refuses connections until `start`.

    It answers recipients with `refusals`, in turn, and then takes them.
    """

    def __init__(self, folder, scheme="smtp"):
        self.messages, self.recipients, self.refusals = [], [], []
        self.scheme, self.authority_file = scheme, folder / "authority.pem"
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self._controller = None

    @property
    def url(self):
        credentials = "" if self.scheme == "smtp" else "fieldkeep%40example.com:p%40ss%2Fword@"
        return f"{self.scheme}://{credentials}127.0.0.1:{self.port}"

    def start(self):
        options = {}
        if self.scheme != "smtp":
            authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert("127.0.0.1").configure_cert(context)
            authority.cert_pem.write_to_path(self.authority_file)
            options = {"authenticator": self._check_password} | {
                "smtps": {"ssl_context": context, "auth_require_tls": False},
                "smtp+starttls": {"tls_context": context, "require_starttls": True, "auth_required": True},
            }[self.scheme]
        self._controller = _Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=PATIENCE, **options
        )
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
        self.socket.close()

    def _check_password(self, server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login.decode(), given.password.decode()) == (USER, PASSWORD), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.refusals:
            return self.refusals.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def text_of(message, subtype="plain"):
    return message.get_body((subtype,)).get_content().replace("\r\n", "\n")
