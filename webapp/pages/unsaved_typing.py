"""Telling a browser whose unsaved typing it may bring back, so that none is left for the next person who uses it."""

import hashlib

from flask import session


def typist() -> str:
    """A mark that outlasts an expired sign-in, and changes on signing out or when someone else signs in."""
    return _digest(session.get("csrf_token"), session.get("typist"))


def form_name(revision: int | None) -> str:
    """Without JavaScript, Back puts typing into a form only if the form still has the same name.

    The name changes with the item's revision, so old text is never laid over a colleague's, and after `forget`.
    """
    return f"form-{_digest(typist(), revision, session.get('forms_sent'))}"


def note_typist(user_id: str | None) -> None:
    session["typist"] = user_id


def forget() -> None:
    session["forms_sent"] = session.get("forms_sent", 0) + 1


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]
