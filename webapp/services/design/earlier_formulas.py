"""A formula of an earlier version goes on calculating, and may not give away a field that has been restricted since."""

from collections.abc import Iterator, Mapping

from webapp.errors import Problem
from webapp.phrases import quoted
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.registry import calculation_of
from webapp.schema.related_reads import calculation_inputs
from webapp.schema.soundness import gives_away
from webapp.store.entities import Schema


def uncovered_in_earlier_versions(
    proposed: Definition, schema: Schema | None, places: Mapping[str, str]
) -> Iterator[Problem]:
    """Filters, totals and searches span the versions, so a field is as widely seen in all of them as in the latest."""
    if schema is None or schema.policy is not Policy.VERSIONED or schema.state is State.DRAFT:
        return
    last, found = schema.declared_fields | proposed.listed, {}
    for version, revision in schema.versions.items():
        for field_id, reads in _sources(revision.definition).items():
            field = proposed.listed.get(field_id)
            # A formula that is removed from the latest version leaves typed values, as any field can hold.
            if field is None or (revision is schema.latest and not calculation_of(field)):
                continue
            if read := next((last[each] for each in sorted(reads) if gives_away(field, last[each])), None):
                message = (
                    f"In version {version}, {quoted(field.title)} is calculated from {quoted(read.title)}, and would "
                    "give that away. Restrict both alike, or remove this field and add a new one in its place."
                )
                found[field_id] = Problem(field.key, "forbidden", message, f"{places[field_id]}.visible_to")
    yield from found.values()


def _sources(definition: Definition) -> dict[str, set[str]]:
    """For each calculated field and column, all the custom ones from which it is worked out."""
    sources = {field_id: reads & definition.listed.keys() for field_id, reads in calculation_inputs(definition)}
    for reads in sources.values():
        while more := {read for each in reads for read in sources.get(each, ())} - reads:
            reads |= more
    return sources
