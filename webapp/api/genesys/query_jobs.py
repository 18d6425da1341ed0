"""Query jobs. The index answers at once, so a job has already succeeded when its id is given out."""

from collections.abc import Iterator
from typing import Any

from flask import Blueprint, Response

from webapp.api.genesys import attributes
from webapp.api.genesys.addresses import WORKITEMS
from webapp.api.genesys.attributes import MOMENT, Attributes, Shape, listed
from webapp.api.genesys.criteria import CRITERION, QUERY, Criterion, expansions, projected
from webapp.api.genesys.errors import translating
from webapp.api.genesys.paging import MAX_PAGE_SIZE, PAGE_SIZE
from webapp.api.genesys.workitem_json import workitems_json
from webapp.api.genesys.workitem_search import CUSTOM, QUERY_CODES, Finder, finder_for
from webapp.api.http import actor, json_response
from webapp.schema.shapes import closed
from webapp.services.background import async_requests
from webapp.services.lists import search
from webapp.services.lists.consistent_reads import ids_of
from webapp.services.lists.filters import Filter
from webapp.store.models.async_requests import AsyncRequestRow
from webapp.store.models.base import now

KIND = "genesys.query"


def _group(members: str, member: Shape, **more: Shape) -> Shape:
    shapes = {"operator": {"enum": ["AND", "OR"]}, members: listed(member, 5, 1) | {"type": "array"}}
    return closed(shapes | more, required=("operator", members))


_SHAPES = QUERY | {
    "pageNumber": attributes.whole(1, 1_000_000),
    "dateIntervalStart": MOMENT,
    "dateIntervalEnd": MOMENT,
    "queryFilters": listed(_group("criteria", _group("predicates", CRITERION), name={"const": "customFields"}), 1),
}

blueprint = Blueprint("query_jobs", __name__)


@blueprint.post("/workitems/query/jobs")
@translating(QUERY_CODES)
def create() -> Response:
    sent, started = attributes.creation(_SHAPES), now()
    size, number = sent.get("pageSize", PAGE_SIZE), sent.get("pageNumber", 1)
    ids, total = _page(finder_for(actor(), sent).narrowed(_interval(sent)), sent, size, size * (number - 1))
    kept = {name: sent[name] for name in ("attributes", "expands") if name in sent}
    paging = {"pageSize": size, "pageNumber": number, "total": total, "pageCount": -(-total // size)}
    return _answer(async_requests.issue(actor(), KIND, kept | {"ids": ids, "paging": paging, "started": started}))


@blueprint.get("/workitems/query/jobs/<job_id>")
def show(job_id: str) -> Response:
    return _answer(async_requests.get_request(actor(), KIND, job_id))


@blueprint.get("/workitems/query/jobs/<job_id>/results")
def results(job_id: str) -> Response:
    """A job stores only ids, so its workitems are read afresh, with the caller's present permissions."""
    kept = async_requests.get_request(actor(), KIND, job_id).document
    page = search.find_items(actor(), search.Search(filters=[Filter("id", "in", kept["ids"])]), limit=MAX_PAGE_SIZE)
    found = sorted(page.items, key=lambda item: kept["ids"].index(item.id))
    entities = [projected(each, kept) for each in workitems_json(actor(), found, expansions(kept))]
    return json_response({"entities": entities, **kept["paging"]})


def _answer(stored: AsyncRequestRow) -> Response:
    dates = {"dateStarted": stored.document["started"], "dateFinished": stored.created_at}
    address = f"{WORKITEMS}/query/jobs/{stored.id}"
    return json_response({"id": stored.id, "state": "Succeeded", **dates, "selfUri": address})


def _interval(sent: Attributes) -> list[Criterion]:
    ends = (("GTE", sent.get("dateIntervalStart")), ("LTE", sent.get("dateIntervalEnd")))
    return [Criterion("dateCreated", operator, (moment,)) for operator, moment in ends if moment]


def _page(finder: Finder, sent: Attributes, size: int, offset: int) -> tuple[list[str], int]:
    if not (sent.get("queryFilters") or finder.remaining):
        page = search.find_items(finder.actor, finder.search, limit=size, offset=offset)
        return [item.id for item in page.items], page.total
    groups = sent.get("queryFilters", ())
    predicates = [each for group in groups for criteria in group["criteria"] for each in criteria["predicates"]]
    searches = [search.each_item(finder.actor, finder.narrowed([_criterion(each)]).search) for each in predicates]
    ids, *matches = ids_of([finder.each(), *searches])
    in_order = map(set, matches)
    for group in groups:
        wanted = _combined(group, in_order)
        ids = [each for each in ids if each in wanted]
    return ids[offset : offset + size], len(ids)


def _criterion(predicate: dict[str, Any]) -> Criterion:
    return Criterion.read(predicate | {"name": CUSTOM + predicate["name"].removeprefix(CUSTOM)})


def _combined(node: dict[str, Any], matches: Iterator[set[str]]) -> set[str]:
    """Join the ids that a group's predicates match. `matches` has those of each predicate, in document order."""
    members = node.get("criteria") or node.get("predicates")
    if members is None:
        return next(matches)
    join = set.intersection if node["operator"] == "AND" else set.union
    return join(*(_combined(member, matches) for member in members))
