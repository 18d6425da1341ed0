"""The suggestions that drop from a picker as one types."""

from flask import Blueprint, render_template, request

from webapp.pages.current import actor
from webapp.services.lists.suggestions import suggest_items, suggest_tags, suggest_users
from webapp.services.lookup import pick, spaces_of
from webapp.services.structure.worktypes import worktype_keyed

blueprint = Blueprint("pickers", __name__, url_prefix="/suggestions")


@blueprint.get("/people/<int:space>")
def people(space: int) -> str:
    found = suggest_users(actor(), pick(spaces_of(actor()), space, "space"), _words())
    return render_template("items/suggestions.html", suggestions=found, nothing="Nobody matches.")


@blueprint.get("/items")
def items() -> str:
    found = suggest_items(actor(), request.args.getlist("worktype"), _words())
    return render_template("items/suggestions.html", suggestions=found, nothing="No item matches.")


@blueprint.get("/tags/<key>/<field>")
def tags(key: str, field: str) -> str:
    found = suggest_tags(actor(), worktype_keyed(actor(), key), field, _words())
    return render_template("items/suggestions.html", suggestions=found)


def _words() -> str:
    return request.args.get("q", "")[:200]
