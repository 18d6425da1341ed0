"""Options that an earlier version had from a shared list, and that the list has since lost.

Restoring that version's fields cannot bring them back, because a field always has its list's options.
"""

from dataclasses import replace

from webapp.fields import Option
from webapp.schema.diff import diff
from webapp.schema.shared_list import SharedList
from webapp.services.actor import Actor
from webapp.services.design import shared_lists
from webapp.services.structure.schemas import definition_for
from webapp.store.entities import Revision, Schema


def lost_since(actor: Actor, schema: Schema, revision: Revision) -> list[tuple[SharedList, list[Option]]]:
    """Returns each list that lacks options which the revision's fields had from it, with those options."""
    fields = definition_for(actor, schema, revision).listed.values()
    earlier = {field.option_list: field.options for field in fields if field.option_list}
    found = []
    for shared in shared_lists.list_lists(actor) if earlier else ():
        keys = {option.key for option in shared.options}
        if lost := [option for option in earlier.get(shared.id, ()) if option.key not in keys]:
            found.append((shared, lost))
    return found


def put_back(actor: Actor, shared: SharedList, schema: Schema, revision: Revision) -> tuple[Option, ...]:
    """Returns the list's options and then the lost ones, which take their keys back from their heirs."""
    lost = next((lost for each, lost in lost_since(actor, schema, revision) if each.id == shared.id), [])
    names = {name for option in lost for name in (option.key, *option.aliases)}
    kept = (replace(each, aliases=tuple(name for name in each.aliases if name not in names)) for each in shared.options)
    return (*kept, *lost)


def has_other_fields(schema: Schema, version: int) -> bool:
    """Whether restoring the version would change anything, given that its lists' options stay as they are now."""
    latest = schema.latest.definition
    restored = replace(latest, fields=schema.versions[version].definition.fields)
    return bool(diff(latest, shared_lists.refreshed(restored)))
