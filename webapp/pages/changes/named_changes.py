"""The changes in a field's menu: merge options, split, join, and turn text or a unit into something else."""

import hashlib
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid, Unfit
from webapp.fields import PLAIN, TYPES, Field
from webapp.pages.changes.unit_choice import read_factor
from webapp.pages.current import actor
from webapp.schema import named_changes as field_edits
from webapp.schema.named_changes import Reshaped, Spellings
from webapp.schema.units import CONVERT
from webapp.services.actor import Permission
from webapp.services.changes import named_changes
from webapp.services.design import working_copies
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.crossings import read_written
from webapp.store.entities import Worktype

blueprint = Blueprint("named_changes", __name__)

MOST_OPTIONS = 200
EXAMPLES = 6
SAMPLED = 500
"""How many of the commonest values are tried, to say which way of reading suits them."""
READINGS = {
    "number.point": "A number, written like $1,250.50",
    "number.comma": "A number, written like 1.250,50 €",
    "integer.point": "A whole number, written like 1,250",
    "date.day-first": "A date, written like 31/03/2025",
    "date.month-first": "A date, written like 03/31/2025",
}


@dataclass(frozen=True)
class Reading:
    value: str
    label: str
    fitting: int
    example: str


@dataclass(frozen=True)
class Asked:
    """What a change's form is drawn from, and how its answers are read."""

    copy: WorkingCopy
    field: Field

    @cached_property
    def in_use(self) -> Counter[str]:
        return named_changes.values_in_use(actor(), self.copy, self.field.id)

    @cached_property
    def groups(self) -> dict[str, Spellings]:
        """Returns the groups, each under a name that does not depend on their order."""
        found = field_edits.group_spellings(self.in_use)
        return {hashlib.sha256("".join(g.title.casefold().split()).encode()).hexdigest()[:16]: g for g in found}

    @property
    def others(self) -> list[Field]:
        """The fields that this one could be joined with."""
        fields = (each for each in self.copy.definition.fields if each.id != self.field.id)
        return [each for each in fields if "join" in named_changes.offered(self.copy, each.id)]

    @property
    def likely_mark(self) -> str:
        """The mark that the most values have."""
        common = self.in_use.most_common(SAMPLED)
        return max("-/,;: ", key=lambda mark: sum(items for text, items in common if mark in text))

    @property
    def readings(self) -> list[Reading]:
        found = []
        for value, label in READINGS.items():
            type_name, _, written = value.partition(".")
            target, fitting, example = Field("", "", "", TYPES[type_name]), 0, ""
            for text, items in self.in_use.most_common(SAMPLED):
                with suppress(Unfit):
                    shown = target.show(read_written(target, written, text, PLAIN))
                    fitting, example = fitting + items, example or (f"{text} → {shown}" if text != shown else "")
            found.append(Reading(value, label, fitting, example))
        return found

    @property
    def sampled(self) -> int:
        return sum(items for _, items in self.in_use.most_common(SAMPLED))

    @cached_property
    def worktypes(self) -> list[Worktype]:
        return named_changes.relatable_worktypes(actor(), self.copy)

    @property
    def may_make_worktype(self) -> bool:
        return named_changes.home_for_worktype(actor(), self.copy) is not None

    def relate(self) -> Reshaped:
        if (into := request.form.get("into", "")) not in [each.id for each in self.worktypes]:
            raise Invalid.about("into", "required", "Choose the worktype of the related items.")
        return field_edits.into_related(self.copy.definition, self.field, into, create="create" in request.form)

    def merge(self) -> Reshaped:
        keys = request.form.getlist("options")
        return field_edits.merge_options(self.copy.definition, self.field, keys, _text("title", required=False))

    def choice(self) -> Reshaped:
        chosen = ((name, self.groups[name]) for name in request.form.getlist("options") if name in self.groups)
        named = ((_text(f"title-{name}", required=False) or group.title, group) for name, group in chosen)
        titles = {text: title for title, group in named for text in group.counts}
        return field_edits.into_choice(self.copy.definition, self.field, titles)

    def convert(self) -> Reshaped:
        if (into := request.form.get("into", "")) not in READINGS:
            raise Invalid.about("into", "required", "Choose what the text becomes.")
        return field_edits.into_number_or_date(self.copy.definition, self.field, *into.split("."))

    def unit(self) -> Reshaped:
        try:
            given = read_factor(request.form.get("factor", ""))
        except Unfit as unfit:
            raise Invalid.about("factor", unfit.code, unfit.message) from None
        return field_edits.convert_unit(
            self.copy.definition, self.field, _text("unit"), CONVERT if given is None else given
        )

    def split(self) -> Reshaped:
        earlier, titles = self.copy.base.by_id[self.field.id], [_text("first"), _text("second")]
        return field_edits.split_field(
            self.copy.definition, self.field, earlier.key, request.form.get("at") or " ", titles
        )

    def join(self) -> Reshaped:
        chosen = {self.field.id, *(each.id for each in self.others if each.id in request.form.getlist("fields"))}
        fields = [each for each in self.copy.definition.fields if each.id in chosen]
        between = request.form.get("between") or " "
        return field_edits.join_fields(self.copy.definition, fields, self.copy.base, between, _text("title"))


@dataclass(frozen=True)
class NamedChange:
    title: str
    icon: str
    read: Callable[[Asked], Reshaped]


CHANGES = {
    "merge": NamedChange("Merge options", "git-branch", Asked.merge),
    "choice": NamedChange("Turn into a choice", TYPES["enum"].icon, Asked.choice),
    "relate": NamedChange("Turn into a related item", TYPES["reference"].icon, Asked.relate),
    "convert": NamedChange("Turn into a number or a date", TYPES["number"].icon, Asked.convert),
    "split": NamedChange("Split into two fields", "git-branch", Asked.split),
    "join": NamedChange("Join with other fields", "layers", Asked.join),
    "unit": NamedChange("Convert the unit", "refresh-cw", Asked.unit),
}


@blueprint.app_template_global()
def named_changes_for(copy: WorkingCopy, field_id: str) -> dict[str, NamedChange]:
    return {name: CHANGES[name] for name in named_changes.offered(copy, field_id)}


@blueprint.route(
    "/schemas/<int:number>/fields/<field_id>/<any(merge, choice, relate, convert, split, join, unit):name>",
    methods=["GET", "POST"],
)
def ask(number: int, field_id: str, name: str) -> ResponseReturnValue:
    copy = working_copies.open_copy(actor(), number, Permission.SCHEMA_EDIT)
    if name not in named_changes.offered(copy, field_id):
        flash("That change no longer suits this field. It may have been made already.", "info")
        return redirect(url_for("schemas.edit", number=number), 303)
    asked, error = Asked(copy, copy.definition.by_id[field_id]), None
    if request.method == "POST":
        try:
            digest = request.form.get("digest", "")
            if name == "relate" and request.form.get("into") == "new":
                named_changes.make_related(actor(), number, digest, field_id, _text("title"))
            else:
                named_changes.make(actor(), number, digest, CHANGES[name].read(asked))
            return redirect(url_for("schemas.review", number=number), 303)
        except (Invalid, Conflict) as raised:
            error = raised
    context: dict[str, Any] = {"copy": copy, "asked": asked, "field": asked.field, "name": name, "error": error}
    context |= {"change": CHANGES[name], "MOST_OPTIONS": MOST_OPTIONS, "EXAMPLES": EXAMPLES}
    return render_template("changes/named.html", **context), error.status if error else 200


def _text(name: str, *, required: bool = True) -> str:
    text = " ".join(request.form.get(name, "").split())
    if required and not text:
        raise Invalid.about(name, "required", "Fill this in.")
    return text
