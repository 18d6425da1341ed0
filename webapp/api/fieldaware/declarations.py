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
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.schema.fieldaware import ENTITY_CLASSES
from webapp.services.actor import Permission
from webapp.services.design import plans, publishing
from webapp.services.design.entity_classes import class_schemas, open_class
from webapp.services.lookup import space_or_first
from webapp.services.structure import schemas
from webapp.store.catalog import changing_setup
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
    with changing_setup():
        open_class(actor(), sent["entityClass"], Permission.SCHEMA_EDIT)
        last = len(class_schemas(actor())[sent["entityClass"]].latest.definition.fields)
        declaration = Declaration.blank(sent["entityClass"], sent["type"], last).changed(sent)
        _save(declaration, None)
        return created(_find(declaration.uuid, Permission.SCHEMA_EDIT).json(), f"{ROOT}/{declaration.uuid}")


@blueprint.get("/<reference>")
def show(reference: str) -> Response:
    return json_response(_find(reference, Permission.SCHEMA_VIEW).json())


@blueprint.put("/<reference>")
def update(reference: str) -> Response:
    sent = json_body(UPDATE)
    with changing_setup():
        held = _find(reference, Permission.SCHEMA_EDIT)
        _save(held.changed(sent), held.field)
    return Response(status=204)


@blueprint.delete("/<reference>")
def delete(reference: str) -> Response:
    with changing_setup():
        held = _find(reference, Permission.SCHEMA_EDIT)
        schema, others = _beside(held)
        publishing.publish(actor(), schema.number, replace(_with_fields(schema, others), purge=True))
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


def _beside(declaration: Declaration) -> tuple[Schema, list[Field]]:
    """Its schema, and that schema's other fields."""
    schema = class_schemas(actor())[declaration.entity_class]
    return schema, [field for field in schema.latest.definition.fields if field.id != declaration.field.id]


def _with_fields(schema: Schema, fields: list[Field]) -> SchemaInput:
    document = definition_document(replace(schema.latest.definition, fields=tuple(fields)))
    # Extras that are not sent are kept, so a field's last flag must be turned off in so many words.
    document["fields"] = [{"extras": {}} | each for each in document["fields"]]
    return SchemaInput(document, schema.latest.number)


def _save(declaration: Declaration, held: Field | None) -> None:
    field = declaration.field
    schema, fields = _beside(declaration)
    if held is None or held.key != field.key:
        others = (each for each in _all(Permission.SCHEMA_EDIT) if each.field.id != field.id)
        if any(field.key == each.field.key or compact(field.key) == each.uuid for each in others):
            raise Conflict(f"The key {quoted(field.key)} is already in use.")
    if held:
        fields = [_following(each, held.key, field.key) for each in fields]
    fields.insert(min(declaration.position, len(fields)), field)
    sent = _with_fields(schema, fields)
    try:
        publishing.publish(actor(), schema.number, sent)
    except Conflict:
        _refuse_options_in_use(plans.plan_change(actor(), schema.number, sent))
        raise


def _following(field: Field, old_key: str, new_key: str) -> Field:
    """Conditions name the field that they depend on by its key."""
    when = (replace(each, field=new_key) if each.field == old_key else each for each in field.when)
    return replace(field, when=tuple(when))


def _refuse_options_in_use(plan: plans.Plan) -> None:
    refused = (plan.changes[each.details["change"]] for each in plan.refusals if each.code == "conflicts_with_items")
    names = [by.old.options_by_key[by.option].title for by in refused if by.kind is Kind.OPTION_REMOVED and by.old]
    if names:
        # FieldAware's very words, Python 2 and all, for clients that read them.
        raise Conflict(f"Unable to remove options: set([{', '.join(f'u{name!r}' for name in names)}]), some are in use")
