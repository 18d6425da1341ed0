"""Why a field cannot take a value, or cannot go without one. Writes and checks of stored values share these."""

from typing import Any

from webapp.errors import Unfit
from webapp.fields import PLAIN, Field
from webapp.phrases import listing, quoted
from webapp.schema.conditions import FieldState, premise
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of

HIDDEN_MISFIT = "Something that your role may not see does not fit. Ask an administrator."


def why_locked(field: Field, state: FieldState, role: str, *, creating: bool) -> Unfit | None:
    """Why this writer cannot give the field a value, if they cannot."""
    if field.disabled:
        return Unfit("disabled", "This field is disabled and takes no new value.")
    if field.settings and calculation_of(field):
        return Unfit("readonly", "This field is calculated, and cannot be set.")
    if field.readonly or state.readonly:
        return Unfit("readonly", "This field is read-only." if field.readonly else "Other answers make this read-only.")
    if field.final and not creating:
        return Unfit("final", "This is set when an item is created, and cannot be changed.")
    if not field.is_editable_by(role):
        return Unfit("forbidden", "Your role may not change this field.")
    return None


def check_offered(field: Field, state: FieldState, entries: list[Any]) -> None:
    if state.options is None:
        return
    for entry in entries:
        if entry not in state.options:
            titles = listing((quoted(each.title) for each in field.options if each.key in state.options), "or")
            advice = f"Choose {titles}." if titles else "Leave this empty."
            shown = quoted(field.type.show(field, entry, PLAIN))
            raise Unfit("option_not_offered", f"{shown} does not go with the other answers. {advice}")


def required_refusal() -> Unfit:
    return Unfit("required", "This is required. Fill it in.")


def hidden_refusal(field: Field, definition: Definition) -> Unfit:
    premises = listing((premise(each, definition) for each in field.when if each.visible), "or")
    return Unfit("hidden", f"This field applies only when {premises}. Leave it empty.")
