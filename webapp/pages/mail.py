"""The administrators' page for email: how it is set up, a test, and the log."""

from urllib.parse import urlsplit

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp import settings
from webapp.pages.current import actor
from webapp.pages.protection import full_address
from webapp.pages.submitting import flashing
from webapp.services.mail import log, site
from webapp.services.mail.kinds import MAIL_KINDS
from webapp.services.mail.queue import MailState, has_mail
from webapp.services.mail.sending import KEPT_DAYS

blueprint = Blueprint("mail", __name__, url_prefix="/settings/email")
blueprint.before_request(lambda: actor().require_admin())
blueprint.add_app_template_global(has_mail)


@blueprint.get("")
def index() -> str:
    configured, state = settings.current(), request.args.get("state", type=MailState)
    messages, older = log.list_mail(actor(), state, request.args.get("before", type=int))
    return render_template(
        "mail/index.html",
        server=urlsplit(configured.smtp_url).hostname,
        is_encrypted=not configured.smtp_url.startswith("smtp:"),
        sender=configured.mail_from,
        site=site.site_address(),
        is_site_fixed=bool(configured.public_url),
        messages=messages,
        older=older,
        state=state,
        kinds=MAIL_KINDS,
        kept_days=KEPT_DAYS,
    )


@blueprint.post("/test")
def send_test() -> ResponseReturnValue:
    site.note_address(actor(), full_address(""))
    with flashing(f"A test is on its way to {actor().email}."):
        log.send_test(actor())
    return redirect(url_for(".index"), 303)


@blueprint.post("/<int:number>/send-again")
def send_again(number: int) -> ResponseReturnValue:
    with flashing("The message is being tried again."):
        log.send_again(actor(), number)
    return redirect(url_for(".index"), 303)
