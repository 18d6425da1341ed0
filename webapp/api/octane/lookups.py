"""The read-only collections that references point into."""

from collections.abc import Iterator, Mapping

from flask import Blueprint, Response

from webapp.api import http
from webapp.api.octane import clauses
from webapp.api.octane.attributes import attributes_of, searchable
from webapp.api.octane.matching import Record, comparable, matching
from webapp.api.octane.names import LOOKUPS
from webapp.api.octane.query import requested_query
from webapp.api.octane.references import KINDS, References, user_records
from webapp.api.octane.scope import WORKSPACE, described_worktypes, space_numbered
from webapp.errors import NotFound
from webapp.services.access.colleagues import list_colleagues

blueprint = Blueprint(
    "lookups", __name__, url_prefix=f"{WORKSPACE}/<any({', '.join(f'{n}s' for n in LOOKUPS)}):plural>"
)


@blueprint.get("")
def index(workspace: int, plural: str) -> Response:
    kind = plural.removesuffix("s")
    kinds = KINDS[kind]
    found = matching(list(_by_id(workspace, kind).values()), requested_query(), kinds)
    name, descending = clauses.ordering([name for name, each in kinds.items() if not isinstance(each, Mapping)])
    found.sort(key=lambda each: (comparable(each[name], kinds[name]), int(each["id"])), reverse=descending)
    (offset, limit), names = clauses.window(), clauses.selected(kinds)
    return http.json_response(clauses.collection([_only(each, names) for each in found[offset:][:limit]], len(found)))


@blueprint.get("/<wanted>")
def show(workspace: int, plural: str, wanted: str) -> Response:
    kind = plural.removesuffix("s")
    if not (found := _by_id(workspace, kind).get(wanted)):
        raise NotFound(f"The collection {plural} has no entity with this id.")
    return http.json_response(_only(found, clauses.selected(KINDS[kind])))


def _only(record: Record, names: list[str]) -> Record:
    return {name: record[name] for name in ("type", "id", *(names or record))}


def _by_id(workspace: int, kind: str) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in _records(workspace, kind):
        # Worktypes that share a schema share its lists. A node is active if any of them takes it.
        if record["id"] not in found or not record.get("activity_level"):
            found[record["id"]] = record
    return found


def _records(workspace: int, kind: str) -> Iterator[Record]:
    actor = http.actor()
    worktypes = described_worktypes(actor, workspace)
    if kind == "workspace_user":
        yield from user_records(list_colleagues(actor, [space_numbered(actor, workspace)])).values()
        return
    for worktype in worktypes:
        references = References(actor, worktype)
        attributes = [*searchable(actor, worktype).values(), *attributes_of(actor, worktype, worktype.version).values()]
        for each in attributes:
            if each.target == kind == "list_node":
                yield references.list_root(each.field) | {"index": 0, "activity_level": 0, "list_root": None}
            if each.target == kind:
                yield from references.choices(each).values()
