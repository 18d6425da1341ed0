"""Works out an item's `status_since` and `closed_at`. An item has a `closed_at` exactly while its status is closed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from webapp.store.entities import Worktype
from webapp.store.records import Record


class StatusTimes(NamedTuple):
    status_since: str
    closed_at: str | None


def of_new_item(worktype: Worktype, values: Mapping[str, Any], at: str, dates: Mapping[str, str]) -> StatusTimes:
    """`dates` are those that an imported item had in another system."""
    if _is_closed(worktype, values):
        closed_at = dates.get("closed_at", at)
        return StatusTimes(closed_at, closed_at)
    return StatusTimes(dates.get("created_at", at), None)


def after_edit(worktype: Worktype, before: Record, after: Record, dates: Mapping[str, str]) -> StatusTimes:
    """A move from one closed status to another keeps the time at which the item was closed."""
    has_moved = after.values.get("status") != before.values.get("status")
    since = after.updated_at if has_moved else before.status_since
    if not _is_closed(worktype, after.values):
        return StatusTimes(since, None)
    if has_moved and before.closed_at is None and "closed_at" in dates:
        return StatusTimes(dates["closed_at"], dates["closed_at"])
    return StatusTimes(since, before.closed_at or since)


def _is_closed(worktype: Worktype, values: Mapping[str, Any]) -> bool:
    status = worktype.statuses.get(values.get("status", ""))
    return status is not None and status.category == "closed"
