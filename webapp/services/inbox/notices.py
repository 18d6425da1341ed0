"""What a notification is about. It names things by id; the words are chosen when it is read or mailed."""

from base64 import b64decode, b64encode
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Any

from pyroaring import FrozenBitMap

from webapp import exactjson


class Kind(StrEnum):
    """The weightiest comes first: a message with several reasons is of the first of their kinds."""

    ASSIGNED = "assigned"
    AWAITING = "awaiting"
    NAMED = "named"
    MENTIONED = "mentioned"
    OVERDUE = "overdue"
    DUE = "due"
    COMMENTED = "commented"
    CHANGED = "changed"
    AUTOMATION = "automation"


@dataclass(frozen=True)
class ValueOf:
    """A place in a message for one of the item's values, which is filled in if the reader may see it."""

    field: str
    """The field's id, or `number`."""


@dataclass(frozen=True)
class Reason:
    kind: Kind
    fields: tuple[str, ...] = ()
    """The ids of the fields that changed, or that name the person. A reader who sees none of them is not told."""
    subject: str = ""
    """The id of the comment or of the status that the item waits in, or the path that an automation links to."""
    text: tuple[str | ValueOf, ...] = ()
    items: FrozenBitMap | None = None
    """The numbers of the items, where the notice is not about a single one."""


@dataclass(frozen=True)
class Notice:
    """Something to tell, to any number of people."""

    who: str
    at: str
    item: int | None
    reasons: tuple[Reason, ...]
    topic: str | None = None
    """Notices of one topic are folded into one message: a bulk edit, or one person's changes to one item."""

    @cached_property
    def stored_reasons(self) -> str:
        return exactjson.dumps([_document(reason) for reason in self.reasons])

    def after(self, earlier: Iterable[Reason]) -> "Notice":
        """Returns this notice with the reasons of an earlier one of its topic folded in."""
        folded: dict[tuple[Any, ...], Reason] = {}
        for reason in (*earlier, *self.reasons):
            # Of many items, each keeps its own fields, since those decide whether the reader is told of it.
            key = (reason.kind, reason.subject, None if reason.items is None else reason.fields)
            other = folded.get(key, reason)
            items = other.items | reason.items if other.items and reason.items else None
            folded[key] = replace(reason, fields=tuple(dict.fromkeys(other.fields + reason.fields)), items=items)
        return replace(self, reasons=tuple(folded.values()))


@lru_cache(maxsize=256)
def read_reasons(stored: str) -> tuple[Reason, ...]:
    return tuple(
        Reason(
            Kind(each["kind"]),
            tuple(each.get("fields", ())),
            each.get("subject", ""),
            tuple(part if isinstance(part, str) else ValueOf(part["field"]) for part in each.get("text", ())),
            FrozenBitMap.deserialize(b64decode(each["items"])) if "items" in each else None,
        )
        for each in exactjson.loads(stored)
    )


def _document(reason: Reason) -> dict[str, Any]:
    document = {
        "kind": reason.kind.value,
        "fields": list(reason.fields),
        "subject": reason.subject,
        "text": [part if isinstance(part, str) else {"field": part.field} for part in reason.text],
        "items": b64encode(reason.items.serialize()).decode() if reason.items else "",
    }
    return {name: value for name, value in document.items() if value}
