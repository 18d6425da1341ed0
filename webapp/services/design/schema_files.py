"""Schemas as files, which can be kept in git and applied to this install or another."""

from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Invalid, Malformed, Problem
from webapp.fields import TYPES, Field
from webapp.fields.links import is_uuid
from webapp.phrases import quoted
from webapp.schema import files, foreign
from webapp.schema.definition import Definition, Policy
from webapp.schema.diff import Change, diff
from webapp.schema.documents import definition_document, key_from
from webapp.schema.envelope import SchemaInput, read_envelope
from webapp.schema.genesys_documents import from_genesys, is_genesys
from webapp.schema.shared_list import SharedList
from webapp.services.actor import Actor, Permission
from webapp.services.design import draft_mappings, drafts, shared_lists, working_copies
from webapp.services.design.plans import Plan, plan_change, plan_new
from webapp.services.design.relating import portable_rollup, with_related
from webapp.services.lookup import named, space_or_first
from webapp.services.structure.schemas import get_schema, governing_spaces, known_schemas
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Schema

_OF_ONE_INSTALL = ("revision", "spaces", "state")
"""What a document that was saved from the API has, and a file has no say in."""


@dataclass(frozen=True)
class SchemaFile:
    name: str
    text: str


@dataclass(frozen=True)
class Incoming:
    """A file, in the terms of this install."""

    schema: Schema | None
    """The one that it is about, unless that is new."""
    document: dict[str, Any]
    converted: foreign.ConvertedForm | None = None
    """This is set if the file came from another tool. It lists what could not be carried over."""
    lists: tuple[SharedList, ...] = ()
    """The shared option lists that it makes or changes."""

    @property
    def sent(self) -> SchemaInput:
        revision = self.schema.latest.number if self.schema else None
        return replace(read_envelope(self.document), revision=revision, option_lists=self.lists)


def export_schema(actor: Actor, reference: str | int) -> SchemaFile:
    """Only for those who see every field: applying a file that lacked some would remove them."""
    schema = get_schema(actor, reference, Permission.SCHEMA_EDIT)
    return SchemaFile(f"{key_from(schema.name)}.schema.json", files.write_text(portable_document(actor, schema)))


def portable_document(actor: Actor, schema: Schema) -> dict[str, Any]:
    # Its rules name other worktypes' fields by the keys that those have now, since an install may know no others.
    definition, links = with_related(schema.latest.definition, schema, schema.spaces), _links(actor, schema)
    portable = replace(definition, fields=tuple(_portable(field, links) for field in definition.fields))
    head: dict[str, Any] = {"name": definition.name, "description": definition.description, "policy": schema.policy}
    if schema.policy is Policy.STRICT:
        head["enabled"] = definition.enabled
    return head | definition_document(portable)


def read_file(actor: Actor, text: str, schema: Schema | None = None, *, changes_lists: bool = False) -> Incoming:
    """The file applies to the schema that has its name, unless `schema` is given."""
    document = files.read_text(text)
    converted = foreign.convert(document) if schema is None else None
    if converted:
        schema = _named(actor, converted.document["name"])
    if schema:
        schema = get_schema(actor, schema.number, Permission.SCHEMA_EDIT)
        converted = foreign.convert(document, schema.latest.definition)
    if converted:
        return Incoming(schema, converted.document, converted)
    if not isinstance(document, dict):
        raise Malformed("This is not a schema file: it should be one object, with a name and fields.")
    incoming = _read_own(actor, document, schema)
    fields = incoming.document.get("fields")
    return replace(
        incoming, lists=shared_lists.carried_by(fields if isinstance(fields, list) else (), may_change=changes_lists)
    )


def _named(actor: Actor, name: str) -> Schema | None:
    return next((each for each in named(known_schemas(actor), name) if not each.latest.definition.deleted), None)


def _read_own(actor: Actor, document: dict[str, Any], schema: Schema | None) -> Incoming:
    """Read a Fieldkeep or Genesys document."""
    name = from_genesys(document)["name"] if is_genesys(document) else document.get("name")
    if schema is None and isinstance(name, str) and (found := _named(actor, name)):
        schema = get_schema(actor, found.number, Permission.SCHEMA_EDIT)
    previous = schema.latest.definition if schema else Definition()
    if is_genesys(document):
        return Incoming(schema, from_genesys(document, previous) | {"policy": Policy.STRICT.value})
    document = {name: value for name, value in document.items() if name not in _OF_ONE_INSTALL}
    listed = document.get("fields")
    # Anything else is refused for its shape, with the place named.
    if isinstance(listed, list) and all(isinstance(each, dict) for each in listed):
        links, matched = _links(actor, schema), _with_own_ids(listed, schema) if schema else listed
        document["fields"] = with_own_defaults(matched, schema, links)
    return Incoming(schema, document)


def plan_file(actor: Actor, incoming: Incoming) -> Plan:
    schema = incoming.schema
    return plan_change(actor, schema.number, incoming.sent) if schema else plan_new(actor, incoming.sent)


def edits_in_the_way(actor: Actor, incoming: Incoming) -> list[Change]:
    """The actor's unpublished changes, which staging the file would replace."""
    if incoming.schema is None:
        return []
    copy = working_copies.open_copy(actor, incoming.schema.number)
    return copy.changes if copy.changes and diff(copy.definition, plan_file(actor, incoming).definition) else []


@writing()
def stage(actor: Actor, incoming: Incoming) -> Schema:
    """Put the file where the review page finds it: in the actor's working copy, or in a new draft."""
    shared_lists.create_missing(actor, incoming.lists)
    if incoming.schema is None:
        return drafts.start_draft(actor, incoming.sent)
    working_copies.discard(actor, incoming.schema.number)
    copy = working_copies.put_document(actor, incoming.schema.number, incoming.document)
    if incoming.sent.mapping:
        plan = plan_file(actor, incoming)
        if plan.merges:
            # A live schema's working copy keeps its merges as aliases.
            working_copies.edit(actor, copy.schema.number, lambda _: plan.definition)
        else:
            draft_mappings.keep(actor, copy.schema, copy.definition, plan.mapping)
    return copy.schema


def _links(actor: Actor, schema: Schema | None) -> Links:
    return Links(actor, governing_spaces(schema.spaces)[0] if schema else space_or_first(actor, None))


def _portable(field: Field, links: Links) -> Field:
    """With worktypes by key, option lists by name and people by email, since their ids differ between installs."""
    if field.columns:
        return field.with_columns(_portable(column, links) for column in field.columns)
    if field.option_list:
        return replace(field, option_list=shared_lists.name_of(field.option_list))
    keys = {each.id: each.key for each in catalog().worktypes.values()}
    field = portable_rollup(replace(field, worktypes=tuple(keys.get(each, each) for each in field.worktypes)))
    if field.type.links_to != "user" or field.default is None:
        return field
    found = [(entry, links.get("user", entry)) for entry in field.entries(field.default)]
    people = [link.handle if link and not link.gone else entry for entry, link in found]
    return replace(field, default=people if field.is_list else people[0])


def _with_own_ids(fields: list[dict[str, Any]], schema: Schema) -> list[dict[str, Any]]:
    """A field that was made separately in two installs has two ids. By its key it is one, and keeps its values."""
    known = {each for revision in schema.revisions.values() for each in revision.definition.listed}
    return _matched_by_key(fields, schema.latest.definition.fields, known)


def _matched_by_key(fields: list[dict[str, Any]], own: tuple[Field, ...], known: set[str]) -> list[dict[str, Any]]:
    in_file = {str(field.get("id")).lower() for field in fields}
    unclaimed = {field.key: field.id for field in own if field.id not in in_file}

    def matched(field: dict[str, Any]) -> dict[str, Any]:
        key = str(field.get("key"))
        if key in unclaimed and is_uuid(field.get("id")) and field["id"].lower() not in known:
            field = field | {"id": unclaimed[key]}
        table = next((each for each in own if each.id == str(field.get("id")).lower()), None)
        if table and isinstance(columns := field.get("columns"), list) and all(isinstance(c, dict) for c in columns):
            return field | {"columns": _matched_by_key(columns, table.columns, known)}
        return field

    return list(map(matched, fields))


def with_own_defaults(fields: list[dict[str, Any]], schema: Schema | None, links: Links) -> list[dict[str, Any]]:
    """Turns the people and items that a file gives as defaults into this install's ids."""
    previous = schema.latest.definition if schema else Definition()
    return [_with_own_default(each, at, previous, links) for at, each in enumerate(fields)]


def _with_own_default(field: dict[str, Any], at: int | str, previous: Definition, links: Links) -> dict[str, Any]:
    if isinstance(columns := field.get("columns"), list) and all(isinstance(each, dict) for each in columns):
        row = Definition(fields=table.columns if (table := previous.by_key.get(str(field.get("key")))) else ())
        own = [_with_own_default(each, f"{at}.columns.{number}", row, links) for number, each in enumerate(columns)]
        return field | {"columns": own}
    field_type, default = TYPES.get(str(field.get("type"))), field.get("default")
    if field_type is None or field_type.links_to is None or not default:
        return field
    before = previous.by_key.get(str(field.get("key")))
    held, ids = before.entries(before.default) if before else [], []
    for entry in default if isinstance(default, list) else [default]:
        link = (links.get if is_uuid(entry) else links.find)(field_type.links_to, str(entry))
        if link is None and entry not in held:
            message = f"Its default, {quoted(entry)}, is no {field_type.links_to} here. Change it, or take it out."
            Invalid.raise_if([Problem(str(field.get("key")), "unknown", message, f"fields.{at}.default")])
        ids.append(link.id if link else entry)
    return field | {"default": ids if isinstance(default, list) else ids[0]}
