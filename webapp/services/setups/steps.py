"""The plan of a set-up file: what it adds and changes, in words."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Conflict, Invalid, Malformed, NotFound, Problem
from webapp.phrases import quoted
from webapp.services.setups.portable import Part

KINDS = {
    "space": "Space",
    "roles": "Role",
    "option_lists": "Option list",
    "workbins": "Workbin",
    "schemas": "Schema",
    "worktypes": "Worktype",
    "statuses": "Status",
    "public_forms": "Public form",
    "views": "View",
    "automations": "Automation",
    "dashboards": "Dashboard",
}
_LABELS = {
    "destinations": "Leads to",
    "requires": "Must be filled in",
    "movers": "Who can move an item here",
    "locks": "Locked",
    "start": "A new item can start here",
    "own_items": "Who sees only their own items",
    "on": "When",
    "q": "Search",
    "enabled": "Turned on",
    "open": "Turned on",
}
_ON_UNLESS_SAID = ("start", "enabled", "open")


@dataclass(frozen=True)
class Detail:
    text: str
    is_breaking: bool = False


@dataclass(frozen=True)
class Step:
    section: str
    name: str
    is_new: bool
    parent: str = ""
    """The name of the worktype or workbin that it belongs to."""
    details: tuple[Detail, ...] = ()

    @property
    def kind(self) -> str:
        return KINDS[self.section]


@dataclass
class SetupPlan:
    steps: list[Step] = attribute(default_factory=list)
    losses: list[str] = attribute(default_factory=list)
    """What would be deleted for good, which has to be confirmed."""
    outside: list[str] = attribute(default_factory=list)
    """The schemas that are not in the file, and change because a shared list does. That has to be confirmed too."""
    left_out: list[str] = attribute(default_factory=list)
    """What the file says that its export could not carry."""

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(ascii((self.steps, self.losses, self.outside)).encode()).hexdigest()


def differences(before: Iterable[Part], after: Iterable[Part]) -> Iterator[Step]:
    held = {part.id: part for part in before}
    for part in after:
        parent = part.parent.name if part.parent else ""
        if (old := held.get(part.id)) is None:
            yield Step(part.section, part.name, True, parent, tuple(_of_new(part)))
        elif details := tuple(_changed(old.document, part.document)):
            yield Step(part.section, part.name, False, parent, details)


def _of_new(part: Part) -> Iterator[Detail]:
    """What acts by itself, or opens a door, is spelled out."""
    document = part.document
    if part.section == "public_forms" and document.get("open", True):
        yield Detail("It is turned on, with a new unlisted link. Anyone who has the link can add an item.")
    shown = {"automations": ("on", "if", "then", "enabled"), "worktypes": ("own_items",)}.get(part.section, ())
    shown = ("movers", "requires", "checks", "locks") if part.section == "statuses" else shown
    yield from (Detail(f"{_label(name)}: {_in_words(document[name])}") for name in shown if name in document)


def _changed(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Detail]:
    for name in (each for each in dict.fromkeys([*new, *old]) if old.get(each) != new.get(each)):
        before, after = (_in_words(each.get(name, name in _ON_UNLESS_SAID or None)) for each in (old, new))
        yield Detail(f"{_label(name)}: {before} → {after}")


def _label(member: str) -> str:
    return _LABELS.get(member, member.replace("_", " ").capitalize())


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name.replace('_', ' ')} {_in_words(each)}" for name, each in value.items())
    if isinstance(value, list) and value:
        return ("; " if isinstance(value[0], dict) else ", ").join(map(_in_words, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "nothing" if value in (None, "", []) else quoted(str(value), 2000)


@contextmanager
def about(section: str, name: str, parent: str = "") -> Iterator[None]:
    """Has a refusal say which part of the file it concerns."""
    try:
        yield
    except (Invalid, Conflict, Malformed, NotFound) as error:
        place = f"{KINDS[section]} {quoted(name)}" + (f" of {quoted(parent)}" if parent else "")

        def placed(problem: Problem) -> Problem:
            inner = problem.field if problem.path.startswith("fields.") else problem.path
            where = f"{place}, {inner}" if inner else place
            return Problem("", problem.code, f"{where}: {problem.message}")

        kind = Conflict if isinstance(error, Conflict) else Invalid
        kind.raise_if(map(placed, error.problems or [Problem("", "invalid", error.message)]))
