"""Grouped counts of items."""

from typing import Any

from flask import request

from webapp.api.http import actor
from webapp.api.v1.items import SEARCH
from webapp.api.v1.routing import ID, TEXT, WHOLE, array, nullable, operation, record
from webapp.services.lists.groups import Group, group_items
from webapp.services.lists.partitions import MOST_VALUES
from webapp.services.lists.periods import Period
from webapp.services.lists.search import Search

_FIGURES = {
    "value": {"description": "The field's value, or a period's first day. Null for the items that have no value."},
    "label": TEXT,
    "count": WHOLE,
    "sum": nullable({"type": "number"}),
    "average": nullable({"type": "number"}) | {"description": "Of the items that have a value."},
    "filters": array(TEXT) | {"description": "Add these to the same search to list the group's items."},
}
GROUP = record(
    "Group",
    **_FIGURES,
    groups=array(record("Subgroup", **_FIGURES)) | {"description": "The group's items by `then_by`."},
)
GROUPING = record(
    "Grouping",
    data=array(GROUP),
    total=WHOLE | {"description": "Of items. One that has several values is in several groups."},
    period={"enum": [*Period, None]},
    left_out=WHOLE | {"description": "`earlier_type` plus `rarer_values`. It is 0 when the groups hold everything."},
    earlier_type=WHOLE | {"description": "How many items are in no group because a value is of an earlier type."},
    rarer_values=WHOLE | {"description": f"How many values, past the commonest {MOST_VALUES}, got no group."},
)
_QUERY = SEARCH | {
    "worktype": ID | {"x-required": True},
    "by": TEXT | {"description": "The PATH to group by, `category` or `age`. By default, status."},
    "then_by": TEXT | {"description": "A second PATH, by which each group is divided."},
    "sum": TEXT | {"description": "The PATH of a number to add up in each group."},
    "average": TEXT | {"description": "The PATH of a number to take the average of in each group."},
    "period": TEXT | {"enum": list(Period), "description": "For a date. By default, one that suits the span."},
}


@operation("GET", "/item-groups", returns=GROUPING, query=_QUERY)
def list_groups() -> Any:
    """Count items by a field, or over time.

    Options come in their order, periods in theirs, and other values commonest first. Days are those of your time zone.
    """
    arguments = request.args
    grouping = group_items(
        actor(),
        Search.from_arguments(arguments, arguments.getlist("worktype")),
        arguments.get("by") or "status",
        then_by=arguments.get("then_by", ""),
        summing=arguments.get("sum", ""),
        averaging=arguments.get("average", ""),
        period=arguments.get("period", ""),
    )
    return {
        "data": [_figures(group) | {"groups": list(map(_figures, group.groups))} for group in grouping.groups],
        "total": grouping.total,
        "period": grouping.by.period or (grouping.then_by.period if grouping.then_by else None),
        "left_out": len(grouping.left_out) + grouping.rarer_values,
        "earlier_type": len(grouping.left_out),
        "rarer_values": grouping.rarer_values,
    }


def _figures(group: Group) -> dict[str, Any]:
    return {name: getattr(group, name) for name in _FIGURES}
