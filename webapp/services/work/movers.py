"""Who may move an item on from where it is."""

from collections.abc import Callable

from webapp.services.actor import Actor, Permission, load_actor
from webapp.services.work.item_access import ItemAccess
from webapp.store.database import sql
from webapp.store.entities import Status, Worktype
from webapp.store.records import Record


def next_movers(
    worktype: Worktype, record: Record, people: Callable[[], list[Actor]] | None = None
) -> list[tuple[Status, list[Actor]]]:
    """Each next status that names its movers, with the people who can see the item and may make that move now.

    A move that is open to everyone waits for nobody in particular, and is left out. `people` stands in for
    `people_in`, so that a caller with many items can look them up once.
    """
    held, source = record.with_recorded, worktype.statuses.get(record.values["status"])
    if source is None or record.trashed_at:
        return []
    guarded = [
        status
        for status in worktype.statuses.values()
        if status is not source
        and source.leads_to(status.id)
        and (status.rules.movers.roles or status.rules.movers.fields)
    ]
    if not guarded:
        return []
    everyone = (ItemAccess(person, worktype) for person in (people() if people else people_in(worktype)))
    editors = [access for access in everyone if access.may(Permission.ITEM_EDIT) and access.sees(record)]
    return [(status, [each.actor for each in editors if each.may_move(held, status.id)]) for status in guarded]


def people_in(worktype: Worktype) -> list[Actor]:
    """The members of the worktype's space, and the administrators."""
    rows = sql(
        "SELECT u.number FROM fk_user u WHERE u.removed_at IS NULL AND (u.is_admin "
        "OR EXISTS (SELECT 1 FROM fk_membership m WHERE m.user_id = u.number AND m.space_id = ?)) ORDER BY u.number",
        [worktype.space.number],
    ).fetchall()
    return [person for (number,) in rows if (person := load_actor(number))]
