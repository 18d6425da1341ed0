"""The mapping that a person draws up beside their working copy, by named changes and in the review."""

from collections.abc import Iterator
from typing import Any

from webapp.errors import Invalid
from webapp.fields import Field
from webapp.schema.definition import Definition
from webapp.schema.mapping import Document, propose, read_mapping, takes_written
from webapp.schema.units import changes_unit
from webapp.services.actor import Actor
from webapp.store.database import writing
from webapp.store.entities import Schema
from webapp.store.models.mappings import DraftMappingRow


def mapping_for(actor: Actor, schema: Schema, proposed: Definition) -> Document:
    """What the actor has chosen, over what Fieldkeep proposes. Choices that later edits made pointless are left out."""
    old, row = schema.latest.definition, DraftMappingRow.get_or_none(schema=schema.number, user=actor.number)
    document = propose(old, proposed)
    for field in proposed.fields:
        if row and (kept := row.routes.get(field.id)) is not None:
            given = dict(_still_meant(kept, old, field))
            try:
                read_mapping({field.key: given}, old, proposed)
            except Invalid:
                continue
            document[field.key] = given
    return {key: given for key, given in document.items() if given}


@writing()
def keep(actor: Actor, schema: Schema, proposed: Definition, routes: Document) -> None:
    """Keeps these routes, by key, in place of any that their fields had."""
    row = DraftMappingRow.get_or_none(schema=schema.number, user=actor.number)
    by_id = {proposed.by_key[key].id: given for key, given in routes.items() if key in proposed.by_key}
    forget(actor, schema)
    DraftMappingRow.insert(
        schema=schema.number, user=actor.number, routes=(row.routes if row else {}) | by_id
    ).execute()


def forget(actor: Actor, schema: Schema) -> None:
    own = (DraftMappingRow.schema == schema.number) & (DraftMappingRow.user == actor.number)
    DraftMappingRow.delete().where(own).execute()


def _still_meant(given: dict[str, Any], old: Definition, field: Field) -> Iterator[tuple[str, Any]]:
    """An edit, or its undo, can bring an option back or restore a unit or a type."""
    source = old.by_key.get(given["from"] or "") if "from" in given else old.by_id.get(field.id)
    for name, choice in given.items():
        if name == "options":
            if source and field.options and (swaps := dict(_swaps_still_meant(choice, source, field))):
                yield name, swaps
        elif name == "unit":
            if source and changes_unit(source, field):
                yield name, choice
        elif name != "written" or (source and choice in takes_written(source, field)):
            yield name, choice


def _swaps_still_meant(swaps: dict[str, Any], source: Field, field: Field) -> Iterator[tuple[str, str | None]]:
    for before, after in swaps.items():
        is_gone = not source.options or before not in field.options_by_key
        if is_gone and (after is None or after in field.options_by_key):
            yield before, after
