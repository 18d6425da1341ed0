"""Administrators' pages for people and invitations."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, RadioField, SelectField

from webapp.fields import ADMIN
from webapp.pages.access.roles import role_hints
from webapp.pages.current import actor
from webapp.pages.protection import full_address
from webapp.pages.shown_once import redirect_to_show, secret_to_show
from webapp.pages.submitting import Form, Line, choices, done, edits_settings, flashing, offer_spaces
from webapp.services.access import invitations, passwords, people, sign_ins, sign_on, spaces, tokens, users
from webapp.services.access.roles import role_titles
from webapp.services.lookup import spaces_of
from webapp.services.mail.site import note_address

blueprint = Blueprint("people", __name__, url_prefix="/settings/people")
blueprint.before_request(lambda: actor().require_admin())


class InvitationForm(Form):
    email = Line("Email", description="They will sign in with this.")
    space = SelectField("Space", coerce=int)
    role = RadioField("Role", default="member")


class PersonForm(Form):
    name = Line("Name")
    email = Line("Email")
    is_admin = BooleanField("Administrator", description="May do everything in every space, and manage people.")


@blueprint.get("")
def index() -> str:
    found = people.find_people(actor(), request.args.get("q", ""), request.args.get("page", 1, int))
    return render_template(
        "access/people.html",
        people=found,
        memberships=spaces.list_memberships(actor(), [each.number for each in found.shown]),
        invitations=invitations.list_invitations(actor()),
        several_spaces=len(spaces_of(actor())) > 1,
    )


@blueprint.route("/invite", methods=["GET", "POST"])
def invite() -> ResponseReturnValue:
    form = InvitationForm(space=request.args.get("space", type=int))
    offer_spaces(form.space)
    form.role.choices = choices(role_titles() | {ADMIN: users.role_title(ADMIN)})
    if form.validate_on_submit():
        with form.showing_refusals():
            secret = invitations.invite(actor(), form.email.data, form.role.data, form.space.data)
            note_address(actor(), full_address(""))
            return redirect_to_show(secret, ".invited")
    return form.page("access/invite.html", hints=role_hints())


@blueprint.get("/invited")
def invited() -> ResponseReturnValue:
    if (secret := secret_to_show()) is None:
        return redirect(url_for(".index"))
    link = full_address(url_for("signin.join", secret=secret))
    return render_template("access/invited.html", link=link, invitation=invitations.open_invitation(secret))


@blueprint.post("/invitations/<int:invitation>/revoke")
def revoke_invitation(invitation: int) -> ResponseReturnValue:
    invitations.revoke_invitation(actor(), invitation)
    return done("The invitation is withdrawn. Its link no longer works.", url_for(".index"))


@blueprint.route("/<int:user>", methods=["GET", "POST"])
@edits_settings
def edit(user: int) -> ResponseReturnValue:
    person = users.get_user(actor(), user)
    form = _person_form(user)(obj=person)
    menus = {space.number: form[f"space_{space.number}"] for space in spaces_of(actor())}
    if form.validate_on_submit():
        with form.showing_refusals():
            users.update_user(actor(), user, name=form.name.data, email=form.email.data, is_admin=form.is_admin.data)
            spaces.set_roles(actor(), user, {space: menu.data for space, menu in menus.items()})
            stepped_down = user == actor().number and not form.is_admin.data
            return done(f"{form.name.data} is saved.", url_for("home.index" if stepped_down else ".index"))
    held = {"tokens": tokens.list_tokens(actor(), user), "sign_ins": sign_ins.list_sign_ins(actor(), user)}
    return form.page(
        "access/person.html", person=person, menus=menus.values(), is_connected=sign_on.is_connected(user), **held
    )


@blueprint.post("/<int:user>/password-link")
def password_link(user: int) -> ResponseReturnValue:
    return redirect_to_show(passwords.start_reset(actor(), user), ".show_password_link", user=user)


@blueprint.get("/<int:user>/password-link")
def show_password_link(user: int) -> ResponseReturnValue:
    if (secret := secret_to_show()) is None:
        return redirect(url_for(".edit", user=user))
    link = full_address(url_for("signin.reset_password", secret=secret))
    return render_template("access/password_link.html", link=link, person=users.get_user(actor(), user))


@blueprint.post("/<int:user>/disconnect")
def disconnect(user: int) -> ResponseReturnValue:
    sign_on.disconnect(actor(), user)
    return done("The account is disconnected from single sign-on.", url_for(".edit", user=user))


@blueprint.post("/<int:user>/sign-ins/end")
def end_sign_ins(user: int) -> ResponseReturnValue:
    sign_ins.end_sign_ins(actor(), user)
    return done("Signed out of every browser.", url_for(".edit", user=user))


@blueprint.post("/<int:user>/tokens/<int:token>/revoke")
def revoke_token(user: int, token: int) -> ResponseReturnValue:
    tokens.revoke_token(actor(), user, token)
    return done("The token is revoked.", url_for(".edit", user=user))


@blueprint.post("/<int:user>/remove")
def remove(user: int) -> ResponseReturnValue:
    with flashing(f"{users.get_user(actor(), user).name} is removed."):
        users.remove_user(actor(), user)
    return redirect(url_for(".index"), 303)


def _person_form(user: int) -> type[PersonForm]:
    """Builds the form's class, with a menu of roles for each space."""
    held = {each.space: each.role.key for each in spaces.list_memberships(actor(), [user])}
    roles = choices({"": "Not a member"} | role_titles())
    menus = {
        f"space_{space.number}": SelectField(f"Role in {space.name}", choices=roles, default=held.get(space, ""))
        for space in spaces_of(actor())
    }
    return type("PersonForm", (PersonForm,), menus)
