"""The whole set-up of an install, loaded once for each generation.

Every change to the set-up names a new generation in the same transaction. So one small query tells a process whether
its copy is current, and several app servers never disagree.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeVar

from webapp import exactjson
from webapp.schema import builtins
from webapp.schema.definition import Policy, State
from webapp.schema.status_rules import OwnItems, StatusRules
from webapp.store.database import reading, sql, writing
from webapp.store.entities import Revision, Role, Schema, Space, Status, Workbin, Worktype
from webapp.store.models.accounts import RoleRow, SpaceRow
from webapp.store.models.base import NumberedRow, column_list, new_id
from webapp.store.models.items import SlotRow
from webapp.store.models.schemas import SchemaRow
from webapp.store.models.work import StatusRow, WorkbinRow, WorktypeRow
from webapp.store.relations import Relations, audiences

_IN_FLUX = ""
_T = TypeVar("_T")


@dataclass(frozen=True)
class Catalog:
    """Each mapping is by number, oldest first, but for roles, which are by key."""

    generation: str
    spaces: dict[int, Space]
    roles: dict[str, Role]
    schemas: dict[int, Schema]
    workbins: dict[int, Workbin]
    worktypes: dict[int, Worktype]

    @property
    def first_space(self) -> Space:
        return next(iter(self.spaces.values()))

    @cached_property
    def relations(self) -> Relations:
        return Relations(self.worktypes.values())

    def worktypes_of(self, schema: Schema) -> list[Worktype]:
        return [each for each in self.worktypes.values() if each.schema and each.schema.number == schema.number]


_cached: Catalog | None = None


def catalog() -> Catalog:
    global _cached
    known = _cached
    if known is None or known.generation != _generation():
        with reading():
            known = _load(known)
        if known.generation != _IN_FLUX:
            _cached = known
    return known


@contextmanager
def changing_setup() -> Iterator[None]:
    """A write transaction that changes the set-up. Inside it `catalog()` loads afresh each time. Also a decorator."""
    with writing():
        outermost = _generation() != _IN_FLUX
        _set_generation(_IN_FLUX)
        yield
        if outermost:
            _set_generation(new_id())


def open_slots(worktype: Worktype) -> None:
    """Make room in the index for every field of the worktype, so that saving an item never changes the set-up."""
    definitions = [revision.definition for revision in worktype.schema.versions.values()] if worktype.schema else []
    custom = (field for definition in definitions for field in definition.listed.values())
    wanted = dict.fromkeys((f.id, f.type.name) for f in (*builtins.WRITABLE.fields, *builtins.RECORDED, *custom))
    for field_id, type_name in wanted:
        if (field_id, type_name) not in worktype.slots:
            SlotRow.create(worktype=worktype.number, field=field_id, type=type_name)


def _generation() -> str:
    rows = sql("SELECT value FROM fk_install WHERE name = 'generation'").fetchall()
    return rows[0][0] if rows else "none"


def _set_generation(generation: str) -> None:
    sql(
        "INSERT INTO fk_install (name, value) VALUES ('generation', ?) "
        "ON CONFLICT (name) DO UPDATE SET value = excluded.value",
        [generation],
    )


def _rows(model: type[NumberedRow], order: str = "number") -> list[SimpleNamespace]:
    """One change to the set-up loads it many times, and Peewee's query builder would be most of what that costs."""
    columns = model._meta.sorted_fields
    return [
        SimpleNamespace(**{each.name: each.python_value(value) for each, value in zip(columns, row, strict=True)})
        for row in sql(f"SELECT {column_list(model)} FROM {model._meta.table_name} ORDER BY {order}").fetchall()
    ]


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
    loaded = _worktypes(spaces, schemas, workbins)
    restricted = audiences(schemas.values(), loaded.values(), roles)
    schemas = {number: each.with_audiences(restricted.get(number, {})) for number, each in schemas.items()}
    loaded = {
        number: replace(each, schema=each.schema and schemas[each.schema.number]) for number, each in loaded.items()
    }
    worktypes = {
        number: _kept_if_same(earlier.worktypes.get(number) if earlier else None, worktype)
        for number, worktype in loaded.items()
    }
    return Catalog(generation, spaces, roles, schemas, workbins, worktypes)


def _kept_if_same(earlier: _T | None, loaded: _T) -> _T:
    names = [each.name for each in fields(loaded) if each.compare]  # type: ignore[arg-type]
    same = earlier is not None and all(_ordered(earlier, name) == _ordered(loaded, name) for name in names)
    return earlier if earlier is not None and same else loaded


def _ordered(entity: Any, name: str) -> Any:
    """Dictionaries are equal in any order, but that of a worktype's statuses matters."""
    value = getattr(entity, name)
    return list(value.items()) if isinstance(value, dict) else value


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
            mappings=mappings[row.number],
        )
        schemas[row.number] = _kept_if_same(known, loaded)
    return schemas


def _revisions(schema: int, earlier: dict[int, Revision]) -> dict[int, Revision]:
    rows = sql(
        "SELECT id, revision, version, note, author_id, created_at FROM fk_revision "
        "WHERE schema_id = ? ORDER BY revision",
        [schema],
    ).fetchall()
    loaded = (Revision(*columns) for columns in rows)
    return {each.number: earlier[each.number] if earlier.get(each.number) == each else each for each in loaded}


def _worktypes(spaces: dict[int, Space], schemas: dict[int, Schema], bins: dict[int, Workbin]) -> dict[int, Worktype]:
    statuses: dict[int, dict[str, Status]] = defaultdict(dict)
    for row in _rows(StatusRow, "position, number"):
        statuses[row.worktype][row.id] = _from_row(
            Status,
            row,
            destinations=tuple(row.destinations),
            rules=StatusRules.from_stored(row.rules),
            former_names=tuple(row.former_names or ()),
        )
    slots: dict[int, dict[tuple[str, str], int]] = defaultdict(dict)
    for number, worktype, field_id, type_name in sql("SELECT number, worktype_id, field, type FROM fk_slot").fetchall():
        slots[worktype][field_id, type_name] = number
    watched = {number for (number,) in sql("SELECT worktype_id FROM fk_webhook WHERE active").fetchall()}
    return {
        row.number: _from_row(
            Worktype,
            row,
            space=spaces[row.space],
            schema=schemas.get(row.schema),
            pinned_version=row.version,
            statuses=statuses[row.number],
            default_workbin=bins[row.workbin],
            workbins={each.id: each for each in bins.values() if each.space.number == row.space},
            slots=slots[row.number],
            own_items=OwnItems.from_stored(row.own_items),
            hidden_builtins=tuple(row.hidden_builtins or ()),
            name_formula=row.name_formula or "",
            watched=None in watched or row.number in watched,
        )
        for row in _rows(WorktypeRow)
    }
