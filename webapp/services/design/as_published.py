"""A worktype as it would be once a plan is published, so that items can be tried against it with nothing written."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from webapp.schema.definition import Definition
from webapp.store.database import sql
from webapp.store.entities import Revision, Schema, Worktype


@dataclass(frozen=True)
class _UnpublishedRevision(Revision):
    proposed: Definition

    @cached_property
    def definition(self) -> Definition:
        return self.proposed


def with_next_version(schema: Schema, proposed: Definition) -> Schema:
    latest = schema.latest
    revision = _UnpublishedRevision("", latest.number + 1, latest.version + 1, "", None, "", proposed)
    return replace(schema, revisions=schema.revisions | {revision.number: revision}, _in_force={})


def with_schema(worktype: Worktype, schema: Schema) -> Worktype:
    """A new field gets a slot that nothing has, and so reads as empty in the index, as its real one would."""
    unused = count(sql("SELECT coalesce(max(number), 0) FROM fk_slot").fetchall()[0][0] + 1_000_000)
    wanted = ((field.id, field.type.name) for field in schema.latest.definition.listed.values())
    slots = {each: next(unused) for each in wanted if each not in worktype.slots}
    return replace(worktype, schema=schema, slots=worktype.slots | slots)
