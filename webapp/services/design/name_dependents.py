"""A worktype's name formula, as a dependent of the fields that it reads."""

from collections.abc import Iterator

from webapp.phrases import quoted
from webapp.schema import calculation, naming
from webapp.schema.dependencies import Dependent
from webapp.services.actor import Actor
from webapp.services.structure import earlier_names
from webapp.services.structure.following import DependentKind, Follower, Stored
from webapp.store.entities import Worktype


def _find(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    if worktype.name_formula and worktype.schema:
        latest = worktype.schema.latest.definition
        uses = calculation.uses(latest, calculation.ids_to_keys(worktype.name_formula, latest.fields), naming.NAME)
        dependent = Dependent(kind="name_formula", id=worktype.id, name=worktype.name, uses=frozenset(uses))
        yield Stored(dependent, worktype.name_formula, path=f"/worktypes/{worktype.key}/records")


def _follow(stored: str, follower: Follower) -> str:
    by_key = calculation.ids_to_keys(stored, follower.old.fields)
    for use in dict.fromkeys(each.field for each in calculation.uses(follower.old, by_key, naming.NAME)):
        old, new = follower.old.listed.get(use), follower.new.listed.get(use)
        if old and new and new.visible_to and not old.visible_to:
            follower.note(old, f"Names are made without {quoted(new.title)}, which not everyone may see any more.")
    return follower.stored_formula(stored, naming.NAME) or ""


def _save(actor: Actor, worktype: Worktype, _id: str, stored: str) -> None:
    earlier_names.replace_formula(actor, worktype, stored)


NAME_FORMULAS = DependentKind(
    name="name_formula",
    label="Names of the items of",
    find=_find,
    follow=_follow,
    save=_save,
    when_purged="All names are made once more without it, and earlier names are deleted from history.",
    copied=lambda worktype, _: earlier_names.made_from(worktype),
)
