"""The shape of an automation's document."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from webapp.errors import Problem
from webapp.phrases import listing, quoted
from webapp.schema.calculation import SHAPE as FORMULA
from webapp.schema.shapes import STRING, closed, shape_problems
from webapp.services.automations import messages
from webapp.services.automations.rule import Do, When

MAX_ACTIONS = 20
MAX_LISTED = 100
MAX_OFFSET = 10_000
UNITS = ("minutes", "hours", "days")
REPEATS = ("daily", "weekly", "monthly")

_NAMES = {"type": "array", "items": STRING, "maxItems": MAX_LISTED}
_SOME_NAMES = _NAMES | {"minItems": 1}
_VALUES = {"type": "object", "additionalProperties": FORMULA, "maxProperties": MAX_LISTED}
_MESSAGE = {"type": "string", "minLength": 1, "maxLength": messages.MAX_LENGTH}


def _between(least: int, most: int) -> dict[str, Any]:
    return {"type": "integer", "minimum": least, "maximum": most}


_EVENTS = {
    When.CREATED: closed({}),
    When.CHANGED: closed({"fields": _NAMES}),
    When.ENTERED: closed({"status": STRING}, ("status",)),
    When.DATE: closed(
        {"field": STRING, "offset": _between(-MAX_OFFSET, MAX_OFFSET), "unit": {"enum": list(UNITS)}, "at": STRING},
        ("field",),
    ),
    When.SCHEDULE: closed(
        {
            "repeat": {"enum": list(REPEATS)},
            "at": STRING,
            "start": STRING,
            "weekdays": {"type": "array", "items": _between(1, 7), "minItems": 1, "maxItems": 7},
            "day": _between(1, 31),
            "each": {"type": "boolean"},
        },
        ("repeat",),
    ),
}
_ACTIONS = {
    Do.SET: closed({"set": _VALUES | {"minProperties": 1}}),
    Do.NOTIFY: closed({"notify": _SOME_NAMES, "message": _MESSAGE}),
    Do.COMMENT: closed({"comment": _MESSAGE}),
    Do.CREATE: closed({"create": closed({"worktype": STRING, "model": STRING, "set": _VALUES, "link": STRING})}),
    Do.ASSIGN: closed({"assign": _SOME_NAMES, "field": STRING}),
}


def _joined(shapes: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: each for shape in shapes for name, each in shape["properties"].items()}


TRIGGER = closed({"event": {"enum": [each.value for each in When]}, **_joined(list(_EVENTS.values()))}, ("event",))
ACTIONS = {"type": "array", "items": closed(_joined(list(_ACTIONS.values()))), "minItems": 1, "maxItems": MAX_ACTIONS}
RULE = {"on": TRIGGER, "if": {"type": ["string", "null"], "maxLength": FORMULA["maxLength"]}, "then": ACTIONS}


def rule_shape_problems(document: dict[str, Any]) -> list[Problem]:
    return shape_problems(closed(RULE, ("on", "then")), document) or list(_misplaced(document))


def _misplaced(document: dict[str, Any]) -> Iterator[Problem]:
    """Each event and each action takes only its own members."""
    on = dict(document["on"])
    yield from _inside("on", shape_problems(_EVENTS[When(on.pop("event"))], on))
    for at, action in enumerate(document["then"]):
        if len(kinds := [kind for kind in Do if kind in action]) == 1:
            yield from _inside(f"then.{at}", shape_problems(_ACTIONS[kinds[0]], action))
        else:
            yield Problem("then", "action", f"Give each action one of {listing(map(quoted, Do), 'or')}.", f"then.{at}")


def _inside(path: str, problems: list[Problem]) -> Iterator[Problem]:
    return (replace(each, field=f"{path}.{each.path}", path=f"{path}.{each.path}") for each in problems)
