"""The set-up that work packages link to: projects, types, statuses, categories, custom options and attachments."""

import hashlib

from flask import Blueprint, Response

from webapp.api.http import actor
from webapp.api.openproject import hal, queries
from webapp.api.openproject.properties import Property, property_of, worktypes_by_number
from webapp.downloads import file_response
from webapp.errors import NotFound
from webapp.services.access.colleagues import find_colleagues
from webapp.services.actor import Permission
from webapp.services.lookup import pick, spaces_of
from webapp.services.structure.workbins import get_workbin
from webapp.services.structure.worktypes import get_worktype, list_worktypes
from webapp.services.work import files
from webapp.store.entities import Space, Status, Workbin, Worktype

blueprint = Blueprint("resources", __name__)


@blueprint.get("", strict_slashes=False)
def root() -> Response:
    links = {name: hal.link(name) for name in ("projects", "types", "statuses", "users")}
    links |= {"self": {"href": hal.ROOT}, "workPackages": hal.link("work_packages")}
    links["user"] = hal.link(f"users/{actor().number}", actor().name)
    return hal.answer({"_type": "Root", "instanceName": "Fieldkeep", "_links": links})


@blueprint.get("/projects", strict_slashes=False)
def list_projects() -> Response:
    return hal.listed(queries.narrowed(spaces_of(actor())), project_json)


@blueprint.get("/work_packages/available_projects")
def list_available_projects() -> Response:
    available = [each for each in spaces_of(actor()) if actor().can(Permission.ITEM_ADD, each)]
    return hal.listed(queries.narrowed(available), project_json)


@blueprint.get("/projects/<int:project>")
def get_project(project: int) -> Response:
    return hal.answer(project_json(find_project(project)))


@blueprint.get("/types", strict_slashes=False)
@blueprint.get("/projects/<int:project>/types")
def list_types(project: int | None = None) -> Response:
    return hal.listed(queries.narrowed(types_in(None if project is None else find_project(project))), type_json)


@blueprint.get("/types/<int:number>")
def get_type(number: int) -> Response:
    return hal.answer(type_json(get_worktype(actor(), number)))


@blueprint.get("/statuses", strict_slashes=False)
def list_statuses() -> Response:
    owners = {status.id: worktype for worktype in types_in(None) for status in worktype.statuses.values()}
    statuses = [worktype.statuses[id] for id, worktype in owners.items()]
    return hal.listed(queries.narrowed(statuses), lambda status: _status_json(owners[status.id], status))


@blueprint.get("/statuses/<int:number>")
def get_status(number: int) -> Response:
    for worktype in list_worktypes(actor()):
        for status in worktype.statuses.values():
            if status.number == number:
                return hal.answer(_status_json(worktype, status))
    raise NotFound("There is no such status.")


@blueprint.get("/categories/<int:number>")
def get_category(number: int) -> Response:
    return hal.answer(_category_json(get_workbin(actor(), number)))


@blueprint.get("/custom_options/<int:number>")
def get_custom_option(number: int) -> Response:
    """An option that has been removed is still found, with its last title."""
    for worktype in worktypes_by_number(actor()):
        for version in reversed(worktype.schema.versions if worktype.schema else {}):
            for field in worktype.definition(version, actor().role_in(worktype.space)).fields:
                if field.options and number in (prop := property_of(worktype, field)).keys:
                    return hal.answer(choice_json(worktype, prop, prop.keys[number]))
    raise NotFound("There is no such custom option.")


@blueprint.get("/attachments/<id>")
def get_attachment(id: str) -> Response:
    file = files.get_file(actor(), id)
    created_at, uploader = files.origin_of(file)
    authors = (hal.link(f"users/{each.number}", each.name) for each in find_colleagues(actor(), [uploader or 0]))
    links = {
        "downloadLocation": hal.link(f"attachments/{file.id}/content"),
        "author": next(authors, {"href": hal.UNDISCLOSED}),
        "container": {"href": None},  # Several items can hold one file.
    }
    digest = hashlib.md5(usedforsecurity=False)
    for chunk in file.content():
        digest.update(chunk)
    facts = {
        "title": file.name,
        "fileName": file.name,
        "fileSize": file.size,
        "contentType": file.type,
        "description": {"format": "plain", "raw": "", "html": ""},
        "digest": {"algorithm": "md5", "hash": digest.hexdigest()},
        "createdAt": created_at,
    }
    return hal.answer(hal.resource("Attachment", "attachments", file.id, file.name, links) | facts)


@blueprint.get("/attachments/<id>/content")
def download_attachment(id: str) -> Response:
    file = files.get_file(actor(), id)
    return file_response(file.content(), file.name, file.size, file.id)


def find_project(number: int) -> Space:
    return pick(spaces_of(actor()), number, "project")


def types_in(space: Space | None) -> list[Worktype]:
    """Return the worktypes of one space or of all, oldest first."""
    found = (each for each in list_worktypes(actor()) if space in (None, each.space))
    return sorted(found, key=lambda each: each.number)


def project_json(space: Space) -> hal.Json:
    path = f"projects/{space.number}"
    links = {"types": hal.link(f"{path}/types")}
    if actor().can(Permission.ITEM_VIEW, space):
        links["workPackages"] = hal.link(f"{path}/work_packages")
    if actor().can(Permission.ITEM_ADD, space):
        links["createWorkPackage"] = hal.link(f"{path}/work_packages/form", method="post")
        links["createWorkPackageImmediately"] = hal.link(f"{path}/work_packages", method="post")
    identifier = str(space.number)
    return hal.resource("Project", "projects", space.number, space.name, links, name=space.name, identifier=identifier)


def type_json(worktype: Worktype) -> hal.Json:
    links = {"project": hal.link(f"projects/{worktype.space.number}", worktype.space.name)}
    return hal.resource("Type", "types", worktype.number, worktype.name, links) | {
        "name": worktype.name,
        "ownName": worktype.name,
        "color": None,
        "position": worktype.number,
        "isDefault": False,  # A new space starts with no worktypes.
        "isMilestone": False,
        "createdAt": worktype.created_at,
        "updatedAt": worktype.updated_at,
    }


def choice_json(worktype: Worktype, prop: Property, key: str) -> hal.Json:
    if prop.type == "Status":
        return _status_json(worktype, worktype.statuses[key])
    if prop.type == "Category":
        return _category_json(worktype.workbins[key])
    title = prop.field.options_by_key[key].title
    return hal.resource("CustomOption", "custom_options", prop.numbers[key], title, value=title)


def _status_json(worktype: Worktype, status: Status) -> hal.Json:
    links = {"type": hal.link(f"types/{worktype.number}", worktype.name)}
    return hal.resource("Status", "statuses", status.number, status.name, links) | {
        "name": status.name,
        "position": list(worktype.statuses).index(status.id) + 1,
        "isDefault": status.is_default,
        "isClosed": status.category == "closed",
        "isReadonly": False,
    }


def _category_json(workbin: Workbin) -> hal.Json:
    links = {"project": hal.link(f"projects/{workbin.space.number}", workbin.space.name)}
    return hal.resource("Category", "categories", workbin.number, workbin.name, links, name=workbin.name)
