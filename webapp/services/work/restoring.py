"""What stands between an item and its way out of the trash."""

from webapp.services.actor import Actor, Permission
from webapp.services.work.items import find_record
from webapp.services.work.writer import ItemInput, Trial, Writer


def try_restore(actor: Actor, reference: str | int, corrections: ItemInput) -> Trial:
    """The state of each field that the actor sees, and what would still not fit. Nothing is written."""
    worktype, record = find_record(actor, reference, Permission.ITEM_DELETE, trashed_too=True)
    writer = Writer(actor, worktype)
    tried = writer.try_restore(record, corrections)
    definition = tried.definition.seen_by(writer.role)
    seen = worktype.builtins.by_id | definition.by_id
    return Trial(definition, {}, {each: state for each, state in tried.states.items() if each in seen}, tried.problems)
