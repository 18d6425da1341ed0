"""Runs a workitem query on the value index, and tests each match for the criteria that are not indexed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC
from itertools import islice

from webapp.api.genesys import scope
from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.attributes import Attributes
from webapp.api.genesys.criteria import Criterion, require_known
from webapp.api.genesys.errors import ANY, Codes
from webapp.api.genesys.statuses import CATEGORIES
from webapp.api.genesys.workitem_json import workitems
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.lists import search
from webapp.services.lists.filters import Filter
from webapp.services.work.item_view import Item
from webapp.store.entities import Worktype

CUSTOM = "customFields."
QUERY_CODES: Codes = {
    ("filter", ANY): (400, "invalid.query"),
    ("sort", "unknown"): (400, "invalid.query"),
    ("after", "invalid"): (400, "invalid.input.invalid.base64.string"),
}

_INDEXED = {
    "id": "id",
    "name": "name",
    "description": "description",
    "priority": "priority",
    "dateCreated": "created_at",
    "dateModified": "updated_at",
    "dateDue": "due",
    "assigneeId": "assignee",
    "reporterId": "created_by",
}
_OF_THE_WORKTYPE = ("typeId", "divisionId")
_CHOICES = {"statusId": "status", "statusCategory": "status", "workbinId": "workbin"}
_UNINDEXED = (
    *("queueId", "languageId", "externalContactId", "externalTag", "assignmentState", "modifiedBy", "caseId"),
    *("dateExpires", "dateClosed", "dateStatusChanged", "durationSeconds", "ttl"),
)
_OPERATORS = {"NEQ": "ne", "BEGINS_WITH": "starts"}


@dataclass(frozen=True)
class Finder:
    actor: Actor
    search: search.Search
    remaining: tuple[Criterion, ...]

    def each(self) -> Iterator[Item]:
        found = search.each_item(self.actor, self.search)
        while batch := list(islice(found, search.MAX_LIMIT)):
            yield from self._passing(batch)

    def count(self) -> int:
        return sum(1 for _ in self.each()) if self.remaining else search.count_items(self.actor, self.search)

    def page(self, size: int, after: str | None) -> tuple[list[Item], str | None, int | None]:
        """Return the items, the next cursor, and the total. The total is None if a criterion is not indexed."""
        if not self.remaining:
            page = search.find_items(self.actor, self.search, limit=size, after=after)
            return page.items, page.next, page.total
        found: list[Item] = []
        while True:
            batch = search.find_items(self.actor, self.search, limit=search.MAX_LIMIT, after=after)
            found += self._passing(batch.items)
            if len(found) > size or (len(found) == size and batch.next):
                taken = batch.items.index(found[size - 1]) + 1
                return found[:size], search.find_items(self.actor, self.search, limit=taken, after=after).next, None
            if (after := batch.next) is None:
                return found, None, None

    def narrowed(self, criteria: Iterable[Criterion]) -> "Finder":
        """Return a finder with more criteria, which must all be indexed."""
        filters = [*self.search.filters, *(each for criterion in criteria for each in _filters(criterion))]
        return replace(self, search=replace(self.search, filters=filters))

    def _passing(self, items: list[Item]) -> list[Item]:
        if not self.remaining:
            return items
        described = ((each.item, each.attributes()) for each in workitems(items))
        return [item for item, attributes in described if all(c.holds(attributes) for c in self.remaining)]


def finder_for(actor: Actor, query: Attributes) -> Finder:
    criteria = [_read(each) for each in query.get("filters", ())]
    worktypes = [each for each in scope.list_worktypes(actor) if all(_may_hold(each, c) for c in criteria)]
    permitted = [each for each in worktypes if actor.can(Permission.ITEM_VIEW, each.space)]
    if not permitted:
        actor.require(Permission.ITEM_VIEW, *(each.space for each in worktypes))
    filters, remaining = [], []
    for criterion in criteria:
        if criterion.name in _INDEXED or criterion.name.startswith(CUSTOM):
            filters += _filters(criterion)
        elif criterion.name in _CHOICES and len(ids := {tuple(_choices(w, criterion)) for w in permitted}) == 1:
            filters.append(Filter(_CHOICES[criterion.name], "in", list(ids.pop())))
        elif criterion.name not in _OF_THE_WORKTYPE:
            remaining.append(criterion)
    wanted = search.Search([each.number for each in permitted], filters, sort=_sort(set_only(query.get("sort", {}))))
    # A time with no zone is GMT here, wherever the token's owner lives.
    return Finder(replace(actor, zone=UTC), wanted, tuple(remaining))


def _read(sent: Attributes) -> Criterion:
    name = "durationSeconds" if sent["name"] == "durationInSeconds" else sent["name"]
    if not name.startswith(CUSTOM):
        require_known(name, (*_OF_THE_WORKTYPE, *_CHOICES, *_INDEXED, *_UNINDEXED, f"{CUSTOM}KEY"))
    return Criterion.read(sent | {"name": name})


def _may_hold(worktype: Worktype, criterion: Criterion) -> bool:
    if criterion.name in _OF_THE_WORKTYPE:
        return criterion.holds({"typeId": worktype.id, "divisionId": worktype.space.id})
    return criterion.name not in _CHOICES or bool(_choices(worktype, criterion))


def _choices(worktype: Worktype, criterion: Criterion) -> list[str]:
    """Return the ids of the workbins or statuses that match the criterion."""
    if criterion.name == "workbinId":
        return [each for each in worktype.workbins if criterion.holds({"workbinId": each})]
    statuses = worktype.statuses.values()
    return [s.id for s in statuses if criterion.holds({"statusId": s.id, "statusCategory": CATEGORIES[s.category]})]


def _path(name: str) -> str:
    return _INDEXED.get(name) or Path.custom(name.removeprefix(CUSTOM))


def _filters(criterion: Criterion) -> list[Filter]:
    path, values = _path(criterion.name), list(map(Typed, criterion.values))
    match criterion.operator:
        case "EXISTS":
            return [Filter(path, "empty" if criterion.is_negative else "notempty")]
        case "BETWEEN":
            return [Filter(path, "gte", values[0]), Filter(path, "lte", values[1])]
        case "IN":
            return [Filter(path, "in", values)]
        case word:
            return [Filter(path, _OPERATORS.get(word, word.lower()), values[0])]


def _sort(sort: Attributes) -> str:
    name = sort.get("name", "id")
    if name == "customFields":
        name = CUSTOM + sort.get("customField", "").removeprefix(CUSTOM)
    if not name.startswith(CUSTOM):
        require_known(name, (*_INDEXED, f"{CUSTOM}KEY"), sorting=True)
    return ("" if sort.get("ascending", True) else "-") + _path(name)
