"""Worktypes: the kinds of work in a space."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

from webapp.errors import Conflict, Invalid, NotFound
from webapp.phrases import plural, quoted, suggestion
from webapp.schema.builtins import CATEGORY_COLOURS
from webapp.schema.documents import key_from
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import named, naming_problems, pick, pick_for, space_or_first
from webapp.services.structure import earlier_names
from webapp.services.structure.documents import worktype_document
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.plain_records import read_hidden_builtins, read_name_formula
from webapp.services.structure.rule_documents import read_own_items
from webapp.services.structure.schemas import known_schemas
from webapp.services.structure.workbins import first_workbin
from webapp.store import query
from webapp.store.catalog import catalog, changing_setup, open_slots
from webapp.store.entities import Schema, Space, Worktype
from webapp.store.index import texts
from webapp.store.models.base import now
from webapp.store.models.items import ItemRow
from webapp.store.models.work import StatusRow, WorktypeRow

FIRST_STATUSES = (("Open", "open"), ("In progress", "in_progress"), ("Closed", "closed"))

_RESERVED_KEYS = ("new",)  # /worktypes/new is a page


class WorktypeChanges(TypedDict, total=False):
    name: str
    description: str
    schema: str | int | None
    version: int | None
    """None follows the latest."""
    workbin: str | int
    default_status: str | int
    hidden_builtins: Sequence[str]
    name_formula: str | None
    """By keys. Nothing means that names are typed."""
    replace_names: bool
    """Agrees that a formula replaces the names that people typed."""
    extras: Mapping[str, Any]
    """Merged by vendor."""
    own_items: Mapping[str, Any] | None


def list_worktypes(actor: Actor) -> list[Worktype]:
    visible = (each for each in catalog().worktypes.values() if actor.belongs_to(each.space))
    return sorted(visible, key=lambda worktype: worktype.name.casefold())


def readable_worktypes(actor: Actor) -> list[Worktype]:
    """Returns the worktypes whose items the actor may see."""
    return [each for each in list_worktypes(actor) if actor.can(Permission.ITEM_VIEW, each.space)]


def get_worktype(actor: Actor, reference: str | int) -> Worktype:
    """The reference is an id or a number."""
    return pick((each for each in catalog().worktypes.values() if actor.belongs_to(each.space)), reference, "worktype")


def worktype_keyed(actor: Actor, key: str) -> Worktype:
    """By the key, which never changes, and so is what addresses use."""
    return get_worktype(actor, next((each.number for each in catalog().worktypes.values() if each.key == key), 0))


def worktype_named(actor: Actor, name: str) -> Worktype:
    """By key, which is unique in the install, or by name, which is unique in a space."""
    worktypes = list_worktypes(actor)
    found = named(worktypes, name) or [each for each in worktypes if name in (each.key, each.id)]
    if len(found) > 1:
        keys = ", ".join(f"{each.key} (in {each.space.name})" for each in found)
        exact = [each for each in found if each.key == name]
        if not exact:
            raise Conflict(f"Several spaces have a worktype called {quoted(name)}. Give its key: {keys}.")
        found = exact
    if not found:
        raise NotFound(f"There is no worktype {quoted(name)}.{suggestion(name, (each.name for each in worktypes))}")
    return found[0]


@changing_setup()
def create_worktype(
    actor: Actor,
    *,
    space: str | int | None = None,
    statuses: Sequence[tuple[str, str]] = FIRST_STATUSES,
    **sent: Unpack[WorktypeChanges],
) -> Worktype:
    """`statuses` are names with their categories; new items start in the first."""
    home = space_or_first(actor, space)
    actor.require(Permission.WORKTYPE_MANAGE, home)
    columns = _checked_columns(actor, home, None, sent)
    key = key_from(columns["name"], {*_RESERVED_KEYS, *(each.key for each in catalog().worktypes.values())})
    columns["workbin"] = columns.get("workbin") or first_workbin(actor, home).number
    row = WorktypeRow.create(space=home.number, key=key, updated_by=actor.number, **columns)
    for position, (name, category) in enumerate(statuses):
        StatusRow.create(
            worktype=row.number,
            name=name,
            category=category,
            colour=CATEGORY_COLOURS[category],
            position=position,
            is_default=position == 0,
        )
    _set_own_items(actor, row.number, sent)
    _set_name_formula(actor, row.number, sent)
    return note_change(actor, row.number, "created")


@changing_setup()
def update_worktype(actor: Actor, reference: str | int, **sent: Unpack[WorktypeChanges]) -> Worktype:
    worktype = get_worktype(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    WorktypeRow.set_by_id(worktype.number, _checked_columns(actor, worktype.space, worktype, sent))
    _set_own_items(actor, worktype.number, sent)
    _set_name_formula(actor, worktype.number, sent)
    if "default_status" in sent:
        status = pick_for("default_status", worktype.statuses.values(), sent["default_status"], "status")
        if not status.rules.start:
            message = f"The rules of {quoted(status.name)} let no new item start in it. Change them first."
            raise Invalid.about("default_status", "start", message)
        is_default = StatusRow.number == status.number
        StatusRow.update(is_default=is_default).where(StatusRow.worktype == worktype.number).execute()
    if worktype_document(_with_slots(worktype.number)) == worktype_document(worktype):
        return worktype
    return note_change(actor, worktype.number, "updated")


@changing_setup()
def delete_worktype(actor: Actor, reference: str | int) -> None:
    """Only one with no items. Those that it has in the trash go with it."""
    worktype = get_worktype(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    if items := query.count(query.Query((worktype.number,))):
        name = quoted(worktype.name)
        if actor.role_in(worktype.space) in worktype.own_items.roles:
            raise Conflict.about("", "holds_items", f"{name} still has items.")
        message = plural(items, "{name} still has {n} item.", "{name} still has {n} items.", name=name)
        raise Conflict.about("", "holds_items", message)
    texts.delete_comments_in(worktype)
    ItemRow.delete().where(ItemRow.worktype == worktype.number).execute()
    WorktypeRow.delete_by_id(worktype.number)
    log.record(actor, "worktype.deleted", worktype.id, f"Deleted the worktype {quoted(worktype.name)}")


def note_change(actor: Actor, number: int, verb: str, summary: str = "") -> Worktype:
    """Finish any change to a worktype or its statuses."""
    WorktypeRow.set_by_id(number, {"updated_at": now(), "updated_by": actor.number})
    worktype = _with_slots(number)
    summary = f"{summary or verb.capitalize()} the worktype {quoted(worktype.name)}"
    log.record(actor, f"worktype.{verb}", worktype.id, summary, worktype_document(worktype))
    return worktype


def _with_slots(number: int) -> Worktype:
    worktype = catalog().worktypes[number]
    return catalog().worktypes[number] if open_slots(worktype) else worktype


def _set_name_formula(actor: Actor, number: int, sent: WorktypeChanges) -> None:
    if "name_formula" in sent:
        worktype = catalog().worktypes[number]
        stored = read_name_formula(worktype, actor.role_in(worktype.space), sent["name_formula"])
        replaces_typed = stored and stored != worktype.name_formula and not worktype.naming
        if replaces_typed and not sent.get("replace_names") and query.count(query.Query((number,))):
            message = "The formula would replace the names that were typed. To agree, send “replace_names”: true."
            raise Conflict.about("name_formula", "names_unconfirmed", message)
        earlier_names.replace_formula(actor, worktype, stored)


def _set_own_items(actor: Actor, number: int, sent: WorktypeChanges) -> None:
    """It comes after the other columns, because its fields can belong to a schema that the same change sets."""
    if "own_items" in sent:
        worktype = _with_slots(number)
        names = FieldNames(worktype, actor.role_in(worktype.space))
        own_items = read_own_items(names, worktype.own_items, sent["own_items"])
        WorktypeRow.set_by_id(number, {"own_items": own_items.stored()})


def _checked_columns(actor: Actor, space: Space, worktype: Worktype | None, sent: WorktypeChanges) -> dict[str, Any]:
    known = catalog()
    name = sent.get("name", worktype.name if worktype else "").strip()
    description = sent.get("description", worktype.description if worktype else "")
    others = [
        each for each in known.worktypes.values() if each.space == space and (not worktype or each.id != worktype.id)
    ]
    Invalid.raise_if(naming_problems(name, description, others, "worktype"))
    schema = _schema(actor, space, worktype.schema if worktype else None, sent)
    version = sent.get("version", worktype.pinned_version if worktype else None)
    if version is not None and (schema is None or version not in schema.versions):
        reason = f"The latest is {schema.latest.version}." if schema else "The worktype has no schema."
        raise Invalid.about("version", "unknown", f"There is no version {version}. {reason}")
    extras = (worktype.extras if worktype else {}) | dict(sent.get("extras", {}))
    columns = {"name": name, "description": description, "schema": schema and schema.number, "version": version}
    if "workbin" in sent:
        workbins = (each for each in known.workbins.values() if each.space == space)
        columns["workbin"] = pick_for("workbin", workbins, sent["workbin"], "workbin").number
    hidden = read_hidden_builtins(sent.get("hidden_builtins", worktype.hidden_builtins if worktype else ()))
    return columns | {"extras": extras, "hidden_builtins": hidden}


def _schema(actor: Actor, space: Space, current: Schema | None, sent: WorktypeChanges) -> Schema | None:
    if "schema" not in sent:
        return current
    reference = sent["schema"]
    schema = None if reference is None else pick_for("schema", known_schemas(actor), reference, "schema")
    if current and (schema is None or schema.id != current.id):
        raise Conflict.about(
            "schema", "schema_fixed", "A worktype's schema is set once. Make a new worktype for another."
        )
    if schema and space not in schema.spaces:
        raise Invalid.about("schema", "not_shared", f"{quoted(schema.name)} is not shared with {quoted(space.name)}.")
    return schema
