"""Reading and making shared option lists, and copying their options into the fields that use them.

Changing one publishes schemas, which `services/changes/list_changes.py` does.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from webapp.errors import Conflict, Forbidden, Invalid, Problem
from webapp.fields import TYPES, Field, Option
from webapp.fields.links import is_uuid
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.aliases import inherited_by_options
from webapp.schema.definition import Definition
from webapp.schema.registry import rules
from webapp.schema.shapes import shape_problems
from webapp.schema.shared_list import SharedList
from webapp.schema.soundness import settle_field
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import named, naming_problems, pick
from webapp.services.structure.schemas import definition_for, may, numbering
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Schema
from webapp.store.models.base import new_id
from webapp.store.models.option_lists import OptionListRow

MAX_LISTS = 500


def all_lists() -> list[SharedList]:
    """The result is in order of name."""
    rows = sorted(OptionListRow.select(), key=lambda row: row.name.casefold())
    load = rules()["options"].load
    return [SharedList(r.number, r.id, r.name, load(r.options), r.revision, r.updated_at) for r in rows]


def list_lists(actor: Actor) -> list[SharedList]:
    require(actor, Permission.SCHEMA_VIEW)
    return all_lists()


def get_list(actor: Actor, reference: str | int) -> SharedList:
    return pick(list_lists(actor), reference, "option list")


def name_of(list_id: str) -> str:
    return str(OptionListRow.get(OptionListRow.id == list_id).name)


def require(actor: Actor, permission: Permission) -> None:
    """A list belongs to no space, so the permission in any will do. Each schema that uses it asks for its own."""
    actor.require(permission)
    if not actor.can_anywhere(permission):
        raise Forbidden.about("", permission.value, f"Your role may not {permission.wording}.")


def users_of(shared: SharedList) -> dict[Schema, list[Field]]:
    """The schemas whose latest revision uses the list, with those fields and columns."""
    schemas = sorted(catalog().schemas.values(), key=lambda each: each.name.casefold())
    uses = {s: [f for f in s.latest.definition.listed.values() if f.option_list == shared.id] for s in schemas}
    return {schema: fields for schema, fields in uses.items() if fields}


def users_seen(actor: Actor, shared: SharedList) -> dict[Schema, list[Field]]:
    """Returns only the users of the list that the actor may look at."""
    seen = {
        schema: [field for field in fields if field.id in definition_for(actor, schema).listed]
        for schema, fields in users_of(shared).items()
        if may(actor, Permission.SCHEMA_VIEW, schema)
    }
    return {schema: fields for schema, fields in seen.items() if fields}


def used_keys(shared: SharedList) -> set[str]:
    """Every key that the fields which use the list have ever had for an option. Old items may still hold it."""
    return {
        key
        for schema, fields in users_of(shared).items()
        for field_id, key in numbering(schema).options
        if any(field.id == field_id for field in fields)
    }


def options_document(options: Sequence[Option]) -> list[dict[str, Any]]:
    document: list[dict[str, Any]] = rules()["options"].dump(options)
    return document


def spelled_out(options: Sequence[Option]) -> list[dict[str, Any]]:
    """As `options_document`, for options that are to have just their own aliases and inherit none."""
    return [option | {"aliases": option.get("aliases", [])} for option in options_document(options)]


def read_list(name: str, documents: Any, previous: SharedList | None = None) -> SharedList:
    """The list that was sent, checked as a choice's options are. It inherits aliases as they do."""
    rule = rules()["options"]
    Invalid.raise_if(shape_problems({"type": "object", "properties": {"options": rule.shape}}, {"options": documents}))
    options = inherited_by_options(documents or (), rule.load(documents or ()), previous.options if previous else ())
    _, faults = settle_field(Field("list", "list", name, TYPES["enum"], options=options), Definition())
    others = [each for each in all_lists() if previous is None or each.id != previous.id]
    Invalid.raise_if([*naming_problems(name, "", others, "list"), *(unfit.at("options") for _, unfit in faults)])
    return replace(previous or SharedList(0, new_id(), "", ()), name=name.strip(), options=options)


@changing_setup()
def create_list(actor: Actor, name: str, options: Any, list_id: str = "") -> SharedList:
    require(actor, Permission.SCHEMA_EDIT)
    shared = read_list(name, options)
    if OptionListRow.select().count() >= MAX_LISTS:
        raise Invalid.about("", "too_many_lists", f"There can be at most {MAX_LISTS} shared lists. Delete one first.")
    row = OptionListRow.create(id=list_id or shared.id, name=shared.name, options=options_document(shared.options))
    log.record(actor, "option_list.created", row.id, f"Created the option list {quoted(shared.name)}")
    return replace(shared, number=row.number, id=row.id, updated_at=row.updated_at)


@changing_setup()
def delete_list(actor: Actor, reference: str | int) -> None:
    """Earlier versions keep their copies of its options."""
    require(actor, Permission.SCHEMA_EDIT)
    shared = get_list(actor, reference)
    if users := users_of(shared):
        names = listing(dict.fromkeys(name_for(actor, schema) for schema in users))
        raise Conflict.about("", "in_use", f"The list is used by {names}. Give those fields their own options first.")
    OptionListRow.delete_by_id(shared.number)
    log.record(actor, "option_list.deleted", shared.id, f"Deleted the option list {quoted(shared.name)}")


def name_for(actor: Actor, schema: Schema) -> str:
    is_known = actor.is_admin or any(map(actor.belongs_to, schema.spaces))
    return quoted(schema.name) if is_known else "a schema of another space"


def with_list_options(
    definition: Definition, previous: Definition, proposed: Sequence[SharedList] = ()
) -> tuple[Definition, list[Problem]]:
    """With the id and the options of its list in each field that names one. `proposed` lists replace the stored.

    A document may leave a field's options out, or send back those that it read. Any others would be lost, so they are
    refused.
    """
    if not any(field.option_list for _, field in definition.places):
        return definition, []
    known = {each.id: each for each in (*all_lists(), *proposed)}
    problems = [
        Problem(field.key, code, message, f"fields.{at}.{rule}")
        for at, field in definition.places
        if field.option_list
        for rule, code, message in _faults(field, previous.listed.get(field.id), known)
    ]
    return replace(definition, fields=tuple(_filled(field, known) for field in definition.fields)), problems


def refreshed(definition: Definition) -> Definition:
    """For a working copy, whose lists can change or be deleted under it. A field outlives its list."""
    if not any(field.option_list for _, field in definition.places):
        return definition
    known = {each.id: each for each in all_lists()}
    return replace(definition, fields=tuple(_filled(field, known) for field in definition.fields))


def find(reference: str, known: Mapping[str, SharedList]) -> SharedList | None:
    return known.get(reference.lower()) or next(iter(named(known.values(), reference)), None)


def _filled(field: Field, known: Mapping[str, SharedList]) -> Field:
    if field.columns:
        return field.with_columns(_filled(column, known) for column in field.columns)
    if not field.option_list or "options" not in field.type.rules:
        return field
    if (shared := find(field.option_list, known)) is None:
        return replace(field, option_list="")
    return replace(field, option_list=shared.id, options=shared.options)


def _faults(field: Field, old: Field | None, known: Mapping[str, SharedList]) -> Iterator[tuple[str, str, str]]:
    if (shared := find(field.option_list, known)) is None:
        advice = suggestion(field.option_list, (each.name for each in known.values()))
        yield "option_list", "unknown", f"There is no shared option list {quoted(field.option_list)}.{advice}"
    elif _bare(field.options) not in ((), _bare(shared.options), _bare(old.options) if old else ()):
        message = (
            f"These options come from the shared list {quoted(shared.name)}. "
            "Change them there, or give the field its own options."
        )
        yield "options", "option_list", message


def _bare(options: Sequence[Option]) -> tuple[Option, ...]:
    return tuple(replace(option, aliases=()) for option in options)


def carried_by(fields: Iterable[Any], *, may_change: bool) -> tuple[SharedList, ...]:
    """The lists that these fields of a schema file name and spell out, where they are new or differ from the stored."""
    known, carried = {each.id: each for each in all_lists()}, dict[str, SharedList]()
    for field in _linked(fields):
        name = field["option_list"]
        if find(name, carried):
            continue
        stored = find(name, known)
        shared = read_list(stored.name if stored else name, field["options"], stored)
        if stored and shared.options == stored.options:
            continue
        if stored and not may_change:
            message = (
                f"The file has other options for the shared list {quoted(stored.name)} than this install has. "
                "Change the list first, or apply the file on the command line with --change-lists."
            )
            raise Invalid.about(str(field.get("key", "")), "option_list", message)
        carried[shared.id] = shared
    return tuple(carried.values())


def create_missing(actor: Actor, carried: Iterable[SharedList]) -> None:
    for shared in (each for each in carried if not each.number):
        create_list(actor, shared.name, options_document(shared.options), shared.id)


def _linked(fields: Iterable[Any]) -> Iterator[dict[str, Any]]:
    for field in (each for each in fields if isinstance(each, dict)):
        if isinstance(field.get("columns"), list):
            yield from _linked(field["columns"])
        elif isinstance(name := field.get("option_list"), str) and name and not is_uuid(name) and field.get("options"):
            yield field
