"""The forms that pages ask for: a new item, an edit, a restore, a preview, and one control alone."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from werkzeug.datastructures import MultiDict
from wtforms.fields.core import UnboundField
from wtforms.form import BaseForm

from webapp import clock
from webapp.errors import NotFound
from webapp.fields import Field, Option
from webapp.pages.current import actor
from webapp.pages.work.in_place import place_id
from webapp.pages.work.item_form.control import Control, Setting
from webapp.pages.work.item_form.form import ItemForm, Judge
from webapp.schema import builtins
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.schema.rules.formulas import DEFAULT_FORMULA
from webapp.schema.rules.related_columns import RELATED_COLUMNS
from webapp.schema.values import check_item
from webapp.services.lookup import space_or_first
from webapp.services.work import files, items
from webapp.services.work.directory import Links
from webapp.services.work.former_options import with_former_options
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.services.work.moves import Move
from webapp.services.work.restoring import try_restore
from webapp.services.work.writer import ItemInput, Trial, Writer
from webapp.store.entities import Space, Worktype

FormData = MultiDict[str, str] | None


def new_form(
    worktype: Worktype, formdata: FormData, start: Mapping[str, Any] | None = None, scope: str = "item"
) -> ItemForm:
    """`start` holds stored forms, by path, to show in place of the defaults."""
    writer = Writer(actor(), worktype)
    custom = by_path(worktype.definition(worktype.version, writer.role)) if writer.takes_values() else {}
    setting = _setting(worktype.space, worktype, scope)
    judge = partial(items.try_create, actor(), worktype.id)
    in_steps = worktype.definition(worktype.version).in_steps
    return ItemForm(setting, _builtins(worktype) | custom, judge, formdata, start=start, in_steps=in_steps)


def edit_form(item: Item, formdata: FormData, only: str | None = None) -> ItemForm:
    """With `only`, the form has just that field and those that its value can affect."""
    judge = partial(items.try_update, actor(), item.number)
    if only is None:
        return _form_of(item, fields_of(item), judge, formdata)
    field_at(item, only)
    return _form_of(item, _with_dependents(item, [only]), judge, formdata, scope=place_id(item, only))


def move_form(item: Item, move: Move, formdata: FormData) -> ItemForm:
    """Just the fields that a move asks for, and those that the person has already answered."""

    def judge(sent: ItemInput) -> Trial:
        moving = replace(sent, builtins={**sent.builtins, "status": move.status.id})
        return items.try_update(actor(), item.number, moving)

    answered = (name.removesuffix(".was") for name in formdata or () if name.endswith(".was"))
    asked = {Path(each).field for each in (*move.asks, *answered)} - {"status"}
    form = _form_of(item, _with_dependents(item, _with_inputs(item, asked)), judge, formdata)
    if not formdata:
        form.show(
            each for each in form.problems if each.code != "required" and (each.path, each.code) != ("status", "check")
        )
    return form


def override_form(item: Item, formdata: FormData, status: str | None) -> ItemForm:
    """The whole form as it is with the status rules set aside. The reason is asked for beside it."""

    def judge(sent: ItemInput) -> Trial:
        return items.try_update(actor(), item.number, replace(sent, override="(yet to be given)"))

    fields = fields_of(item) | {"status": item.worktype.builtins.by_id["status"]}
    setting = replace(_setting(item.worktype.space, item.worktype, "item"), editing=True)
    start = {"status": status} if status in item.worktype.statuses else None
    return ItemForm(setting, fields, judge, formdata, held=values_of(item), revision=item.revision, start=start)


def restore_form(item: Item, formdata: FormData) -> ItemForm:
    """The fields whose values no longer fit."""
    judge = partial(try_restore, actor(), item.number)
    form = _form_of(
        item, _with_dependents(item, [Path(each.path).field for each in judge(ItemInput()).problems]), judge, formdata
    )
    if form.intent != "save":
        form.show(form.problems)
    return form


def preview_form(
    definition: Definition,
    formdata: FormData = None,
    space: Space | None = None,
    names: Mapping[str, Sequence[str]] | None = None,
) -> ItemForm:
    """A form that responds as the real one would, with no worktype behind it.

    It has the built-ins that its rules read. `names` are the choices for `status` and `workbin`.
    """
    own, at = _previewed_builtins(definition, names or {}), clock.stored(clock.now())
    recorded = {"created_at": at, "updated_at": at, "status_since": at, "created_by": actor().id}
    links = Links(actor(), space or space_or_first(actor(), None))

    def judge(sent: ItemInput) -> Trial:
        role = actor().role_in(links.space)
        checked = check_item(
            own,
            definition,
            None,
            sent.builtins,
            sent.values,
            role=role,
            reader=links.reader,
            drop_hidden=True,
            recorded=recorded,
        )
        return Trial(definition, checked.values, checked.states, checked.problems, checked.failures)

    form = ItemForm(Setting(links, scope="preview"), own.by_key | by_path(definition), judge, formdata)
    form.notes = []  # Fields come and go here by design.
    return form


def lone_control(
    field: Field,
    name: str,
    value: Any = None,
    formdata: FormData = None,
    space: Space | None = None,
    worktype: Worktype | None = None,
    label: str | None = None,
) -> Control:
    """For a default, a bulk edit or a fill value. Only the field's rules for the value itself apply."""
    setting = _setting(space or (worktype.space if worktype else space_or_first(actor(), None)), worktype, "value")
    form = BaseForm([(name, UnboundField(Control, field, setting, label))])
    form.process(formdata, data={name: value})
    return form[name]  # type: ignore[return-value]


def by_path(definition: Definition) -> dict[str, Field]:
    return {Path.custom(field.key): field for field in definition.fields}


def fields_of(item: Item) -> dict[str, Field]:
    return _builtins(item.worktype, item) | by_path(item.definition)


def field_at(item: Item, path: str) -> Field:
    try:
        return fields_of(item)[path]
    except KeyError:
        raise NotFound("This item has no such field.") from None


def values_of(item: Item) -> dict[str, Any]:
    return item.builtins | {Path.custom(key): value for key, value in item.values.items()}


def _previewed_builtins(definition: Definition, names: Mapping[str, Sequence[str]]) -> Definition:
    read = {field_id for each in definition.graph.dependents for field_id in each.fields}
    statuses, workbins = (
        tuple(Option(name, name) for name in dict.fromkeys(names.get(key, ()))) for key in ("status", "workbin")
    )
    every = builtins.writable(
        statuses, statuses[0].key if statuses else None, workbins, workbins[0].key if workbins else None
    )
    return Definition(
        fields=tuple(
            each for each in every.fields if each.id in read and (each.options or "options" not in each.type.rules)
        )
    )


def _setting(space: Space, worktype: Worktype | None, scope: str) -> Setting:
    return Setting(Links(actor(), space), worktype, scope, partial(files.upload, actor()))


def _form_of(
    item: Item, fields: Mapping[str, Field], judge: Judge, formdata: FormData, scope: str = "item"
) -> ItemForm:
    setting = replace(_setting(item.worktype.space, item.worktype, scope), editing=True)
    return ItemForm(setting, fields, judge, formdata, held=values_of(item), revision=item.revision)


def _builtins(worktype: Worktype, item: Item | None = None) -> dict[str, Field]:
    fields = dict(worktype.builtins.by_key)
    fields["status"] = ItemAccess(actor(), worktype).status_field(item)
    if item:
        # In the trash, an item can have a status or a workbin that has since been deleted.
        fields |= {key: with_former_options(worktype, fields[key], item.builtins[key]) for key in ("status", "workbin")}
    if len(worktype.workbins) == 1 and (item is None or item.workbin):
        del fields["workbin"]
    # An item in the trash may need a new status or workbin to come back, whether or not they are hidden.
    needed: Collection[str] = ("status", "workbin") if item and item.trashed_at else ()
    if item is None and worktype.default_status:
        needed = worktype.default_status.rules.requires
    return {key: field for key, field in fields.items() if key in needed or not worktype.hides(key)}


def _with_inputs(item: Item, paths: Collection[str]) -> set[str]:
    """With the fields from which the calculated ones among these are worked out, since only those can be corrected."""
    fields, definition = fields_of(item), item.definition
    read = definition.read_through(field.id for path, field in fields.items() if path in paths)
    return {*paths, *(path for path, field in fields.items() if field.id in read and path != "status")}


def _with_dependents(item: Item, paths: Collection[str]) -> dict[str, Field]:
    """With the fields whose state or value follows from these, and those whose checks read any of them."""
    # A status can require a built-in that the worktype hides.
    hidden = {key: field for key, field in item.worktype.builtins.by_key.items() if key in paths}
    fields = {key: field for key, field in hidden.items() if item.worktype.hides(key)} | fields_of(item)
    unaffected = (DEFAULT_FORMULA.name, RELATED_COLUMNS.name)
    dependents = [each for each in item.definition.graph.dependents if each.kind not in unaffected]
    wanted = {field.id for path, field in fields.items() if path in paths}
    while more := {each.id for each in dependents if each.waits and each.fields & wanted} - wanted:
        wanted |= more
    wanted |= {each.id for each in dependents if each.fields & wanted}
    return {path: field for path, field in fields.items() if field.id in wanted}
