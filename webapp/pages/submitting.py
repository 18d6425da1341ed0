"""What plain forms share: a service's refusal shown by the field concerned, or flashed after a button."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from flask import flash, redirect, render_template
from flask.typing import ResponseReturnValue
from flask_wtf import FlaskForm
from wtforms import SelectChoice, SelectField, StringField
from wtforms.widgets import PasswordInput, TextArea

from webapp.errors import Conflict, FieldkeepError, Forbidden, Invalid, TooFrequent, Unauthenticated
from webapp.pages.current import actor
from webapp.phrases import listing
from webapp.services.actor import Permission
from webapp.services.lookup import spaces_of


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
    refusal_status = 422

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
