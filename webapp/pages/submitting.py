"""What plain forms share: a service's refusal shown by the field concerned, or flashed after a button."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any

from flask import flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_wtf import FlaskForm
from wtforms import BooleanField, Field, SelectChoice, SelectField, StringField
from wtforms.widgets import PasswordInput, TextArea

from webapp.errors import Conflict, FieldkeepError, Forbidden, Invalid, TooFrequent, Unauthenticated
from webapp.pages.current import actor
from webapp.phrases import listing, quoted
from webapp.services.actor import Permission
from webapp.services.lookup import spaces_of
from webapp.services.structure.read_modify_write import change_settings


class Line(StringField):
    """Text that is empty, never None, when nothing was sent."""

    data: str

    def process_data(self, value: Any) -> None:
        self.data = value or ""


class Lines(Line):
    widget = TextArea()


class Password(Line):
    widget = PasswordInput()


class Form(FlaskForm):
    """It never saves over a change that was made after it was drawn: it shows that change, and asks again."""

    refusal_status = 422
    was_overtaken = False

    @property
    def drawn_from(self) -> str:
        """A fingerprint of each stored value. `parts/forms.html` sends these back with the form."""
        return " ".join(f"{field.name}:{_fingerprint(field.object_data)}" for field in self._stored_fields())

    def validate(self, extra_validators: Any = None) -> bool:
        seen = dict(each.partition(":")[::2] for each in request.form.get("drawn_from", "").split())
        overtaken = []
        for field in self._stored_fields():
            stored, sent = _fingerprint(field.object_data), _fingerprint(field.data)
            if field.name in seen and stored not in (seen[field.name], sent):
                overtaken.append((field, sent != seen[field.name]))
        is_valid = bool(super().validate(extra_validators))
        for field, is_edited in overtaken:
            self._show_change(field, is_edited=is_edited)
        return is_valid and not overtaken

    def _stored_fields(self) -> Iterator[Field]:
        return (field for field in self if field.name != "csrf_token" and not isinstance(field, Password))

    def _show_change(self, field: Field, *, is_edited: bool) -> None:
        self.was_overtaken, self.refusal_status = True, Conflict.status
        if is_edited:
            now = _in_words(field)
            message = f"This was changed to {now} after you opened the page. Save again to replace that with yours."
        else:
            field.raw_data, field.data = None, field.object_data
            message = (
                "This was changed after you opened the page, and now shows that change. Check it, then save again."
            )
        field.errors = [message]

    def refuse(self, error: FieldkeepError) -> None:
        self.refusal_status = error.status
        for name, message in [(each.field, each.message) for each in error.problems] or [("", error.message)]:
            if name in self:
                self[name].errors = [*self[name].errors, message]
            else:
                self.form_errors.append(message)

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        try:
            yield
        except (Invalid, Conflict, Unauthenticated, TooFrequent) as error:
            self.refuse(error)

    def page(self, template: str, **context: Any) -> ResponseReturnValue:
        return render_template(template, form=self, **context), self.refusal_status if self.errors else 200


def edits_settings(view: Callable[..., ResponseReturnValue]) -> Callable[..., ResponseReturnValue]:
    """Decorates a view that fills a `Form` from what is stored. A post reads, checks and saves in one transaction."""

    @wraps(view)
    def in_one_step(**arguments: Any) -> ResponseReturnValue:
        return change_settings(lambda: view(**arguments)) if request.method == "POST" else view(**arguments)

    return in_one_step


def _entries(value: Any) -> list[str]:
    """A value in one form, whether it comes from the database or from a browser, which rewrites line ends."""
    several = value if isinstance(value, list | tuple | set | frozenset) else [value]
    return sorted("\n".join(str(each).strip().splitlines()) for each in several if each)


def _fingerprint(value: Any) -> str:
    return hashlib.sha256(ascii(_entries(value)).encode()).hexdigest()[:12]


def _in_words(field: Field) -> str:
    if isinstance(field, BooleanField):
        return quoted("Yes" if field.object_data else "No")
    labels = {str(each.value): each.label for each in getattr(field, "choices", None) or ()}
    entries = _entries(field.object_data) or [each for each in [str(field.object_data)] if each in labels]
    return listing(quoted(labels.get(each, each), 200) for each in entries) or "nothing"


def choices(labels: Mapping[Any, str]) -> list[SelectChoice]:
    return [SelectChoice(str(value), label) for value, label in labels.items()]


def offer_spaces(field: SelectField, *permissions: Permission) -> None:
    """Fill a menu with the spaces in which the reader has these permissions; with none, refuse the page."""
    mine = spaces_of(actor())
    allowed = [space for space in mine if all(actor().can(each, space) for each in permissions)]
    if not allowed:
        raise Forbidden(f"Your role may not {listing(each.wording for each in permissions)}.")
    field.choices = choices({space.number: space.name for space in allowed})
    field.data = field.data or allowed[0].number


@contextmanager
def flashing(success: str) -> Iterator[None]:
    """For a button with no form around it: say that it worked, or why it was refused."""
    try:
        yield
    except (Invalid, Conflict) as error:
        flash(error.message, "error")
    else:
        flash(success)


def done(message: str, address: str) -> ResponseReturnValue:
    flash(message)
    return redirect(address, 303)
