"""Publishing new options ahead of the rest of a working copy, so that items can take them in place of a removed one."""

from collections.abc import Collection
from dataclasses import replace

from webapp.errors import Conflict
from webapp.fields import Field
from webapp.schema.documents import definition_document
from webapp.schema.editing import with_field
from webapp.schema.envelope import SchemaInput
from webapp.schema.merge_sides import linked_by_id, premise_of
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing, working_copies
from webapp.store.database import writing

NOTE = "Added an option to replace another"


@writing()
def publish_options(actor: Actor, schema: int, field_id: str, keys: Collection[str]) -> None:
    """Publish only these options of the copy, each offered by the same conditions as there. Its other edits stay."""
    copy = working_copies.open_copy(actor, schema, Permission.SCHEMA_EDIT)
    if copy.is_stale:
        raise Conflict("Someone has published this schema since you started. Catch up with their changes first.")
    old, new = (linked_by_id(each)[field_id] for each in (copy.base, copy.definition))
    offers = {premise_of(each): [key for key in each.options or () if key in keys] for each in new.when}
    when = tuple(
        each if each.options is None else replace(each, options=(*each.options, *offers.get(premise_of(by_id), ())))
        for each, by_id in zip(copy.base.by_id[field_id].when, old.when, strict=True)
    )
    field = replace(_with_options(copy.base.by_id[field_id], new, keys), when=when)
    sent = SchemaInput(definition_document(with_field(copy.base, field)), copy.revision, note=NOTE)
    published = publishing.publish(actor, schema, sent)
    working_copies.catch_up(actor, schema, published.latest.number, kept=copy.definition.by_id)


def _with_options(old: Field, new: Field, keys: Collection[str]) -> Field:
    """Each goes after the option that it follows in `new`."""
    options, at = list(old.options), 0
    for option in new.options:
        if option.key in keys:
            options.insert(at, option)
        if option.key in keys or option.key in old.options_by_key:
            at = [each.key for each in options].index(option.key) + 1
    return replace(old, options=tuple(options))
