"""Generated fields, definitions and values, for every type in the registry."""

from datetime import UTC, date, datetime
from decimal import Decimal
from uuid import UUID

from hypothesis import strategies as st

from webapp.fields import TYPES, Field, Link, Reader
from webapp.fields.dates import stamp
from webapp.schema.documents import read_definition
from webapp.schema.registry import rules
from webapp.schema.soundness import can_control, settle

IDS = [str(UUID(int=number)) for number in range(1, 4)]
FILES = [{"id": each, "name": f'plan, "{each[-1]}".pdf', "size": 3, "type": "application/pdf"} for each in IDS]
OPTIONS = [{"key": "a", "title": "Smith, John"}, {"key": "b", "title": "a"}, {"key": "c c", "title": 'The "C"'}]


class Everything:
    """A directory in which each of `IDS` is a user, an item and a file."""

    def get(self, kind, id):
        return Link(id, f"Thing {id[-1]}", f"#{id[-1]}", file=FILES[IDS.index(id)]) if id in IDS else None

    def find(self, kind, handle, worktypes=()):
        return self.get(kind, IDS[0][:-1] + handle[-1])


READER = Reader(directory=Everything())

_CHARACTERS = st.characters(exclude_categories=["Cs"], exclude_characters="\0\r\n")
_LINE = st.text(_CHARACTERS, min_size=1, max_size=8).filter(str.strip)
_LINES = st.lists(_LINE, min_size=1, max_size=3).map("\n".join)
_MOMENTS = st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001
_DECIMALS = st.builds(
    lambda digits, power: Decimal(f"{digits}E{power}"), st.integers(-(10**39), 10**39), st.integers(-200, 200)
)

ENTRIES = {
    "text": _LINE,
    "longtext": _LINES,
    "richtext": _LINES,
    "identifier": _LINE,
    "email": st.from_regex(r"[a-zA-Z+]{1,4}@[a-z]{1,3}\.org", fullmatch=True),
    "url": st.from_regex(r"(https://|mailto:)[a-zA-Z]{1,4}(/é\?a=1,2)?", fullmatch=True),
    "integer": st.integers(-(2**53) + 1, 2**53 - 1),
    "number": _DECIMALS | st.decimals(-2, 2, places=2),
    "checkbox": st.booleans(),
    "enum": st.sampled_from([option["key"] for option in OPTIONS]),
    "multienum": st.sampled_from([option["key"] for option in OPTIONS]),
    "tag": _LINE.map(str.strip),
    "date": st.dates().map(date.isoformat),
    "time": st.times().map(lambda time: time.isoformat("seconds")),
    "datetime": _MOMENTS.map(stamp),
    "daterange": st.lists(_MOMENTS, min_size=2, max_size=2).map(
        lambda ends: {"start": stamp(min(ends)), "end": stamp(max(ends))}
    ),
    "user": st.sampled_from(IDS),
    "reference": st.sampled_from(IDS),
    "attachment": st.sampled_from(FILES),
    "signature": st.fixed_dictionaries({"name": _LINE}, optional={"drawing": st.just("M1 2L30 4")})
    | st.sampled_from([{"drawing": "M0 0L0 0"}, {"name": "M1 2/A"}, {"name": "/"}]),
    "object": st.dictionaries(_LINE, st.none() | st.booleans() | st.integers() | _LINE, max_size=3),
}
"""Any one valid value, by type."""

_WORDS = ["a", "ab", "ab1", "B2", "a b c"]
_DAYS = ["2024-12-31", "2025-01-01", "2025-06-15"]
FEW = {
    **dict.fromkeys(("text", "identifier", "tag"), _WORDS),
    **dict.fromkeys(("longtext", "richtext"), (*_WORDS, "a\nb")),
    **dict.fromkeys(("enum", "multienum"), ("a", "b", "c c")),
    **dict.fromkeys(("user", "reference"), IDS),
    "email": ["a@b.org", "long.name@example.com"],
    "url": ["a:b", "https://example.com"],
    "integer": [-1, 0, 1, 5],
    "number": [Decimal("-0.5"), 0, Decimal("0.1"), 5],
    "checkbox": [True, False],
    "date": _DAYS,
    "time": ["00:00:00", "09:30:00", "23:59:59"],
    "datetime": [f"{day}T10:00:00.000Z" for day in _DAYS],
    "daterange": [{"start": f"{_DAYS[0]}T10:00:00.000Z", "end": f"{_DAYS[1]}T10:00:00.000Z"}],
    "attachment": FILES,
    "signature": [{"name": "A. Lee"}, {"drawing": "M1 2L30 4"}],
    "object": [{"n": 1}, {"n": "x"}, {}, 7],
}
"""So few values that rules, conditions and values often meet."""

JUNK = ["x", "two\nlines", 3, Decimal("2.5"), True, ["a", "a"], [1], {"start": "x"}, "2025-02-30", "25:00"]


def whole_values(field, entries):
    return st.lists(entries, min_size=1, max_size=3, unique_by=repr) if field.is_list else entries


def likely_values(field):
    return whole_values(field, st.sampled_from(FEW[field.type.name]))


SETTINGS = {
    "min": lambda few: few[:2],
    "max": lambda few: few[-2:],
    "min_length": [0, 2],
    "aliases": [None, None, ["former"]],
    "max_length": [2, 4, 30],
    "min_items": [1, 2],
    "max_items": [2, 3],
    "pattern": ["^[a-z]+$", "[0-9]"],
    "multiple": [True],
    "schema": [{"type": "object"}, {"properties": {"n": {"$ref": "#/$defs/n"}}, "$defs": {"n": {"type": "integer"}}}],
    "required": [None, True],
    "display": [*[None] * 5, "search"],
    "default": lambda few: [*[None] * 6, few[0]],
    "worktypes": [*[None] * 6, ["sites"]],
    "visible_to": [*[None] * 12, ["admin"]],
    "editable_by": [*[None] * 6, ["designer"]],
    "extras": [*[None] * 6, {"vendor": {"n": 1}}],
    "unit": [None, "kg", "g"],
}
"""Settings worth trying, by rule. A function takes the `FEW` values of the field's type. A flag, a text or a whole
number needs no entry, because its shape says enough."""

DRAWN_APART = {
    "key",
    "type",
    "options",
    "when",
    "formula",
    "default_formula",
    "checks",
    "columns",
    "rollup",
    "narrow",
    "related_columns",
}
ONE_VALUE = [name for name, each in TYPES.items() if "columns" not in each.rules]
"""A table is made of the other types, and `tests/table_fields` tries it with each of them."""


def settings_of(rule, type_name):
    """The settings to try, or None if there is no telling."""
    if (given := SETTINGS.get(rule.name)) is not None:
        return given(list(FEW[type_name])) if callable(given) else given
    by_shape = {"boolean": [not rule.unset], "string": ["Some"], "integer": [rule.shape.get("minimum", 0) + 1]}
    return next(([*[None] * 5, *by_shape[kind]] for kind in rule.shape.get("type", ()) if kind in by_shape), None)


def rule_choices(type_name):
    """For each rule of the registry that the type takes, the settings to try. None leaves it unset."""
    field = Field("", "", "", TYPES[type_name], multiple="multiple" in TYPES[type_name].rules)
    taken = (rule for rule in rules().values() if rule.name not in DRAWN_APART and rule.applies_to(field))
    options = {"options": [OPTIONS, OPTIONS, OPTIONS[:2]]} if "options" in TYPES[type_name].rules else {}
    return {rule.name: [None, *(settings_of(rule, type_name) or ())] for rule in taken} | options


@st.composite
def conditions(draw, field, earlier):
    controller = draw(st.sampled_from(earlier))
    values = [option["key"] for option in controller.get("options", ())] or FEW[controller["type"]]
    effects = [{"visible": True}, {"required": True}, {"readonly": True}, {"visible": True, "required": True}]
    effects += [{"options": keys} for keys in (["a"], ["b"], ["a", "b"], [])] * ("options" in field)
    triggers = st.lists(st.sampled_from([*values, None]), min_size=1, max_size=2, unique_by=repr)
    return {"field": controller["key"], "is": draw(triggers), "then": draw(st.sampled_from(effects))}


@st.composite
def field_documents(draw, key, earlier=()):
    type_name = draw(st.sampled_from(ONE_VALUE) | st.sampled_from(["enum", "multienum", "checkbox"]))
    field = {"key": key, "type": type_name}
    field |= {rule: draw(st.sampled_from(settings)) for rule, settings in rule_choices(type_name).items()}
    if not (TYPES[type_name].always_list or field.get("multiple")):
        field |= {"min_items": None, "max_items": None}
    elif field.get("default") is not None:
        field["default"] = [field["default"]]
    field |= {"when": draw(condition_lists(field, earlier))}
    return field | draw(st.sampled_from([*[{}] * 12, *formula_rules(field, earlier)]))


def formula_rules(field, earlier):
    rules = [{"checks": [{"formula": f"NOT(ISBLANK({{{field['key']}}}))"}]}]
    for other in earlier:
        name, filled = f"{{{other['key']}}}", f"COUNT({{{other['key']}}}) > 0"
        rules += [{"checks": [{"formula": filled}]}, {"when": [{"formula": filled, "then": {"visible": True}}]}]
        gives = {"integer": f"COUNT({name})", "checkbox": filled, other["type"]: name}.get(field["type"])
        rules += [{rule: gives, "default": None, "unique": None} for rule in ("formula", "default_formula") if gives]
    return rules


def condition_lists(field, earlier):
    controllers = [each for each in earlier if can_control(read_definition({"name": "x", "fields": [each]}).fields[0])]
    return st.lists(conditions(field, controllers), max_size=3) if controllers else st.just([])


@st.composite
def documents(draw):
    fields = []
    for number in range(draw(st.integers(1, 3))):
        fields.append(draw(field_documents(f"f{number}", fields)))
    return {"name": "Generated", "fields": fields}


def sound(document, previous=None):
    """The definition, or None if it contradicts itself."""
    definition, problems = settle(read_definition(document, previous))
    return None if problems else definition
