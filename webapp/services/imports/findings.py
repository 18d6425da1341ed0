"""What a dry run finds besides its counts: the cells that will change, their side effects, and rows that are stale."""

from collections.abc import Collection
from dataclasses import dataclass
from dataclasses import field as attribute

from webapp.phrases import plural
from webapp.services.work.side_effects import EffectTally, FieldEffect, side_effects
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.records import Edit, Record
from webapp.tables.notes import Note, quoted

MOST_LISTED = 100
_LONGEST_SHOWN = 120


@dataclass(frozen=True)
class CellChange:
    row: int
    item: int
    field: str
    old: str
    new: str


@dataclass(frozen=True)
class StaleRow:
    """A row of an export that differs from its item, where the item has been changed since the export."""

    row: int
    item: int
    name: str


@dataclass
class Findings:
    """Each list holds the first `MOST_LISTED` entries, and has a count of them all beside it."""

    changes: list[CellChange] = attribute(default_factory=list)
    changed_cells: int = 0
    effects: list[FieldEffect] = attribute(default_factory=list)
    stale: list[StaleRow] = attribute(default_factory=list)
    stale_rows: int = 0
    reopened_rows: int = 0
    """The rows that give a closing date with a status that is not closed."""
    related: list[str] = attribute(default_factory=list)
    """The names of the related items that will be created."""
    related_created: int = 0

    def add_related(self, names: Collection[str]) -> None:
        self.related_created += len(names)
        self.related += [name[:_LONGEST_SHOWN] for name in names][: MOST_LISTED - len(self.related)]

    def add_update(self, row: int, writer: Writer, sent: ItemInput, edit: Edit) -> None:
        assert edit.before, "only an item that exists is updated"
        effects = side_effects(writer, sent, edit)
        tally = EffectTally(self.effects)
        tally.add(edit.before.number, effects)
        self.effects = tally.effects
        unasked = {effect.field.id for effect in effects}
        worktype = writer.worktype
        fields = worktype.builtins.by_id | worktype.definition(edit.after.version, writer.role).by_id
        for field in (fields[each] for each in edit.changed if each in fields and each not in unasked):
            self.changed_cells += 1
            if len(self.changes) < MOST_LISTED:
                held = (record.values.get(field.id) for record in (edit.before, edit.after))
                # A table is shown as its number of rows, which would not say what changes.
                shown = field.text if field.columns else field.show
                old, new = _around_difference(*("" if v is None else shown(v, writer.reader) for v in held))
                self.changes.append(CellChange(row, edit.before.number, field.title, old, new))

    def add_stale(self, row: int, record: Record) -> None:
        self.stale_rows += 1
        if len(self.stale) < MOST_LISTED:
            self.stale.append(StaleRow(row, record.number, record.values["name"][:_LONGEST_SHOWN]))

    def stale_summary(self, *, overwrite: bool) -> str:
        if overwrite:
            return plural(
                self.stale_rows,
                "{n} item has been changed since this file was exported, and its row overwrites that.",
                "{n} items have been changed since this file was exported, and their rows overwrite that.",
            )
        return plural(
            self.stale_rows,
            "{n} item has been changed since this file was exported, and is left as it is.",
            "{n} items have been changed since this file was exported, and are left as they are.",
        )

    @property
    def remarks(self) -> list[Note]:
        if not self.reopened_rows:
            return []
        message = plural(
            self.reopened_rows,
            "{n} row has a closing date but a status that is not closed, so that date is left out.",
            "{n} rows have a closing date but a status that is not closed, so those dates are left out.",
        )
        return [Note("not_closed", message)]

    def notes(self, *, overwrite: bool) -> list[Note]:
        """All but the changed cells, as warnings."""
        notes = [Note("side_effect", effect.sentence, column=effect.title) for effect in self.effects]
        if self.stale_rows:
            summary = self.stale_summary(overwrite=overwrite)
            notes.append(Note("changed_since_export", summary, option=None if overwrite else "overwrite"))
        for stale in self.stale:
            message = f"Row {stale.row:,} is older than the last change to #{stale.item}, {quoted(stale.name)}."
            notes.append(Note("stale_row", message, stale.row))
        return notes + self.remarks


def _around_difference(old: str, new: str) -> tuple[str, str]:
    """Shorten two texts to the place where they first differ."""
    same = next((place for place, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))
    start = same - 20 if same > _LONGEST_SHOWN // 2 else 0

    def excerpt(text: str) -> str:
        end = start + _LONGEST_SHOWN
        return "…" * (start > 0) + text[start:end] + "…" * (len(text) > end)

    return excerpt(old), excerpt(new)
