"""The parts of a set-up as a plan shows them. A file names things by key, and people know them by title."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from webapp.errors import Malformed
from webapp.fields import ADMIN, PLAIN, Field
from webapp.phrases import listing, quoted
from webapp.schema import calculation
from webapp.schema.builtins import CATEGORY
from webapp.schema.paths import Path
from webapp.services.access.users import role_title
from webapp.services.actor import OPERATOR
from webapp.services.automations.rule import load_automations
from webapp.services.design.automation_sentences import Sentences
from webapp.services.lists.filter_wording import operator_wording
from webapp.services.lists.filters import OPERATORS, Filter
from webapp.services.lists.view_arguments import NAMING_PATHS, option_key
from webapp.services.setups.portable import Part, Snapshot
from webapp.services.setups.steps import Detail, Step
from webapp.services.structure.field_names import FieldNames
from webapp.store.catalog import catalog
from webapp.store.entities import Worktype

_LABELS = {
    "destinations": "Leads to",
    "category": "Stage",
    "requires": "Must be filled in",
    "movers": "Who can move an item here",
    "locks": "Locked",
    "start": "A new item can start here",
    "trash": "Who can move an item to the trash",
    "own_items": "Who sees only their own items",
    "default_status": "New items start in",
    "hidden_builtins": "Left out of its pages",
    "name_formula": "Names are made from",
    "extras": "What other systems keep with it",
    "former_names": "Former names",
    "rule": "Rule",
    "q": "Search",
    "where": "Groups of filters",
    "column": "Columns",
    "also": "Also shows",
    "enabled": "Turned on",
}
_ON_UNLESS_SAID = ("start", "enabled")
_SHOWN_WHEN_NEW = {
    "automations": ("rule", "enabled"),
    "worktypes": ("own_items",),
    "statuses": ("movers", "requires", "checks", "locks", "trash"),
}
_RULE = ("on", "if", "then")
_LONGEST = 2000


@dataclass(frozen=True)
class Described:
    part: Part
    members: Mapping[str, Any]
    """As the file has them, but for an automation's event, condition and actions, which are one member."""
    words: Mapping[str, str]

    def said(self, name: str) -> str:
        if name == "trash":
            return "whoever may delete items" if self.members.get(name, True) else "only an administrator"
        return self.words.get(name) or _plainly(name in _ON_UNLESS_SAID or None)


def described(snapshot: Snapshot) -> list[Described]:
    """Call this while the set-up is still as the snapshot has it, because titles are looked up now."""
    titles = {each.id: _Titles(snapshot, [each]) for each in snapshot.worktypes}
    of_the_space, rules = _Titles(snapshot, snapshot.worktypes), {each.id: each.rule for each in load_automations()}
    found = []
    for part in snapshot.parts():
        own, members = titles.get(part.parent.id if part.parent else part.id, of_the_space), dict(part.document)
        words = {name: own.member(name, each) for name, each in members.items() if name not in _RULE}
        if part.section == "automations" and isinstance(part.parent, Worktype):
            members["rule"] = {name: members.pop(name) for name in _RULE if name in members}
            words["rule"] = Sentences(OPERATOR, part.parent, _LONGEST).whole(rules[part.id])
        found.append(Described(part, members, words))
    return found


def differences(before: Iterable[Described], after: Iterable[Described]) -> Iterator[Step]:
    held = {each.part.id: each for each in before}
    for new in after:
        part, old = new.part, held.get(new.part.id)
        if (details := tuple(_changed(old, new) if old else _of_new(new))) or old is None:
            yield Step(part.section, part.name, old is None, part.parent.name if part.parent else "", details)


def _of_new(new: Described) -> Iterator[Detail]:
    """What acts by itself, or opens a door, is spelled out."""
    if new.part.section == "public_forms" and new.members.get("enabled", True):
        yield Detail("It is turned on, with a new unlisted link. Anyone who has the link can add an item.")
    for name in (each for each in _SHOWN_WHEN_NEW.get(new.part.section, ()) if each in new.members):
        yield Detail(new.said(name) if name == "rule" else f"{_label(name)}: {new.said(name)}")


def _changed(old: Described, new: Described) -> Iterator[Detail]:
    for name in dict.fromkeys([*new.members, *old.members]):
        if old.members.get(name) != new.members.get(name):
            before, after = old.said(name), new.said(name)
            if before == after:
                # Two fields can share a title, and a sentence leaves out small things such as a schedule's first day.
                before, after = _plainly(old.members.get(name)), _plainly(new.members.get(name))
            yield Detail(f"{_label(name)}: {before} → {after}")


def _label(member: str) -> str:
    return _LABELS.get(member, member.replace("_", " ").capitalize())


def _plainly(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')} {_plainly(each)}" for name, each in value.items())
    if isinstance(value, list) and value:
        return ("; " if isinstance(value[0], dict) else ", ").join(map(_plainly, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "nothing" if value in (None, "", []) else quoted(str(value), _LONGEST)


def _role(key: str) -> str:
    return quoted(role_title(key) if key == ADMIN or key in catalog().roles else key)


class _Titles:
    """Words the members of the parts that belong to these worktypes. A name that none of them knows stays as it is."""

    def __init__(self, snapshot: Snapshot, worktypes: list[Worktype]) -> None:
        self._snapshot, self._worktypes = snapshot, worktypes
        self._names = list(map(FieldNames, worktypes))

    def member(self, name: str, value: Any) -> str:
        if name == "locks" and value == "all":
            return "everything but the status"
        of_entry: dict[str, Callable[[Any], str]] = {
            **dict.fromkeys(("requires", "locks", "fields"), self._key_title),
            **dict.fromkeys(("hidden_builtins", *NAMING_PATHS), self._title),
            **dict.fromkeys(("filter", "where"), self._filter),
            "category": lambda key: quoted(CATEGORY.type.show(CATEGORY, key, PLAIN)),
            "name_formula": self._formula,
            "checks": self._check,
            "movers": self._movers,
            "own_items": self._own_items,
            "parts": self._dashboard_part,
        }
        if name not in of_entry:
            return _plainly(value)
        between = "; " if name in ("checks", "parts", "filter", "where") else ", "
        return between.join(map(of_entry[name], value if isinstance(value, list) else [value]))

    def _field(self, name: str) -> Field | None:
        """The name is a path, or a built-in's key after `@`."""
        if name == CATEGORY.key:
            return CATEGORY
        columns = (each.column_at(name.removeprefix("@")) for each in self._worktypes)
        return next((each.field for each in columns if each), None)

    def _title(self, name: str) -> str:
        bare = name.removeprefix("-")
        field = self._field(bare)
        title = quoted(field.title if field else bare)
        return title if bare == name else f"{title} (descending)"

    def _key_title(self, key: str) -> str:
        return self._title(key if key.startswith("@") else Path.custom(key))

    def _filter(self, tree: Any) -> str:
        if isinstance(tree, dict):
            joint, members = next(iter(tree.items()))
            return f"({listing(map(self._filter, members), 'or' if joint == 'any' else 'and')})"
        try:
            wanted = Filter.parse(str(tree))
        except Malformed:
            return _plainly(tree)
        if (field := self._field(wanted.path)) is None or wanted.operator not in OPERATORS:
            return _plainly(tree)
        options = (
            field.options_by_key.get(option_key(field, text)) if field.options else None for text in wanted.texts
        )
        values = [quoted(each.title if each else text) for each, text in zip(options, wanted.texts, strict=True)]
        return f"{quoted(field.title)} {operator_wording(field, wanted.operator).format(value=listing(values, 'or'))}"

    def _formula(self, text: str) -> str:
        return calculation.in_titles(self._names[0].definition, text)

    def _check(self, check: Mapping[str, str]) -> str:
        formula = self._formula(check["formula"])
        return f"{formula}, or else {quoted(check['message'], _LONGEST)}" if check.get("message") else formula

    def _movers(self, movers: Mapping[str, Any]) -> str:
        people = (f"the person in {self._key_title(each)}" for each in movers.get("fields", ()))
        who = listing([*map(_role, movers.get("roles", ())), *people], "or") or "anyone"
        return f"{who}, but never whoever created the item" if movers.get("not_creator") else who

    def _own_items(self, own: Mapping[str, Any]) -> str:
        roles, fields = (
            listing(map(_role, own["roles"])) or "nobody",
            listing(map(self._key_title, own["fields"]), "or"),
        )
        return f"{roles}, who also see the items that name them in {fields}" if fields else roles

    def _dashboard_part(self, part: Mapping[str, str]) -> str:
        names = {each.key: each.name for each in self._snapshot.worktypes}
        source = part.get("workbin") or names[part["worktype"]]
        return f"{quoted(part['view'])} of {quoted(source)} as a {part['display']}"
