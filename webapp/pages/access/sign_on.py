"""Signing in through the OpenID Connect provider, or by a link from the command line."""

import re
from dataclasses import astuple

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from webapp import settings
from webapp.errors import FieldkeepError, Forbidden, Malformed, NotFound, ProviderFailed
from webapp.incoming import runs_on
from webapp.pages.current import begin_sign_in, device, is_signed_in, public
from webapp.pages.protection import full_address, local_path
from webapp.pages.submitting import Form
from webapp.phrases import quoted
from webapp.services.access import sign_in_links, sign_on

blueprint = Blueprint("sign_on", __name__, url_prefix="/sign-in")

_ATTEMPTS_KEPT = 3
"""In the cookie, so that several tabs can be at the provider together."""
_LONGEST_NEXT = 600


@blueprint.app_template_global()
def has_sign_on() -> bool:
    return bool(settings.current().oidc_issuer)


@blueprint.app_template_global()
def has_passwords() -> bool:
    return settings.current().passwords


@blueprint.get("/sso")
@public
@runs_on("calling")
def start() -> ResponseReturnValue:
    _require_sign_on()
    from webapp.services.access import openid_provider  # Only installs that use it spend memory on its libraries.

    onward = local_path(request.args.get("next")) or ""
    if len(onward) > _LONGEST_NEXT:
        onward = onward[:_LONGEST_NEXT].partition("?")[0]
    try:
        address, attempt = openid_provider.begin(_callback())
    except ProviderFailed as error:
        return _failed(error, onward)
    session["sign_on"] = [*session.get("sign_on", []), [*astuple(attempt), onward]][-_ATTEMPTS_KEPT:]
    return redirect(address)


@blueprint.get("/sso/callback")
@public
@runs_on("calling")
def finish() -> ResponseReturnValue:
    _require_sign_on()
    from webapp.services.access import openid_provider

    waiting = session.get("sign_on", [])
    found = next((each for each in waiting if each[0] == request.args.get("state")), None)
    if found is None:
        if is_signed_in():  # They have pressed Back.
            return redirect(url_for("home.index"))
        # A refusal may come without the state, and signs nobody in.
        return _failed(_refusal() or Malformed("This sign-in was already used, or was started in another browser."), "")
    session["sign_on"] = [each for each in waiting if each is not found]
    *attempt, onward = found
    if refusal := _refusal():
        return _failed(refusal, onward)
    try:
        identity = openid_provider.identify(sign_on.Attempt(*attempt), request.args["code"], _callback())
        begin_sign_in(sign_on.sign_in(identity, device()))
    except (ProviderFailed, Forbidden) as error:
        return _failed(error, onward)
    return redirect(onward or url_for("home.index"))


@blueprint.get("/sso/done")
def done() -> str:
    """Ends a sign-on in a second tab, while the first holds a form that has yet to be sent."""
    return render_template("access/sign_on_done.html")


@blueprint.route("/link/<secret>", methods=["GET", "POST"])
@public
def by_link(secret: str) -> ResponseReturnValue:
    """It takes a press of a button, so that a program that previews links does not use it up."""
    user, form = sign_in_links.user_of(secret), Form()
    if form.validate_on_submit():
        begin_sign_in(sign_in_links.use_link(secret, device()))
        return redirect(url_for("home.index"), 303)
    return form.page("access/sign_in_link.html", user=user)


def _require_sign_on() -> None:
    if not has_sign_on():
        raise NotFound("Single sign-on is not set up here.")


def _callback() -> str:
    return full_address(url_for(".finish"))


def _refusal() -> FieldkeepError | None:
    reason = request.args.get("error", "")
    if reason == "access_denied":
        return Forbidden("The sign-in was cancelled, or the sign-on provider does not let you use Fieldkeep.")
    # Anybody can write this address, so only what looks like an error code is repeated on the page.
    if re.fullmatch(r"[a-z_]{1,40}", reason):
        return ProviderFailed(f"The sign-on provider refused, with the reason {quoted(reason)}.")
    return None if request.args.get("code") else ProviderFailed("The sign-on provider sent you back without an answer.")


def _failed(error: FieldkeepError, onward: str) -> ResponseReturnValue:
    page = render_template("access/sign_on_failed.html", error=error, onward=onward or None)
    return page, error.status
