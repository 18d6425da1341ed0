"""Administrators' pages for roles."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectMultipleField

from webapp.fields import ADMIN
from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, choices, done, edits_settings, flashing
from webapp.phrases import listing
from webapp.services.access import roles
from webapp.services.actor import Permission
from webapp.store.entities import Role

blueprint = Blueprint("roles", __name__, url_prefix="/settings/roles")
blueprint.before_request(lambda: actor().require_admin())


class RoleForm(Form):
    name = Line("Name")
    permissions = SelectMultipleField(
        "People with this role may",
        choices=choices({each: each.wording.capitalize() for each in Permission}),
        coerce=Permission,
        description="Without “View schemas”, adding, editing and deleting schemas serve only through the APIs.",
        default=[Permission.SCHEMA_VIEW, Permission.ITEM_VIEW],
    )


def role_hints() -> dict[str, str]:
    return {role.key: _in_brief(role) for role in roles.list_roles()} | {ADMIN: "Does everything, in every space."}


def _in_brief(role: Role) -> str:
    deeds: dict[str, list[str]] = {}
    for subject, _, verb in (each.partition(".") for each in Permission if each in role.permissions):
        deeds.setdefault(subject, []).append(f"{verb}s")
    return " ".join(f"{listing(verbs).capitalize()} {subject}s." for subject, verbs in deeds.items())


@blueprint.get("")
def index() -> str:
    return render_template("access/roles.html", roles=roles.list_roles())


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    form = RoleForm()
    if form.validate_on_submit():
        with form.showing_refusals():
            roles.create_role(actor(), form.name.data, form.permissions.data or [])
            return done("The role is created.", url_for(".index"))
    return form.page("access/role.html", role=None)


@blueprint.route("/<role>", methods=["GET", "POST"])
@edits_settings
def edit(role: str) -> ResponseReturnValue:
    found = roles.get_role(role)
    form = RoleForm(name=found.title, permissions=found.permissions)
    if form.validate_on_submit():
        with form.showing_refusals():
            roles.update_role(actor(), role, form.name.data, form.permissions.data or [])
            return done("The role is saved. It applies at once.", url_for(".index"))
    return form.page("access/role.html", role=found)


@blueprint.post("/<role>/delete")
def delete(role: str) -> ResponseReturnValue:
    with flashing("The role is deleted."):
        roles.delete_role(actor(), role)
    return redirect(url_for(".index"), 303)
