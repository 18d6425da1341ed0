"""Grouped counts of items."""

from typing import Any

from flask import request

from webapp.api.http import actor
from webapp.api.v1.items import SEARCH
from webapp.api.v1.routing import ID, TEXT, WHOLE, array, nullable, operation, record
from webapp.services.lists.groups import MOST_VALUES, Period, group_items
from webapp.services.lists.search import Search

GROUP = record(
    "Group",
    value={"description": "The field's value, or a period's first day. Null for the items that have no value."},
    label=TEXT,
    count=WHOLE,
    sum=nullable({"type": "number"}),
    filters=array(TEXT) | {"description": "Add these to the same search to list the group's items."},
)
GROUPING = record(
    "Grouping",
    data=array(GROUP),
    total=WHOLE | {"description": "Of items. One that has several values is in several groups."},
    period={"enum": [*Period, None]},
    left_out=WHOLE | {"description": f"How many values, past the commonest {MOST_VALUES}, got no group."},
)
_QUERY = SEARCH | {
    "worktype": ID | {"x-required": True},
    "by": TEXT | {"description": "The PATH to group by. By default, status."},
    "sum": TEXT | {"description": "The PATH of a number to add up in each group."},
    "period": TEXT | {"enum": list(Period), "description": "For a date. By default, one that suits the span."},
}


@operation("GET", "/item-groups", returns=GROUPING, query=_QUERY)
def list_groups() -> Any:
    """Count items by a field, or over time.

    Options come in their order, periods in theirs, and other values commonest first. Days are those of your time zone.
    """
    arguments = request.args
    search = Search.from_arguments(arguments, arguments.getlist("worktype"))
    by, summing, period = (arguments.get(name, "") for name in ("by", "sum", "period"))
    grouping = group_items(actor(), search, by or "status", summing=summing, period=period)
    data = [{name: getattr(group, name) for name in GROUP["properties"]} for group in grouping.groups]
    return {"data": data, "total": grouping.total, "period": grouping.period, "left_out": grouping.left_out}
