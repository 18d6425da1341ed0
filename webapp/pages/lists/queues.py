"""What a workbin's list has that others lack: its count in the sidebar, and "Take the next"."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict
from webapp.pages.current import actor
from webapp.pages.lists.address import blueprint
from webapp.pages.lists.frame import Frame
from webapp.pages.submitting import done
from webapp.services.lists import queues


@blueprint.get("/workbins/counts")
def queue_counts() -> str:
    """The sidebar asks for these once it is shown, so that no page waits for them."""
    return render_template(
        "lists/queue_counts.html", queues=queues.list_queues(actor()), counts=queues.open_counts(actor())
    )


@blueprint.post("/workbins/<int:workbin>/take")
def take_next(workbin: int) -> ResponseReturnValue:
    frame = Frame(None, workbin=workbin)
    try:
        if item := queues.take_next(actor(), workbin, frame.search):
            return done(f"#{item.number} is now yours.", url_for("items.show", number=item.number))
        flash("There is nothing to take. Every item here is closed or has an assignee.", "info")
    except Conflict as refusal:
        flash(refusal.message, "error")
    return redirect(frame.address.url(), 303)
