"""Items as a list, a board and a chart."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.pages.current import actor
from webapp.services import views
from webapp.services.search import Search, find_items
from webapp.services.worktypes import worktype_named

blueprint = Blueprint("lists", __name__)


@blueprint.get("/worktypes/<key>")
@blueprint.get("/worktypes/<key>/board", endpoint="board")
@blueprint.get("/worktypes/<key>/chart", endpoint="chart")
@blueprint.get("/items", endpoint="everything")
@blueprint.get("/trash", endpoint="trash")
def items(key: str = "") -> str:
    worktype = worktype_named(actor(), key) if key else None
    page = find_items(actor(), Search.from_arguments(request.args, [worktype.id] if worktype else None))
    return render_template("lists/items.html", worktype=worktype, page=page)


@blueprint.get("/views/<int:number>")
def view(number: int) -> ResponseReturnValue:
    saved = views.get_view(actor(), number)
    return redirect(url_for("lists.items", key=saved.worktype.key))
