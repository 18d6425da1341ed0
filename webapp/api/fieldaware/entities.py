"""Each entity class's own route, such as /job/. An entity is an item."""

import re
from typing import Any
from uuid import UUID

from flask import Blueprint, Response, request

from webapp import exactjson
from webapp.api.fieldaware.answers import Listing, compact, created, link_to
from webapp.api.http import actor, json_body, json_response
from webapp.errors import Invalid, Malformed, NotFound, TooLarge
from webapp.phrases import quoted, suggestion
from webapp.schema.definition import Definition
from webapp.schema.extras import extras_for
from webapp.schema.fieldaware import ENTITY_CLASSES, VENDOR
from webapp.schema.fieldaware_types import value_sent
from webapp.schema.option_names import by_name
from webapp.services.actor import Permission
from webapp.services.design.entity_classes import class_worktype
from webapp.services.design.read_modify_write import create_entity
from webapp.services.lists import search
from webapp.services.lists.filters import Filter
from webapp.services.lookup import space_or_first
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.read_modify_write import update_from
from webapp.services.work.writer import ItemInput

CLASSES = {name.lower(): name for name in ENTITY_CLASSES}
MAX_STORED_CHARACTERS = 100_000

_CLASS = f"/<any({', '.join(CLASSES)}):word>/"
_SORTS = {"name": "name", "createdOn": "created_at"}
_BUILTINS = ("name", "description")
_REPORTED = ("uuid", "link", "createdOn", "state")
_TEXT = {"type": ["string", "null"]}
_SHAPE = {"properties": {"name": _TEXT, "description": _TEXT, "customFields": {"type": ["object", "null"]}}}

blueprint = Blueprint("entities", __name__)


@blueprint.get(_CLASS)
def index(word: str) -> Response:
    # Clients must send a window with a list of jobs. Nothing is scheduled here, so every job is inside it.
    listing = Listing.requested(_SORTS, ("name", "start", "end") if word == "job" else ("name",))
    if len(listing.sorted_by) > 1:
        raise Malformed("Sort entities by one attribute.")
    actor().require(Permission.ITEM_VIEW, space_or_first(actor(), None))
    worktype = class_worktype(actor(), CLASSES[word])
    if worktype is None:
        return listing.answer([], 0)
    sort = next((re.sub(r"\w+", lambda name: _SORTS[name[0]], each) for each in listing.sorted_by), "number")
    filters = [Filter("name", "eq", request.args["name"])] if "name" in request.args else []
    wanted = search.Search([worktype.number], filters, sort=sort)
    page = search.find_items(actor(), wanted, limit=listing.size, offset=listing.start)
    return listing.answer([_json(word, item) for item in page.items], page.total)


@blueprint.post(_CLASS)
def create(word: str) -> Response:
    sent = json_body(_SHAPE)
    sent["name"] = sent.get("name") or _name_for(word, sent)
    item = create_entity(actor(), CLASSES[word], lambda each: _input(sent, each.definition(each.version), None))
    return created(_json(word, item), f"/{word}/{compact(item.id)}")


@blueprint.get(f"{_CLASS}<uuid>")
def show(word: str, uuid: str) -> Response:
    return json_response(_json(word, _entity(word, uuid)))


@blueprint.route(f"{_CLASS}<uuid>", methods=["PUT", "POST"])
def update(word: str, uuid: str) -> Response:
    sent = json_body(_SHAPE)
    update_from(actor(), _entity(word, uuid).number, lambda item: _input(sent, item.definition, item))
    return Response(status=204)


def _entity(word: str, uuid: str) -> Item:
    worktype = class_worktype(actor(), CLASSES[word])
    if worktype and re.fullmatch("[0-9a-f]{32}", compact(uuid)):
        item = items.get_item(actor(), str(UUID(compact(uuid))))
        if item.worktype.id == worktype.id:
            return item
    raise NotFound(f"The class {CLASSES[word]} has no entity with this uuid.")


def _name_for(word: str, sent: dict[str, Any]) -> str:
    person = " ".join(part for name in ("firstName", "lastName") if isinstance(part := sent.get(name), str))
    return " ".join((person.strip() or sent.get("description") or "").split())[:80] or f"Unnamed {word}"


def _input(sent: dict[str, Any], definition: Definition, item: Item | None) -> ItemInput:
    fields, held = definition.by_alias | definition.by_key, item.values if item else {}
    values = {
        key: value_sent(fields[key], value, held.get(fields[key].key)) if key in fields else value
        for key, value in (sent.get("customFields") or {}).items()
    }
    builtins = {name: sent[name] for name in _BUILTINS if name in sent}
    return ItemInput(builtins, values, _stored(sent, extras_for(VENDOR, item.extras) if item else {}))


def _stored(sent: dict[str, Any], held: dict[str, Any]) -> dict[str, Any]:
    """Return the extras that store an entity's other attributes, such as an address."""
    others = {name: value for name, value in sent.items() if name not in (*_SHAPE["properties"], *_REPORTED)}
    for name in others:
        if name.casefold().replace("_", "") in ("customfield", "customfields"):
            raise Invalid(f"{quoted(name)} is not known here.{suggestion(name, ['customFields'])}")
    merged = {name: value for name, value in (held | others).items() if value is not None}
    if len(exactjson.dumps(merged)) > MAX_STORED_CHARACTERS:
        raise TooLarge(f"Beside its custom fields, an entity holds at most {MAX_STORED_CHARACTERS:,} characters.")
    return {} if merged == held else {VENDOR: merged}


def _json(word: str, item: Item) -> dict[str, Any]:
    return extras_for(VENDOR, item.extras) | {
        "uuid": compact(item.id),
        **{name: item.builtins[name] for name in _BUILTINS},
        "createdOn": item.created_at,
        **({"state": [item.status.name]} if word == "job" and item.status else {}),
        "customFields": {key: by_name(item.definition.by_key[key], value) for key, value in item.json_values.items()},
        "link": link_to(f"/{word}/{compact(item.id)}"),
    }
