"""The trash."""

from flask import render_template, url_for

from webapp.pages.current import actor
from webapp.pages.lists.address import Address, blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.table import PAGE_SIZE, page_number, paging
from webapp.services.lists.trash import list_trash
from webapp.services.structure.worktypes import list_worktypes


@blueprint.get("/trash")
def trash() -> str:
    frame, number = Frame(None), page_number()
    numbers = [each.number for each in frame.worktypes]
    found, total = list_trash(actor(), numbers, limit=PAGE_SIZE, offset=(number - 1) * PAGE_SIZE)
    frame.links.load("user", (item.updated_by for item in found if item.updated_by))
    address = Address(url_for(".trash"), {}).changed(worktype=frame.address.getlist("worktype"))
    return render_template(
        "lists/trash.html",
        items=found,
        links=frame.links,
        chosen=address.get("worktype"),
        worktypes=list_worktypes(actor()),
        paging=paging(address, number, len(found), total),
    )
