"""Public forms: an unlisted link on which anyone submits an item, and learns nothing of those that exist."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, tzinfo
from typing import IO

from webapp import settings
from webapp.errors import Invalid, NotFound, Problem
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.definition import State
from webapp.schema.paths import Path
from webapp.services import log
from webapp.services.access import rate_limits
from webapp.services.access.credentials import new_secret
from webapp.services.access.rate_limits import Limit
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import naming_problems
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work import files
from webapp.services.work.items import create_once
from webapp.services.work.writer import ItemInput, Trial, Writer
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Role, Worktype
from webapp.store.models.public_forms import PublicFormRow
from webapp.store.records import Record

FILES_FOR_EACH_SUBMISSION = 3
ADDRESSES_AT_FULL_RATE = 50
"""A form takes as much in an hour as this many addresses may send, which bounds a flood from many."""

# No role of an install can have this key, so no field's list of roles names it.
_ANYONE = Role("(anyone)", "Anyone", frozenset({Permission.ITEM_ADD}))


@dataclass(frozen=True)
class PublicForm:
    worktype: Worktype
    secret: str | None
    title: str
    introduction: str
    chosen: frozenset[str]

    @property
    def fields(self) -> dict[str, Field]:
        """By path. A field that has been restricted since it was chosen drops out."""
        offered = candidates(self.worktype).items()
        # A stranger would take “Name” for their own.
        return {"name": replace(self.worktype.builtins.by_key["name"], title="Subject")} | {
            path: field for path, field in offered if field.id in self.chosen and not why_private(field)
        }

    def visitor(self, zone: tzinfo = UTC) -> Actor:
        return Actor("Public form", zone=zone, roles={self.worktype.space.number: _ANYONE}, via="public form")


def candidates(worktype: Worktype, role: str = "") -> dict[str, Field]:
    own = {key: worktype.builtins.by_key[key] for key in ("description", "due")}
    return own | {Path.custom(field.key): field for field in worktype.definition(worktype.version, role).fields}


def why_private(field: Field) -> str:
    """Why the field cannot be on a public form, or nothing."""
    if field.type.links_to in ("user", "item"):
        return "Choosing would show who and what is in this space."
    if not field.is_editable_by(_ANYONE.key):
        return "Only some roles may see or change it."
    return "It takes no input." if field.disabled or field.readonly else ""


def get_public_form(actor: Actor, worktype_reference: str | int) -> PublicForm:
    """As it is set up, or as it would start."""
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    if row := PublicFormRow.get_or_none(PublicFormRow.worktype == worktype.number):
        return _form(worktype, row)
    required = (field.id for field in candidates(worktype).values() if field.required)
    return PublicForm(worktype, None, worktype.name, "", frozenset({"description", *required}))


@writing()
def publish_form(
    actor: Actor, worktype_reference: str | int, title: str, introduction: str, chosen: Collection[str]
) -> None:
    """Save the form. One that was off gets a new link."""
    form = get_public_form(actor, worktype_reference)
    Invalid.raise_if(naming_problems(title, introduction, (), "form"))
    ids = [each.id for each in candidates(form.worktype).values() if each.id in chosen and not why_private(each)]
    columns = {"secret": form.secret or new_secret(), "title": title.strip(), "introduction": introduction}
    if not PublicFormRow.update(fields=ids, **columns).where(PublicFormRow.worktype == form.worktype.number).execute():
        PublicFormRow.create(worktype=form.worktype.number, fields=ids, **columns)
    _note(actor, form, *(("updated", "Changed") if form.secret else ("opened", "Turned on")))


@writing()
def revoke_form(actor: Actor, worktype_reference: str | int) -> None:
    """The link stops working for good; the choice of fields is kept."""
    form = get_public_form(actor, worktype_reference)
    if form.secret:
        PublicFormRow.update(secret=None).where(PublicFormRow.worktype == form.worktype.number).execute()
        _note(actor, form, "revoked", "Turned off")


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


def submit(form: PublicForm, visitor: Actor, sent: ItemInput, once: str, address: str) -> None:
    _spend(form, address, "submission", 1)
    with writing():
        create_once(_PublicWriter(open_form(form.secret or ""), visitor), sent, once)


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
        found = (each for each in trial.problems if each.path in self.paths or each.code != "required")
        return replace(trial, problems=list(map(self._discreet, found)))

    def _discreet(self, problem: Problem) -> Problem:
        if problem.path not in self.paths:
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
    return PublicForm(worktype, row.secret, row.title, row.introduction, frozenset(row.fields))


def _note(actor: Actor, form: PublicForm, action: str, verb: str) -> None:
    log.record(
        actor, f"public_form.{action}", form.worktype.id, f"{verb} the public form of {quoted(form.worktype.name)}"
    )
