"""What makes the app safe on the internet: its headers, its cookie, and which addresses count as its own."""

from flask import Flask, Request, Response, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin

from webapp import settings
from webapp.incoming import over_https
from webapp.services.access.sign_ins import LIFETIME

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # One-time links carry their secret in the address.
    "Referrer-Policy": "same-origin",
    # Back asks again, so it shows what reload would, and nothing after signing out.
    "Cache-Control": "no-store",
}


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return over_https()

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        # A program sends no cookie, and making the signer would be a tenth of what its request costs.
        return super().open_session(app, request) if "HTTP_COOKIE" in request.environ else self.session_class()

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        if session or session.modified:
            super().save_session(app, session, response)


def set_up(app: Flask) -> None:
    app.config.update(
        SESSION_COOKIE_NAME="fieldkeep",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=LIFETIME,
        # A form that stood open over lunch must still save. Its token lasts as long as the cookie.
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.session_interface = _Cookies()
    app.after_request(_add_headers)


def full_address(path: str) -> str:
    """The address to hand to somebody else."""
    return (settings.current().public_url or request.host_url).rstrip("/") + path


def sent_by_our_page() -> bool:
    """Whether the browser vouches that this post came from one of our own pages."""
    origin = request.headers.get("Origin")
    return origin in (full_address(""), request.host_url.rstrip("/"))


def local_path(address: str | None) -> str | None:
    """The address, if it cannot lead to another site."""
    # Browsers read a backslash as a slash, and drop tabs and line breaks.
    if address and address.isprintable() and address.startswith("/") and address[1:2] not in ("/", "\\"):
        return address
    return None


def _add_headers(response: Response) -> Response:
    headers = response.headers
    own = {name.lower() for name, _ in headers}
    for name, value in _HEADERS.items():
        if name.lower() not in own:
            headers.add(name, value)
    if over_https():
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return response
