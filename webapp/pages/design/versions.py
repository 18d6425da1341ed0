"""A schema's versions: the timeline, the difference between any two, and an old version's form."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp import exactjson
from webapp.pages.current import actor
from webapp.pages.design.frame import blueprint, go_to
from webapp.pages.design.preview import preview_html
from webapp.phrases import listing, quoted
from webapp.schema.json_schema import json_schema
from webapp.services.design import lost_options, working_copies
from webapp.services.design.versions import compare_revisions, get_revision, timeline
from webapp.services.structure import schemas
from webapp.store.entities import Revision, Schema


@blueprint.get("/<int:number>/versions")
def versions(number: int) -> str:
    """`from` and `to` compare two versions; `revision` shows what one publish changed."""
    copy = working_copies.open_copy(actor(), number)
    comparison = _comparison(copy.schema)
    if request.headers.get("HX-Target") == "comparison":
        return render_template("schemas/comparison.html", copy=copy, **comparison)
    return render_template("schemas/versions.html", copy=copy, timeline=timeline(actor(), copy.schema), **comparison)


@blueprint.route("/<int:number>/versions/<int:version>", methods=["GET", "POST"])
def version(number: int, version: int) -> ResponseReturnValue:
    """Posting tries the form out, and saves nothing."""
    copy = working_copies.open_copy(actor(), number)
    revision = _revision(copy.schema, version)
    preview = preview_html(copy.schema, schemas.definition_for(actor(), copy.schema, revision), request.full_path)
    if "HX-Request" in request.headers:
        return preview
    return render_template("schemas/version.html", copy=copy, revision=revision, preview=preview)


@blueprint.get("/<int:number>/versions/<int:version>/json-schema")
def version_json_schema(number: int, version: int) -> ResponseReturnValue:
    schema = schemas.get_schema(actor(), number)
    document = json_schema(schemas.definition_for(actor(), schema, schemas.get_version(schema, version)))
    return exactjson.dumps(document, indent=2), {"Content-Type": "application/json"}


@blueprint.post("/<int:number>/versions/<int:version>/restore")
def restore(number: int, version: int) -> ResponseReturnValue:
    revision = _revision(schemas.get_schema(actor(), number), version)
    copy = working_copies.restore(actor(), number, revision)
    lost = lost_options.lost_since(actor(), copy.schema, revision)
    for shared, options in lost:
        message = "The shared list {name} no longer has {titles}. Only a change to the list can bring options back."
        flash(
            message.format(name=quoted(shared.name), titles=listing((quoted(each.title) for each in options), most=5)),
            "info",
        )
    if lost and not copy.changes:
        return redirect(
            url_for("option_lists.edit", number=lost[0][0].number, schema=number, revision=revision.number), 303
        )
    if not copy.changes:
        flash("Those are the fields that the schema has now, so there is nothing to publish.", "info")
        return go_to("edit", number)
    flash("The earlier fields are in your working copy. Nothing changes until you publish.")
    return go_to("review", number)


def _revision(schema: Schema, version: int) -> Revision:
    """The version as it stands, or with `revision`, as it stood after an earlier publish."""
    in_force = schemas.get_version(schema, version)
    return get_revision(schema, request.args.get("revision", in_force.number, type=int))


def _comparison(schema: Schema) -> dict[str, Any]:
    after = request.args.get("to", schema.latest.version, type=int)
    before = request.args.get("from", max(after - 1, 1), type=int)
    publish = request.args.get("revision", type=int)
    if len(schema.versions) == 1 and not request.args:
        publish = schema.latest.number
    if publish is None:
        changes = schemas.compare_versions(actor(), schema, before, after)
        return {"before": before, "after": after, "revision": None, "changes": changes}
    revision = get_revision(schema, publish)
    changes = compare_revisions(actor(), schema, publish - 1, publish)
    return {"before": max(revision.version - 1, 1), "after": revision.version, "revision": revision, "changes": changes}
