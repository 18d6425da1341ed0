"""The suggestions that drop from a picker as one types."""

from flask import Blueprint, render_template, request

from webapp.pages.current import actor
from webapp.schema.rules.related import MAX_NARROWINGS
from webapp.services.lists.item_suggestions import Wanted, places_to_create, suggest_items
from webapp.services.lists.suggestions import suggest_tags, suggest_users
from webapp.services.lookup import pick, spaces_of
from webapp.services.structure.worktypes import worktype_keyed
from webapp.store.database import reading

blueprint = Blueprint("pickers", __name__, url_prefix="/suggestions")


@blueprint.get("/people/<int:space>")
def people(space: int) -> str:
    found = suggest_users(actor(), pick(spaces_of(actor()), space, "space"), _words())
    return render_template("items/suggestions.html", suggestions=found, nothing="Nobody matches.")


@blueprint.get("/items")
def items() -> str:
    """With `creates`, the list ends with an offer to create the item."""
    worktypes = request.args.getlist("worktype")
    wanted = list(map(Wanted.parse, request.args.getlist("narrow")[:MAX_NARROWINGS]))
    with reading():
        found = suggest_items(actor(), worktypes, _words(), wanted)
        places = places_to_create(actor(), worktypes, wanted) if "creates" in request.args else []
    nothing = "No item matches the other answers." if wanted and not _words() else "No item matches."
    return render_template(
        "items/suggestions.html", suggestions=found, nothing=nothing, places=places, words=_words().strip()
    )


@blueprint.get("/tags/<key>/<field>")
def tags(key: str, field: str) -> str:
    found = suggest_tags(actor(), worktype_keyed(actor(), key), field, _words())
    return render_template("items/suggestions.html", suggestions=found)


def _words() -> str:
    return request.args.get("q", "")[:200]
