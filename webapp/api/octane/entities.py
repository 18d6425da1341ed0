"""Listing, reading, creating and updating entities."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response

from webapp.api import http
from webapp.api.octane import clauses
from webapp.api.octane.attributes import attributes_of, searchable
from webapp.api.octane.entity_json import read_entity, write_entities
from webapp.api.octane.entity_query import Translator
from webapp.api.octane.errors import envelope, status_of
from webapp.api.octane.matching import Record
from webapp.api.octane.query import requested_query
from webapp.api.octane.references import References
from webapp.api.octane.scope import WORKSPACE, worktype_at
from webapp.errors import FieldkeepError, Invalid, Malformed, NotFound, Problem
from webapp.services.actor import Permission
from webapp.services.lists.search import MAX_LIMIT, Search, find_items
from webapp.services.work import items
from webapp.services.work.item_view import Item

MAX_BATCH = 200

blueprint = Blueprint("entities", __name__, url_prefix=f"{WORKSPACE}/<entity>")


@blueprint.get("")
def index(workspace: int, entity: str) -> Response:
    scope = _scope(workspace, entity, Permission.ITEM_VIEW)
    attributes, names = searchable(scope.actor, scope.worktype), _selected(scope)
    (offset, limit), (name, descending) = clauses.window(), clauses.ordering(attributes)
    filters = Translator(scope, attributes).filters(requested_query())
    search = Search([scope.worktype.number], filters, sort="-" * descending + attributes[name].path)
    page = find_items(scope.actor, search, limit=min(limit, MAX_LIMIT), offset=offset)
    return http.json_response(clauses.collection(write_entities(scope, page.items, names), page.total))


@blueprint.get("/<int:number>")
def show(workspace: int, entity: str, number: int) -> Response:
    scope = _scope(workspace, entity, Permission.ITEM_VIEW)
    return http.json_response(write_entities(scope, [_item(scope, number)], _selected(scope))[0])


@blueprint.post("")
def create(workspace: int, entity: str) -> Response:
    return _batch(_scope(workspace, entity, Permission.ITEM_ADD), _create, 201)


@blueprint.put("")
def update_several(workspace: int, entity: str) -> Response:
    return _batch(_scope(workspace, entity, Permission.ITEM_EDIT), _update_by_id, 200)


@blueprint.put("/<int:number>")
def update(workspace: int, entity: str, number: int) -> Response:
    scope = _scope(workspace, entity, Permission.ITEM_EDIT)
    names = _selected(scope)
    return http.json_response(write_entities(scope, [_update(scope, http.json_body(), number)], names)[0])


def _scope(workspace: int, entity: str, permission: Permission) -> References:
    worktype = worktype_at(http.actor(), workspace, entity)
    http.actor().require(permission, worktype.space)
    return References(http.actor(), worktype)


def _selected(scope: References) -> list[str]:
    actor, worktype = scope.actor, scope.worktype
    return clauses.selected(attributes_of(actor, worktype, worktype.version) | searchable(actor, worktype))


def _item(scope: References, number: int) -> Item:
    item = items.get_item(scope.actor, number)
    if item.worktype.number != scope.worktype.number:
        raise NotFound.about("", "item", "There is no such item.")
    return item


def _create(scope: References, body: Record) -> Item:
    sent, problems = read_entity(scope, body)
    if problems:
        _refuse(problems, items.try_create(scope.actor, scope.worktype.number, sent).problems)
    return items.create_item(scope.actor, scope.worktype.number, sent)


def _update(scope: References, body: Record, number: int) -> Item:
    sent, problems = read_entity(scope, body, _item(scope, number))
    if problems:
        _refuse(problems, items.try_update(scope.actor, number, sent).problems)
    return items.update_item(scope.actor, number, sent)


def _update_by_id(scope: References, body: Record) -> Item:
    text = str(body.get("id"))
    if not (text.isdecimal() and len(text) < 19):
        raise Invalid.about("id", "required", "Give the id of each entity to update.")
    return _update(scope, body, int(text))


def _refuse(unread: list[Problem], others: list[Problem]) -> None:
    """Raise all problems together. A field that could not be read is not also reported as missing."""
    paths = {each.path for each in unread}
    Invalid.raise_if([*unread, *(each for each in others if each.path not in paths)])


def _batch(scope: References, save: Callable[[References, Record], Item], status: int) -> Response:
    """As in Octane, each entity is saved or refused on its own."""
    names, bodies = _selected(scope), http.json_body().get("data")
    if not (isinstance(bodies, list) and 0 < len(bodies) <= MAX_BATCH and all(isinstance(b, dict) for b in bodies)):
        raise Malformed.about("data", "invalid", f"Send a list of 1 to {MAX_BATCH} entities.")
    saved, refused = [], {}
    for at, body in enumerate(bodies):
        try:
            saved.append(save(scope, body))
        except FieldkeepError as error:
            refused[at] = error
    answer = clauses.collection(write_entities(scope, saved, names))
    if not refused:
        return http.json_response(answer, status)
    errors = [_indexed(envelope(error), at) for at, error in refused.items()]
    if saved:
        return http.json_response(answer | {"errors": errors}, 409)
    return http.json_response(errors[0] | answer | {"errors": errors}, status_of(refused[0]))


def _indexed(error: dict[str, Any], at: int) -> dict[str, Any]:
    return error | {"index": at, "properties": (error["properties"] or {}) | {"entity_index": at}}
