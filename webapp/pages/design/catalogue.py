"""The list of schemas, and starting a new one."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from webapp.pages.current import actor
from webapp.pages.design.details import DetailsForm, spaces_to_add_to
from webapp.pages.design.frame import blueprint, go_to
from webapp.schema.envelope import SchemaInput
from webapp.services.design import drafts, versions, working_copies
from webapp.services.structure import schemas


@blueprint.get("")
def index() -> str:
    listed = sorted(schemas.list_schemas(actor()), key=lambda schema: schema.latest.definition.deleted)
    rows = [(each, schemas.definition_for(actor(), each), versions.worktypes_using(actor(), each)) for each in listed]
    in_progress = working_copies.schemas_in_progress(actor())
    return render_template("schemas/index.html", rows=rows, in_progress=in_progress)


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    """With `?from=N`, the new schema starts as a copy of schema N."""
    spaces = spaces_to_add_to(actor())
    number = request.args.get("from", type=int)
    original = None if number is None else schemas.get_schema(actor(), number)
    form = DetailsForm.for_new(spaces, original)
    if form.validate_on_submit():
        copied = drafts.copy_of(actor(), original.number, form.policy.data) if original else {"fields": []}
        document = copied | {"name": form.name.data, "description": form.description.data}
        with form.showing_refusals():
            schema = drafts.start_draft(
                actor(), SchemaInput(document, policy=form.policy.data, spaces=form.shared_with)
            )
            return go_to("edit", schema.number)
    return form.page("schemas/new.html", original=original)
