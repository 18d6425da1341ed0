"""History keeps the names that a worktype's earlier formulas made, so the log keeps which fields those read."""

from webapp import formulas
from webapp.phrases import quoted
from webapp.services import log
from webapp.services.actor import Actor
from webapp.store.entities import Worktype
from webapp.store.models.accounts import LogRow
from webapp.store.models.work import WorktypeRow


def replace_formula(actor: Actor, worktype: Worktype, stored: str) -> None:
    """Stores a formula for the names, inside a change to the set-up."""
    if unread := _fields_in(worktype.name_formula) - _fields_in(stored):
        summary = f"Changed the fields from which the items of {quoted(worktype.name)} are named"
        log.record(actor, "names.updated", _subject(worktype), summary, {"fields": sorted(unread)})
    WorktypeRow.set_by_id(worktype.number, {"name_formula": stored})


def made_from(worktype: Worktype) -> set[str]:
    """Returns the ids of the fields from which names are or were made. While people type the names, there are none."""
    if worktype.naming is None:
        return set()
    logged = LogRow.select(LogRow.snapshot).where(LogRow.subject == _subject(worktype))
    return {*worktype.naming.reads, *(field_id for row in logged for field_id in row.snapshot["fields"])}


def are_hidden(worktype: Worktype, role: str) -> bool:
    """Whether earlier names can hold a field that has since been hidden from the role."""
    known = worktype.schema.known_with_columns if worktype.schema else {}
    return any(not known[each].is_visible_to(role) for each in made_from(worktype) if each in known)


def _fields_in(stored: str) -> set[str]:
    return {part for name in formulas.names_in(stored) if not name.startswith("@") for part in name.split(".")}


def _subject(worktype: Worktype) -> str:
    """The entries under the worktype's own id are read as snapshots of it."""
    return f"{worktype.id}/names"
