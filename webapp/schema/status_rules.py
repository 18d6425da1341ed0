"""What a status asks of items, and who sees only their own. Both name fields by id, so they hold on every version."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from webapp import formulas
from webapp.schema.builtins import WRITABLE


@dataclass(frozen=True)
class Movers:
    """Who may move an item into a status. With no roles and no fields, anyone who may edit the item can."""

    roles: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    not_creator: bool = False

    def __bool__(self) -> bool:
        return bool(self.roles or self.fields or self.not_creator)


ANYONE = Movers()


@dataclass(frozen=True)
class EntryCheck:
    formula: str
    """It has each custom field's id where other formulas have the key."""
    message: str = ""

    @property
    def fields(self) -> list[str]:
        return [name.removeprefix("@") for name in formulas.fields_in(self.formula)]


@dataclass(frozen=True)
class StatusRules:
    requires: tuple[str, ...] = ()
    checks: tuple[EntryCheck, ...] = ()
    movers: Movers = ANYONE
    locks: tuple[str, ...] = ()
    locks_all: bool = False
    start: bool = True
    trash: bool = True
    """Whether anyone who may delete items can move one in this status to the trash. An administrator always can."""

    def __bool__(self) -> bool:
        return self.guards_entry or self.has_locks or not self.trash

    @property
    def guards_entry(self) -> bool:
        return bool(self.requires or self.checks or self.movers or not self.start)

    @property
    def has_locks(self) -> bool:
        return self.locks_all or bool(self.locks)

    def is_locked(self, field_id: str) -> bool:
        """The status itself is never locked: its moves and their movers decide whether an item can leave."""
        return field_id != "status" and (self.locks_all or field_id in self.locks)

    @property
    def fields(self) -> frozenset[str]:
        """The ids of all the fields that the rules name."""
        checked = (field_id for check in self.checks for field_id in check.fields)
        return frozenset((*self.requires, *checked, *self.movers.fields, *self.locks))

    def stored(self) -> dict[str, Any] | None:
        return asdict(self) if self else None

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any] | None) -> "StatusRules":
        if not stored:
            return cls()
        movers = stored["movers"]
        return cls(
            requires=tuple(stored["requires"]),
            checks=tuple(EntryCheck(**each) for each in stored["checks"]),
            movers=Movers(tuple(movers["roles"]), tuple(movers["fields"]), movers["not_creator"]),
            locks=tuple(stored["locks"]),
            locks_all=stored["locks_all"],
            start=stored["start"],
            trash=stored.get("trash", True),
        )


@dataclass(frozen=True)
class OwnItems:
    """These roles see only the items that they made, are assigned, or are named on in these person fields."""

    roles: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()

    @property
    def all_fields(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(("created_by", "assignee", *self.fields)))

    def stored(self) -> dict[str, Any] | None:
        return asdict(self) if self.roles or self.fields else None

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any] | None) -> "OwnItems":
        return cls(tuple(stored["roles"]), tuple(stored["fields"])) if stored else cls()


ENTERED_BUILTINS = tuple(field.id for field in WRITABLE.fields if field.id != "status")
"""The built-ins that a status can require or lock."""
