"""What a live schema's publish would itself do to items, by merging options or converting a unit. It writes nothing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from webapp.errors import Unfit
from webapp.phrases import quoted
from webapp.schema.units import UNCHANGED, Scale
from webapp.services.actor import Actor
from webapp.services.changes.rehearsals import MOVED_SAMPLES, Cell
from webapp.services.design import as_published, option_merges, unit_changes
from webapp.services.design.plans import Plan
from webapp.services.design.rewrite_limits import limits_in_words, read_lazily
from webapp.services.design.unit_changes import UnitChange
from webapp.services.work.recalculator import recalculated_values
from webapp.services.work.writer import Writer
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.records import Record

_TRIED = 100
"""The samples are picked from this many items of each worktype, the newest first."""


@dataclass(frozen=True)
class LiveSample:
    number: int
    name: str
    cells: list[Cell]


@dataclass(frozen=True)
class LiveRehearsal:
    samples: list[LiveSample]
    """Only items and fields that the actor may see. Items to which the same happens make one sample."""
    warnings: list[str]


@reading()
def rehearse_live(actor: Actor, plan: Plan, units: Mapping[str, Any]) -> LiveRehearsal:
    """`units` are the choices that have been made so far."""
    if plan.schema is None or not (plan.merges or plan.unit_changes):
        return LiveRehearsal([], [])
    scales, warnings = [], []
    for change in plan.unit_changes:
        if too_many := unit_changes.is_beyond_limits(plan.schema, [change]):
            title = quoted(change.new.title)
            warnings.append(
                f"{title} has too many values to convert, so only its label can change. {limits_in_words()}"
            )
        if (scale := unit_changes.scale_for(change, units)) and (scale == UNCHANGED or not too_many):
            scales.append((change, scale))
    samples: dict[tuple[Cell, ...], LiveSample] = {}
    for record, outcome in _tried(actor, plan, scales):
        if isinstance(outcome, Unfit):
            return LiveRehearsal([], [*warnings, f"#{record.number} cannot be converted. {outcome.message}"])
        if outcome:
            samples.setdefault(tuple(outcome), LiveSample(record.number, record.values["name"], outcome))
    return LiveRehearsal(list(samples.values())[:MOVED_SAMPLES], warnings)


def _tried(
    actor: Actor, plan: Plan, scales: list[tuple[UnitChange, Scale]]
) -> Iterator[tuple[Record, list[Cell] | Unfit]]:
    assert plan.schema is not None
    later, merges = as_published.with_next_version(plan.schema, plan.definition), plan.merges
    merged = option_merges.items_concerned(plan.schema, plan.definition, merges)
    for worktype in (each for each in catalog().worktypes_of(plan.schema) if actor.belongs_to(each.space)):
        writer, published = Writer(actor, worktype), as_published.with_schema(worktype, later)
        numbers = merged.get(worktype.number, set()).union(*(unit_changes.indexed(worktype, c) for c, _ in scales))
        newest = read_lazily(sorted(numbers, reverse=True)[: 10 * _TRIED])
        for record in islice((each for each in newest if not each.trashed_at and writer.access.sees(each)), _TRIED):
            old = worktype.definition(record.version, writer.role)
            new, values = published.definition(later.latest.version, writer.role), dict(record.values)
            try:
                for merge in merges:
                    values = merge.applied(values)
                for change, scale in (each for each in scales if each[0].is_in(values)):
                    # The refusal would quote the value.
                    values = change.applied(scale, values) if change.new.id in new.listed else values
            except Unfit as unfit:
                yield record, unfit
                continue
            after = replace(record, version=later.latest.version, values=values)
            values, cells = recalculated_values(published, after, writer.reader), []
            held, becomes = old.with_flat_values(record.values), new.with_flat_values(values)
            for field in (each for each in new.listed.values() if each.id in old.listed and not each.columns):
                was = old.listed[field.id].show(held.get(field.id), writer.reader)
                if was != (now := field.show(becomes.get(field.id), writer.reader)):
                    cells.append(Cell(field.title, was, now))
            yield record, cells
