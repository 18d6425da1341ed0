"""One's own account: name, time zone, formats, password, sign-ins and API tokens."""

from datetime import UTC, datetime
from decimal import Decimal

from babel.core import parse_locale
from flask import Blueprint, abort, redirect, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, SelectField
from wtforms.validators import DataRequired

from webapp.formats import Formats
from webapp.pages.access.signin import PASSWORD_ADVICE
from webapp.pages.access.time_zones import time_zone_choices
from webapp.pages.current import actor, begin_sign_in, browser_formats, device, sign_in_secret
from webapp.pages.shown_once import redirect_to_show, secret_to_show
from webapp.pages.submitting import Form, Line, Password, choices, done, edits_settings
from webapp.phrases import LANGUAGE
from webapp.services.access import passwords, regional_formats, sign_ins, sign_on, tokens, users
from webapp.services.actor import load_actor

blueprint = Blueprint("account", __name__)


class ProfileForm(Form):
    name = Line("Name")
    time_zone = SelectField("Time zone", description="Times are shown, and read from what you type, in this zone.")
    formats = SelectField("Numbers and dates", validate_choice=False)


class PasswordForm(Form):
    current = Password("Current password")
    password = Password("New password", description=PASSWORD_ADVICE)


class TokenForm(Form):
    name = Line(
        "Name", [DataRequired("Give the token a name.")], description="What will use it, such as “Weekly report”."
    )
    read_only = BooleanField("Read-only", description="It can see what you see, and change nothing.")


@blueprint.get("/settings")
def settings() -> ResponseReturnValue:
    return redirect(url_for("people.index" if actor().is_admin else ".profile"))


@blueprint.route("/account", methods=["GET", "POST"])
@edits_settings
def profile() -> ResponseReturnValue:
    # The request's actor was loaded before the transaction began.
    held = load_actor(actor().number or 0) or abort(404)
    form = ProfileForm(name=held.name, time_zone=str(held.zone), formats=held.formats.name)
    form.time_zone.choices = time_zone_choices(str(held.zone))
    regions = {name: _region(name) for name in (*regional_formats.OFFERED, held.formats.name) if name}
    following = {"": f"As this browser does: {_example(browser_formats())}"}
    form.formats.choices = choices(following | dict(sorted(regions.items(), key=lambda each: each[1])))
    form.formats.description = f"You now read and type them like this: {_example(actor().formats)}."
    if form.validate_on_submit():
        with form.showing_refusals():
            users.update_profile(actor(), form.name.data, form.time_zone.data, form.formats.data or "")
            return done("Your account is saved.", url_for(".profile"))
    browsers = [
        (row, sign_ins.is_held_by(row, sign_in_secret())) for row in sign_ins.list_sign_ins(actor(), actor().number)
    ]
    has_password = bool(users.get_user(actor(), actor().number).password_hash)
    is_connected = sign_on.is_connected(actor().number)
    return form.page("access/account.html", has_password=has_password, is_connected=is_connected, browsers=browsers)


@blueprint.route("/account/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    sign_ins.require_passwords()
    form = PasswordForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            begin_sign_in(passwords.change_password(actor(), form.current.data, form.password.data, device()))
            return done("Your password is changed, and your other browsers are signed out.", url_for(".profile"))
    return form.page("access/password.html")


@blueprint.post("/account/sign-ins/end")
def end_other_sign_ins() -> ResponseReturnValue:
    sign_ins.end_sign_ins(actor(), actor().number, but=sign_in_secret())
    return done("Your other browsers are signed out.", url_for(".profile"))


@blueprint.route("/account/tokens", methods=["GET", "POST"])
def api_tokens() -> ResponseReturnValue:
    form = TokenForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            user = users.get_user(actor(), actor().number)
            token = tokens.create_token(actor(), user, form.name.data, read_only=form.read_only.data)
            return redirect_to_show(token, ".api_tokens")
    return form.page("access/tokens.html", token=secret_to_show(), tokens=tokens.list_tokens(actor(), actor().number))


@blueprint.post("/account/tokens/<int:token>/revoke")
def revoke_token(token: int) -> ResponseReturnValue:
    tokens.revoke_token(actor(), actor().number, token)
    return done("The token is revoked.", url_for(".api_tokens"))


def _region(name: str) -> str:
    """`Germany (German)`"""
    language, territory, *_ = parse_locale(name)
    spoken = LANGUAGE.languages.get(language, language)
    return f"{LANGUAGE.territories.get(territory, territory)} ({spoken})" if territory else spoken


def _example(formats: Formats) -> str:
    return f"{formats.number(Decimal('1250.75'))} and {formats.moment(datetime(2025, 3, 31, 14, 30, tzinfo=UTC))}"
