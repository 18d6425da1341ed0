"""What a publish does to whatever names the changed fields: finding it out, carrying it out, and taking it back."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from webapp.fields import Option
from webapp.phrases import quoted
from webapp.schema.definition import State
from webapp.schema.dependencies import Dependent
from webapp.schema.diff import Change, Kind
from webapp.schema.policy import Outcome
from webapp.schema.units import changes_unit
from webapp.services.actor import OPERATOR, Actor
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.services.design.plans import Plan
from webapp.services.structure.crossings import crossing_of
from webapp.services.structure.following import DependentKind, Effect, Follower, Stored
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Schema, Worktype
from webapp.store.models.mappings import VersionMappingRow

_OF_ONE_OPTION = (Kind.OPTION_ADDED, Kind.OPTION_REMOVED, Kind.OPTION_CHANGED)
_OF_MEANING = ("options", "type", "unit")


@dataclass(frozen=True)
class Touched:
    """A dependent that names a changed field or option."""

    kind: DependentKind
    worktype: Worktype
    stored: Stored
    effects: tuple[Effect, ...]
    """One with no message means that the dependent goes on working as it is."""
    setting: Any
    """What it will be rewritten to."""
    is_private: bool

    @property
    def name(self) -> str:
        return self.stored.dependent.name

    @property
    def handle(self) -> str:
        return _handle(self.stored.dependent)

    @property
    def breaks(self) -> bool:
        return any(each.breaks for each in self.effects)

    @property
    def said(self) -> list[Effect]:
        """Returns the effects that the review must mention, starting with those that break something."""
        return sorted((each for each in self.effects if each.message), key=lambda each: not each.breaks)


def touched_by(actor: Actor, plan: Plan, dropped: Collection[str] | bool = ()) -> list[Touched]:
    """What breaks comes first. `dropped` has the handles of those to drop it from, or is True for all not private."""
    schema = plan.schema
    if schema is None or schema.state is State.DRAFT or not plan.changes:
        return []
    crossing, found = crossing_of(schema.latest.definition, plan.definition, plan.mapping), []
    taken_back = _taken_back(schema)
    from_earlier = (
        crossing_of(schema.in_force(schema.latest.version - 1), plan.definition, {}) if taken_back else crossing
    )
    for worktype in catalog().worktypes_of(schema):
        is_member = actor.belongs_to(worktype.space)
        reader = Links(actor if is_member else OPERATOR, worktype.space).reader
        keeps_its_form = worktype.pinned_version not in (None, plan.version)
        for kind in dependent_kinds().values():
            for stored in () if keeps_its_form and kind.makes_items else kind.find(actor, worktype):
                handle, is_private = _handle(stored.dependent), stored.is_private or not is_member
                drops = not is_private and (dropped if isinstance(dropped, bool) else handle in dropped)
                # An undo put it back in the terms of the version before, so it follows from there.
                is_earlier = taken_back.get(handle) == stored.setting
                follower = Follower(from_earlier if is_earlier else crossing, reader, drops=drops)
                setting = kind.follow(stored.setting, follower)
                noted = [*follower.effects, *_unsaid(stored.dependent, plan, follower.effects)]
                copied = kind.copied(worktype, stored.dependent) if kind.when_purged and plan.purges else ()
                noted += [Effect(each, False, kind.when_purged) for each in plan.purges if each.id in copied]
                if effects := tuple({(each.field.id, each.message): each for each in noted}.values()):
                    found.append(Touched(kind, worktype, stored, effects, setting, is_private))
    return sorted(found, key=lambda each: (not each.breaks, not each.said))


def rules_touched_by(plan: Plan) -> Iterator[tuple[Dependent, Change, bool]]:
    """Yields the schema's own formulas and conditions that read a changed field, and whether each follows.

    An unsound one is never published. But one that was not edited along with a unit compares the wrong numbers.
    """
    edited = {(each.new.id, each.rule) for each in plan.changes if each.new}
    found: dict[tuple[Dependent, str], tuple[Change, bool]] = {}
    for change in plan.changes:
        if not (change.old and change.new):
            continue
        for rule in plan.definition.graph.using(change.new.id, change.option):
            is_stale = (
                change.rule == "unit" and changes_unit(change.old, change.new) and (rule.id, rule.kind) not in edited
            )
            is_new = plan.schema is not None and rule.id not in plan.schema.latest.definition.listed
            if not is_new and (is_stale or (rule, change.key) not in found):
                found[rule, change.key] = change, not is_stale
    return ((rule, change, follows) for (rule, _), (change, follows) in found.items())


def carry_along(actor: Actor, plan: Plan, touched: list[Touched]) -> None:
    """Rewrites the dependents once the plan's revision is added, and keeps what an undo needs."""
    rewritten = [each for each in touched if each.setting != each.stored.setting]
    for each in rewritten:
        each.kind.save(actor, catalog().worktypes[each.worktype.number], each.stored.dependent.id, each.setting)
    if plan.schema and plan.outcome is Outcome.NEW_VERSION and (plan.mapping or rewritten):
        rewrites = rewrites_of(rewritten)
        row = {"schema": plan.schema.number, "version": plan.version, "mapping": plan.mapping, "rewrites": rewrites}
        VersionMappingRow.insert(**row).execute()


def rewrites_of(rewritten: list[Touched]) -> list[dict[str, Any]]:
    """What an undo needs to know."""
    return [
        {
            "worktype": each.worktype.number,
            "handle": each.handle,
            "before": each.kind.undone(each.stored.setting, each.setting),
            "after": each.setting,
        }
        for each in rewritten
    ]


def count_rewritten(schema: int, version: int) -> int:
    """How many dependents the publish of this version rewrote."""
    row = VersionMappingRow.get_or_none(schema=schema, version=version)
    return len(row.rewrites) if row else 0


@changing_setup()
def take_back(actor: Actor, schema: Schema, version: int) -> tuple[int, int]:
    """Puts back what the version's publish rewrote. Returns how many were put back, and how many have changed since."""
    row = VersionMappingRow.get_or_none(schema=schema.number, version=version, undone=False)
    if row is None:
        return 0, 0
    if schema.latest.version != version:
        # They have followed a later version, in whose terms the earlier settings would mean something else.
        return 0, len(row.rewrites)
    row.undone = True
    row.save()
    return put_back(actor, schema, row.rewrites)


def put_back(actor: Actor, schema: Schema, kept: list[dict[str, Any]]) -> tuple[int, int]:
    """`kept` comes from `rewrites_of`. Returns how many were put back, and how many have changed since."""
    rewrites = {(each["worktype"], each["handle"]): each for each in kept}
    restored = 0
    for worktype in catalog().worktypes_of(schema):
        for kind in dependent_kinds().values():
            for stored in list(kind.find(actor, worktype)):
                rewrite = rewrites.get((worktype.number, _handle(stored.dependent)))
                if rewrite and rewrite["after"] == stored.setting:
                    kind.save(actor, worktype, stored.dependent.id, rewrite["before"])
                    restored += 1
    return restored, len(rewrites) - restored


def _handle(dependent: Dependent) -> str:
    return f"{dependent.kind}-{dependent.id}"


def _taken_back(schema: Schema) -> dict[str, Any]:
    """The settings that an undo of the latest version restored, by handle."""
    if schema.latest.version == 1:
        return {}
    row = VersionMappingRow.get_or_none(schema=schema.number, version=schema.latest.version, undone=True)
    return {each["handle"]: each["before"] for each in row.rewrites} if row else {}


def _unsaid(dependent: Dependent, plan: Plan, said: list[Effect]) -> Iterator[Effect]:
    """The changed fields that the dependent declares, and about which its hook had nothing to say."""
    covered = {each.field.id for each in said}
    for change in plan.changes:
        if (old := change.old) is None or old.id in covered:
            continue
        if change.kind in _OF_ONE_OPTION and all(use.option != change.option for use in dependent.uses):
            continue
        if change.new is None and dependent.fields & {old.id, *(column.id for column in old.columns)}:
            yield Effect(old, True, f"It uses {quoted(old.title)}, which is removed.")
        elif old.id in dependent.fields and change.table and (heir := _heir_of(change)):
            titles = quoted(old.options_by_key[change.option].title), quoted(heir.title)
            yield Effect(old, False, f"It takes {titles[0]} and {titles[1]} for one in the column {quoted(old.title)}.")
        elif old.id in dependent.fields and change.table and change.breaking and change.rule in _OF_MEANING:
            yield Effect(old, True, f"It uses the column {quoted(old.title)}, whose values change their meaning.")
        elif old.id in dependent.fields:
            yield Effect(old, False, "")
        else:
            continue
        covered.add(old.id)


def _heir_of(change: Change) -> Option | None:
    """The option that has a removed one's key as an alias. Filters and formulas then find both."""
    if change.kind is not Kind.OPTION_REMOVED or change.new is None:
        return None
    return next((each for each in change.new.options if change.option in each.aliases), None)
