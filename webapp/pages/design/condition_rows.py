"""Conditions as rows of menus that read as a sentence."""

from dataclasses import dataclass, replace
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import Condition, Field, Reader, Shape
from webapp.schema.definition import Definition

EFFECTS = {"visible": "appears", "required": "is required", "readonly": "is read-only"}
_EMPTY = ""
"""Stands for no value in a menu. No option can have it as its key."""


@dataclass(frozen=True)
class ConditionRow:
    """It may be unfinished, which a stored condition never is."""

    condition: Condition
    controller: Field | None = None
    text: str = ""
    """The values, where the controlling field has no list to pick from."""
    fault: str = ""

    @classmethod
    def of(cls, condition: Condition, definition: Definition, reader: Reader) -> Self:
        controller = definition.by_key.get(condition.field)
        if controller is None or _menu(controller):
            return cls(condition, controller)
        values = [value for value in condition.values if value is not None]
        return cls(condition, controller, replace(controller, multiple=True).text(values, reader))

    @classmethod
    def posted(cls, form: MultiDict[str, str], at: int, definition: Definition, reader: Reader) -> Self:
        name = f"when-{at}"
        controller = definition.by_id.get(form.get(f"{name}-field", ""))
        then, offered = form.getlist(f"{name}-then"), form.getlist(f"{name}-options")
        condition = Condition(
            field=controller.key if controller else "",
            values=(),
            formula="",
            options=tuple(filter(None, offered)) if offered else None,
            **{effect: effect in then for effect in EFFECTS},
        )
        # What was ticked for one field means nothing for the next.
        if controller is None or form.get(f"{name}-was") != controller.id:
            return cls(condition, controller)
        ticked, text = form.getlist(f"{name}-is"), form.get(f"{name}-text", "")
        values, fault = [value for key, (value, _) in _menu(controller).items() if key in ticked], ""
        try:
            values += replace(controller, multiple=True).parse(text, reader) or ()
        except Unfit as unfit:
            fault = unfit.message
        return cls(replace(condition, values=(*values, *[None] * (_EMPTY in ticked))), controller, text, fault)

    @property
    def choices(self) -> list[tuple[str, str]]:
        """What the menu of values offers; nothing where they are typed."""
        menu = _menu(self.controller) if self.controller else {}
        return [(key, title) for key, (_, title) in menu.items()]

    @property
    def ticked(self) -> list[str]:
        menu = _menu(self.controller) if self.controller else {}
        keys = [key for key, (value, _) in menu.items() if value in self.condition.values]
        return keys + [_EMPTY] * (None in self.condition.values)

    @property
    def effects(self) -> list[str]:
        return [effect for effect in EFFECTS if getattr(self.condition, effect)]

    @property
    def offered(self) -> list[str]:
        options = self.condition.options
        return [] if options is None else list(options) or [_EMPTY]

    @property
    def lacks(self) -> str:
        """What has yet to be chosen."""
        if self.controller is None:
            return "Choose the field that this condition depends on."
        if not self.condition.values:
            return f"Say what {self.controller.title} must be for this condition to hold."
        return "" if self.effects or self.offered else "Say what this condition does to the field."

    def split(self) -> list[Self]:
        """A row for each option of the controlling field, so that each can offer options of its own."""
        keys = self.controller.options_by_key if self.controller else ()
        return [replace(self, condition=replace(self.condition, values=(key,))) for key in keys] or [self]

    def as_stored(self, stored: tuple[Condition, ...]) -> Condition:
        """Menus have an order of their own, which must not count as a change."""
        return next((each for each in stored if _meaning(each) == _meaning(self.condition)), self.condition)


def _menu(controller: Field) -> dict[str, tuple[Any, str]]:
    """Each value and its title, by what the form sends for it."""
    if controller.type.shape is Shape.BOOLEAN:
        return {controller.text(value): (value, controller.show(value)) for value in (True, False)}
    return {option.key: (option.key, option.title) for option in controller.options}


def _meaning(condition: Condition) -> tuple[Any, ...]:
    options = None if condition.options is None else set(condition.options)
    return replace(condition, values=(), options=None), set(condition.values), options
