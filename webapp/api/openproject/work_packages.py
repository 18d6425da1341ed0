"""Listing, creating, reading, changing and deleting work packages."""

from flask import Blueprint, Response

from webapp.api.http import actor
from webapp.api.openproject import hal
from webapp.api.openproject.finding import find_packages
from webapp.api.openproject.package_json import packages_json
from webapp.api.openproject.payloads import chosen_worktype, item_to_change, read_payload
from webapp.api.openproject.properties import Layout, worktypes_by_number
from webapp.api.openproject.resources import find_project
from webapp.services.actor import Permission
from webapp.services.work import items
from webapp.services.work.item_view import Item

blueprint = Blueprint("work_packages", __name__)


@blueprint.get("/work_packages", strict_slashes=False)
@blueprint.get("/projects/<int:project>/work_packages", strict_slashes=False)
def list_work_packages(project: int | None = None) -> Response:
    worktypes = worktypes_by_number(actor())
    if project is not None:
        actor().require(Permission.ITEM_VIEW, find_project(project))
        worktypes = [each for each in worktypes if each.space.number == project]
    paging = hal.Paging.asked(hal.PAGE_SIZE)
    page = find_packages(actor(), worktypes, paging)
    return hal.answer(paging.collection(packages_json(actor(), page.items), page.total))


@blueprint.post("/work_packages", strict_slashes=False)
@blueprint.post("/projects/<int:project>/work_packages", strict_slashes=False)
def create_work_package(project: int | None = None) -> Response:
    space = None if project is None else find_project(project)
    body = hal.body()
    layout = Layout.of_new(actor(), chosen_worktype(actor(), body, space))
    return _answer(read_payload(layout, body).save(), 201)


@blueprint.get("/work_packages/<int:number>")
def get_work_package(number: int) -> Response:
    return _answer(items.get_item(actor(), number))


@blueprint.patch("/work_packages/<int:number>")
def update_work_package(number: int) -> Response:
    body = hal.body()
    item = item_to_change(actor(), number, body, needs_lock=True)
    return _answer(read_payload(Layout.of_item(actor(), item), body, item).save())


@blueprint.delete("/work_packages/<int:number>")
def delete_work_package(number: int) -> Response:
    items.trash_item(actor(), number)
    return Response(status=204)


def _answer(item: Item, status: int = 200) -> Response:
    return hal.answer(packages_json(actor(), [item])[0], status)
