"""The inbox, the choice of what reaches it, watching an item, and unsubscribing from email."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.pages.current import actor, public
from webapp.pages.protection import local_path
from webapp.pages.submitting import done
from webapp.pages.work.item_form.answers import from_htmx
from webapp.services.inbox import mailing, reading, watching
from webapp.services.inbox.choices import DIGEST_TIME, Choices, Mailing, choices_of
from webapp.services.inbox.mentions import suggest_mentions
from webapp.services.inbox.notices import Kind
from webapp.services.inbox.wording import worded
from webapp.services.mail.queue import has_mail
from webapp.services.work import items

blueprint = Blueprint("inbox", __name__)

PAGE = 30
ITEMS_ON_A_PAGE = 100
MOST_COUNTED = 100
KINDS = {
    Kind.ASSIGNED: ("An item is assigned to me", "user-plus", "accent"),
    Kind.AWAITING: ("An item awaits a move that is mine to make", "circle-check", "green"),
    Kind.NAMED: ("I am named in a person field", "user", "accent"),
    Kind.MENTIONED: ("A comment mentions me", "at-sign", "purple"),
    Kind.DUE: ("An item that I have or watch is due within a day", "clock", "yellow"),
    Kind.OVERDUE: ("An item that I have or watch is overdue", "triangle-alert", "red"),
    Kind.COMMENTED: ("An item that I watch gets a comment", "message-square", "gray"),
    Kind.CHANGED: ("An item that I watch changes", "pencil", "gray"),
    Kind.AUTOMATION: ("An automation has a message for me", "zap", "orange"),
}
"""What the settings call each kind, and its icon and colour."""


@blueprint.app_template_global()
def unread_count() -> str:
    unread = reading.count_notifications(actor(), unread=True, most=MOST_COUNTED)
    return f"{MOST_COUNTED - 1}+" if unread == MOST_COUNTED else str(unread or "")


@blueprint.app_template_global()
def is_watching(item: int) -> bool:
    return watching.is_watching(actor(), item)


@blueprint.app_template_global()
def newest_unread_of(item: int) -> int:
    return reading.newest_unread_of(actor(), item)


@blueprint.get("/inbox")
def index() -> str:
    unread, before = "unread" in request.args, request.args.get("before", 0, type=int)
    found = reading.list_notifications(actor(), PAGE + 1, before=before, unread=unread)
    return render_template(
        "inbox/index.html",
        messages=[worded(actor(), each) for each in found[:PAGE]],
        older=found[PAGE - 1].number if found[PAGE:] else None,
        is_first=not before,
        unread=unread,
        kinds=KINDS,
        kept_days=reading.KEPT_DAYS,
    )


@blueprint.get("/inbox/<id>")
def show(id: str) -> ResponseReturnValue:
    """Lists the items of a message about several."""
    found = reading.get_notification(actor(), id)
    message = worded(actor(), found)
    if not found.items:
        return redirect(request.script_root + message.path)
    skip = min(max(request.args.get("skip", 0, type=int), 0), len(found.items) - 1)
    listed = reading.items_of(actor(), found, ITEMS_ON_A_PAGE, skip)
    return render_template("inbox/items.html", message=message, items=listed, skip=skip, step=ITEMS_ON_A_PAGE)


@blueprint.post("/inbox/<id>/mark")
def mark(id: str) -> ResponseReturnValue:
    reading.mark(actor(), id, read="unread" not in request.form)
    return _after_marking()


@blueprint.post("/inbox/read")
def mark_all_read() -> ResponseReturnValue:
    reading.mark_all_read(actor(), up_to=request.values.get("up_to", type=int), item=request.args.get("item", type=int))
    return _after_marking()


def _after_marking() -> ResponseReturnValue:
    if from_htmx() and "back" not in request.form:
        return render_template("inbox/count.html")
    return redirect(local_path(request.form.get("back")) or url_for(".index"), 303)


@blueprint.route("/inbox/settings", methods=["GET", "POST"])
def settings() -> ResponseReturnValue:
    chosen = choices_of(actor())
    if request.method == "GET":
        digest_time = actor().formats.time(DIGEST_TIME)
        return render_template("inbox/settings.html", chosen=chosen, kinds=KINDS, digest_time=digest_time)
    muted, unmailed = (frozenset(Kind) - set(request.form.getlist(name)) for name in ("told", "mailed"))
    how = request.form.get("mailing", chosen.mailing, type=Mailing)
    mailing.save_choices(actor(), Choices(muted, unmailed if has_mail() else chosen.unmailed, how))
    return done("Your choices are saved.", url_for(".settings"))


@blueprint.post("/items/<int:number>/watch")
def watch(number: int) -> ResponseReturnValue:
    watching.set_watching(actor(), number, watching="stop" not in request.form)
    if from_htmx():
        return render_template("inbox/watch.html", item=items.get_item(actor(), number))
    return redirect(url_for("items.show", number=number), 303)


@blueprint.get("/suggestions/mentions/<int:number>")
def mentions(number: int) -> str:
    found = suggest_mentions(actor(), number, request.args.get("q", "")[:200])
    return render_template("items/suggestions.html", suggestions=found)


@blueprint.route("/unsubscribe/<secret>", methods=["GET", "POST"])
@public
def unsubscribe(secret: str) -> str:
    """Only a POST unsubscribes, because mail scanners open every link."""
    if request.method == "POST":
        mailing.unsubscribe(secret)
    person = mailing.subscriber(secret)
    return render_template(
        "inbox/unsubscribe.html", email=person.email, is_done=choices_of(person).mailing is Mailing.NEVER
    )
