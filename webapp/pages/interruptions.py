"""What happens to a request whose sign-in has ended, or whose form has gone stale. What was typed is kept."""

from dataclasses import dataclass
from urllib.parse import parse_qsl, quote, urlencode

from flask import current_app, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from htmx_flask import request

from webapp import settings
from webapp.errors import Malformed, Unauthenticated
from webapp.pages.current import is_signed_in
from webapp.pages.errors import error_page
from webapp.pages.protection import sent_by_our_page

_NEVER_KEPT = ("csrf_token", "password", "current")
_ENDED = "Your sign-in has ended."


@dataclass(frozen=True)
class Unsent:
    """A post that was turned away, to be offered again. Only ever made from one of our own pages."""

    address: str
    query: str

    @property
    def values(self) -> list[tuple[str, str]]:
        return parse_qsl(self.query, keep_blank_values=True)


def require_sign_in() -> ResponseReturnValue | None:
    view = current_app.view_functions.get(request.endpoint or "")
    is_page = view is not None and view.__module__.startswith("webapp.pages")
    if not is_page or getattr(view, "is_public", False) or is_signed_in():
        return None
    if request.htmx:
        return error_page(Unauthenticated(_ENDED))
    if request.method != "POST":
        return redirect(url_for("signin.sign_in", next=None if _address() == "/" else _address()))
    if sent_by_our_page() and _is_modest():
        return render_template("access/sign_in_again.html", unsent=_unsent()), 401
    return redirect(url_for("signin.sign_in"), 303)


def stale_form(error: CSRFError) -> ResponseReturnValue:
    if request.htmx and is_signed_in():
        return error_page(Unauthenticated(_ENDED))
    if not request.htmx and sent_by_our_page():
        return offer_again(_unsent()), 400
    return error_page(Malformed("This form has expired, or came from another site. Reload its page and try again."))


def offer_again(unsent: Unsent) -> str:
    return render_template("access/send_again.html", unsent=unsent)


def _is_modest() -> bool:
    """Keeping a form means reading all of it, and a stranger must not make us take in a whole import's worth."""
    limits = settings.current()
    return 0 < (request.content_length or 0) <= (limits.max_body_mb + limits.max_attachment_mb) * settings.MEGABYTE


def _address() -> str:
    query = request.query_string.decode(errors="replace")
    return quote(request.path) + (f"?{query}" if query else "")


def _unsent() -> Unsent:
    return Unsent(
        _address(), urlencode([pair for pair in request.form.items(multi=True) if pair[0] not in _NEVER_KEPT])
    )
