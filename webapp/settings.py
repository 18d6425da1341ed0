"""Settings. Each comes from the environment variable `FIELDKEEP_` + its name in capitals."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from webapp.errors import Malformed
from webapp.phrases import quoted

MEGABYTE = 1024 * 1024
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


@dataclass(frozen=True)
class Settings:
    data: Path = Path("data")
    database_url: str = ""
    public_url: str = ""
    trusted_proxies: int = 0
    max_fields: int = 200
    strict_max_fields: int = 50
    strict_max_schemas: int = 100
    max_body_mb: int = 4
    max_attachment_mb: int = 25
    max_import_mb: int = 500
    max_waiting_mb: int = 2000
    sign_in_attempts: int = 10
    public_form_submissions: int = 20
    webhooks_allow_private: bool = False
    client_timeout_seconds: int = 60
    oidc_issuer: str = ""
    oidc_client_id: str = ""
    oidc_client_secret: str = field(default="", repr=False)
    oidc_domains: str = ""
    oidc_role: str = "member"
    passwords: bool = True
    smtp_url: str = field(default="", repr=False)
    mail_from: str = ""

    def __post_init__(self) -> None:
        if not 1 <= self.client_timeout_seconds <= 86_400:
            raise Malformed("FIELDKEEP_CLIENT_TIMEOUT_SECONDS must be from 1 to 86400.")
        if self.public_url and not re.fullmatch(r"https?://[^/?#@\s]+/?", self.public_url):
            example = "an address with no path, such as https://fieldkeep.example.com"
            raise Malformed(f"FIELDKEEP_PUBLIC_URL must be {example}, not {quoted(self.public_url)}.")
        self._check_sign_on()
        self._check_mail()

    def _check_mail(self) -> None:
        if bool(self.smtp_url) != bool(self.mail_from):
            raise Malformed("Email needs both FIELDKEEP_SMTP_URL and FIELDKEEP_MAIL_FROM.")
        if self.smtp_url and not _is_smtp_url(self.smtp_url):
            # The value is not repeated, as it may hold a password.
            raise Malformed(
                "FIELDKEEP_SMTP_URL must look like smtp+starttls://USER:PASSWORD@HOST:587, or start with smtps:// or "
                "smtp://. The user and the password must be ASCII, with signs such as / and # percent-encoded."
            )
        is_address = re.fullmatch(r"[\w+.-]+@[\w-]+(\.[\w-]+)*", parseaddr(self.mail_from)[1], re.ASCII)
        if self.mail_from and not (is_address and self.mail_from.isprintable()):
            example = "an address, such as Fieldkeep <fieldkeep@example.com>"
            raise Malformed(f"FIELDKEEP_MAIL_FROM must be {example}, not {quoted(self.mail_from)}.")

    def _check_sign_on(self) -> None:
        needed = (self.oidc_issuer, self.oidc_client_id, self.oidc_client_secret)
        if any(needed) and not all(needed):
            raise Malformed(
                "Single sign-on needs all of FIELDKEEP_OIDC_ISSUER, FIELDKEEP_OIDC_CLIENT_ID "
                "and FIELDKEEP_OIDC_CLIENT_SECRET."
            )
        if self.oidc_issuer and not is_private_channel(self.oidc_issuer):
            raise Malformed(f"FIELDKEEP_OIDC_ISSUER must start with https://, not {quoted(self.oidc_issuer)}.")
        if not (self.passwords or self.oidc_issuer):
            raise Malformed("With FIELDKEEP_PASSWORDS off, nobody could sign in. Set up single sign-on first.")

    @property
    def sign_on_issuer(self) -> str:
        return self.oidc_issuer.rstrip("/")

    @property
    def sign_on_domains(self) -> list[str]:
        return re.findall(r"[^\s,@]+", self.oidc_domains.lower())

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        given = {}
        for setting in fields(cls):
            variable = f"FIELDKEEP_{setting.name.upper()}"
            if text := environment.get(variable, "").strip():
                given[setting.name] = _convert(variable, text, setting.type)
        return cls(**given)


def is_private_channel(address: str) -> bool:
    """Whether secrets may be sent to this address: it uses HTTPS, or is on this machine."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    is_local = parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1")
    return is_local or (parts.scheme == "https" and bool(parts.hostname))


def _is_smtp_url(text: str) -> bool:
    try:
        url = urlsplit(text)
        has_server = url.scheme in SMTP_PORTS and bool(url.hostname) and url.port != 0
    except ValueError:
        return False
    has_more = url.path.strip("/") or url.query or url.fragment
    return has_server and not has_more and unquote(url.netloc.rpartition("@")[0]).isascii()


def _convert(variable: str, text: str, kind: Any) -> Any:
    if kind is bool:
        if text.lower() not in ("1", "true", "yes", "0", "false", "no"):
            raise Malformed(f"{variable} must be true or false, not {quoted(text)}.")
        return text.lower() in ("1", "true", "yes")
    if kind is int and not text.isdecimal():
        raise Malformed(f"{variable} must be a whole number, not {quoted(text)}.")
    return Path(text).expanduser() if kind is Path else kind(text)


_current = Settings()


def current() -> Settings:
    return _current


def use(settings: Settings) -> None:
    global _current
    _current = settings
