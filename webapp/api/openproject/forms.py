"""Serves forms, which validate a body without saving it and give the schema for its values."""

from collections.abc import Sequence
from dataclasses import replace

from flask import Blueprint, Response, request

from webapp.api.http import actor
from webapp.api.openproject import hal, resources
from webapp.api.openproject.errors import faults_json
from webapp.api.openproject.field_schemas import field_schema, inline_values, plain_schema
from webapp.api.openproject.package_json import placement_links
from webapp.api.openproject.payloads import Payload, chosen_worktype, item_to_change, links_in, read_payload
from webapp.api.openproject.properties import Layout
from webapp.api.openproject.schemas import schema_json
from webapp.api.openproject.values import Values
from webapp.errors import Forbidden, Invalid, Problem, TooLarge
from webapp.fields.richtext import RichText, render_markdown
from webapp.incoming import runs_on
from webapp.schema.builtins import MAX_NAME_LENGTH, WRITABLE
from webapp.schema.conditions import FieldState
from webapp.schema.values import check_write
from webapp.services.actor import Permission
from webapp.services.work.writer import Trial
from webapp.store.entities import Space

blueprint = Blueprint("forms", __name__)


@blueprint.post("/work_packages/form")
@blueprint.post("/projects/<int:project>/work_packages/form")
@runs_on("reading")
def creation_form(project: int | None = None) -> Response:
    space = None if project is None else resources.find_project(project)
    if not actor().can_anywhere(Permission.ITEM_ADD):
        raise Forbidden("You may not add items.")
    body = hal.body(optional=True)
    try:
        worktype = chosen_worktype(actor(), body, space)
    except Invalid as error:
        return _unplaced_form(body, space, error.problems)
    payload = read_payload(Layout.of_new(actor(), worktype), body)
    if closed := payload.layout.access.why_closed():
        payload.unread.append(Problem("type", closed.code, closed.message))
    start = {"_links": placement_links(worktype)}
    return _filled_form(payload, body, start, hal.link("work_packages", method="post"))


@blueprint.post("/work_packages/<int:number>/form")
@runs_on("reading")
def update_form(number: int) -> Response:
    body = hal.body(optional=True)
    item = item_to_change(actor(), number, body, needs_lock=False)
    payload = read_payload(Layout.of_item(actor(), item), body, item)
    start = {"lockVersion": item.revision, "_links": {}}
    return _filled_form(payload, body, start, hal.link(f"work_packages/{number}", method="patch"))


@blueprint.post("/render/markdown")
@runs_on("reading")
def preview_markup() -> Response:
    text = request.get_data(as_text=True)
    if len(text) > RichText.longest:
        raise TooLarge(f"Use at most {RichText.longest:,} characters.")
    return Response(render_markdown(text), mimetype="text/html")


def _filled_form(payload: Payload, body: hal.Json, start: hal.Json, commit: hal.Json) -> Response:
    layout = payload.layout
    trial, problems = payload.attempt()
    schema = schema_json(layout) | {"_links": {"baseSchema": hal.link(layout.schema_path)}}
    writable = []
    for prop in layout.properties.values():
        if (state := _state(payload, trial, prop.field.id)).visible:
            described = schema[prop.name] = field_schema(layout, prop, state)
            if described["writable"]:
                writable.append((prop, trial.values.get(prop.field.id)))
    content = _merged(start, Values(layout.actor, layout.worktype.space).document(writable))
    # What is wrong comes back as it was sent, for the user to correct.
    faulty = {each.field for each in problems}
    echoed = {name: value for name, value in body.items() if name in faulty}
    echoed["_links"] = {name: value for name, value in links_in(body).items() if name in faulty}
    return _form(_merged(content, echoed), schema, problems, commit)


def _state(payload: Payload, trial: Trial, field_id: str) -> FieldState:
    state = trial.states.get(field_id, FieldState())
    if field_id == "status" and payload.item:
        return replace(state, options=frozenset(payload.layout.access.moves(payload.item)))
    return state


def _unplaced_form(body: hal.Json, space: Space | None, problems: Sequence[Problem]) -> Response:
    """Build the form for a body with no valid type yet. It has only the subject, the project and the type."""
    types = [each for each in resources.types_in(space) if actor().can(Permission.ITEM_ADD, each.space)]
    choice = {"required": True, "writable": True}
    schema = {
        "_type": "Schema",
        "_dependencies": [],
        "_attributeGroups": [],
        "subject": plain_schema("String", "Name", **choice) | {"minLength": 1, "maxLength": MAX_NAME_LENGTH},
        "project": plain_schema("Project", "Project", **choice)
        | {"location": "_links", "_links": {"allowedValues": hal.link("work_packages/available_projects")}},
        "type": plain_schema("Type", "Type", **choice)
        | {"location": "_links"}
        | inline_values(list(map(resources.type_json, types))),
        "_links": {},
    }
    start = {"subject": None, "_links": {"project": {"href": None}, "type": {"href": None}}}
    checked = check_write(WRITABLE, None, {"name": body.get("subject")}, prefix="")
    of_subject = [replace(each, field="subject") for each in checked.problems if each.field == "name"]
    return _form(_merged(start, body), schema, [*of_subject, *problems], {})


def _merged(under: hal.Json, over: hal.Json) -> hal.Json:
    return under | over | {"_links": links_in(under) | links_in(over)}


def _form(payload: hal.Json, schema: hal.Json, problems: Sequence[Problem], commit: hal.Json) -> Response:
    errors = {one.field: faults_json([each for each in problems if each.field == one.field]) for one in problems}
    itself = {"href": request.path, "method": "post"}
    links = {"self": itself, "validate": itself, "previewMarkup": hal.link("render/markdown", method="post")}
    embedded = {"payload": payload, "schema": schema, "validationErrors": errors}
    return hal.answer(
        {"_type": "Form", "_embedded": embedded, "_links": links | ({} if errors else {"commit": commit})}
    )
