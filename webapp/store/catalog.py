"""The whole set-up of an install, loaded once for each generation.

Every change to the set-up names a new generation in the same transaction. So one small query tells a process whether
its copy is current, and several app servers never disagree.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from dataclasses import field as attribute
from functools import cached_property, lru_cache
from itertools import groupby
from operator import itemgetter
from types import SimpleNamespace
from typing import Any, TypeVar

from webapp import exactjson
from webapp.schema import builtins
from webapp.schema.definition import Policy, State
from webapp.schema.regained_options import without_regained
from webapp.schema.status_rules import OwnItems, StatusRules
from webapp.store.database import reading, require_whole_install, sql, writing
from webapp.store.entities import Revision, Role, Schema, Space, Status, Workbin, Worktype
from webapp.store.models.accounts import RoleRow, SpaceRow
from webapp.store.models.base import NumberedRow, Row, column_list, new_id
from webapp.store.models.items import SlotRow
from webapp.store.models.schemas import SchemaRow
from webapp.store.models.work import StatusRow, WorkbinRow, WorktypeRow
from webapp.store.relations import Relations, audiences

_IN_FLUX = ""
_T = TypeVar("_T")
_SCHEMA_MEMBERS = [each.name for each in fields(Schema) if each.compare]


@dataclass(frozen=True)
class Catalog:
    """Each mapping is by number, oldest first, but for roles, which are by key."""

    generation: str
    spaces: dict[int, Space]
    roles: dict[str, Role]
    schemas: dict[int, Schema]
    workbins: dict[int, Workbin]
    worktypes: dict[int, Worktype]
    sources: dict[int, tuple[Any, ...]] = attribute(repr=False)
    """What each worktype was made from. The next load keeps a worktype whose sources are the same."""

    @property
    def first_space(self) -> Space:
        return next(iter(self.spaces.values()))

    @cached_property
    def relations(self) -> Relations:
        return Relations(self.worktypes.values())

    def worktypes_in(self, space: Space) -> list[Worktype]:
        return [each for each in self.worktypes.values() if each.space.number == space.number]

    def worktypes_of(self, schema: Schema) -> list[Worktype]:
        return [each for each in self.worktypes.values() if each.schema and each.schema.number == schema.number]


_cached: Catalog | None = None
_last_loaded: Catalog | None = None
"""It may be of a change that is unfinished or was rolled back. So a load only takes from it what the rows confirm."""


def catalog() -> Catalog:
    global _cached, _last_loaded
    known = _cached
    if known is None or known.generation != _generation():
        with reading():
            known = _last_loaded = _load(_last_loaded)
        if known.generation != _IN_FLUX:
            _cached = known
    return known


@contextmanager
def changing_setup() -> Iterator[None]:
    """A write transaction that changes the set-up. Inside it `catalog()` loads afresh each time. Also a decorator."""
    require_whole_install()
    with writing():
        outermost = _generation() != _IN_FLUX
        _set_generation(_IN_FLUX)
        yield
        if outermost:
            _set_generation(new_id())


def open_slots(worktype: Worktype) -> bool:
    """Make room in the index for every field of the worktype, so that saving an item never changes the set-up.

    Returns whether any was missing.
    """
    definitions = [revision.definition for revision in worktype.schema.versions.values()] if worktype.schema else []
    custom = (field for definition in definitions for field in definition.listed.values())
    wanted = dict.fromkeys((f.id, f.type.name) for f in (*builtins.WRITABLE.fields, *builtins.RECORDED, *custom))
    missing = [each for each in wanted if each not in worktype.slots]
    for field_id, type_name in missing:
        SlotRow.create(worktype=worktype.number, field=field_id, type=type_name)
    return bool(missing)


def _generation() -> str:
    rows = sql("SELECT value FROM fk_install WHERE name = 'generation'").fetchall()
    return rows[0][0] if rows else "none"


def _set_generation(generation: str) -> None:
    sql(
        "INSERT INTO fk_install (name, value) VALUES ('generation', ?) "
        "ON CONFLICT (name) DO UPDATE SET value = excluded.value",
        [generation],
    )


def _stored_rows(model: type[NumberedRow]) -> list[tuple[Any, ...]]:
    """One change to the set-up loads it many times, and Peewee's query builder would be most of what that costs."""
    return list(sql(f"SELECT {column_list(model)} FROM {model._meta.table_name} ORDER BY number").fetchall())


@lru_cache(maxsize=4096)
def _parsed(model: type[NumberedRow], stored: tuple[Any, ...]) -> SimpleNamespace:
    columns = model._meta.sorted_fields
    return SimpleNamespace(**{each.name: each.python_value(value) for each, value in zip(columns, stored, strict=True)})


def _rows(model: type[NumberedRow]) -> list[SimpleNamespace]:
    return [_parsed(model, each) for each in _stored_rows(model)]


def _from_row(entity: type[_T], row: SimpleNamespace, **others: Any) -> _T:
    names = (each.name for each in fields(entity) if each.name not in others)  # type: ignore[arg-type]
    return entity(**{name: getattr(row, name) for name in names}, **others)


def _load(earlier: Catalog | None) -> Catalog:
    """Takes over from an earlier catalog what has not changed, with all that has been worked out from it."""
    generation = _generation()
    spaces = {row.number: _from_row(Space, row) for row in _rows(SpaceRow)}
    roles = {row.key: _from_row(Role, row, permissions=frozenset(row.permissions)) for row in _rows(RoleRow)}
    schemas = _schemas(spaces, earlier.schemas if earlier else {})
    workbins = {
        row.number: _from_row(Workbin, row, space=spaces[row.space], former_names=tuple(row.former_names or ()))
        for row in _rows(WorkbinRow)
    }
    sources = _sources(spaces, workbins)
    kept = {n: earlier.worktypes[n] for n, own in sources.items() if earlier and earlier.sources.get(n) == own}
    loaded = {number: kept.get(number) or _worktype(schemas, *own) for number, own in sources.items()}
    restricted = audiences(schemas.values(), [_with_schema_from(schemas, each) for each in loaded.values()], roles)
    schemas = {number: each.with_audiences(restricted.get(number, {})) for number, each in schemas.items()}
    worktypes = {number: _with_schema_from(schemas, each) for number, each in loaded.items()}
    return Catalog(generation, spaces, roles, schemas, workbins, worktypes, sources)


def _with_schema_from(schemas: dict[int, Schema], worktype: Worktype) -> Worktype:
    schema = worktype.schema and schemas[worktype.schema.number]
    return worktype if schema is worktype.schema else replace(worktype, schema=schema)


def _kept_if_same(earlier: Schema | None, loaded: Schema) -> Schema:
    same = earlier is not None and all(getattr(earlier, name) == getattr(loaded, name) for name in _SCHEMA_MEMBERS)
    return earlier if earlier is not None and same else loaded


def _schemas(spaces: dict[int, Space], earlier: dict[int, Schema]) -> dict[int, Schema]:
    latest = dict(
        sql(
            "SELECT s.number, (SELECT id FROM fk_revision WHERE schema_id = s.number ORDER BY revision DESC LIMIT 1) "
            "FROM fk_schema s"
        ).fetchall()
    )
    mappings: dict[int, dict[int, Any]] = defaultdict(dict)
    standing = "SELECT schema_id, version, mapping FROM fk_version_mapping WHERE NOT undone ORDER BY version"
    for number, version, mapping in sql(standing).fetchall():
        mappings[number][version] = exactjson.loads(mapping)
    schemas = {}
    for row in _rows(SchemaRow):
        known = earlier.get(row.number)
        revisions = known.revisions if known else {}
        if not revisions or revisions[len(revisions)].id != latest[row.number]:
            revisions = _revisions(row.number, revisions)
        loaded = Schema(
            number=row.number,
            id=row.id,
            policy=Policy(row.policy),
            state=State(row.state),
            spaces=tuple(spaces[number] for number in row.spaces if number in spaces),
            created_at=row.created_at,
            revisions=revisions,
            audiences=known.audiences if known else {},
            mappings={version: _standing(each, version, revisions) for version, each in mappings[row.number].items()},
        )
        schemas[row.number] = _kept_if_same(known, loaded)
    return schemas


def _standing(mapping: dict[str, Any], version: int, revisions: dict[int, Revision]) -> dict[str, Any]:
    if not any(route.get("options") for route in mapping.values()):
        return mapping
    own = [each for each in revisions.values() if each.version == version]
    if version == 1 or len(own) < 2:
        return mapping
    return without_regained(mapping, revisions[own[0].number - 1].definition, own[0].definition, own[-1].definition)


def _revisions(schema: int, earlier: dict[int, Revision]) -> dict[int, Revision]:
    rows = sql(
        "SELECT id, revision, version, note, author_id, created_at FROM fk_revision "
        "WHERE schema_id = ? ORDER BY revision",
        [schema],
    ).fetchall()
    loaded = (Revision(*columns) for columns in rows)
    return {each.number: earlier[each.number] if earlier.get(each.number) == each else each for each in loaded}


def _sources(spaces: dict[int, Space], bins: dict[int, Workbin]) -> dict[int, tuple[Any, ...]]:
    """For each worktype, the arguments of `_worktype`. They are quick to compare, because rows stay as stored."""
    statuses = _by_worktype(StatusRow, column_list(StatusRow), "position, number")
    slots = _by_worktype(SlotRow, "field, type, number", "number")
    watched = {number for (number,) in sql("SELECT worktype_id FROM fk_webhook WHERE active").fetchall()}
    bins_in = {space: [each for each in bins.values() if each.space.number == space] for space in spaces}
    sources = {}
    for stored in _stored_rows(WorktypeRow):
        row = _parsed(WorktypeRow, stored)
        own = (statuses.get(row.number, []), slots.get(row.number, []), None in watched or row.number in watched)
        sources[row.number] = (stored, spaces[row.space], bins_in[row.space], *own)
    return sources


def _by_worktype(model: type[Row], columns: str, order: str) -> dict[int, list[tuple[Any, ...]]]:
    """Each row starts with its worktype's number."""
    rows = sql(f"SELECT worktype_id, {columns} FROM {model._meta.table_name} ORDER BY worktype_id, {order}").fetchall()
    return {number: list(own) for number, own in groupby(rows, itemgetter(0))}


def _worktype(
    schemas: dict[int, Schema],
    stored: tuple[Any, ...],
    space: Space,
    bins: list[Workbin],
    statuses: list[tuple[Any, ...]],
    slots: list[tuple[Any, ...]],
    watched: bool,
) -> Worktype:
    row = _parsed(WorktypeRow, stored)
    return _from_row(
        Worktype,
        row,
        space=space,
        schema=schemas.get(row.schema),
        pinned_version=row.version,
        statuses={each.id: each for each in map(_status, statuses)},
        default_workbin=next(each for each in bins if each.number == row.workbin),
        workbins={each.id: each for each in bins},
        slots={(field_id, type_name): number for _, field_id, type_name, number in slots},
        own_items=OwnItems.from_stored(row.own_items),
        hidden_builtins=tuple(row.hidden_builtins or ()),
        name_formula=row.name_formula or "",
        watched=watched,
    )


def _status(stored: tuple[Any, ...]) -> Status:
    row = _parsed(StatusRow, stored[1:])
    return _from_row(
        Status,
        row,
        destinations=tuple(row.destinations),
        rules=StatusRules.from_stored(row.rules),
        former_names=tuple(row.former_names or ()),
    )
