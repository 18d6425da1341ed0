"""One item: making it, reading it, editing it whole or in place, and the trash."""

import json
from contextlib import suppress
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from htmx_flask import make_response

from webapp.errors import NotFound, Unfit
from webapp.pages.current import actor
from webapp.pages.work.in_place import editable, place_id
from webapp.pages.work.item_form import edit_form, new_form, restore_form
from webapp.pages.work.item_form.answers import answer, from_htmx, go_to, takes_item_form
from webapp.pages.work.item_form.builders import field_at, values_of
from webapp.pages.work.item_page import links_for, render_item
from webapp.schema.table_totals import totals
from webapp.services.actor import Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.structure.worktypes import worktype_keyed
from webapp.services.work import items
from webapp.services.work.directory import Links
from webapp.services.work.duplicates import Duplicate, duplicate_of
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.services.work.side_effects import confirm_update
from webapp.services.work.writer import Writer
from webapp.store.entities import Worktype

blueprint = Blueprint("items", __name__)
blueprint.add_app_template_global(editable, "editable_value")
blueprint.add_app_template_global(place_id)
blueprint.add_app_template_global(totals, "table_totals")


@blueprint.route("/worktypes/<key>/new", methods=["GET", "POST"])
@takes_item_form
def new(key: str) -> ResponseReturnValue:
    worktype = worktype_keyed(actor(), key)
    actor().require(Permission.ITEM_ADD, worktype.space)
    writer = Writer(actor(), worktype)
    if request.method == "GET":
        writer.require_open()
    original = request.args.get("copy", type=int) if request.method == "GET" else None
    duplicate = None if original is None else _duplicate(original, worktype.id)
    # A picker shows this form over its own, and numbers it so that their ids differ.
    dialog = request.args.get("dialog", type=int) if from_htmx() else None
    start = duplicate.values if duplicate else _from_address(worktype)
    form = new_form(worktype, request.form, start, f"related{dialog}" if dialog else "item")

    def save() -> ResponseReturnValue:
        item = items.create_item(actor(), worktype.id, form.sent, request.form.get("once", ""))
        if dialog:
            created = {"item-saved": {"id": item.id, "label": f"#{item.number} {item.name}"}}
            return make_response("", reswap="none", trigger=json.dumps(created))
        flash(f"Created #{item.number}.")
        return go_to(url_for(".new", key=key) if "another" in request.form else url_for(".show", number=item.number))

    return answer(
        form,
        save,
        "items/new_related.html" if dialog else "items/new.html",
        worktype=worktype,
        duplicate=duplicate,
        takes_values=writer.takes_values(),
    )


@blueprint.get("/items/<int:number>")
def show(number: int) -> str:
    return render_item(number)


@blueprint.route("/items/<int:number>/edit", methods=["GET", "POST"])
@takes_item_form
def edit(number: int) -> ResponseReturnValue:
    """With `only`, one value; htmx then gets a small form to put in that value's place."""
    # An item that was trashed under an open form is refused by the save, which keeps what was typed.
    item = items.get_item(actor(), number, trashed_too=request.method == "POST")
    actor().require(Permission.ITEM_EDIT, item.worktype.space)
    only = request.args.get("only")
    form = edit_form(item, request.form, only)
    in_place = only is not None and "in_place" in request.args and from_htmx()

    def save() -> ResponseReturnValue:
        # In the whole form, with its script, the person has watched the fields that their answers hide disappear.
        if only or not from_htmx():
            confirm_update(actor(), number, form.sent, request.form.get("announced", ""))
        saved = items.update_item(actor(), number, form.sent)
        if not ItemAccess(actor(), saved.worktype).sees_number(number):
            flash(f"Saved #{number}. It is no longer one of your items, so you will not see it again.")
            return go_to(url_for("lists.items", key=saved.worktype.key))
        if only and in_place:
            return make_response(_shown_value(saved, only), reswap="outerHTML", trigger="item-saved")
        flash("Saved." if saved.revision != item.revision else "Nothing was changed.")
        return go_to(url_for(".show", number=number))

    return answer(form, save, "items/edit_in_place.html" if in_place else "items/edit.html", item=item, only=only)


@blueprint.get("/items/<int:number>/value/<path>")
def value(number: int, path: str) -> ResponseReturnValue:
    item = items.get_item(actor(), number)
    return _shown_value(item, path) if from_htmx() else redirect(url_for(".show", number=number))


@blueprint.post("/items/<int:number>/trash")
def trash(number: int) -> ResponseReturnValue:
    if not items.get_item(actor(), number, trashed_too=True).trashed_at:
        items.trash_item(actor(), number)
    return go_to(url_for(".show", number=number))


@blueprint.route("/items/<int:number>/restore", methods=["GET", "POST"])
@takes_item_form
def restore(number: int) -> ResponseReturnValue:
    item = items.get_item(actor(), number, trashed_too=True)
    actor().require(Permission.ITEM_DELETE, item.worktype.space)
    if not item.trashed_at:
        return go_to(url_for(".show", number=number))
    form = restore_form(item, request.form)

    def save() -> ResponseReturnValue:
        items.restore_item(actor(), number, form.sent)
        flash(f"Restored #{number}.")
        return go_to(url_for(".show", number=number))

    return answer(form, save, "items/restore.html", item=item)


def _from_address(worktype: Worktype) -> dict[str, Any]:
    """Reads starting values by path, such as the name typed into the last row of a list."""
    start, reader = {}, Links(actor(), worktype.space).reader
    for path, column in visible_columns(actor(), worktype).items():
        if request.args.get(path) and column.field.type.links_to != "file":
            with suppress(Unfit):
                start[path] = column.field.parse(request.args[path], reader)
    return start


def _duplicate(number: int, worktype_id: str) -> Duplicate:
    item = items.get_item(actor(), number)
    if item.worktype.id != worktype_id:
        raise NotFound("The item to copy belongs to another worktype. Open it, and duplicate it from there.")
    return duplicate_of(actor(), item)


def _shown_value(item: Item, path: str) -> str:
    field, reader = field_at(item, path), links_for(item).reader
    return render_template(
        "items/value.html", item=item, path=path, field=field, value=values_of(item).get(path), reader=reader
    )
