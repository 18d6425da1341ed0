"""Settings. Each comes from the environment variable `FIELDKEEP_` + its name in capitals."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from webapp.errors import Malformed
from webapp.phrases import quoted

MEGABYTE = 1024 * 1024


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
    sign_in_attempts: int = 10
    public_form_submissions: int = 20
    webhooks_allow_private: bool = False
    client_timeout_seconds: int = 60

    def __post_init__(self) -> None:
        if not 1 <= self.client_timeout_seconds <= 86_400:
            raise Malformed("FIELDKEEP_CLIENT_TIMEOUT_SECONDS must be from 1 to 86400.")
        if self.public_url and not re.fullmatch(r"https?://[^/?#@\s]+/?", self.public_url):
            example = "an address with no path, such as https://fieldkeep.example.com"
            raise Malformed(f"FIELDKEEP_PUBLIC_URL must be {example}, not {quoted(self.public_url)}.")

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        given = {}
        for setting in fields(cls):
            variable = f"FIELDKEEP_{setting.name.upper()}"
            if text := environment.get(variable, "").strip():
                given[setting.name] = _convert(variable, text, setting.type)
        return cls(**given)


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
