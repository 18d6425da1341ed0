"""Public forms: an unlisted link on which anyone submits an item, and learns nothing of those that exist."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, tzinfo
from typing import IO

from webapp import settings
from webapp.errors import Invalid, NotFound, Problem
from webapp.fields import Field
from webapp.formats import PLAIN_FORMATS, Formats
from webapp.phrases import listing, quoted
from webapp.schema.builtins import BY_ID, field_named
from webapp.schema.conditions import controllers
from webapp.schema.definition import State
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.values import check_write
from webapp.services import log
from webapp.services.access import rate_limits
from webapp.services.access.credentials import new_secret
from webapp.services.access.rate_limits import Limit
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import naming_problems
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work import files
from webapp.services.work.items import create_once
from webapp.services.work.writer import ItemInput, Trial, Writer
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Role, Worktype
from webapp.store.models.public_forms import PublicFormRow
from webapp.store.records import Record

MAX_FORMS = 20
MAX_CLOSING_LENGTH = 5000
FILES_FOR_EACH_SUBMISSION = 3
ADDRESSES_AT_FULL_RATE = 50
"""A form takes as much in an hour as this many addresses may send, which bounds a flood from many."""

# No role of an install can have this key, so no field's list of roles names it.
_ANYONE = Role("(anyone)", "Anyone", frozenset({Permission.ITEM_ADD}))
_LOGGED = {
    "opened": "Turned on the public form {form} of {worktype}",
    "updated": "Changed the public form {form} of {worktype}",
    "revoked": "Turned off the public form {form} of {worktype}",
    "deleted": "Deleted the public form {form} of {worktype}",
}


@dataclass(frozen=True)
class PublicForm:
    worktype: Worktype
    secret: str | None
    title: str
    introduction: str
    chosen: frozenset[str]
    closing: str = ""
    """Shown to the sender afterwards, in Markdown."""
    in_steps: bool = False
    number: int | None = None
    """None until it is saved."""

    @property
    def fields(self) -> dict[str, Field]:
        """By path. A field that has been restricted since it was chosen drops out, as a restricted column does."""
        offered = candidates(self.worktype, _ANYONE.key).items()
        # A stranger would take “Name” for their own.
        name = replace(self.worktype.builtins.by_key["name"], title="Subject")
        return ({} if self.worktype.naming else {"name": name}) | {
            path: field for path, field in offered if field.id in self.chosen and not why_private(field)
        }

    def visitor(self, zone: tzinfo = UTC, formats: Formats = PLAIN_FORMATS) -> Actor:
        roles = {self.worktype.space.number: _ANYONE}
        return Actor("Public form", zone=zone, roles=roles, via="public form", formats=formats)


def candidates(worktype: Worktype, role: str = "") -> dict[str, Field]:
    own = {key: worktype.builtins.by_key[key] for key in ("description", "due") if not worktype.hides(key)}
    return own | {Path.custom(field.key): field for field in worktype.definition(worktype.version, role).fields}


def why_private(field: Field) -> str:
    """Why the field cannot be on a public form, or nothing."""
    columns = (each for each in field.columns if each.is_visible_to(_ANYONE.key))
    if any(each.type.links_to in ("user", "item") for each in (field, *columns)):
        return "Choosing would show who and what is in this space."
    if not field.is_editable_by(_ANYONE.key):
        return "Only some roles may see or change it."
    return "It takes no input." if field.disabled or field.readonly else ""


def warnings(form: PublicForm) -> list[str]:
    """Says which of the form's fields can never appear on it, because it does not ask what they depend on."""
    definition, asked = form.worktype.definition(form.worktype.version), {each.id for each in form.fields.values()}
    starting = check_write(definition, None, {})
    movable, found = set[str](), []
    for field in definition.in_dependency_order:
        showing = (key for each in field.when if each.visible for key in controllers(each))
        deciders = [named for key in dict.fromkeys(showing) if (named := field_named(definition, key))]
        can_appear = starting.states[field.id].visible or any(
            each.id in movable | (asked & BY_ID.keys()) for each in deciders
        )
        if can_appear and (field.id in asked or calculation_of(field)):
            movable.add(field.id)
        elif field.id in asked:
            titles = listing(quoted(each.title) for each in deciders)
            found.append(f"{quoted(field.title)} can never appear on this form, which does not ask for {titles}.")
    return found


def list_public_forms(actor: Actor, worktype_reference: str | int) -> list[PublicForm]:
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    rows = PublicFormRow.select().where(PublicFormRow.worktype == worktype.number).order_by(PublicFormRow.number)
    return [_form(worktype, row) for row in rows]


def get_public_form(actor: Actor, worktype_reference: str | int, number: int | None = None) -> PublicForm:
    """With no number, the worktype's first form, or a blank one if it has none."""
    forms = list_public_forms(actor, worktype_reference)
    if found := next((form for form in forms if number in (None, form.number)), None):
        return found
    if number is not None:
        raise NotFound("There is no such public form. It may have been deleted.")
    return blank_form(actor, worktype_reference)


def blank_form(actor: Actor, worktype_reference: str | int) -> PublicForm:
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    required = (field.id for field in candidates(worktype).values() if field.required)
    return PublicForm(worktype, None, worktype.name, "", frozenset({"description", *required}))


def publish_form(
    actor: Actor, worktype_reference: str | int, title: str, introduction: str, chosen: Collection[str]
) -> PublicForm:
    """Set up the worktype's first form."""
    form = get_public_form(actor, worktype_reference)
    return save_form(actor, replace(form, title=title, introduction=introduction, chosen=frozenset(chosen)))


@writing()
def save_form(actor: Actor, wanted: PublicForm) -> PublicForm:
    """Add the form, or change the one with its number. One that was off gets a new link."""
    reference = wanted.worktype.id
    others = [each for each in list_public_forms(actor, reference) if each.number != wanted.number]
    form = get_public_form(actor, reference, wanted.number) if wanted.number else blank_form(actor, reference)
    problems = list(naming_problems(wanted.title, wanted.introduction, (), "form"))
    if any(each.title.casefold() == wanted.title.strip().casefold() for each in others):
        problems.append(Problem("name", "duplicate", "Another form of this worktype has this heading. Choose another."))
    if len(wanted.closing) > MAX_CLOSING_LENGTH:
        problems.append(Problem("closing", "max_length", f"Use at most {MAX_CLOSING_LENGTH:,} characters."))
    if len(others) >= MAX_FORMS:
        problems.append(Problem("", "max_items", f"A worktype can have {MAX_FORMS} public forms. Delete one first."))
    Invalid.raise_if(problems)
    offered = (each.id for each in candidates(form.worktype).values() if not why_private(each))
    columns = {
        "secret": form.secret or new_secret(),
        "title": wanted.title.strip(),
        "introduction": wanted.introduction,
        "closing": wanted.closing,
        "in_steps": wanted.in_steps,
        "fields": [each for each in offered if each in wanted.chosen],
    }
    if number := form.number:
        PublicFormRow.set_by_id(number, columns)
    else:
        number = PublicFormRow.create(worktype=form.worktype.number, **columns).number
    saved = get_public_form(actor, reference, number)
    _note(actor, saved, "updated" if form.secret else "opened")
    return saved


@writing()
def revoke_form(actor: Actor, worktype_reference: str | int, number: int | None = None) -> None:
    """The link stops working for good; the choice of fields is kept."""
    form = get_public_form(actor, worktype_reference, number)
    if form.secret:
        PublicFormRow.set_by_id(form.number, {"secret": None})
        _note(actor, form, "revoked")


@writing()
def delete_form(actor: Actor, worktype_reference: str | int, number: int | None) -> None:
    """The items that came through it stay."""
    form = get_public_form(actor, worktype_reference, number)
    if form.number:
        PublicFormRow.delete_by_id(form.number)
        _note(actor, form, "deleted")


def open_form(secret: str) -> PublicForm:
    row = PublicFormRow.get_or_none(PublicFormRow.secret == secret)
    worktype = catalog().worktypes.get(row.worktype) if row else None
    if row is None or worktype is None or (worktype.schema and worktype.schema.state is not State.ACTIVE):
        raise NotFound("This form is closed, or its address is wrong. Ask whoever sent you the link.")
    form = _form(worktype, row)
    if not Writer(form.visitor(), worktype).takes_values():
        return replace(form, chosen=form.chosen.intersection(worktype.builtins.by_id))
    return form


def try_submission(form: PublicForm, visitor: Actor, sent: ItemInput) -> Trial:
    """Checks are not rate-limited, so they keep quiet about which values are taken."""
    trial = _PublicWriter(form, visitor).trial(None, sent)
    return replace(trial, problems=[each for each in trial.problems if each.code != "unique"])


def submit(form: PublicForm, visitor: Actor, sent: ItemInput, once: str, address: str) -> int:
    """Returns the number of the new item, which is the sender's reference."""
    _spend(form, address, "submission", 1)
    return _create(form, visitor, sent, once)


@slow_checks_first
def _create(form: PublicForm, visitor: Actor, sent: ItemInput, once: str) -> int:
    with writing(form.worktype.space.number):
        return create_once(_PublicWriter(open_form(form.secret or ""), visitor), sent, once).number


def upload(form: PublicForm, address: str, name: str, stream: IO[bytes], once: str) -> files.File:
    _spend(form, address, "file", FILES_FOR_EACH_SUBMISSION)
    return files.upload(form.visitor(), name, stream, once)


class _PublicWriter(Writer):
    """Takes only the form's fields, and leaves required fields that are not on it for the team to fill in."""

    def __init__(self, form: PublicForm, visitor: Actor) -> None:
        super().__init__(visitor, form.worktype)
        self.paths = form.fields.keys()

    def trial(self, record: Record | None, sent: ItemInput) -> Trial:
        builtins = {key: value for key, value in sent.builtins.items() if key in self.paths}
        values = {key: value for key, value in sent.values.items() if Path.custom(key) in self.paths}
        trial = super().trial(record, ItemInput(builtins, values, drop_hidden=True))
        found = (each for each in trial.problems if Path(each.path).field in self.paths or each.code != "required")
        return replace(trial, problems=list(map(self._discreet, found)))

    def _discreet(self, problem: Problem) -> Problem:
        # A check of the first status stands at a field that could mend it, where the form asks for all that it reads.
        if (read := problem.details.get("paths")) and all(each in self.paths for each in read):
            return Problem(Path(read[0]).name, problem.code, problem.message, read[0])
        if Path(problem.path).field not in self.paths:
            return Problem("", "closed", "This form cannot take answers just now. Tell whoever sent you the link.")
        if problem.code == "unique":
            return replace(problem, message="This value cannot be used. Enter another.", details={})
        return problem


def _spend(form: PublicForm, address: str, noun: str, weight: int) -> None:
    most, hour = settings.current().public_form_submissions * weight, timedelta(hours=1)
    what = f"public {noun} for {form.worktype.id}"
    rate_limits.spend(
        Limit(f"{what} from {rate_limits.network(address)}", most, hour),
        Limit(what, most * ADDRESSES_AT_FULL_RATE, hour),
        refusal=f"This form has been sent too many {noun}s.",
    )


def _form(worktype: Worktype, row: PublicFormRow) -> PublicForm:
    words = (row.title, row.introduction)
    return PublicForm(
        worktype, row.secret, *words, frozenset(row.fields), row.closing or "", bool(row.in_steps), row.number
    )


def _note(actor: Actor, form: PublicForm, action: str) -> None:
    summary = _LOGGED[action].format(form=quoted(form.title), worktype=quoted(form.worktype.name))
    log.record(actor, f"public_form.{action}", form.worktype.id, summary)
