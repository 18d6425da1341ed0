"""What formulas have made of a value that is deleted for good: lookups, roll-ups, what reads those, and names."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from webapp.schema.naming import NAME, Naming
from webapp.schema.related_reads import RelatedRead, calculation_inputs
from webapp.services.structure import earlier_names
from webapp.services.work import propagation
from webapp.services.work.surroundings import calculating_reader
from webapp.store import purge, records
from webapp.store.entities import Worktype
from webapp.store.records import Action, Edit, Origin


def copies_value(read: RelatedRead) -> bool:
    """A count or a filter shows nothing of the values that it reads."""
    if found := read.aggregation:
        return found.function != "count" and found.of is not None and found.of.id == read.read.id
    return read.rule == "formula"


def with_derived(worktype: Worktype, field_ids: Iterable[str]) -> set[str]:
    """Returns these fields and columns, and all that any revision works out from them. That can include the name."""
    revisions = worktype.schema.revisions.values() if worktype.schema else ()
    needs = [each for revision in revisions for each in calculation_inputs(revision.definition)]
    needs.append((NAME.id, earlier_names.made_from(worktype)))
    found = set(field_ids)
    while more := {field_id for field_id, reads in needs if reads & found} - found:
        found |= more
    return found


def remake_names(worktype: Worktype, numbers: Sequence[int], naming: Naming, without: Collection[str]) -> None:
    """Makes them as if these fields were empty, in the trash too. Where that gives nothing, the name does not stay."""
    reader, edits = calculating_reader(worktype.space), []
    for record in records.by_numbers(numbers) if numbers else ():
        values = purge.without_fields(worktype, {*without, NAME.id}, record.with_recorded)
        name = naming.named(worktype.definition(record.version), values, reader)[NAME.id]
        if name != record.values[NAME.id]:
            after = replace(record, values=record.values | {NAME.id: name})
            edits.append(Edit(Action.RECALCULATED, record, after, (NAME.id,)))
    if edits:
        records.save(worktype, edits, Origin(None))
        propagation.follow(worktype, [(edit.before, edit.after) for edit in edits])
