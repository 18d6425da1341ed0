"""The pages of shared option lists: making one, editing it, and reviewing a change across its schemas."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from dataclasses import field as attribute

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid, Unfit
from webapp.fields import TYPES, Field, Option
from webapp.fields.field import COLOURS
from webapp.pages.current import actor
from webapp.pages.submitting import Form, Line, Lines, done
from webapp.phrases import plural
from webapp.schema.diff import Change, Kind
from webapp.schema.option_lists import with_pasted
from webapp.schema.shared_list import SharedList
from webapp.services.actor import Permission
from webapp.services.changes import list_changes
from webapp.services.changes.list_changes import ListInput, ListReview, Reached
from webapp.services.design import dependent_effects, impact, lost_options, shared_lists
from webapp.services.design.dependent_effects import Touched
from webapp.services.design.versions import get_revision
from webapp.services.structure.schemas import get_schema
from webapp.services.work import senders
from webapp.services.work.senders import Sender

blueprint = Blueprint("option_lists", __name__, url_prefix="/option-lists")


class NewListForm(Form):
    name = Line("Name", description="What the options are, such as “Countries” or “Cost centres”.")
    options = Lines("Options", description="One on each line. You can paste a list.")


@dataclass(frozen=True)
class Draft:
    """The list as it stands in the form. Nothing is stored until it is published."""

    name: str
    options: tuple[Option, ...]
    revision: int
    paste: str = ""
    merges: dict[str, str] = attribute(default_factory=dict)

    @property
    def sent(self) -> ListInput:
        options, form = shared_lists.spelled_out(self.options), request.form
        return ListInput(
            self.name, options, self.revision, self.merges, "upgrade" in form, "drop" in form, form.get("note", "")
        )


@dataclass(frozen=True)
class Effects:
    """What the review says of one schema."""

    reached: Reached
    removals: list[tuple[Change, int | None, list[Sender]]]
    """Each change that takes a key away, the items that hold it, and the tokens that sent it."""
    touched: list[Touched]


@blueprint.get("")
def index() -> str:
    rows = [(each, shared_lists.users_seen(actor(), each)) for each in shared_lists.list_lists(actor())]
    return render_template("option_lists/index.html", rows=rows)


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    """With `schema` and `field`, it is made from that field's options."""
    shared_lists.require(actor(), Permission.SCHEMA_EDIT)
    number, field_id = request.args.get("schema", type=int), request.args.get("field", "")
    schema = get_schema(actor(), number, Permission.SCHEMA_EDIT) if number else None
    field = list_changes.options_source(actor(), schema.number, field_id) if schema else None
    form = NewListForm(name=field.title.rpartition(" › ")[2] if field else "")
    if form.validate_on_submit():
        with form.showing_refusals():
            if schema:
                list_changes.share_options(actor(), schema.number, field_id, form.name.data)
                message = "The list is created. The field follows it once you publish."
                return done(message, url_for("schemas.edit", number=schema.number))
            options = shared_lists.options_document(_with_pasted((), form.options.data, "options"))
            shared = shared_lists.create_list(actor(), form.name.data, options)
            return done("The list is created. Choose it in any choice field.", url_for(".edit", number=shared.number))
    return form.page("option_lists/new.html", schema=schema, field=field)


@blueprint.get("/<int:number>")
def edit(number: int) -> ResponseReturnValue:
    """With `schema` and `revision`, the form also holds the options that the list has lost since that revision."""
    shared = shared_lists.get_list(actor(), number)
    options = shared.options
    if source := request.args.get("schema", type=int):
        schema = get_schema(actor(), source, Permission.SCHEMA_EDIT)
        options = lost_options.put_back(
            actor(), shared, schema, get_revision(schema, request.args.get("revision", 0, type=int))
        )
    return _editor(shared, Draft(shared.name, options, shared.revision))


@blueprint.post("/<int:number>")
def press(number: int) -> ResponseReturnValue:
    """`do` names the button, as `verb` or `verb:subject`."""
    shared_lists.require(actor(), Permission.SCHEMA_EDIT)
    shared, draft = shared_lists.get_list(actor(), number), _posted()
    verb, _, subject = request.form.get("do", "edit").partition(":")
    try:
        used = {name for each in (*shared.options, *draft.options) for name in (each.key, *each.aliases)}
        options = _with_pasted(draft.options, draft.paste, "paste", used | shared_lists.used_keys(shared))
        draft = replace(draft, options=_edited(options, verb, subject, shared), paste="")
        keys = {option.key for option in draft.options}
        draft = replace(
            draft, merges={old: new for old, new in draft.merges.items() if old not in keys and new in keys}
        )
        if verb == "publish":
            return _publish(shared, draft)
        return (
            _review(draft, list_changes.review(actor(), number, draft.sent))
            if verb == "review"
            else _editor(shared, draft)
        )
    except (Invalid, Conflict) as error:
        return _editor(shared, draft, error)


@blueprint.post("/<int:number>/delete")
def delete(number: int) -> ResponseReturnValue:
    try:
        shared_lists.delete_list(actor(), number)
    except Conflict as error:
        flash(error.message, "error")
        return redirect(url_for(".edit", number=number), 303)
    return done("The list is deleted.", url_for(".index"))


def _posted() -> Draft:
    form, aliases = request.form, dict[str, list[str]]()
    for key, alias in zip(form.getlist("alias-of"), form.getlist("alias"), strict=False):
        aliases.setdefault(key, []).append(alias)
    rows = zip(*(form.getlist(f"option-{name}") for name in ("key", "title", "colour")), strict=False)
    disabled = set(form.getlist("option-disabled"))
    options = (Option(key, title, colour, key in disabled, tuple(aliases.get(key, ()))) for key, title, colour in rows)
    merges = {gone: heir for gone, heir in zip(form.getlist("gone"), form.getlist("heir"), strict=False) if heir}
    return Draft(form.get("name", ""), tuple(options), form.get("revision", 0, type=int), form.get("paste", ""), merges)


def _with_pasted(
    options: tuple[Option, ...], text: str, control: str, used: Collection[str] = ()
) -> tuple[Option, ...]:
    if not all(option.title.strip() for option in options):
        raise Invalid.about("options", "required", "Give each option a title, or remove it.")
    try:
        return with_pasted(Field("list", "list", "", TYPES["enum"], options=options), text, [], used).options
    except Unfit as unfit:
        raise Invalid.about(control, unfit.code, unfit.message) from None


def _edited(options: tuple[Option, ...], verb: str, subject: str, shared: SharedList) -> tuple[Option, ...]:
    edited, at = list(options), next((at for at, each in enumerate(options) if each.key == subject), None)
    if verb == "alias-remove":
        return tuple(replace(o, aliases=tuple(each for each in o.aliases if each != subject)) for o in options)
    if verb == "option-restore" and at is None:
        for place, option in enumerate(shared.options):
            edited[place:place] = [option] if option.key == subject else []
    elif verb == "option-remove" and at is not None:
        del edited[at]
    elif verb in ("option-up", "option-down") and at is not None:
        edited.insert(max(at + (-1 if verb == "option-up" else 1), 0), edited.pop(at))
    return tuple(edited)


def _editor(shared: SharedList, draft: Draft, error: Invalid | Conflict | None = None) -> ResponseReturnValue:
    keys = {option.key for option in draft.options}
    page = render_template(
        "option_lists/edit.html",
        shared=shared,
        draft=draft,
        removed=[option for option in shared.options if option.key not in keys],
        put_back=draft.options[len(shared.options) :] if request.method == "GET" else (),
        users=shared_lists.users_seen(actor(), shared),
        problems=error.problems if error else (),
        colours=COLOURS,
    )
    return page, error.status if error else 200


def _review(draft: Draft, review: ListReview, error: str = "") -> ResponseReturnValue:
    effects = list(map(_effects, review.reached))
    page = render_template(
        "option_lists/review.html",
        draft=draft,
        review=review,
        effects=effects,
        digest=review.digest,
        breaks=list_changes.breaks_dependents(actor(), review),
        error=error,
    )
    return page, Conflict.status if error else 200


def _effects(reached: Reached) -> Effects:
    schema, plan = reached.schema, reached.plan
    if schema is None or plan is None:
        return Effects(reached, [], [])
    removals = [
        (
            change,
            impact.misfits(actor(), schema, plan.definition, change).count if change.breaking else None,
            senders.affected_by(actor(), schema, change),
        )
        for change in plan.changes
    ]
    # The list's own changes are shown once, above the schemas. Conditions and defaults that follow are each schema's.
    own = [each for each in removals if each[0].rule != "options" or each[0].kind is Kind.OPTION_REMOVED or each[2]]
    return Effects(reached, own, [each for each in dependent_effects.touched_by(actor(), plan) if each.said])


def _publish(shared: SharedList, draft: Draft) -> ResponseReturnValue:
    try:
        published = list_changes.publish_reviewed(
            actor(), shared.number, draft.sent, request.form.get("digest", "")
        ).schemas
    except list_changes.ReviewAgain as refusal:
        return _review(draft, refusal.review, refusal.message)
    one, other = "The list is published to {n} schema.", "The list is published to {n} schemas."
    message = plural(len(published), one, other) if published else "The list is saved."
    is_upgrading = any(each.job for each in published)
    return done(message, url_for("jobs.index") if is_upgrading else url_for(".edit", number=shared.number))
