"""The form that adds or changes one field's filter, with the conditions and the control that fit its type."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp.errors import FieldkeepError, Unfit
from webapp.fields import TYPES, Field, Option, Shape
from webapp.pages.lists.chips import verb
from webapp.pages.lists.subjects import Subject
from webapp.pages.work.item_form import Control, lone_control
from webapp.schema.values import Typed
from webapp.services.lists.filters import ME, Filter
from webapp.store.entities import Worktype

_YES_NO = (Option("Yes", "Yes"), Option("No", "No"))
_STAND_INS = {Shape.TEXT: TYPES["text"], Shape.DATETIME: TYPES["date"]}
"""Part of an address is not an address, and people filter moments by the day."""


@dataclass(frozen=True)
class Condition:
    key: str
    words: str
    tests: tuple[tuple[str, str], ...]
    """The filters that it comes to, each an operator and a text, in which {first} and {last} are what was entered."""

    @property
    def takes(self) -> int:
        """How many values it asks for."""
        texts = " ".join(text for _, text in self.tests)
        return 2 if "{last" in texts else int("{first" in texts)


_EMPTINESS = (
    Condition("empty", "is empty", (("empty", ""),)),
    Condition("notempty", "is not empty", (("notempty", ""),)),
)
_BETWEEN = Condition("between", "is between", (("gte", "{first}"), ("lte", "{last}")))
_WHOLE_DAYS = (
    Condition("between", "is between", (("gte", "{first}"), ("lt", "{last_morrow}"))),
    Condition("eq", "is on", (("gte", "{first}"), ("lt", "{first_morrow}"))),
)
_FROM_TODAY = (
    Condition("today", "is today", (("gte", "today"), ("lt", "today+1"))),
    Condition("past", "is before today", (("lt", "today"),)),
    Condition("last-7", "is in the last 7 days", (("gte", "today-6"), ("lt", "today+1"))),
    Condition("last-30", "is in the last 30 days", (("gte", "today-29"), ("lt", "today+1"))),
    Condition("next-7", "is in the next 7 days", (("gte", "today"), ("lt", "today+7"))),
    Condition("next-30", "is in the next 30 days", (("gte", "today"), ("lt", "today+30"))),
)


def conditions_for(field: Field) -> tuple[Condition, ...]:
    def plain(*operators: str) -> tuple[Condition, ...]:
        return tuple(Condition(each, verb(field, each), ((each, "{first}"),)) for each in operators)

    if field.type.links_to == "file":
        return _EMPTINESS
    if field.options and field.id == field.key:
        return plain("eq", "ne")  # every item has a status, a stage and a workbin
    own = {
        Shape.TEXT: plain("eq", "ne", "contains") if field.is_list else plain("contains", "starts", "eq", "ne"),
        Shape.NUMBER: (_BETWEEN, *plain("eq", "ne", "gte", "gt", "lte", "lt")),
        Shape.TIME: (_BETWEEN, *plain("eq", "ne", "gte", "lt")),
        Shape.DATE: (_BETWEEN, *plain("eq", "ne", "gte", "lt"), *_FROM_TODAY),
        Shape.DATETIME: (*_WHOLE_DAYS, *plain("gte", "lt"), *_FROM_TODAY),
    }.get(field.type.shape, plain("eq", "ne"))
    me = [Condition(ME, f"{verb(field, 'eq')} me", (("eq", ME),))] if field.type.links_to == "user" else []
    return (*own, *me, *_EMPTINESS)


class FilterForm:
    def __init__(
        self, subject: Subject, worktype: Worktype, replacing: Sequence[str], sent: MultiDict[str, str] | None
    ) -> None:
        """`replacing` are the filters that it starts from."""
        field = self.field = subject.field
        self.subject, self.replacing = subject, replacing
        self.conditions = conditions_for(field)
        self.options = _YES_NO if field.type.shape is Shape.BOOLEAN else field.options
        self.error = ""
        self.condition, texts = self._read_back()
        self.ticked = texts if sent is None else sent.getlist("option")
        if sent is not None:
            self.condition = next((each for each in self.conditions if each.key == sent["is"]), self.condition)
        kind = _STAND_INS.get(field.type.shape, field.type)
        bare = Field(field.id, field.key, field.title, kind, unit=field.unit, worktypes=field.worktypes)
        most = 0 if self.options else max(each.takes for each in self.conditions)
        self.controls: list[Control] = []
        for (name, label), text in zip([("first", "Value"), ("last", "Up to")][:most], [*texts, "", ""], strict=False):
            control = lone_control(bare, name, _stored(bare, text), sent, worktype=worktype, label=label)
            control.hide_label = True
            self.controls.append(control)

    def filters(self) -> list[str] | None:
        """None where something must be corrected first, which the form then shows."""
        path, condition = self.subject.path, self.condition
        if self.options and condition.takes:
            return self._of_options(path, condition.key)
        texts = [self._text(control) for control in self.controls[: condition.takes]]
        if any(control.errors for control in self.controls):
            return None
        if condition.takes and not any(texts):
            self.controls[0].errors = ["Enter a value to filter by."]
            return None
        entered = dict(zip(("first", "last"), texts, strict=False))
        if self.field.type.shape is Shape.DATETIME:
            entered |= {f"{name}_morrow": _days_on(text, 1) for name, text in entered.items()}
        tests = [(operator, text.format(**entered), text) for operator, text in condition.tests]
        # Either end of "between" may be left open.
        return [
            Filter.written(path, operator, *filter(None, [text])) for operator, text, was in tests if text or not was
        ]

    def _of_options(self, path: str, operator: str) -> list[str] | None:
        if not self.ticked:
            self.error = "Tick at least one."
            return None
        if operator == "eq" and len(self.ticked) > 1:
            return [Filter.written(path, "in", *self.ticked)]
        return [Filter.written(path, operator, key) for key in self.ticked]

    @staticmethod
    def _text(control: Control) -> str:
        try:
            value = control.parsed()
        except Unfit as unfit:
            control.errors = [unfit.message]
            return ""
        return value if isinstance(value, str) else control.spec.text(value, control.reader)

    def _read_back(self) -> tuple[Condition, list[str]]:
        """The condition and the texts that come nearest to the filters being replaced."""
        tests: list[tuple[str, str]] = []
        with suppress(FieldkeepError):
            for each in map(Filter.parse, self.replacing):
                operator, values = ("eq", each.value) if each.operator == "in" else (each.operator, [each.value])
                tests += [(operator, str(value.text if isinstance(value, Typed) else value)) for value in values]
        operators, texts = [operator for operator, _ in tests], [text for _, text in tests]
        for condition in self.conditions:
            if list(condition.tests) == tests:
                return condition, []
        for condition in self.conditions:
            if condition.takes and [operator for operator, _ in condition.tests] == operators:
                return condition, [
                    _days_on(text, -1) if "morrow" in was else text
                    for text, (_, was) in zip(texts, condition.tests, strict=True)
                ]
        first = next((each for each in self.conditions if [each.key] == operators[:1]), self.conditions[0])
        return first, texts if self.options else texts[:1]


def _stored(field: Field, text: str) -> Any:
    with suppress(Unfit):
        return field.parse(text)
    return None


def _days_on(text: str, days: int) -> str:
    with suppress(ValueError, OverflowError):
        return (date.fromisoformat(text) + timedelta(days)).isoformat()
    return ""
