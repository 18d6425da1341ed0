"""Who is looking at a page. Every page needs a sign-in unless it is marked `public`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from flask import Flask, current_app, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user

from webapp.services.actor import Actor, load_actor

_View = TypeVar("_View", bound=Callable)


@dataclass
class SignedIn(UserMixin):
    id: str
    actor: Actor


def actor() -> Actor:
    return current_user.actor


def public(view: _View) -> _View:
    view.is_public = True  # type: ignore[attr-defined]
    return view


def set_up(app: Flask) -> None:
    LoginManager(app).user_loader(_load)
    app.before_request(_require_sign_in)
    app.jinja_env.globals["actor"] = actor


def _load(number: str) -> SignedIn | None:
    found = load_actor(int(number))
    return SignedIn(number, found) if found else None


def _require_sign_in() -> ResponseReturnValue | None:
    view = current_app.view_functions.get(request.endpoint or "")
    is_page = view is not None and view.__module__.startswith("webapp.pages")
    if is_page and not getattr(view, "is_public", False) and not current_user.is_authenticated:
        return redirect(url_for("signin.sign_in", next=request.full_path))
    return None
