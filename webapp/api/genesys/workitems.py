"""Workitems."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, Response, request

from webapp.api.genesys import attributes, scope, workitem_writes
from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.criteria import PAGED_QUERY, expansions, projected
from webapp.api.genesys.errors import translating
from webapp.api.genesys.paging import PAGE_SIZE
from webapp.api.genesys.versions import add_version_routes
from webapp.api.genesys.workitem_json import Workitem, workitems_json
from webapp.api.genesys.workitem_search import QUERY_CODES, finder_for
from webapp.api.http import actor, json_body, json_response, list_argument
from webapp.incoming import runs_on
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.snapshots import ItemPast

blueprint = Blueprint("workitems", __name__)


@blueprint.post("/workitems")
def create() -> Response:
    return _answer(workitem_writes.create(actor(), json_body()), 201)


@blueprint.get("/workitems/<workitem_id>")
def show(workitem_id: str) -> Response:
    return _answer(scope.get_item(actor(), workitem_id))


@blueprint.patch("/workitems/<workitem_id>")
def update(workitem_id: str) -> Response:
    return _answer(workitem_writes.update(actor(), workitem_id, attributes.patch(workitem_writes.CHANGEABLE)))


@blueprint.delete("/workitems/<workitem_id>")
def delete(workitem_id: str) -> Response:
    items.trash_item(actor(), scope.get_item(actor(), workitem_id).number)
    return Response(status=204)


@blueprint.post("/workitems/<workitem_id>/terminate")
def terminate(workitem_id: str) -> Response:
    sent = attributes.for_creating(json_body(optional=True), {"statusId": attributes.ID})
    return _answer(workitem_writes.terminate(actor(), workitem_id, sent.get("statusId")))


@blueprint.post("/workitems/query")
@runs_on("reading")
@translating(QUERY_CODES)
def query() -> Response:
    sent = attributes.creation(PAGED_QUERY)
    finder = finder_for(actor(), sent)
    if "select" in sent:
        return json_response({"count": finder.count()})
    found, after, total = finder.page(sent.get("pageSize", PAGE_SIZE), sent.get("after") or None)
    entities = [projected(each, sent) for each in workitems_json(actor(), found, expansions(sent))]
    return json_response(set_only({"entities": entities, "count": total, "after": after, "selfUri": request.path}))


def _answer(item: Item, status: int = 200) -> Response:
    return json_response(workitems_json(actor(), [item], list_argument("expands"))[0], status)


class _States(Sequence[Workitem]):
    """Each is built only when it is asked for, since an item can have thousands."""

    def __init__(self, workitem_id: str) -> None:
        self._past = ItemPast(actor(), scope.get_item(actor(), workitem_id).number)

    def __len__(self) -> int:
        return self._past.writes

    def __getitem__(self, place: Any) -> Any:
        write = range(len(self))[place]
        return Workitem(self._past.item(write), self._past.in_status_since(write))


add_version_routes(blueprint, "/workitems", _States, Workitem.attributes, Workitem.json)
