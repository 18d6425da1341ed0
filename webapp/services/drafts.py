"""Starting a schema in the browser: blank, from a document, or as a copy of another."""

from dataclasses import replace
from typing import Any

from webapp.errors import Invalid
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.documents import definition_document, read_definition
from webapp.schema.editing import with_strict_keys
from webapp.schema.envelope import SchemaInput
from webapp.services import publishing, working_copies
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import named
from webapp.services.schemas import definition_for, get_schema, known_schemas
from webapp.store.catalog import reshaping
from webapp.store.entities import Schema


@reshaping()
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
    fields = definition_for(actor, get_schema(actor, reference)).fields
    document = _suited(Definition(fields=tuple(replace(field, extras={}) for field in fields)), policy)
    return document | {"fields": [field | {"id": None} for field in document["fields"]]}


@reshaping()
def choose_policy(actor: Actor, reference: str | int, policy: Policy) -> None:
    copy = working_copies.open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if policy is not copy.schema.policy:
        working_copies.put_document(actor, reference, _suited(copy.definition, policy) | {"policy": policy.value})


def _suited(definition: Definition, policy: Policy) -> dict[str, Any]:
    return definition_document(with_strict_keys(definition) if policy is Policy.STRICT else definition)


def _was_started_from(schema: Schema, actor: Actor, sent: SchemaInput) -> bool:
    if schema.state is not State.DRAFT or len(schema.revisions) > 1 or schema.latest.author != actor.number:
        return False
    first, again = schema.latest.definition, read_definition(sent.document)
    same_content = list(first.by_key) == list(again.by_key) and first.description == again.description
    return same_content and schema.policy is (sent.policy or Policy.VERSIONED)
