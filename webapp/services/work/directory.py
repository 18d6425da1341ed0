"""The users, items and files that values point to, as one actor may know them."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import islice
from typing import Any

from webapp.fields import Field, Link, LinkKind, Reader
from webapp.fields.field import MAX_ENTRIES
from webapp.fields.links import UUID_PATTERN
from webapp.schema import builtins
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.services.access import colleagues
from webapp.services.actor import Actor, Permission
from webapp.services.work import files
from webapp.services.work.identifiers import identifying_columns, keys_for
from webapp.services.work.item_access import ItemAccess, item_query, visible_records
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.services.work.visible_related import VisibleItems
from webapp.store import index, records
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql
from webapp.store.entities import Space, Worktype
from webapp.store.index import value_queries
from webapp.store.query import Clause, Match, Matches

_ITEM_HANDLE = re.compile(r"(#?)([0-9]{1,15})(?:\s+(.*))?")
_ID = re.compile(UUID_PATTERN)
_BATCH = 500


@dataclass(frozen=True)
class Links:
    """Remembers what it has looked up, so it lasts no longer than a request or a batch."""

    actor: Actor
    space: Space
    _known: dict[tuple[LinkKind, str], Link | None] = attribute(default_factory=dict)

    @property
    def reader(self) -> Reader:
        around = SpaceSurroundings(self.space, self.actor.id)
        around.related = VisibleItems(self.actor, self.space, around)
        return Reader(self.actor.zone, self, formats=self.actor.formats, surroundings=around)

    def get(self, kind: LinkKind, id: str) -> Link | None:
        if (kind, id) not in self._known:
            self.load(kind, [id])
        return self._known[kind, id]

    def find(self, kind: LinkKind, handle: str, worktypes: Collection[str] = ()) -> Link | None:
        """A user by email and an item by `#number`; or else by name or by a unique field, if only one fits."""
        found: list[Link] = []
        if kind == "user":
            found = list(self._users("u.email = ?", [handle.lower()])) or list(self._users("u.name = ?", [handle]))
            found = [link for link in found if not link.gone] or list(filter(self._may_know, found))
        elif kind == "item":
            found = self._items_meant(handle, worktypes)
        return found[0] if len(found) == 1 else None

    def assume(self, item: Link | None) -> None:
        """Takes an item as known, though it may be only planned."""
        if item:
            self._known["item", item.id] = item

    def preload(self, values: Iterable[tuple[Field, Any]]) -> None:
        """Look up all that these values point to, in one query for each kind."""
        wanted: dict[LinkKind, list[str]] = {}
        for whole, value in values:
            for field in whole.columns or (whole,):
                if kind := field.type.links_to:
                    entries = field.cells(value) if whole.columns else field.entries(value)
                    wanted.setdefault(kind, []).extend(field.type.key(entry).decode() for entry in entries)
        for kind, ids in wanted.items():
            self.load(kind, ids)

    def preload_sent(self, definition: Definition, sent: Mapping[str, Any]) -> None:
        """The same for values by key that have yet to be read, and for defaults: whatever in them looks like an id."""
        wanted: dict[LinkKind, list[str]] = {}
        for field in definition.linking_fields:
            if field.type.links_to and (value := sent.get(Path(field.key).key, field.default)) is not None:
                ids = islice(_ID.finditer(repr(value)), MAX_ENTRIES)
                wanted.setdefault(field.type.links_to, []).extend(each[0].lower() for each in ids)
        for kind, found in wanted.items():
            self.load(kind, found)

    def load(self, kind: LinkKind, ids: Iterable[str]) -> None:
        missing = [each for each in dict.fromkeys(ids) if (kind, each) not in self._known]
        for start in range(0, len(missing), _BATCH):
            batch = missing[start : start + _BATCH]
            if kind == "user":
                links = self._users(f"u.id IN {marks(batch)}", batch)
            else:
                links = self._items(f"id IN {marks(batch)}", batch) if kind == "item" else self._files(batch)
            found = {link.id: link for link in links}
            self._known.update({(kind, each): found.get(each) for each in batch})

    def _items_meant(self, handle: str, worktypes: Collection[str]) -> list[Link]:
        """`2 inch valve` is a name. It means #2 only if that item is called `inch valve` and no other fits."""
        numbered = _ITEM_HANDLE.fullmatch(handle)
        by_number = list(self._items("number = ?", [int(numbered[2])])) if numbered else []
        if numbered and (numbered[1] or not numbered[3]):
            return by_number
        readable = [
            each
            for each in catalog().worktypes.values()
            if (not worktypes or each.id in worktypes) and self.actor.can(Permission.ITEM_VIEW, each.space)
        ]
        numbers = self._named(readable[:_BATCH], handle) or self._identified(readable if worktypes else [], handle)
        by_name = list(self._items(f"number IN {marks(numbers)}", numbers)) if numbers else []
        return by_name or [link for link in by_number if link.label == f"#{handle}"]

    def _named(self, worktypes: list[Worktype], name: str) -> list[int]:
        """The numbers of up to two items of this name in each worktype, which is enough to tell one from several."""
        key = builtins.BY_ID["name"].type.key(name)
        whole = [each for each in worktypes if ItemAccess(self.actor, each).sees_all()]
        held = index.items_with_each_key([(each.columns["name"].slot, key) for each in whole], most=2)
        numbers = [number for own in held for number in own]
        for worktype in (each for each in worktypes if each not in whole):
            named = Clause((Match((worktype.columns["name"].slot,), "in", (key,)),))
            numbers += islice(Matches(item_query(self.actor, [worktype], [named])).numbers(), 2)
        return numbers

    def _identified(self, worktypes: list[Worktype], text: str) -> list[int]:
        """The numbers of the items that hold this text in a unique field."""
        columns = (column for each in worktypes for column in identifying_columns(self.actor, each))
        wanted = [(column.slot, key) for column in columns for key in keys_for(column, text)]
        return [number for held in index.items_with_each_key(wanted[:_BATCH], most=2) for number in held]

    def _may_know(self, user: Link) -> bool:
        """Of someone who is not in the space: the actor meets them elsewhere, or can see them on an item here."""
        role = self.actor.role_in(self.space)
        slots = [
            slot
            for worktype in catalog().worktypes.values()
            if worktype.space == self.space and not ItemAccess(self.actor, worktype).sees_only_own
            for column in worktype.columns.values()
            if column.field.type.links_to == "user" and column.field.is_visible_to(role)
            for slot in value_queries.slots_of(worktype, column.field.id).values()
        ]
        return bool(colleagues.find_colleagues(self.actor, [user.id])) or value_queries.is_held(slots, user.id.encode())

    def _users(self, where: str, parameters: list[Any]) -> Iterator[Link]:
        for user_id, name, email, is_admin, removed_at, role in sql(
            "SELECT u.id, u.name, u.email, u.is_admin, u.removed_at, m.role FROM fk_user u "
            f"LEFT JOIN fk_membership m ON m.user_id = u.number AND m.space_id = ? WHERE {where}",
            [self.space.number, *parameters],
        ).fetchall():
            mark = "removed" if removed_at else "" if is_admin or role else "no longer in this space"
            yield Link(user_id, name, email, gone=bool(mark), mark=mark)

    def _items(self, where: str, parameters: list[Any]) -> Iterator[Link]:
        for worktype, record in visible_records(self.actor, records.select(where, parameters)):
            label = f"#{record.number} {record.values['name']}{' (in the trash)' if record.trashed_at else ''}"
            yield Link(record.id, label, f"#{record.number}", bool(record.trashed_at), worktype.id)

    def _files(self, ids: list[str]) -> Iterator[Link]:
        for file, allowed in files.look_up(self.actor, ids).items():
            yield Link(file.id, file.name, file.id, gone=not allowed, file=file.value)
