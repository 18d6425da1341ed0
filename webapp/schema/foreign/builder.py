"""Collects a converted form's fields, and a sentence for each thing that could not be carried over."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from webapp.errors import Invalid, Problem, TooLarge
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import MAX_FIELDS_READ, key_from, read_definition
from webapp.schema.foreign.members import Json, as_number
from webapp.schema.option_names import options_named
from webapp.schema.soundness import settle

_KEY = re.compile("[A-Za-z0-9_-]{1,100}")
_NUMERIC = ("min", "max", "min_length", "max_length", "min_items", "max_items")
_ESSENTIAL = ("key", "type", "options")


@dataclass(frozen=True)
class ConvertedForm:
    source: str
    """The name of the format that the form came in, such as "OpenProject"."""
    document: Json
    left_out: tuple[str, ...]


class FormBuilder:
    def __init__(self, source: str, target: Definition) -> None:
        self.source = source
        self.target = target
        self.name = ""
        self.description = ""
        self._fields: dict[str, Json] = {}
        self._notes: list[str] = []
        self._built_in: list[str] = []
        self._automatic: list[str] = []

    def add(self, name: str, title: str, type_name: str, **rules: Any) -> Json:
        """Add a field, and return its document. Its key is its `name` in the source, if that is a valid key."""
        if len(self._fields) == MAX_FIELDS_READ:
            raise TooLarge(f"The form has more than {MAX_FIELDS_READ:,} fields, which is far more than one can hold.")
        key = name if _KEY.fullmatch(name) and name not in self._fields else key_from(name or title, self._fields)
        given = {rule: value for rule, value in rules.items() if _is_set(rule, value)}
        given |= {rule: as_number(given[rule]) for rule in _NUMERIC if rule in given}
        self._fields[key] = {"key": key, "title": title or name, "type": type_name} | given
        return self._fields[key]

    def note(self, sentence: str) -> None:
        self._notes.append(sentence)

    def skip_built_in(self, title: str) -> None:
        self._built_in.append(title)

    def skip_automatic(self, title: str) -> None:
        self._automatic.append(title)

    def skip_type(self, title: str, type_name: str) -> None:
        self.note(f"{quoted(title)} is left out: Fieldkeep has no type for {quoted(type_name)}.")

    def choose(self, names: Sequence[str]) -> str:
        """Pick one of several forms in a document: the one with the target's name, or else the commonest."""
        commonest = Counter(names).most_common(1)[0][0]
        chosen = next((each for each in names if each.casefold() == self.target.name.casefold()), commonest)
        if others := [quoted(each) for each in dict.fromkeys(names) if each != chosen]:
            self.note(
                f"Only {quoted(chosen)} is read, and not {listing(others, 'or')}. "
                "To read another, apply the document to a schema of that name."
            )
        return chosen

    def finish(self) -> ConvertedForm:
        """Drop and list every rule and field that a schema would refuse."""
        fields = [each for each in self._fields.values() if self._make_valid(each)]
        self._drop_bad_conditions(fields)
        notes = (*self._notes, *self._skipped())
        if not fields:
            message = f"This {self.source} document has no field that can be carried over."
            raise Invalid(message, [Problem("", "no_fields", each) for each in (message, *notes)])
        description = self.description or self.target.description
        if len(description) > 1000:
            notes += ("The description is cut to 1,000 characters.",)
        name = self.target.name or self.name[:255] or f"{self.source} form"
        return ConvertedForm(self.source, {"name": name, "description": description[:1000], "fields": fields}, notes)

    def _make_valid(self, field: Json) -> bool:
        """Return False if the field cannot be kept at all."""
        title = quoted(field["title"] or field["key"])
        while problems := _problems([{rule: value for rule, value in field.items() if rule != "when"}]):
            rule = next(iter(problems[0].path.split(".")[2:]), "")
            if rule in _ESSENTIAL or rule not in field:
                self.note(f"{title} is left out. {problems[0].message}")
                return False
            self.note(f"{title} comes without its rule {quoted(rule)}. {problems[0].message}")
            del field[rule]
        field.setdefault("title", field["key"])
        return True

    def _drop_bad_conditions(self, fields: list[Json]) -> None:
        while any("when" in each for each in fields):
            faulty = {int(each.path.split(".")[1]): each for each in _problems(fields) if ".when" in each.path}
            if not faulty:
                return
            for at, problem in faulty.items():
                self.note(f"{quoted(fields[at]['title'])} comes without its conditions. {problem.message}")
                del fields[at]["when"]

    def _skipped(self) -> list[str]:
        built_in = plural(
            len(self._built_in),
            "{names} is left out, because every item already has it.",
            "{names} are left out, because every item already has them.",
            names=listing(map(quoted, self._built_in), most=50),
        )
        automatic = plural(
            len(self._automatic),
            "{names} is left out, because {source} fills it in itself.",
            "{names} are left out, because {source} fills them in itself.",
            names=listing(map(quoted, self._automatic), most=50),
            source=self.source,
        )
        return [built_in] * bool(self._built_in) + [automatic] * bool(self._automatic)


def options_from(names: Sequence[str]) -> list[Json]:
    """Make options for a source that knows them only by name, with the keys that its API would give them."""
    return [{"key": each.key, "title": each.title} for each in options_named(list(dict.fromkeys(names)), ())]


def key_of(options: Sequence[Json], name: Any) -> Any:
    return next((each["key"] for each in options if each["title"] == name), name)


def _is_set(rule: str, value: Any) -> bool:
    return value not in (None, "", [], {}) and (value is not False or rule == "default")


def _problems(fields: list[Json]) -> Sequence[Problem]:
    try:
        return settle(read_definition({"name": "Form", "fields": fields}))[1]
    except Invalid as error:
        return error.problems
