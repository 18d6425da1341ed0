"""What a working copy was before each edit, for Undo and Redo."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from peewee import fn

from webapp.schema.definition import Definition
from webapp.schema.documents import load_definition
from webapp.services.actor import Actor
from webapp.store.entities import Schema
from webapp.store.models.working_copies import EditStepRow

MAX_STEPS = 100


class Direction(StrEnum):
    UNDO = "undo"
    REDO = "redo"

    @property
    def opposite(self) -> "Direction":
        return Direction.REDO if self is Direction.UNDO else Direction.UNDO


@dataclass(frozen=True)
class Step:
    """A state to go back or forward to."""

    revision: int
    document: dict[str, Any]
    summary: str
    """The edit that lies between this state and the present one."""


@dataclass(frozen=True)
class EditHistory:
    """One person's two stacks for one schema. The caller holds the transaction."""

    actor: Actor
    schema: Schema

    def next_summaries(self) -> dict[Direction, str]:
        """What Undo and Redo would do, where there is anything."""
        rows = EditStepRow.select(EditStepRow.direction, EditStepRow.summary).where(self._own())
        return {Direction(row.direction): row.summary for row in rows.order_by(EditStepRow.position)}

    def past(self, revision: int) -> Iterator[Definition]:
        """The earlier states that started from this revision, newest first."""
        rows = EditStepRow.select().where(self._own(Direction.UNDO), EditStepRow.revision == revision)
        return (load_definition(row.document) for row in rows.order_by(EditStepRow.position.desc()))

    def record(self, before: Step) -> None:
        """A new edit leaves nothing to redo."""
        EditStepRow.delete().where(self._own(Direction.REDO)).execute()
        self.push(Direction.UNDO, before)

    def push(self, direction: Direction, step: Step) -> None:
        last = EditStepRow.select(fn.MAX(EditStepRow.position)).where(self._own(direction)).scalar() or 0
        EditStepRow.insert(
            schema=self.schema.number,
            user=self.actor.number,
            direction=direction,
            position=last + 1,
            revision=step.revision,
            document=step.document,
            summary=step.summary,
        ).execute()
        EditStepRow.delete().where(self._own(direction), EditStepRow.position <= last + 1 - MAX_STEPS).execute()

    def pop(self, direction: Direction) -> Step | None:
        row = EditStepRow.select().where(self._own(direction)).order_by(EditStepRow.position.desc()).first()
        if row is None:
            return None
        EditStepRow.delete().where(self._own(direction), EditStepRow.position == row.position).execute()
        return Step(row.revision, row.document, row.summary)

    def forget(self) -> None:
        EditStepRow.delete().where(self._own()).execute()

    def _own(self, direction: Direction | None = None) -> Any:
        own = (EditStepRow.schema == self.schema.number) & (EditStepRow.user == self.actor.number)
        return own & (EditStepRow.direction == direction) if direction else own
