"""The write pipeline up to the save: the steps that work out an item's values, and judge them.

Every write takes `STEPS` in order, whether it comes from a form, an API, an import, a bulk edit, an upgrade, an undo or
a restore. A step reads the database but never writes to it, so running the steps is also a dry run, and can be done
before the write lock is taken. `writer.py` saves the result, and then runs its `AFTER_SAVE`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Problem
from webapp.fields import Field, is_empty, verdicts
from webapp.immutable import immutable
from webapp.phrases import quoted
from webapp.schema.builtins import ITEM_ID, RECORDED
from webapp.schema.conditions import FieldState
from webapp.schema.definition import Definition
from webapp.schema.naming import UNTITLED
from webapp.schema.paths import Path
from webapp.schema.refusals import HIDDEN_MISFIT
from webapp.schema.values import Typed, check_item, check_stored, recalculated
from webapp.services.actor import Actor
from webapp.services.work import status_rules
from webapp.services.work.directory import Links
from webapp.services.work.echoes import without_echoes
from webapp.services.work.former_options import former_option
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_input import ItemInput
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.services.work.uniqueness import UniqueValues
from webapp.store.entities import NO_FIELDS, Worktype
from webapp.store.models.base import now
from webapp.store.records import Record


class Batch:
    """What the writes of one actor to one worktype's items share."""

    def __init__(self, actor: Actor, worktype: Worktype) -> None:
        self.actor = actor
        self.worktype = worktype
        self.access = ItemAccess(actor, worktype)
        self.role = self.access.role
        self.links = Links(actor, worktype.space)
        # What is stored must not depend on which related items the writer may see.
        self.reader = replace(self.links.reader, surroundings=SpaceSurroundings(worktype.space, actor.id))
        self.unique = UniqueValues(self.access)


@immutable
class Trial:
    """What a write would come to."""

    definition: Definition
    """The custom fields that it was held to."""
    values: dict[str, Any]
    """Built-in and custom, by field id."""
    states: dict[str, FieldState]
    problems: list[Problem]
    failures: dict[str, str] = attribute(default_factory=dict)
    """Why a calculation left its field empty, by field id."""
    override: str = ""
    """The reason given, if it was needed to set a status rule aside."""


@dataclass
class Write:
    """One item on its way through the steps, each of which may change `values` and add to `problems`."""

    before: Record | None
    """None for a new item."""
    version: int | None
    definition: Definition
    sent: ItemInput | None = None
    """What someone asked for. An upgrade or an undo asks for nothing, and starts with its `values` filled in."""
    whole: bool = False
    """Whether every value must keep every rule, as in an upgrade. An edit answers only for what it changes."""
    values: dict[str, Any] = attribute(default_factory=dict)
    states: dict[str, FieldState] = attribute(default_factory=dict)
    problems: list[Problem] = attribute(default_factory=list)
    failures: dict[str, str] = attribute(default_factory=dict)
    takes_back: bool = False
    """Whether it undoes an edit. Status rules judge that as they do an edit, though it asks for nothing."""
    override: str = ""

    def refuse(self, problems: Iterable[Problem]) -> None:
        """Add problems, except at fields with which an earlier step has found fault."""
        if found := list(problems):
            faulty = {problem.path for problem in self.problems}
            self.problems += [problem for problem in found if problem.path not in faulty]


@dataclass(frozen=True)
class Step:
    run: Callable[[Batch, Write], None]
    allows_column_checks: Callable[[Worktype, Definition], bool] = lambda worktype, definition: False
    """Whether the step has nothing to say about a new item once each value has passed `check_new_value` by itself.
    A step that does not declare this keeps imports from their short cut."""


@verdicts.gathering()
def run(batch: Batch, write: Write) -> Trial:
    for step in STEPS:
        step.run(batch, write)
    return Trial(write.definition, write.values, write.states, write.problems, write.failures, write.override)


def allows_column_checks(worktype: Worktype) -> bool:
    definition = worktype.definition(worktype.version)
    return all(step.allows_column_checks(worktype, definition) for step in STEPS)


def misfits(batch: Batch, record: Record, version: int | None, values: dict[str, Any]) -> list[Problem]:
    """Why the item could not stand on this version with these values, judged on every rule."""
    return run(batch, Write(record, version, batch.worktype.definition(version), whole=True, values=values)).problems


def _apply_input(batch: Batch, write: Write) -> None:
    """Read what was sent, fill in defaults, calculate, apply conditions, and hold what changed to its rules."""
    if (sent := write.sent) is None:
        return
    record = write.before
    if record and record.trashed_at:
        write.definition = _correctable(batch, record)
    refusal = _why_no_values(batch, write)
    definition = NO_FIELDS if refusal else write.definition
    values = {} if refusal else without_echoes(definition, record, sent, batch.role, batch.reader)
    batch.links.preload_sent(definition, values)
    checked = check_item(
        batch.worktype.entered_builtins,
        definition,
        record.values if record else None,
        _sent_builtins(batch.worktype, record, sent),
        values,
        role=batch.role,
        reader=batch.reader,
        drop_hidden=sent.drop_hidden,
        recorded=_recorded(batch, write),
    )
    write.values, write.states, write.failures = checked.values, checked.states, checked.failures
    write.problems += checked.problems
    if refusal and any(not is_empty(v.text if isinstance(v, Typed) else v) for v in sent.values.values()):
        write.problems.append(refusal)


def _recorded(batch: Batch, write: Write) -> dict[str, Any]:
    """The built-ins that Fieldkeep sets, as they stand before the write, for rules that read them."""
    return {} if _has_local_rules_only(batch.worktype, write.definition) else _as_recorded(batch, write)


def _as_recorded(batch: Batch, write: Write) -> dict[str, Any]:
    if write.before:
        return {field.id: getattr(write.before, field.id) for field in RECORDED} | {
            "version": write.version,
            ITEM_ID: write.before.id,
        }
    at = now()
    created_at = write.sent.dates.get("created_at", at) if write.sent else at
    times = {"created_at": created_at, "updated_at": at, "status_since": created_at}
    return {"version": write.version, "created_by": batch.actor.id, **times}


def _check_whole_item(batch: Batch, write: Write) -> None:
    if not write.whole:
        return
    write.refuse(_gone_options(batch.worktype, write))
    definition, recorded = batch.worktype.definition(write.version), _recorded(batch, write)
    values = recalculated(definition, recorded | write.values, batch.reader)
    write.values = {field_id: value for field_id, value in values.items() if field_id not in recorded}
    write.refuse(check_stored(definition, values, batch.reader))


def _make_name(batch: Batch, write: Write) -> None:
    """Programs must send a name with a new item, so any is taken there. An edit may only repeat the name."""
    if (naming := batch.worktype.naming) is None:
        return
    recorded, given = _as_recorded(batch, write), write.values.get("name")
    held = write.before.values.get("name") if write.before and write.sent else given
    values = naming.named(write.definition, recorded | write.values | {"name": held}, batch.reader)
    write.values = {field_id: value for field_id, value in values.items() if field_id not in recorded}
    if given not in (held, values["name"]):
        write.refuse([Problem("name", "readonly", "The name is made from the item's fields. Change those.", "name")])


def _check_status(batch: Batch, write: Write) -> None:
    """An upgrade or a change of unit gives values a new form and nobody's new answer, so it is not judged."""
    sent = write.sent
    if (sent is None and not write.takes_back) or "status" not in write.values:
        return
    reason = status_rules.accepted_reason(batch.actor, sent.override) if sent and sent.override else ""
    if not status_rules.could_refuse(batch.worktype, write.before, write.values["status"]):
        return
    values = _as_recorded(batch, write) | write.values
    judge = status_rules.Judge(batch.access, batch.reader, write.before, write.version, values)
    # An undo puts a status back whichever way the moves lead.
    problems = judge.problems(is_undo=sent is None)
    if reason:
        write.override = reason if problems else ""
    else:
        write.states = judge.states(write.states)
        write.refuse(problems)


def _check_unique(batch: Batch, write: Write) -> None:
    # An item in the trash has given up its unique values, and must take them anew to come back.
    returning = write.whole and write.before and write.before.trashed_at
    write.refuse(batch.unique.duplicates(write.definition, write.values, None if returning else write.before))


def _conceal_hidden_fields(batch: Batch, write: Write) -> None:
    """A check of the whole item also finds fault with fields that the actor may not be told of."""
    if not (write.whole and write.problems):
        return
    hidden = {
        Path.custom(field.key) for field in write.definition.listed.values() if not field.is_visible_to(batch.role)
    }
    barred = any(Path(each.path).without_row in hidden and each.code != "required" for each in write.problems)
    write.problems = [each for each in write.problems if Path(each.path).without_row not in hidden]
    if barred:
        write.problems.append(Problem("", "forbidden", HIDDEN_MISFIT))


def _always(worktype: Worktype, definition: Definition) -> bool:
    return True


def _has_local_rules_only(worktype: Worktype, definition: Definition) -> bool:
    return worktype.builtins.has_local_rules_only and definition.has_local_rules_only


def _lets_new_items_in_anywhere(worktype: Worktype, definition: Definition) -> bool:
    return not any(status.rules.guards_entry for status in worktype.statuses.values())


STEPS = (
    Step(_apply_input, _has_local_rules_only),
    Step(_check_whole_item, _always),
    Step(_make_name, lambda worktype, definition: worktype.naming is None),
    Step(_check_status, _lets_new_items_in_anywhere),
    Step(_check_unique, lambda worktype, definition: not definition.unique_fields),
    Step(_conceal_hidden_fields, _always),
)


def _gone_options(worktype: Worktype, write: Write) -> Iterator[Problem]:
    """Options, statuses and workbins that the item has and that no longer exist, by the names that they had."""
    for definition, custom in ((worktype.builtins, False), (write.definition, True)):
        for field in definition.fields:
            for key in field.entries(write.values.get(field.id)) if field.options else ():
                if key in field.options_by_key:
                    continue
                former = former_option(worktype, field, key)
                # A custom field's own check refuses a key that it never had.
                if former or not custom:
                    message = f"{quoted(former.title if former else key)} no longer exists. Choose another."
                    yield Problem(field.key, "option", message, Path.of(field.key, custom=custom))
                    break


def _correctable(batch: Batch, record: Record) -> Definition:
    """A locked value that no longer fits is unlocked, or the item could never leave the trash."""
    definition = batch.worktype.definition(record.version)
    stuck = {Path(problem.path).field for problem in misfits(batch, record, record.version, record.values)}

    def unlocked(field: Field) -> Field:
        when = tuple(replace(condition, readonly=False) for condition in field.when)
        field = field.with_columns(map(unlocked, field.columns)) if field.columns else field
        return replace(field, final=False, readonly=False, when=when)

    fields = (unlocked(field) if Path.custom(field.key) in stuck else field for field in definition.fields)
    return replace(definition, fields=tuple(fields))


def _why_no_values(batch: Batch, write: Write) -> Problem | None:
    if not write.version and write.before:
        return Problem("values", "no_schema", "This item was created with no schema, so it takes no values.")
    if not write.version:
        return Problem("values", "no_schema", "This worktype has no schema, so it takes no values.")
    if write.before is None and not batch.access.takes_values():
        return Problem("values", "schema_disabled", "The schema is disabled, so a new item takes no values.")
    return None


def _sent_builtins(worktype: Worktype, record: Record | None, sent: ItemInput) -> dict[str, Any]:
    given = dict(sent.builtins)
    name = given.get("name")
    if worktype.naming and record is None and is_empty(name.text if isinstance(name, Typed) else name):
        given["name"] = UNTITLED
    for key in ("status", "workbin"):
        if isinstance(given.get(key), str) and given[key]:
            given[key] = Typed(given[key])  # so that a name serves as well as an id
        elif record is None and key in given and is_empty(given[key]):
            del given[key]
    return given
