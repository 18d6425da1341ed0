"""Passwords, and the random secrets behind tokens, sign-ins and one-time links. None is stored as it is."""

import hashlib
import secrets
import unicodedata
from datetime import UTC, datetime, timedelta

from werkzeug.security import check_password_hash, generate_password_hash

from webapp.errors import Problem

MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 1000


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    # A secret is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def expiry(lifetime: timedelta) -> str:
    """The end of a lifetime that starts now, as times are stored."""
    return (datetime.now(UTC) + lifetime).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def password_problems(password: str) -> list[Problem]:
    if len(password) < MIN_PASSWORD_LENGTH:
        return [Problem("password", "min_length", f"Use a password of at least {MIN_PASSWORD_LENGTH} characters.")]
    if len(password) > MAX_PASSWORD_LENGTH:
        return [Problem("password", "max_length", f"Use a password of at most {MAX_PASSWORD_LENGTH:,} characters.")]
    return []


def hash_password(password: str) -> str:
    """Slow on purpose, so call it outside a transaction."""
    return generate_password_hash(_normal(password))


def password_matches(password_hash: str, password: str) -> bool:
    if not password_hash:
        # Take as long as a real check, so that the wait does not tell who has an account.
        hash_password(password)
        return False
    return check_password_hash(password_hash, _normal(password))


def _normal(password: str) -> str:
    # Keyboards differ in how they spell an accented letter.
    return unicodedata.normalize("NFKC", password[: MAX_PASSWORD_LENGTH + 1]).encode(errors="replace").decode()
