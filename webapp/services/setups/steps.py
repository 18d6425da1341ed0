"""The plan of a set-up file: what it adds and changes, in words."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from dataclasses import field as attribute

from webapp.errors import Conflict, Invalid, Malformed, NotFound, Problem
from webapp.phrases import quoted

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
