"""The control of a table's cell that is a single box or menu.

A form can have thousands, so it does only what one box needs. Any other cell is a `Control`, as a field is.
"""

from contextlib import suppress
from typing import Any
from zlib import crc32

from webapp.errors import Unfit
from webapp.fields import Field, Option, Shape
from webapp.pages.work.item_form.control import Control
from webapp.schema.conditions import FieldState
from webapp.schema.typed import Typed

_ONE_BOX = frozenset({"text", "textarea", "number", "email", "url", "date", "time", "datetime", "choice", "checkbox"})
_YES_AND_NO = (Option("Yes", "Yes"), Option("No", "No"))


def is_one_box(model: Control) -> bool:
    return model.spec.type.widget in _ONE_BOX and not model.spec.is_list and not model.is_searchable


def as_chosen(column: Field, text: str, model: Control) -> str:
    """Pasted text as a menu would post it: an option's key, `Yes` or `No`. What matches nothing stays as it is."""
    if column.options:
        return column.type.parse(column, text, model.reader) if text else text
    with suppress(Unfit):
        if column.type.shape is Shape.BOOLEAN:
            return column.text(column.parse(text, model.reader), model.reader)
    return text


class Cell:
    """`model` is a control for the column, which knows how its values are written and read."""

    is_plain = True
    refused_files = ()

    def __init__(self, model: Control, name: str, id: str, data: Any) -> None:
        self.model, self.spec, self.name, self.id, self.data = model, model.spec, name, id, data
        self.typed = ""
        self.touched = False
        self.errors: list[str] = []
        self.state = FieldState()
        self.locked: Unfit | None = None
        self.creating = self.contested = False

    def take(self, text: str, first_shown: list[str]) -> None:
        self.typed = text.replace("\r\n", "\n")
        self.touched = self._mark(self.typed) not in first_shown

    def start_with(self, value: Any) -> None:
        self.typed, self.touched = self._text_of(value), True

    def drawn(self) -> tuple[str, str]:
        """The text to show, and a checksum of the text that the cell has while nobody has changed it."""
        held = self._text_of(self.data)
        # In a new row, a default that was cleared must not come to look like a box that nobody touched.
        return self.typed if self.touched else held, "" if self.creating and self.touched else self._mark(held)

    def options(self, chosen: str) -> list[Option]:
        """Those on offer, and the one that is chosen, so that a save never drops it unseen."""
        offered = self.state.options
        listed = [
            option
            for option in self.spec.options or _YES_AND_NO
            if option.key == chosen or not (option.disabled or (offered is not None and option.key not in offered))
        ]
        return listed if not chosen or any(each.key == chosen for each in listed) else [*listed, Option(chosen, chosen)]

    @property
    def is_filled(self) -> bool:
        return self.touched and bool(self.typed.strip())

    def as_sent(self) -> tuple[Typed, Unfit | None]:
        """With the reason why it has no single meaning in the person's formats, if it has none."""
        try:
            plain = self.typed.strip() and self.spec.type.from_input(self.spec, self.typed, self.model.reader)
        except Unfit as unfit:
            return Typed(self.typed), unfit
        return Typed(plain), None

    def _text_of(self, value: Any) -> str:
        return "" if value is None else self.model.entries_of(value)[0]

    def _mark(self, text: str) -> str:
        return f"{crc32(f'{self.spec.key}={text}'.replace(chr(13), '').encode(errors='replace')):x}"


class RichCell(Control):
    """A cell that needs its type's whole widget: a picker, files, a list."""

    is_plain = False

    @property
    def is_filled(self) -> bool:
        return self.touched and bool(self.entries)

    def as_sent(self) -> tuple[Typed, Unfit | None]:
        return self.sent, self.unreadable
