"""Querying workbins and worktypes, which are few and already in memory."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from flask import Response, request

from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.attributes import Attributes, creation
from webapp.api.genesys.criteria import PAGED_QUERY, Criterion, expansions, projected, require_known, sort_key
from webapp.api.genesys.paging import PAGE_SIZE, page_of
from webapp.api.http import json_response
from webapp.services.work.snapshots import Snapshot

COMMON_NAMES = ("id", "name", "description", "divisionId", "dateCreated", "dateModified", "modifiedBy")


def common_attributes(state: Snapshot) -> Attributes:
    document = state.document
    values = (document["id"], document["name"], document["description"] or None, document["space"])
    return dict(zip(COMMON_NAMES, (*values, document["created_at"], document["updated_at"], state.user), strict=True))


def answer_query(
    states: Iterable[Snapshot],
    names: Collection[str],
    attributes_of: Callable[[Snapshot], Attributes],
    json_of: Callable[[Snapshot, list[str]], dict[str, Any]],
) -> Response:
    query = creation(PAGED_QUERY)
    criteria = list(map(Criterion.read, query.get("filters", ())))
    for criterion in criteria:
        require_known(criterion.name, names)
    sort = set_only(query.get("sort", {}))
    require_known(sorted_by := sort.get("name", "dateCreated"), names, sorting=True)
    matches = {}
    for state in states:
        attributes = attributes_of(state)
        if all(criterion.holds(attributes) for criterion in criteria):
            matches[sort_key(sorted_by, attributes.get(sorted_by)), state.document["number"]] = state
    if "select" in query:
        return json_response({"count": len(matches)})
    found, after = page_of(matches, query.get("pageSize", PAGE_SIZE), query.get("after"), sort.get("ascending", True))
    entities = [projected(json_of(state, expansions(query)), query) for state in found]
    page = {"entities": entities, "count": len(matches), "after": after, "selfUri": request.path}
    return json_response(set_only(page))
