"""Administrators' pages for webhooks and their deliveries."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice, SelectField, SelectMultipleField

from webapp import exactjson
from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, done, edits_settings, flashing
from webapp.services.outgoing import webhooks
from webapp.services.outgoing.deliveries import KEPT_DAYS
from webapp.services.outgoing.queueing import DeliveryState, Topic
from webapp.services.outgoing.webhooks import PAGE_SIZE, WebhookInput
from webapp.services.structure import worktypes

blueprint = Blueprint("webhooks", __name__, url_prefix="/settings/webhooks")
blueprint.before_request(lambda: actor().require_admin())

_WORDING = {
    Topic.ITEM_CREATED: "Item created",
    Topic.ITEM_UPDATED: "Item changed",
    Topic.ITEM_TRASHED: "Item moved to the trash",
    Topic.ITEM_RESTORED: "Item restored",
    Topic.SCHEMA_CREATED: "Schema created",
    Topic.SCHEMA_PUBLISHED: "Schema published",
    Topic.SCHEMA_UPDATED: "Schema’s state or spaces changed",
    Topic.SCHEMA_DELETED: "Schema deleted",
}


class WebhookForm(Form):
    name = Line("Name", description="What it is for, such as “Data warehouse”.")
    url = Line("Address", description="Where to send events. The receiving service gives you this.")
    events = SelectMultipleField(
        "Events",
        choices=[SelectChoice(event, wording) for event, wording in _WORDING.items()],
        coerce=Topic,
        default=[Topic.ITEM_CREATED, Topic.ITEM_UPDATED],
    )
    worktype = SelectField("Worktype", coerce=int, default=0)

    def offer_worktypes(self) -> None:
        names = {0: "All worktypes"} | _worktype_names()
        self.worktype.choices = [SelectChoice(str(number), name) for number, name in names.items()]

    def as_input(self) -> WebhookInput:
        return WebhookInput(self.name.data, self.url.data, self.events.data or [], self.worktype.data or None)


@blueprint.context_processor
def _wording() -> dict[str, object]:
    return {"event_wording": _WORDING, "worktype_names": _worktype_names, "kept_days": KEPT_DAYS}


def _worktype_names() -> dict[int, str]:
    return {each.number: each.name for each in worktypes.list_worktypes(actor())}


def _back_to(number: int) -> ResponseReturnValue:
    return redirect(url_for(".show", number=number), 303)


@blueprint.get("")
def index() -> str:
    found = webhooks.list_webhooks(actor())
    latest = {each.number: webhooks.list_deliveries(actor(), each.number, limit=1) for each in found}
    return render_template("webhooks/index.html", webhooks=found, latest=latest)


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    form = WebhookForm()
    form.offer_worktypes()
    if form.validate_on_submit():
        with form.showing_refusals():
            webhook = webhooks.create_webhook(actor(), form.as_input())
            return done("The webhook is created. Send a test to try it.", url_for(".show", number=webhook.number))
    return form.page("webhooks/form.html", webhook=None)


@blueprint.get("/<int:number>")
def show(number: int) -> str:
    state, before = request.args.get("state", type=DeliveryState), request.args.get("before", type=int)
    found = webhooks.list_deliveries(actor(), number, state, before, PAGE_SIZE + 1)
    return render_template(
        "webhooks/show.html",
        webhook=webhooks.get_webhook(actor(), number),
        deliveries=found[:PAGE_SIZE],
        has_older=len(found) > PAGE_SIZE,
        state=state,
        before=before,
    )


@blueprint.route("/<int:number>/edit", methods=["GET", "POST"])
@edits_settings
def edit(number: int) -> ResponseReturnValue:
    webhook = webhooks.get_webhook(actor(), number)
    form = WebhookForm(name=webhook.name, url=webhook.url, events=webhook.events, worktype=webhook.worktype or 0)
    form.offer_worktypes()
    if form.validate_on_submit():
        with form.showing_refusals():
            webhooks.update_webhook(actor(), number, form.as_input())
            return done("The webhook is saved.", url_for(".show", number=number))
    return form.page("webhooks/form.html", webhook=webhook)


@blueprint.post("/<int:number>/pause")
def pause(number: int) -> ResponseReturnValue:
    with flashing("The webhook is paused."):
        webhooks.set_active(actor(), number, False)
    return _back_to(number)


@blueprint.post("/<int:number>/resume")
def resume(number: int) -> ResponseReturnValue:
    with flashing("The webhook is running again."):
        webhooks.set_active(actor(), number, True)
    return _back_to(number)


@blueprint.post("/<int:number>/test")
def send_test(number: int) -> ResponseReturnValue:
    with flashing("A test is on its way."):
        webhooks.send_test(actor(), number)
    return _back_to(number)


@blueprint.post("/<int:number>/secret")
def replace_secret(number: int) -> ResponseReturnValue:
    with flashing("The secret is replaced. Give the new one to the receiver."):
        webhooks.replace_secret(actor(), number)
    return _back_to(number)


@blueprint.post("/<int:number>/delete")
def delete(number: int) -> ResponseReturnValue:
    webhooks.delete_webhook(actor(), number)
    return done("The webhook is deleted.", url_for(".index"))


@blueprint.get("/<int:number>/deliveries/<int:delivery>")
def show_delivery(number: int, delivery: int) -> str:
    found = webhooks.get_delivery(actor(), number, delivery)
    body = exactjson.dumps(exactjson.loads(found.body), indent=2)
    webhook = webhooks.get_webhook(actor(), number)
    return render_template("webhooks/delivery.html", webhook=webhook, delivery=found, body=body)


@blueprint.post("/<int:number>/send-again")
@blueprint.post("/<int:number>/deliveries/<int:delivery>/send-again")
def send_again(number: int, delivery: int | None = None) -> ResponseReturnValue:
    with flashing("Sending again."):
        webhooks.send_again(actor(), number, delivery)
    return _back_to(number)
