"""Worktypes: the list, a new one, and the settings of each."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectChoice, SelectField

from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, Lines, choices, done, edits_settings, flashing, offer_spaces
from webapp.services.actor import Permission
from webapp.services.lists import overview
from webapp.services.structure import schemas, worktypes
from webapp.store.entities import Schema, Space, Worktype

blueprint = Blueprint("worktypes", __name__, url_prefix="/worktypes")

_NONE = 0


class WorktypeForm(Form):
    name = Line("Name", description="What your team calls one of these, such as “Support ticket”.")
    description = Lines("Description")
    schema = SelectField("Schema", coerce=int, default=_NONE, description="Its custom fields. Once set, it stays.")

    def changes(self) -> worktypes.WorktypeChanges:
        return {"name": self.name.data, "description": self.description.data, "schema": self.schema.data or None}


class NewForm(WorktypeForm):
    space = SelectField("Space", coerce=int)


class SettingsForm(WorktypeForm):
    version = SelectField("Version for new items", coerce=int, default=_NONE, description="Existing items keep theirs.")
    workbin = SelectField("Workbin for new items", coerce=int)

    def changes(self) -> worktypes.WorktypeChanges:
        return {**super().changes(), "version": self.version.data or None, "workbin": self.workbin.data}


def managed_worktype(key: str) -> Worktype:
    worktype = worktypes.worktype_keyed(actor(), key)
    actor().require(Permission.WORKTYPE_MANAGE, worktype.space)
    return worktype


@blueprint.get("")
def index() -> str:
    return render_template("worktypes/index.html", counts=overview.items_by_worktype(actor()))


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    offered = _schemas_for(None)
    chosen = next((each for each in offered if each.number == request.args.get("schema", type=int)), None)
    form = NewForm(data={"name": chosen.name, "schema": chosen.number} if chosen else None)
    form.schema.choices = _schema_choices(offered)
    offer_spaces(form.space, Permission.WORKTYPE_MANAGE)
    if form.validate_on_submit():
        with form.showing_refusals():
            worktype = worktypes.create_worktype(actor(), space=form.space.data, **form.changes())
            onward = "lists.items" if actor().can(Permission.ITEM_VIEW, worktype.space) else ".edit"
            return done(f"{worktype.name} is ready for its first item.", url_for(onward, key=worktype.key))
    return form.page("worktypes/new.html")


@blueprint.route("/<key>/settings", methods=["GET", "POST"])
@edits_settings
def edit(key: str) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    form = _settings_form(worktype)
    if form.validate_on_submit():
        with form.showing_refusals():
            worktypes.update_worktype(actor(), worktype.number, **form.changes())
            return done("The worktype is saved.", url_for(".edit", key=key))
    return form.page("worktypes/edit.html", worktype=worktype)


@blueprint.post("/<key>/delete")
def delete(key: str) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    with flashing(f"{worktype.name} is deleted."):
        worktypes.delete_worktype(actor(), worktype.number)
    return redirect(url_for(".index"), 303)


def _settings_form(worktype: Worktype) -> SettingsForm:
    schema = worktype.schema
    form = SettingsForm(
        name=worktype.name,
        description=worktype.description,
        schema=schema.number if schema else _NONE,
        version=worktype.pinned_version or _NONE,
        workbin=worktype.default_workbin.number,
    )
    form.schema.choices = _schema_choices([schema] if schema else _schemas_for(worktype.space))
    versions = reversed(schema.versions) if schema else ()
    form.version.choices = choices({_NONE: "Always the latest"} | {each: f"Version {each}" for each in versions})
    form.workbin.choices = choices({each.number: each.name for each in worktype.workbins.values()})
    return form


def _schemas_for(space: Space | None) -> list[Schema]:
    usable = (each for each in schemas.known_schemas(actor()) if not each.latest.definition.deleted)
    return sorted((each for each in usable if space in (None, *each.spaces)), key=lambda each: each.name.casefold())


def _schema_choices(offered: list[Schema]) -> list[SelectChoice]:
    return choices({_NONE: "None for now"} | {each.number: each.name for each in offered})
