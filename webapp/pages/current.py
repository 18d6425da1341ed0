"""Who is looking at a page. Every page needs a sign-in unless it is marked `public`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from flask import Flask, request, session
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from webapp import formats
from webapp.formats import Formats, formats_named
from webapp.pages import unsaved_typing
from webapp.pages.protection import full_address
from webapp.services.access import sign_ins
from webapp.services.access.sign_ins import Device
from webapp.services.actor import Actor
from webapp.services.mail.site import note_address

_View = TypeVar("_View", bound=Callable)

# Most browsers also claim to be those after them in these lists.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = {
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Android": "Android",
    "Windows": "Windows",
    "Mac": "Mac",
    "Linux": "Linux",
}


@dataclass
class SignedIn(UserMixin):
    id: str
    """The secret of the sign-in, which is all that the cookie holds of it."""
    actor: Actor


def actor() -> Actor:
    return current_user.actor


def is_signed_in() -> bool:
    return current_user.is_authenticated


def sign_in_secret() -> str:
    return current_user.id


def device() -> Device:
    agent = request.headers.get("User-Agent", "")
    names = (next((name for mark, name in known.items() if mark in agent), "") for known in (_BROWSERS, _SYSTEMS))
    return Device(request.remote_addr or "", " on ".join(filter(None, names)))


def browser_formats() -> Formats:
    return formats_named(request.accept_languages.best or "")


def begin_sign_in(secret: str) -> None:
    end_sign_in()
    session.permanent = True
    if user := _load(secret):
        login_user(user)
        note_address(user.actor, full_address(""))
        unsaved_typing.note_typist(user.actor.id)


def end_sign_in() -> None:
    if is_signed_in():
        sign_ins.sign_out(sign_in_secret())
    logout_user()


def public(view: _View) -> _View:
    view.is_public = True  # type: ignore[attr-defined]
    return view


def set_up(app: Flask) -> None:
    # Its context processor would look the user up for every template, even the page that says the database is down.
    manager = LoginManager(app, add_context_processor=False)
    manager.session_protection = None
    manager.user_loader(_load)
    app.jinja_env.globals.update(actor=actor, typist=unsaved_typing.typist, form_name=unsaved_typing.form_name)
    app.teardown_request(_forget_formats)


def _load(secret: str) -> SignedIn | None:
    found = sign_ins.signed_in_actor(secret)
    if found is None:
        return None
    if not found.formats.name:
        found = replace(found, formats=browser_formats())
    formats.of_page.set(found.formats)
    return SignedIn(secret, found)


def _forget_formats(error: BaseException | None) -> None:
    """The thread goes on to serve someone else."""
    formats.of_page.set(formats.PLAIN_FORMATS)
