"""The conditions that the filter form offers for each type, and which of them says just what some filters do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from webapp.errors import FieldkeepError
from webapp.fields import TYPES, Field, Option, Reader, Shape
from webapp.services.lists.filter_wording import operator_wording
from webapp.services.lists.filters import ME, Filter
from webapp.services.lists.view_arguments import option_key

_YES_NO = (Option("Yes", "Yes"), Option("No", "No"))
_STAND_INS = {Shape.TEXT: TYPES["text"], Shape.DATETIME: TYPES["date"]}
"""The types in which values are entered: part of an email address is plain text, and moments are filtered by day."""


@dataclass(frozen=True)
class FilterCondition:
    key: str
    words: str
    tests: tuple[tuple[str, str], ...]
    """The filters that it comes to, each an operator and a text, in which {first} and {last} are what was entered."""

    @property
    def takes(self) -> int:
        """How many values it asks for."""
        texts = " ".join(text for _, text in self.tests)
        return 2 if "{last" in texts else int("{first" in texts)

    def filters(self, path: str, texts: Sequence[str]) -> list[str]:
        """Either end of a range may be left open."""
        entered = dict(zip(("first", "last"), texts, strict=False))
        entered |= {f"{name}_morrow": _days_on(text, 1) for name, text in entered.items()}
        tests = [(operator, was.format(**entered), was) for operator, was in self.tests]
        return [Filter.written(path, test, *filter(None, [text])) for test, text, was in tests if text or not was]


_EMPTINESS = (
    FilterCondition("empty", "is empty", (("empty", ""),)),
    FilterCondition("notempty", "is not empty", (("notempty", ""),)),
)
_BETWEEN = FilterCondition("between", "is between", (("gte", "{first}"), ("lte", "{last}")))
_WHOLE_DAYS = (
    FilterCondition("between", "is between", (("gte", "{first}"), ("lt", "{last_morrow}"))),
    FilterCondition("eq", "is on", (("eq", "{first}"),)),
)
_FROM_TODAY = (
    FilterCondition("today", "is today", (("gte", "today"), ("lt", "today+1"))),
    FilterCondition("past", "is before today", (("lt", "today"),)),
    FilterCondition("last-7", "is in the last 7 days", (("gte", "today-6"), ("lt", "today+1"))),
    FilterCondition("last-30", "is in the last 30 days", (("gte", "today-29"), ("lt", "today+1"))),
    FilterCondition("next-7", "is in the next 7 days", (("gte", "today"), ("lt", "today+7"))),
    FilterCondition("next-30", "is in the next 30 days", (("gte", "today"), ("lt", "today+30"))),
)


def conditions_for(field: Field) -> tuple[FilterCondition, ...]:

    def plain(*operators: str) -> tuple[FilterCondition, ...]:
        words = {each: operator_wording(field, each).removesuffix(" {value}") for each in operators}
        return tuple(FilterCondition(each, words[each], ((each, "{first}"),)) for each in operators)

    if field.type.links_to == "file" or field.columns:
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
    me = FilterCondition(ME, "has me" if field.is_list else "is me", (("eq", ME),))
    return (*own, *([me] if field.type.links_to == "user" else []), *_EMPTINESS)


def options_of(field: Field) -> Sequence[Option]:
    """Returns the options to tick, for a field whose values are not typed."""
    return _YES_NO if field.type.shape is Shape.BOOLEAN else field.options


def entry_field(field: Field) -> Field:
    """Returns a field, free of rules, in which one value of a filter is entered."""
    kind = _STAND_INS.get(field.type.shape, field.type)
    return Field(field.id, field.key, field.title, kind, unit=field.unit, worktypes=field.worktypes)


def read_back(field: Field, filters: Sequence[str], reader: Reader) -> tuple[FilterCondition, list[str]] | None:
    """Finds the condition and the values that mean exactly what these filters do together, if there are any."""
    with suppress(FieldkeepError):
        parsed = list(map(Filter.parse, filters))
        tests = [(each.operator, "".join(each.texts)) for each in parsed]
        for condition in conditions_for(field):
            if not condition.takes and list(condition.tests) == tests:
                return condition, []
        if options_of(field):
            return _ticked(field, parsed)
        for condition in conditions_for(field):
            if condition.takes and [operator for operator, _ in condition.tests] == [operator for operator, _ in tests]:
                pairs = zip(tests, condition.tests, strict=True)
                texts = [_days_on(text, -1) if "morrow" in was else text for (_, text), (_, was) in pairs]
                if all(entry_field(field).parse(text, reader) is not None for text in texts):
                    return condition, texts
    return None


def _ticked(field: Field, filters: list[Filter]) -> tuple[FilterCondition, list[str]] | None:
    """Ticked options mean “is any of these” in one filter, or “is none of these” in a filter each."""
    operators = ["eq" if each.operator == "in" else each.operator for each in filters]
    if operators != ["eq"] and set(operators) != {"ne"}:
        return None
    texts = [text for each in filters for text in each.texts]
    keys = [option_key(field, text) if field.options else field.text(field.parse(text)) for text in texts]
    if not keys or not {option.key for option in options_of(field)}.issuperset(keys):
        return None
    return next(each for each in conditions_for(field) if each.key == operators[0]), keys


def _days_on(text: str, days: int) -> str:
    with suppress(ValueError, OverflowError):
        return (date.fromisoformat(text) + timedelta(days)).isoformat()
    return ""
