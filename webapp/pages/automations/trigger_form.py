"""The “When” part of an automation's form."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp.errors import Problem
from webapp.fields import Field, Shape
from webapp.services.automations.names import Names
from webapp.services.automations.rule import Trigger, When


@dataclass(frozen=True)
class TriggerForm:
    """What each control holds. The control of `amount` is named `on-amount`."""

    event: str = When.CREATED
    status: str = ""
    field: str = ""
    amount: str = "1"
    unit: str = "days"
    side: str = "before"
    """Or `after`, or `on`."""
    at: str = "09:00"
    repeat: str = "weekly"
    start: str = ""
    day: str = "1"
    each: str = ""
    fields: tuple[str, ...] = ()
    weekdays: tuple[str, ...] = ("1",)

    @classmethod
    def of(cls, on: Trigger, names: Names) -> "TriggerForm":
        paths = tuple(map(names.path_of, on.fields))
        form = cls(on.event, on.status, at=on.at, start=on.start, day=str(on.day or 1), each="y" * on.each)
        if on.event is When.DATE:
            side = "before" if on.offset < 0 else "after" if on.offset else "on"
            return replace(form, field=paths[0], amount=str(abs(on.offset) or 1), unit=on.unit, side=side)
        weekdays = tuple(map(str, on.weekdays)) or form.weekdays
        return replace(form, fields=paths, repeat=on.repeat or form.repeat, weekdays=weekdays)

    @classmethod
    def posted(cls, form: MultiDict[str, str]) -> "TriggerForm":
        single = ("status", "field", "amount", "unit", "side", "at", "repeat", "start", "day", "each")
        given: dict[str, Any] = {name: form[f"on-{name}"] for name in single if f"on-{name}" in form}
        if "on-repeat" in form:
            given["weekdays"] = tuple(form.getlist("on-weekdays"))
        return cls(form.get("on-event", When.CREATED, When), fields=tuple(form.getlist("on-fields")), **given)

    def document(self, dates: Mapping[str, Field], problems: list[Problem]) -> dict[str, Any]:
        def whole(text: str, message: str) -> int:
            if (text := text.strip()).isascii() and text.isdigit() and len(text) < 10:
                return int(text)
            problems.append(Problem("on", "type", message))
            return 0

        members: dict[str, Any] = {}
        if self.event == When.CHANGED and self.fields:
            members = {"fields": list(self.fields)}
        elif self.event == When.ENTERED:
            members = {"status": self.status}
            if not self.status:
                problems.append(Problem("on", "required", "Choose a status."))
        elif self.event == When.DATE:
            amount = 0 if self.side == "on" else whole(self.amount, "Say how long before or after, as a whole number.")
            is_day = self.field in dates and dates[self.field].type.shape is Shape.DATE
            members = {"field": self.field, "offset": -amount if self.side == "before" else amount, "at": self.at}
            members["unit"] = "days" if is_day and not amount else self.unit
            if not self.field:
                problems.append(Problem("on", "required", "Choose a date."))
        elif self.event == When.SCHEDULE:
            members = {"repeat": self.repeat, "at": self.at, "each": bool(self.each)}
            members |= {"start": self.start} if self.start else {}
            if self.repeat == "monthly":
                members["day"] = whole(self.day, "Give the day of the month as a number.")
            elif self.repeat == "weekly":
                members["weekdays"] = [whole(each, "Tick at least one day.") for each in self.weekdays or [""]]
        return {"event": str(self.event), **members}
