"""Field insight."""

from flask import Blueprint, render_template, request

from webapp.pages.current import actor
from webapp.services.changes import insight
from webapp.services.structure.worktypes import worktype_keyed

blueprint = Blueprint("insight", __name__)

COUNTED_AT_ONCE = 200_000
"""Values, as items times fields. The fields beyond that load in place."""


@blueprint.get("/worktypes/<key>/insight")
def show(key: str) -> str:
    """`field` narrows it to one, by key."""
    worktype = worktype_keyed(actor(), key)
    columns, total = insight.fields_of(actor(), worktype), insight.count_items(actor(), worktype)
    columns = [each for each in columns if each.field.key == request.args.get("field")] or columns
    ready = columns[: max(1, COUNTED_AT_ONCE // total)] if total else []
    usages = {each.path: insight.usage_of(actor(), worktype, each) for each in ready}
    return render_template("insight/show.html", worktype=worktype, columns=columns, usages=usages, total=total)
