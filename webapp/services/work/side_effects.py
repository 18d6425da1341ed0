"""What a write changes beyond what it was asked to, such as the values of fields that a new answer hides.

A side effect is read off the very edit that would be saved, so what is announced cannot differ from what happens.
Of the fields that the actor's role may not see, it says only that one may be cleared: no name and no value.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import FieldkeepError, Unfit
from webapp.fields import TYPES, Field
from webapp.fields.table import ROW_ID
from webapp.phrases import plural, quoted
from webapp.schema.conditions import state_of
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import each_row
from webapp.schema.values import read_sent
from webapp.services.actor import Actor, Permission
from webapp.services.work.hidden_losses import may_clear_hidden
from webapp.services.work.items import find_record
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.database import reading
from webapp.store.records import Edit, Record

EXAMPLES = 5
HIDDEN = Field("@hidden", "", "", TYPES["text"])
"""Stands for all the fields that the actor's role may not see."""


@dataclass(frozen=True)
class SideEffect:
    """One value of one item."""

    path: Path
    field: Field
    old: Any
    new: Any
    """None where the value is cleared."""
    sentence: str

    @property
    def is_calculated(self) -> bool:
        """A calculated value follows the others, and nothing that anyone entered is lost with it."""
        return calculation_of(self.field) is not None


@dataclass(frozen=True)
class FieldEffect:
    """The same thing happening to one field on many items. It holds no values, so it may be stored."""

    path: str
    title: str
    cleared: bool
    """False where the field gets another value."""
    items: int = 0
    examples: tuple[int, ...] = ()
    """The numbers of the first few items."""

    @property
    def sentence(self) -> str:
        title = quoted(self.title)
        if self.path == HIDDEN.key:
            one = "Something that your role may not see will be cleared on {n} item, if it is filled in."
            other = "Something that your role may not see will be cleared on {n} items, wherever it is filled in."
            return plural(self.items, one, other)
        if self.cleared:
            return plural(
                self.items, "{title} will be cleared on {n} item.", "{title} will be cleared on {n} items.", title=title
            )
        return plural(self.items, "{title} will change on {n} item.", "{title} will change on {n} items.", title=title)


@dataclass(frozen=True)
class Announcement:
    """Side effects to show. A form that shows them sends the `digest` back, which confirms these and no others."""

    effects: Sequence[SideEffect | FieldEffect]
    digest: str

    @classmethod
    def of(cls, effects: Sequence[SideEffect | FieldEffect], details: object = None) -> "Announcement":
        """`details` is whatever else must be unchanged for a confirmation to hold."""
        said = ascii(([each.sentence for each in effects], details))
        return cls(effects, hashlib.sha256(said.encode()).hexdigest()[:32])

    def require_confirmed(self, digest: str) -> None:
        if self.effects and digest != self.digest:
            raise Unconfirmed(self)


class Unconfirmed(FieldkeepError):
    """A write has side effects that the person has not been shown."""

    status = 409

    def __init__(self, announcement: Announcement) -> None:
        super().__init__(" ".join(each.sentence for each in announcement.effects))
        self.announcement = announcement


class EffectTally:
    """Adds up the side effects on many items."""

    def __init__(self, so_far: Iterable[FieldEffect] = ()) -> None:
        self._by_kind = {(each.path, each.cleared): each for each in so_far}

    def add(self, number: int, effects: Iterable[SideEffect]) -> None:
        for effect in effects:
            kind = (str(effect.path), effect.new is None)
            total = self._by_kind.get(kind) or FieldEffect(kind[0], effect.field.title, kind[1])
            self._by_kind[kind] = replace(total, items=total.items + 1, examples=(*total.examples, number)[:EXAMPLES])

    @property
    def effects(self) -> list[FieldEffect]:
        """The most widespread first."""
        return sorted(self._by_kind.values(), key=lambda each: (-each.items, each.title, each.cleared))


def side_effects(writer: Writer, sent: ItemInput, edit: Edit | None) -> list[SideEffect]:
    """`edit` is what `writer.update` made of `sent`. A new item has no side effects: it had nothing to lose."""
    if edit is None or edit.before is None:
        return []
    worktype, changed = writer.worktype, set(edit.changed)
    found: list[SideEffect] = []
    for definition, given, custom in (
        (worktype.builtins, sent.builtins, False),
        (worktype.definition(edit.after.version, writer.role), sent.values, True),
    ):
        for field in definition.fields:
            old, new = edit.before.values.get(field.id), edit.after.values.get(field.id)
            if field.id in changed and field.columns and (new or _is_shown(writer, field, edit.after)):
                found += _cleared_cells(writer, field, edit.before, edit.after)
            elif field.id in changed and not (field.key in given and _was_asked(writer, field, given[field.key], new)):
                path = Path.of(field.key, custom=custom)
                found.append(SideEffect(path, field, old, new, _sentence(writer, field, old, new)))
    whole = worktype.definition(edit.after.version)
    if may_clear_hidden(whole, writer.role, edit.before.with_recorded, edit.after.with_recorded, writer.reader):
        sentence = "Something that your role may not see will be cleared, if it is filled in."
        found.append(SideEffect(Path(HIDDEN.key), HIDDEN, None, None, sentence))
    return found


@reading()
def preview_update(actor: Actor, reference: str | int, sent: ItemInput) -> list[SideEffect]:
    """What else `update_item` would change. It raises what that would raise, and writes nothing."""
    worktype, record = find_record(actor, reference, Permission.ITEM_EDIT)
    writer = Writer(actor, worktype)
    return side_effects(writer, sent, writer.update(record, sent))


def confirm_update(actor: Actor, reference: str | int, sent: ItemInput, digest: str) -> None:
    """Raises `Unconfirmed` if the edit would replace what someone entered, unless `digest` confirms just that."""
    effects = preview_update(actor, reference, sent)
    if not all(each.is_calculated for each in effects):
        Announcement.of(effects, [(each.old, each.new) for each in effects]).require_confirmed(digest)


def _is_shown(writer: Writer, field: Field, record: Record) -> bool:
    return state_of(field, writer.worktype.definition(record.version), record.with_recorded, writer.reader).visible


def _cleared_cells(writer: Writer, table: Field, before: Record, after: Record) -> Iterator[SideEffect]:
    """Yields the cells that a condition has come to hide, in rows that stay."""
    row_definition = writer.worktype.definition(after.version).row_of(table)
    held = {row[ROW_ID]: row for row in before.values.get(table.id, ())}
    for column in (each for each in table.columns if each.when and not calculation_of(each)):
        rows = (row for row in each_row(table, after.with_recorded) if column.id in held.get(row[ROW_ID], ()))
        hidden = (row for row in rows if not state_of(column, row_definition, row, writer.reader).visible)
        if cells := column.cells(held[row[ROW_ID]] for row in hidden):
            flat = table.flat(column)
            yield SideEffect(Path.custom(flat.key), flat, cells, None, _sentence(writer, flat, cells, None))


def _was_asked(writer: Writer, field: Field, sent: Any, new: Any) -> bool:
    """A value can be sent and still be dropped, as when a form posts a field that its other answers hide."""
    if field.id in writer.worktype.builtins.by_id:
        return True
    try:
        return field.same(read_sent(field, sent, writer.reader), new)
    except Unfit:
        return False


def _sentence(writer: Writer, field: Field, old: Any, new: Any) -> str:
    title = quoted(field.title)
    was, becomes = (quoted(field.show(value, writer.reader)) for value in (old, new))
    if new is None:
        return f"{title} will be cleared. It holds {was}."
    return f"{title} will be set to {becomes}." if old is None else f"{title} will change from {was} to {becomes}."
