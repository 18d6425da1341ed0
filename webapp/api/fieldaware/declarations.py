"""The routes under /settings/customfields/."""

from dataclasses import replace
from functools import partial
from typing import Any

from flask import Blueprint, Response, request

from webapp.api.fieldaware.answers import Listing, compact, created
from webapp.api.fieldaware.declaration import CREATION, UPDATE, Declaration
from webapp.api.http import actor, json_body, json_response
from webapp.errors import Conflict, NotFound
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.diff import Kind
from webapp.schema.documents import MAX_FIELDS_READ, definition_document
from webapp.schema.envelope import SchemaInput
from webapp.schema.fieldaware import ENTITY_CLASSES
from webapp.schema.registry import renamed
from webapp.services.actor import Permission
from webapp.services.design import plans
from webapp.services.design.entity_classes import class_schemas
from webapp.services.design.read_modify_write import revise_entity_class, revise_schema
from webapp.services.lookup import space_or_first
from webapp.services.structure import schemas
from webapp.store.entities import Schema

ROOT = "/settings/customfields"

_CRITERIA = ("type", "entityClass", "key", "name")

blueprint = Blueprint("declarations", __name__, url_prefix=ROOT)


@blueprint.get("/", strict_slashes=False)
def index() -> Response:
    listing = Listing.requested((*_CRITERIA, "position"), _CRITERIA)
    wanted = {name: request.args[name] for name in _CRITERIA if name in request.args}
    found = [each for each in map(Declaration.json, _all(Permission.SCHEMA_VIEW)) if wanted.items() <= each.items()]
    for criterion in reversed(listing.sorted_by):
        found.sort(key=partial(_sort_key, criterion.removeprefix("-")), reverse=criterion.startswith("-"))
    return listing.answer(found[listing.start : listing.start + listing.size], len(found))


@blueprint.post("/", strict_slashes=False)
def create() -> Response:
    sent = json_body(CREATION)
    blank = Declaration.blank(sent["entityClass"], sent["type"], MAX_FIELDS_READ)
    revise_entity_class(
        actor(), blank.entity_class, lambda schema: _with_declaration(schema, blank.changed(sent), None)
    )
    return created(_find(blank.uuid, Permission.SCHEMA_EDIT).json(), f"{ROOT}/{blank.uuid}")


@blueprint.get("/<reference>")
def show(reference: str) -> Response:
    return json_response(_find(reference, Permission.SCHEMA_VIEW).json())


@blueprint.put("/<reference>")
def update(reference: str) -> Response:
    sent = json_body(UPDATE)
    number = _schema_of(reference).number

    def input_for(schema: Schema) -> SchemaInput:
        held = _find(reference, Permission.SCHEMA_EDIT)
        return _with_declaration(schema, held.changed(sent), held.field)

    try:
        revise_schema(actor(), number, input_for)
    except Conflict:
        _refuse_options_in_use(plans.plan_change(actor(), number, input_for(_schema_of(reference))))
        raise
    return Response(status=204)


@blueprint.delete("/<reference>")
def delete(reference: str) -> Response:
    def input_for(schema: Schema) -> SchemaInput:
        others = _other_fields(schema, _find(reference, Permission.SCHEMA_EDIT).field)
        return replace(_with_fields(schema, others), purge=True)

    revise_schema(actor(), _schema_of(reference).number, input_for)
    return Response(status=204)


def _sort_key(name: str, declaration: dict[str, Any]) -> Any:
    return declaration[name] if name == "position" else declaration[name].casefold()


def _all(permission: Permission) -> list[Declaration]:
    actor().require(permission, space_or_first(actor(), None))
    used = class_schemas(actor())
    return [
        Declaration(entity_class, field, position)
        for entity_class in ENTITY_CLASSES
        if entity_class in used
        for position, field in enumerate(schemas.definition_for(actor(), used[entity_class]).fields)
    ]


def _find(reference: str, permission: Permission) -> Declaration:
    known = _all(permission)
    found = [d for d in known if d.uuid == compact(reference)] or [d for d in known if d.field.key == reference]
    if not found:
        raise NotFound(f"There is no custom field with the uuid or key {quoted(reference)}.")
    if len(found) > 1:
        raise Conflict(f"Several entity classes have a field with the key {quoted(reference)}. Give its uuid.")
    return found[0]


def _schema_of(reference: str) -> Schema:
    return class_schemas(actor())[_find(reference, Permission.SCHEMA_EDIT).entity_class]


def _other_fields(schema: Schema, field: Field) -> list[Field]:
    return [each for each in schema.latest.definition.fields if each.id != field.id]


def _with_fields(schema: Schema, fields: list[Field]) -> SchemaInput:
    document = definition_document(replace(schema.latest.definition, fields=tuple(fields)))
    # Omitted extras would be kept, so empty ones are sent to turn off a field's last flag.
    document["fields"] = [{"extras": {}} | each for each in document["fields"]]
    return SchemaInput(document, schema.latest.number)


def _with_declaration(schema: Schema, declaration: Declaration, held: Field | None) -> SchemaInput:
    field = declaration.field
    fields = _other_fields(schema, field)
    if held is None or held.key != field.key:
        others = (each for each in _all(Permission.SCHEMA_EDIT) if each.field.id != field.id)
        if any(field.key == each.field.key or compact(field.key) == each.uuid for each in others):
            raise Conflict(f"The key {quoted(field.key)} is already in use.")
    if held:
        fields = [_following(each, held.key, field.key) for each in fields]
    fields.insert(min(declaration.position, len(fields)), field)
    return _with_fields(schema, fields)


def _following(field: Field, old_key: str, new_key: str) -> Field:
    """Update a field's rules after the key of a field that they read has changed."""
    return renamed(field, {old_key: new_key})


def _refuse_options_in_use(plan: plans.Plan) -> None:
    refused = (plan.changes[each.details["change"]] for each in plan.refusals if each.code == "conflicts_with_items")
    names = [by.old.options_by_key[by.option].title for by in refused if by.kind is Kind.OPTION_REMOVED and by.old]
    if names:
        # Clients may parse this message, so it copies FieldAware's, with its Python 2 notation.
        raise Conflict(f"Unable to remove options: set([{', '.join(f'u{name!r}' for name in names)}]), some are in use")
