"""Signing in and out, the first account, invitations and password links."""

from flask import Blueprint, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from wtforms.validators import InputRequired

from webapp.errors import NotFound
from webapp.pages.current import begin_sign_in, device, end_sign_in, is_signed_in, public
from webapp.pages.interruptions import Unsent, offer_again
from webapp.pages.protection import local_path
from webapp.pages.submitting import Form, Line, Password, done
from webapp.services.access import invitations, passwords, sign_ins, users
from webapp.services.access.credentials import MIN_PASSWORD_LENGTH
from webapp.services.hosting import first_run
from webapp.services.mail.queue import has_mail

blueprint = Blueprint("signin", __name__)

PASSWORD_ADVICE = f"At least {MIN_PASSWORD_LENGTH} characters. A few unrelated words make a good one."


class SignInForm(Form):
    email = Line("Email", [InputRequired("Enter your email.")])
    password = Password("Password", [InputRequired("Enter your password.")])
    unsent = Line()


class NewAccountForm(Form):
    name = Line("Your name")
    email = Line("Email")
    password = Password("Password", description=PASSWORD_ADVICE)
    time_zone = Line()

    def newcomer(self) -> invitations.Newcomer:
        return invitations.Newcomer(self.name.data, self.password.data, self.time_zone.data, device())


class ForgotForm(Form):
    email = Line("Email")


class ResetForm(Form):
    password = Password("New password", description=PASSWORD_ADVICE)


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    form = SignInForm()
    onward = local_path(request.args.get("next")) or url_for("home.index")
    if request.method == "GET" and is_signed_in():
        return redirect(onward)
    if form.validate_on_submit():
        with form.showing_refusals():
            begin_sign_in(sign_ins.sign_in(form.email.data, form.password.data, device()))
            return offer_again(Unsent(onward, form.unsent.data)) if form.unsent.data else redirect(onward, 303)
    return form.page("access/sign_in.html", is_new=not users.has_users())


@blueprint.post("/sign-out")
@public
def sign_out() -> ResponseReturnValue:
    end_sign_in()
    session.clear()
    return done("You have signed out.", url_for(".sign_in"))


@blueprint.route("/first-run/<secret>", methods=["GET", "POST"])
@public
def first_account(secret: str) -> ResponseReturnValue:
    if users.has_users():
        return redirect(url_for(".sign_in"), 303)
    first_run.check_link(secret)
    form = NewAccountForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            begin_sign_in(first_run.create_first_account(secret, form.email.data, form.newcomer()))
            return redirect(url_for("home.index"), 303)
    return form.page("access/new_account.html", invitation=None)


@blueprint.route("/invitations/<secret>", methods=["GET", "POST"])
@public
def join(secret: str) -> ResponseReturnValue:
    invitation = invitations.open_invitation(secret)
    form = NewAccountForm(email=invitation.email)
    if form.validate_on_submit():
        with form.showing_refusals():
            begin_sign_in(invitations.accept_invitation(secret, form.newcomer()))
            return done("Your account is ready. Welcome to Fieldkeep.", url_for("home.index"))
    return form.page("access/new_account.html", invitation=invitation)


@blueprint.route("/forgot-password", methods=["GET", "POST"])
@public
def forgot_password() -> ResponseReturnValue:
    if not has_mail():
        raise NotFound("This Fieldkeep sends no email. Ask an administrator for a password link.")
    sign_ins.require_passwords()
    form = ForgotForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            passwords.request_reset(form.email.data, device().address)
            return redirect(url_for(".forgot_password", sent=1), 303)
    return form.page("access/forgot_password.html")


@blueprint.route("/reset-password/<secret>", methods=["GET", "POST"])
@public
def reset_password(secret: str) -> ResponseReturnValue:
    user = passwords.user_to_reset(secret)
    form = ResetForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            begin_sign_in(passwords.finish_reset(secret, form.password.data, device()))
            return done("Your new password is set.", url_for("home.index"))
    return form.page("access/reset_password.html", user=user)
