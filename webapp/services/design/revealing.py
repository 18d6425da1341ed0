"""Nobody can reveal a field that they may not see."""

from collections.abc import Iterator

from webapp.errors import Problem
from webapp.fields import ADMIN, Field
from webapp.phrases import quoted
from webapp.schema.definition import Definition, State
from webapp.services.actor import Actor
from webapp.services.structure.schemas import governing_spaces
from webapp.store.entities import Schema


def refusals_to_reveal(actor: Actor, schema: Schema, definition: Definition) -> Iterator[Problem]:
    """Compares each field with how it last stood in any version, since a removed field can be put back with its id."""
    if schema.state is State.DRAFT:
        return
    roles = {actor.role_in(space) for space in governing_spaces(schema.spaces)}
    for field in definition.listed.values():
        last = schema.declared_fields.get(field.id)
        if last and _is_seen_by_more(field, last) and not all(map(last.is_visible_to, roles)):
            message = (
                f"Your role may not see {quoted(last.title)}, so it cannot show that field to more people. "
                "Ask an administrator."
            )
            yield Problem(field.key, "forbidden", message)


def _is_seen_by_more(field: Field, last: Field) -> bool:
    return not field.visible_to or not set(field.visible_to) <= {ADMIN, *last.visible_to}
