"""The trash."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.pages.current import actor
from webapp.pages.lists.address import Address, blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.table import PAGE_SIZE, page_number, paging
from webapp.pages.submitting import done
from webapp.services.changes import erasure
from webapp.services.lists.trash import list_trash
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.item_view import seen_by


@blueprint.get("/trash")
def trash() -> str:
    frame, number = Frame(None), page_number()
    numbers = [each.number for each in frame.worktypes]
    words = " ".join(frame.address.getlist("q"))
    found, total = list_trash(actor(), numbers, words=words, limit=PAGE_SIZE, offset=(number - 1) * PAGE_SIZE)
    frame.links.load("user", (item.updated_by for item in found if item.updated_by))
    address = Address(url_for(".trash"), {}).changed(worktype=frame.address.getlist("worktype"), q=words)
    return render_template(
        "lists/trash.html",
        items=found,
        words=words,
        links=frame.links,
        chosen=address.get("worktype"),
        worktypes=list_worktypes(actor()),
        paging=paging(address, number, len(found), total),
    )


@blueprint.route("/items/<int:number>/erase", methods=["GET", "POST"])
def erase(number: int) -> ResponseReturnValue:
    if request.form.get("confirmed"):
        erasure.erase_item(actor(), number)
        return done(f"Deleted #{number} for good.", url_for(".trash"))
    return render_template("lists/erase.html", item=seen_by(actor(), *erasure.find_erasable(actor(), number)))
