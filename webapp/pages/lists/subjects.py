"""What the items of one worktype, or of several, can be shown, filtered and sorted by."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from webapp.fields import Field
from webapp.schema.builtins import CATEGORY
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lists.filters import NUMBER, shared_field, visible_columns
from webapp.store.entities import Column, Worktype


@dataclass(frozen=True)
class Subject:
    path: str
    field: Field
    column: Column | None = None
    """The column of the first worktype that has it. An item's number and stage have none."""
    offered: bool = True
    """Whether menus list it. A former key, or a field that only some of the worktypes have, works in an address."""

    is_hidden: bool = False
    """Whether it is a built-in that all of the worktypes hide."""

    @property
    def title(self) -> str:
        return f"{self.field.title} (retired)" if self.column and self.column.retired else self.field.title

    @property
    def is_custom(self) -> bool:
        return Path(self.path).is_custom


def subjects_of(actor: Actor, worktypes: Sequence[Worktype]) -> dict[str, Subject]:
    """Returns, by path, the subjects that the actor may see."""
    found: dict[str, list[Column]] = {}
    for worktype in worktypes:
        for path, column in visible_columns(actor, worktype).items():
            found.setdefault(path, []).append(column)
    subjects, seen = {}, set()
    for path, columns in found.items():
        first = columns[0]
        field = shared_field(columns)
        subjects[path] = Subject(path, field, first, len(columns) == len(worktypes) and field.id not in seen)
        seen.add(field.id)
    subjects |= {field.key: Subject(field.key, field) for field in (CATEGORY, NUMBER)}
    hidden = (path for path in subjects if worktypes and all(each.hides(path) for each in worktypes))
    return subjects | {path: replace(subjects[path], offered=False, is_hidden=True) for path in hidden}


def usual_path(subjects: Mapping[str, Subject], usual: str, suits: Callable[[Field], bool]) -> str:
    """What a layout goes by unless it is told. In place of a hidden built-in, the team's own fields come first."""
    if not (usual in subjects and subjects[usual].is_hidden):
        return usual
    others = (each for each in subjects.values() if each.offered and each.column and suits(each.field))
    return min(others, key=lambda each: not each.is_custom, default=subjects[usual]).path
