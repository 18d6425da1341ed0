"""A schema's life in the browser, its fields aside: starting or duplicating it, its details, deleting it."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from webapp.errors import Invalid
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.documents import definition_document, read_definition
from webapp.schema.editing import with_field, with_strict_keys
from webapp.schema.envelope import SchemaInput
from webapp.schema.strict import CORE_TYPES, capped
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing, working_copies
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.lookup import named
from webapp.services.structure.schemas import definition_for, get_schema, known_schemas, may
from webapp.store.catalog import changing_setup
from webapp.store.entities import Schema


@dataclass(frozen=True)
class Details:
    name: str
    description: str
    enabled: bool
    policy: Policy | None
    """None, like `spaces`, stays as it is."""
    spaces: list[int] | None
    in_steps: bool = False


@changing_setup()
def start_draft(actor: Actor, sent: SchemaInput) -> Schema:
    """Sending the same thing again, as a double click does, gives the same draft."""
    try:
        return publishing.create_schema(actor, replace(sent, state=State.DRAFT))
    except Invalid as error:
        if [(each.path, each.code) for each in error.problems] == [("name", "duplicate")]:
            for twin in named(known_schemas(actor), sent.document["name"]):
                if _was_started_from(twin, actor, sent):
                    return twin
        raise


def copy_of(actor: Actor, reference: str | int, policy: Policy) -> dict[str, Any]:
    """The document of a duplicate. Its fields get ids of their own, and nothing that ties them to another system."""
    original = definition_for(actor, get_schema(actor, reference))
    fields = tuple(replace(field, extras={}) for field in original.fields)
    document = _suited(Definition(fields=fields, in_steps=original.in_steps), policy)
    return document | {"fields": [field | {"id": None} for field in document["fields"]]}


@changing_setup()
def save_details(actor: Actor, reference: str | int, details: Details, seen: int | None) -> WorkingCopy:
    """What is part of a revision goes into the working copy. The policy and the spaces change at once."""
    own = {name: getattr(details, name) for name in ("name", "description", "enabled", "in_steps")}
    copy = working_copies.edit(actor, reference, lambda copy: replace(copy.definition, **own), seen)
    if details.spaces is not None:
        publishing.publish(actor, reference, replace(publishing.as_it_stands(copy.schema), spaces=details.spaces))
    if details.policy is None or details.policy is copy.schema.policy:
        return copy
    definition = replace(copy.definition, enabled=True)
    if copy.schema.policy is Policy.STRICT:
        definition = _as_before_strict(definition, copy.schema)
    elif details.policy is Policy.STRICT and copy.changes and copy.schema.state is State.DRAFT:
        # The edits get a revision of their own, so that the next one differs from it only in what the policy demands.
        publishing.publish(actor, reference, SchemaInput(copy.document, copy.revision, note="Saved as a draft"))
        working_copies.forget(actor, reference)
    document = _suited(definition, details.policy)
    return working_copies.put_document(actor, reference, document | {"policy": details.policy.value, "enabled": True})


@changing_setup()
def delete(actor: Actor, reference: str | int) -> str:
    """Returns the name that it had."""
    name = get_schema(actor, reference).name
    if publishing.delete_schema(actor, reference) and may(actor, Permission.SCHEMA_EDIT, get_schema(actor, reference)):
        working_copies.forget(actor, reference)
    return name


def _suited(definition: Definition, policy: Policy) -> dict[str, Any]:
    return definition_document(with_strict_keys(definition) if policy is Policy.STRICT else definition)


def _as_before_strict(definition: Definition, schema: Schema) -> Definition:
    """Without the caps and key suffixes that came with the strict policy, unless someone has changed them since."""
    for later, earlier in pairwise(each.definition for each in reversed(schema.revisions.values())):
        if later.fields != earlier.fields and later.fields == tuple(map(capped, with_strict_keys(earlier).fields)):
            break
    else:
        return definition
    for field_id in [each for each in definition.by_id if each in later.by_id]:
        field, before, after = definition.by_id[field_id], earlier.by_id[field_id], later.by_id[field_id]
        if field.type is after.type:
            imposed = ["key"] * (before.key not in definition.by_key) + list(CORE_TYPES.get(field.type.name, ()))
            untouched = (name for name in imposed if getattr(field, name) == getattr(after, name))
            definition = with_field(definition, replace(field, **{name: getattr(before, name) for name in untouched}))
    return definition


def _was_started_from(schema: Schema, actor: Actor, sent: SchemaInput) -> bool:
    if schema.state is not State.DRAFT or len(schema.revisions) > 1 or schema.latest.author != actor.number:
        return False
    first, again = schema.latest.definition, read_definition(sent.document)
    same_content = list(first.by_key) == list(again.by_key) and first.description == again.description
    return same_content and schema.policy is (sent.policy or Policy.VERSIONED)
