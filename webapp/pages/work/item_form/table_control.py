"""A table's control: its rows, and the buttons and the pasted text that change them.

A cell posts under `NAME.ROW.KEY`, where ROW is the row's id. `NAME.row` lists the rows in order, each as its id and the
checksums of what its cells first showed, and `NAME.had` lists the saved rows that the form has shown. A button posts
`rows` as `NAME VERB ROW`. `NAME.paste` holds text from a spreadsheet, and `NAME.paste_at` the cell at which it starts.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flask import current_app
from markupsafe import Markup
from wtforms.meta import DefaultMeta

from webapp.errors import Problem, Unfit
from webapp.fields import Field
from webapp.fields.field import split_entries
from webapp.fields.table import MAX_ROWS, ROW_ID, CellFault, Row, UnfitCells, is_row_id, new_row_id
from webapp.pages.work.item_form.cell import Cell, RichCell, as_chosen, is_one_box
from webapp.pages.work.item_form.control import Control
from webapp.pages.work.item_form.pasted_rows import pasted_rows
from webapp.schema.conditions import state_of
from webapp.schema.refusals import why_locked
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import RowValues
from webapp.schema.rows import SentRow, SentRows
from webapp.services.lists.item_suggestions import wanted_by
from webapp.services.work.writer import Trial

BLANK_ROW = "__row__"
"""The id of the row that the page's script copies."""
_META = DefaultMeta()


@dataclass
class FormRow:
    id: str
    cells: list[Cell | RichCell]
    is_new: bool

    @property
    def is_blank(self) -> bool:
        """A new row in which nothing was entered is not saved."""
        return self.is_new and not any(cell.is_filled for cell in self.cells)


class TableControl(Control):
    def process(self, formdata: Any, data: Any = None, extra_filters: Any = None) -> None:
        self.data, self.errors = data, []
        self.held: dict[str, Row] = {row[ROW_ID]: row for row in data or ()}
        self.models = [
            RichCell(each, self.setting, name=each.key, _form=None, _meta=_META) for each in self.spec.columns
        ]
        self.calculated: list[Row] = data or []
        self.unpasted, self.focus = "", ""
        self._faults: list[str] = []
        if not formdata or f"{self.name}.had" not in formdata or self.name in formdata.getlist("discard"):
            self.forget_input()
            return
        self.contested = self.name in formdata.getlist("contested")
        self.rows = self._posted_rows(formdata)
        name, verb, row_id = [*formdata.get("rows", "").split(), "", "", ""][:3]
        if name == self.name:
            self._act(verb, row_id)
        self._paste(formdata.get(f"{self.name}.paste", ""), formdata.get(f"{self.name}.paste_at", ""))
        self.refused_files = self._faults + [each for cell in self.cells for each in cell.refused_files]
        is_edited = any(cell.touched for row in self.rows if not row.is_new for cell in row.cells)
        self.touched = is_edited or self.entries != list(self.held)

    def forget_input(self) -> None:
        self.rows = [self._row(row_id) for row_id in self.held]
        self.rows += [self._row(new_row_id()) for _ in range(0 if self.held else min(self.spec.min_items or 1, 10))]
        self.touched = False

    def start_with(self, value: Any) -> None:
        self.rows = [self._copy_of(row) for row in value or ()] or self.rows
        self.touched = True

    @property
    def cells(self) -> Iterator[Cell | RichCell]:
        return (cell for row in self.rows for cell in row.cells)

    @property
    def entries(self) -> list[str]:
        """The ids of the rows that would be saved."""
        return [row.id for row in self.rows if not row.is_blank]

    @property
    def sent(self) -> SentRows:  # type: ignore[override]
        return self._read[0]

    @property
    def unreadable(self) -> Unfit | None:
        return UnfitCells(faults) if self.touched and (faults := self._read[1]) else None

    @cached_property
    def _read(self) -> tuple[SentRows, list[CellFault]]:
        rows, faults = [], []
        for at, row in enumerate(self.rows):
            if row.is_blank:
                continue
            cells = {}
            for cell in (each for each in row.cells if each.touched):
                cells[cell.spec.key], unfit = cell.as_sent()
                faults += [CellFault(at, row.id, cell.spec.key, cell.spec.title, unfit)] if unfit else []
            rows.append(SentRow(row.id, cells, at))
        return SentRows(rows, frozenset(self.held)), faults

    def take_in(self, trial: Trial) -> None:
        table = trial.definition.by_id.get(self.spec.id, self.spec)
        definition, role = trial.definition.row_of(table), self.setting.links.actor.role_in(self.setting.links.space)
        self.calculated = trial.values.get(table.id) or []
        judged = {row[ROW_ID]: row for row in self.calculated}
        columns = [definition.by_id.get(each.id, each) for each in self.spec.columns]
        defaults = {each.id: each.default for each in columns if each.default is not None and not each.disabled}
        formulas, contexts = [bool(calculation_of(each)) for each in columns], {}  # type: ignore[var-annotated]
        self.blank = self._row(BLANK_ROW)
        for row in (*self.rows, self.blank):
            cells = judged.get(row.id) or self.held.get(row.id, defaults)
            values = RowValues(trial.values, cells, contexts)
            for cell, column, is_calculated in zip(row.cells, columns, formulas, strict=True):
                cell.state = state_of(column, definition, values, self.reader)
                cell.locked = why_locked(column, cell.state, role, creating=row.is_new)
                if isinstance(cell, RichCell):
                    cell.wanted = wanted_by(cell.spec, definition, values)
                if is_calculated or (row.is_new and not cell.touched):
                    cell.data = cells.get(column.id)

    def place_of(self, problem: Problem) -> Any:
        wanted = f"{self.name}.{problem.details.get('row')}.{problem.details.get('column')}"
        cell = self._by_name.get(wanted)
        return cell if cell and cell.state.visible else self

    @cached_property
    def _by_name(self) -> dict[str, Cell | RichCell]:
        return {cell.name: cell for cell in self.cells}

    @property
    def touched_names(self) -> list[str]:
        return super().touched_names + [cell.name for cell in self.cells if cell.touched]

    @property
    def messages(self) -> list[tuple[str, str, str]]:
        return super().messages + [
            (cell.id, f"{self.spec.title}, row {number}, {cell.spec.title}", error)
            for number, row in enumerate(self.rows, 1)
            for cell in row.cells
            for error in cell.errors
        ]

    @property
    def fingerprint(self) -> str:
        """Each cell has its own."""
        return ""

    @property
    def has_room(self) -> bool:
        return len(self.rows) < MAX_ROWS

    def __call__(self, **options: Any) -> Markup:
        """Rows that a condition has hidden stay in the page, in case the table comes back."""
        if not (self.touched or (self.state.visible and not self.locked)):
            return super().__call__(**options)
        return Markup(current_app.jinja_env.get_template("widgets/table.html").render(control=self))

    def _row(self, row_id: str, formdata: Any = None, first_shown: list[str] | None = None) -> FormRow:
        held = self.held.get(row_id, {})
        row = FormRow(row_id, [], is_new=not held)
        for model, is_plain in zip(self.models, self._plain, strict=True):
            column = model.spec
            name = f"{self.name}.{row_id}.{column.key}"
            if is_plain:
                cell: Cell | RichCell = Cell(model, name, f"{self.id}-{row_id}-{column.key}", held.get(column.id))
                if isinstance(cell, Cell) and formdata and (text := formdata.get(name)) is not None:
                    cell.take(text, first_shown or [])
            else:
                cell = RichCell(column, self.setting, name=name, _form=None, _meta=_META)
                cell.hide_label, cell.merges = True, cell.merges and bool(held)
                cell.process(formdata, held.get(column.id))
                cell.touched |= first_shown == [] and bool(any(cell.typed) or cell.kept)
            cell.creating = row.is_new
            row.cells.append(cell)
        return row

    @cached_property
    def _plain(self) -> list[bool]:
        return list(map(is_one_box, self.models))

    def _posted_rows(self, formdata: Any) -> list[FormRow]:
        """With what others have added to the table, or removed, since the form was drawn."""
        had = set(formdata.get(f"{self.name}.had").split())
        listed = (each.split() or [""] for each in formdata.getlist(f"{self.name}.row")[: 2 * MAX_ROWS])
        rows = []
        for row_id, marks in {row_id: marks for row_id, *marks in listed if is_row_id(row_id)}.items():
            row = self._row(row_id, formdata, marks)
            if row_id in self.held or row_id not in had:
                rows.append(row)
            elif any(cell.touched for cell in row.cells):
                rows.append(self._row(row_id, formdata, []))
        ids, at = [row.id for row in rows], 0
        for row_id in self.held:
            if row_id not in had and row_id not in ids:
                ids.insert(at, row_id)
                rows.insert(at, self._row(row_id))
            at = ids.index(row_id) + 1 if row_id in ids else at
        return rows

    def _act(self, verb: str, row_id: str) -> None:
        at = next((at for at, row in enumerate(self.rows) if row.id == row_id), None)
        if verb == "add" and self.has_room:
            self.rows.append(row := self._row(new_row_id()))
            self.focus = row.id
        elif at is not None and verb == "remove":
            del self.rows[at]
        elif at is not None and verb == "duplicate" and self.has_room:
            self.rows.insert(at + 1, row := self._duplicate(self.rows[at]))
            self.focus = row.id
        elif at is not None and verb in ("up", "down"):
            self.rows.insert(max(at + (1 if verb == "down" else -1), 0), self.rows.pop(at))
            self.focus = row_id

    def _is_open(self, column: Field) -> bool:
        """Whether the person may fill in this column of a new row, conditions aside."""
        role = self.setting.links.actor.role_in(self.setting.links.space)
        return not why_locked(column, self.models[0].state, role, creating=True)

    def _copy_of(self, values: Mapping[str, Any]) -> FormRow:
        row = self._row(new_row_id())
        for cell in (each for each in row.cells if self._is_open(each.spec)):
            cell.start_with(values.get(cell.spec.id))
        return row

    def _duplicate(self, original: FormRow) -> FormRow:
        row = self._copy_of(self.held.get(original.id, {}))
        for cell, source in zip(row.cells, original.cells, strict=True):
            if source.touched:
                cell.typed = source.typed
                if isinstance(cell, RichCell) and isinstance(source, RichCell):
                    cell.kept = list(source.kept)
            elif original.is_new:
                cell.touched = False
        return row

    def _paste(self, text: str, start: str) -> None:
        """Pastes from the cell called `start` onwards, or else adds new rows."""
        if not text.strip():
            return
        places = ((at, n) for at, row in enumerate(self.rows) for n, cell in enumerate(row.cells) if cell.name == start)
        last = max((at + 1 for at, row in enumerate(self.rows) if not row.is_blank), default=0)
        first, left = next(places, (last, 0))
        try:
            lines = pasted_rows(text, self.spec.columns, left, self._is_open, MAX_ROWS - first)
        except Unfit as unfit:
            self.unpasted, self._faults = text, [unfit.message]
            return
        self.rows += [self._row(new_row_id()) for _ in range(first + len(lines) - len(self.rows))]
        for row, texts in zip(self.rows[first:], lines, strict=False):
            for cell, model in zip(row.cells, self.models, strict=True):
                if cell.spec.key in texts:
                    _fill(cell, model, texts[cell.spec.key])


def _fill(cell: Cell | RichCell, model: Control, text: str) -> None:
    cell.touched = True
    if isinstance(cell, Cell):
        cell.typed = as_chosen(cell.spec, text, model)
        return
    entries = split_entries(text) if cell.spec.is_list and cell.spec.options else [text]
    cell.typed, cell.kept = [as_chosen(cell.spec, entry, model) for entry in entries], []
    with suppress(Unfit):
        cell.start_with(cell.parsed())
        cell.typed = [] if cell.kept else cell.typed
