"""Status rules and own items as dependents of the fields that they name.

Items of earlier versions still have a field that another replaces, so a rule names both from then on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from webapp import exactjson
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.status_rules import EntryCheck, OwnItems, StatusRules
from webapp.services.actor import Actor
from webapp.services.structure.following import DependentKind, Follower, Stored
from webapp.services.work.entry_rules import checks_use
from webapp.store.entities import Worktype
from webapp.store.models.work import StatusRow, WorktypeRow


def _find_rules(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    for status in worktype.statuses.values():
        if uses := frozenset((*map(Use, status.rules.fields), *checks_use(worktype, status.rules))):
            dependent = Dependent(kind="status_rule", id=status.id, name=status.name, uses=uses)
            path = f"/worktypes/{worktype.key}/statuses/{status.number}/rules"
            yield Stored(dependent, _as_json(status.rules), path=path)


def _follow_rules(setting: Any, follower: Follower) -> Any:
    rules = StatusRules.from_stored(setting)
    return _as_json(
        replace(
            rules,
            requires=_fields(rules.requires, follower),
            checks=tuple(dict.fromkeys(new for each in rules.checks for new in _checks(each, follower))),
            movers=replace(rules.movers, fields=_people(rules.movers.fields, follower)),
            locks=_fields(rules.locks, follower),
        )
    )


def _undone_rules(before: Any, after: Any) -> Any:
    """New items still get the later version after an undo, so the rules go on naming its fields too."""
    old, new = map(StatusRules.from_stored, (before, after))
    added = new.fields - old.fields
    return _as_json(
        replace(
            old,
            requires=_joined(old.requires, new.requires),
            checks=(*old.checks, *(each for each in new.checks if added.intersection(each.fields))),
            movers=replace(old.movers, fields=_joined(old.movers.fields, new.movers.fields)),
            locks=_joined(old.locks, new.locks),
        )
    )


def _save_rules(actor: Actor, worktype: Worktype, status_id: str, setting: Any) -> None:
    StatusRow.update(rules=setting).where(StatusRow.id == status_id).execute()


def _find_own_items(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    if uses := frozenset(map(Use, worktype.own_items.fields)):
        dependent = Dependent(kind="own_items", id=worktype.id, name=worktype.name, uses=uses)
        yield Stored(dependent, _as_json(worktype.own_items), path=f"/worktypes/{worktype.key}/own-items")


def _follow_own_items(setting: Any, follower: Follower) -> Any:
    own = OwnItems.from_stored(setting)
    return _as_json(replace(own, fields=_people(own.fields, follower)))


def _undone_own_items(before: Any, after: Any) -> Any:
    old, new = map(OwnItems.from_stored, (before, after))
    return _as_json(replace(old, fields=_joined(old.fields, new.fields)))


def _save_own_items(actor: Actor, worktype: Worktype, _id: str, setting: Any) -> None:
    WorktypeRow.set_by_id(worktype.number, {"own_items": setting})


def _joined(*lists: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for field_ids in lists for each in field_ids))


def _fields(field_ids: Iterable[str], follower: Follower) -> tuple[str, ...]:
    followed = ((each, follower.field_ids(each)) for each in field_ids)
    return tuple(dict.fromkeys(each for old, new in followed if new for each in (old, *new)))


def _people(field_ids: Iterable[str], follower: Follower) -> tuple[str, ...]:
    """A person field is never dropped: without its last one, a status would be open to everyone."""
    kept = []
    for field_id in field_ids:
        new_id = follower.field_id(field_id) or field_id
        old, new = follower.old.by_id.get(field_id), follower.new.by_id.get(new_id)
        if old and new and old.type.links_to == "user" and new.type.links_to != "user":
            follower.lose(old, "It needs a field that holds people, and this one no longer does.", field_id)
        kept += [field_id, new_id]
    return tuple(dict.fromkeys(kept))


def _checks(check: EntryCheck, follower: Follower) -> list[EntryCheck]:
    if (followed := follower.stored_formula(check.formula)) is None:
        return []
    later = replace(check, formula=followed)
    return [later] if later.fields == check.fields else [check, later]


def _as_json(setting: StatusRules | OwnItems) -> Any:
    return exactjson.loads(exactjson.dumps(setting.stored()))


STATUS_RULES = DependentKind(
    name="status_rule",
    label="Rules of the status",
    find=_find_rules,
    follow=_follow_rules,
    undone=_undone_rules,
    save=_save_rules,
)
OWN_ITEMS = DependentKind(
    name="own_items",
    label="Own items of",
    find=_find_own_items,
    follow=_follow_own_items,
    undone=_undone_own_items,
    save=_save_own_items,
)
