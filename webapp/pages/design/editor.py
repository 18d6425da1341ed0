"""The editor. It is one form, so every button first saves the open card and nothing typed is left behind."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import partial
from typing import Any
from uuid import uuid4

from flask import Response, flash, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Invalid
from webapp.fields import TYPES, Field, Reader
from webapp.fields.field import COLOURS
from webapp.fields.patterns import READY_MADE
from webapp.pages.current import actor
from webapp.pages.design.card import Card
from webapp.pages.design.card_buttons import press_in_card
from webapp.pages.design.card_form import read_card
from webapp.pages.design.condition_rows import EFFECTS, OTHER
from webapp.pages.design.frame import blueprint, seen_revision
from webapp.pages.design.preview import preview_html
from webapp.pages.design.summaries import condition_sentence
from webapp.pages.formula_box import is_pressed
from webapp.phrases import listing, plural, quoted
from webapp.schema import dead_ends, editing, fieldaware
from webapp.schema.definition import Definition
from webapp.schema.option_lists import with_places_told_apart
from webapp.schema.type_changes import types_under
from webapp.services.access.roles import role_titles
from webapp.services.design import working_copies
from webapp.services.design.column_copies import ColumnsCopy, columns_of, edit_columns
from webapp.services.design.edit_history import Direction
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.schemas import governing_spaces
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links

_WITHOUT_SAVING = ("cancel", "remove", "revert", "discard")
"""Buttons that give up the open card's edits."""
_EDITED_ELSEWHERE = (
    "You have changed this field in another tab. Press Done to keep what is here instead, or Cancel to keep that."
)
_CHANGED_ELSEWHERE = "The fields have changed since this page was drawn. Look at them as they are now, then try again."
_MOVES = ("up", "down", "place", "section-up", "section-down", "put-back")
_USUAL_TYPES = ("text", "longtext", "number", "checkbox", "enum", "date", "user", "attachment")
"""The palette shows these at once, and folds the others away until one of them is in use."""


@dataclass
class Desk:
    """What the editor shows."""

    copy: WorkingCopy
    card: Card | None = None
    errors: list[tuple[None, str]] = attribute(default_factory=list)
    """Those that belong to no control, as the error summary takes them."""
    focus: str = ""
    """The id of the element that the keyboard should go on from."""
    pressed: bool = False
    """Whether somebody tried to leave the card, so that its errors are summed up."""
    said: str = ""
    """What Undo or Redo has just done."""

    @property
    def reader(self) -> Reader:
        return Links(actor(), governing_spaces(self.copy.schema.spaces)[0]).reader

    @property
    def table(self) -> Field | None:
        """The table whose columns are shown, in place of the schema's fields."""
        return self.copy.table if isinstance(self.copy, ColumnsCopy) else None

    @property
    def whole(self) -> WorkingCopy:
        return self.copy.whole if isinstance(self.copy, ColumnsCopy) else self.copy

    @property
    def is_unsaved(self) -> bool:
        return bool(self.card and (self.card.errors or self.card.lacks))

    @property
    def url(self) -> str:
        query: dict[str, Any] = {"worktype": request.args.get("worktype")}
        if self.card:
            query |= {"field": self.card.stored.key} if self.card.stored else {"add": self.card.field.type.name}
            query["condition"] = self.card.unfolded if self.card.is_long else None
        return url_for("schemas.edit", number=self.copy.schema.number, table=self.table and self.table.key, **query)

    def open(self, field_id: str, as_text: Collection[str] = ()) -> None:
        field = self.copy.definition.by_id.get(field_id)
        self.card = Card.of(self.copy, self.reader, field, as_text) if field and not self.copy.frozen else None

    def add(self, type_name: str) -> None:
        if type_name in TYPES and not self.copy.frozen:
            self.card, self.focus = Card.blank(self.copy, self.reader, str(uuid4()), TYPES[type_name]), "title"

    def change(self, change: Callable[[WorkingCopy], Definition]) -> None:
        if isinstance(self.copy, ColumnsCopy):
            self.copy = edit_columns(actor(), self.copy, change, seen_revision())
        else:
            self.copy = working_copies.edit(actor(), self.copy.schema.number, change, seen_revision())


@blueprint.get("/<int:number>")
def edit(number: int) -> ResponseReturnValue:
    """`field` opens a card by its key, and `condition` one of many in it; `add` starts a new one of that type.

    With `table`, the key of one, all of that is about its columns.
    """
    desk = Desk(working_copies.open_copy(actor(), number))
    if table := desk.copy.definition.by_key.get(request.args.get("table", "")):
        desk.copy = columns_of(desk.copy, table.id)
    if field := desk.copy.definition.by_key.get(request.args.get("field", "")):
        desk.open(field.id)
    if desk.card:
        desk.card.unfolded = request.args.get("condition", type=int)
    desk.add(request.args.get("add", ""))
    return _page(desk)


@blueprint.post("/<int:number>")
def press(number: int) -> ResponseReturnValue:
    """`do` names the button, as `verb` or `verb:subject`."""
    verb, _, subject = request.form.get("do", "save").partition(":")
    desk = Desk(columns_of(working_copies.open_copy(actor(), number), request.form.get("table", "")))
    stays = verb in ("save", *Direction, *_MOVES) or verb.startswith(
        ("option-", "alias-", "when-", "check-", "formula-")
    )
    is_as_drawn = request.form.get("digest") == desk.copy.digest
    try:
        if (verb in tuple(Direction) and not is_as_drawn) or ("table" in request.form and not desk.table):
            raise Conflict.about("", "stale", _CHANGED_ELSEWHERE)
        if "field" in request.form and verb not in _WITHOUT_SAVING:
            _tell_places_apart(desk)
            desk.card = read_card(desk.copy, desk.reader, request.form)
            press_in_card(desk.card, verb, subject)
            if desk.card.would_undo_other_edits():
                desk.card.errors[""] = [_EDITED_ELSEWHERE]
        _rename_sections(desk)
        if desk.card:
            _save(desk, desk.card, verb, insist=not stays or verb in _MOVES)
        if verb in tuple(Direction):
            _step(desk, Direction(verb))
        elif not desk.is_unsaved:
            _carry_out(desk, verb, subject, stays)
    except (Invalid, Conflict) as error:
        desk.errors, desk.pressed = [(None, problem.message) for problem in error.problems], True
    if verb == "review" and not (desk.is_unsaved or desk.errors):
        return _leave_for(url_for("schemas.review", number=number))
    return _answer(desk)


@blueprint.route("/<int:number>/try", methods=["GET", "POST"])
def try_form(number: int) -> ResponseReturnValue:
    """The preview checks itself and runs its conditions. Nothing is saved."""
    desk = Desk(working_copies.open_copy(actor(), number))
    return _preview(desk.copy, fresh=False) if "HX-Request" in request.headers else _page(desk, fresh=False)


def _rename_sections(desk: Desk) -> None:
    names = zip(request.form.getlist("section-was"), request.form.getlist("section-title"), strict=False)
    titles = {was: title.strip() for was, title in names if title != was}
    if not titles:
        return
    desk.change(lambda copy: editing.with_sections_renamed(copy.definition, titles))
    if card := desk.card:
        card.copy, card.field = (
            desk.copy,
            replace(card.field, section=titles.get(card.field.section, card.field.section)),
        )


def _tell_places_apart(desk: Desk) -> None:
    if text := request.form.get("paste", "").strip():
        desk.change(lambda copy: with_places_told_apart(copy.definition, text, request.form["field"]))


def _step(desk: Desk, direction: Direction) -> None:
    """What the open card could not save is the latest edit, so Undo gives up only that. Redo waits for it."""
    open_id = desk.card.field.id if desk.card else ""
    desk.focus = direction.value
    if desk.card and desk.is_unsaved and not desk.card.is_untouched:
        if direction is Direction.REDO:
            desk.card.errors |= {name: [message] for name, message in desk.card.lacks.items()}
            desk.pressed = True
            return
        desk.said = "Undone: what was not saved yet."
    else:
        desk.copy, edit = working_copies.step(actor(), desk.copy.schema.number, direction, desk.copy.digest)
        desk.copy = columns_of(desk.copy, request.form.get("table", ""))
        desk.said = edit and (f"Undone: {edit}" if direction is Direction.UNDO else f"Redone: {edit}")
        if direction is Direction.REDO and direction not in desk.copy.history.next_summaries():
            desk.focus = Direction.UNDO.value  # The button that was pressed is gone.
    desk.open(open_id)


def _save(desk: Desk, card: Card, verb: str, *, insist: bool) -> None:
    if insist and verb != "done" and card.is_untouched:
        desk.card = None
        return
    card.errors |= card.faults
    if not card.errors and not card.lacks:
        try:
            desk.change(lambda copy: card.saved_into(copy.definition))
        except Invalid as error:
            card.report(error)
    if not desk.is_unsaved:
        desk.open(card.field.id, card.shown_as_text)
        if desk.card:
            desk.card.unfolded = card.unfolded
    elif insist:
        card.errors |= {name: [message] for name, message in card.lacks.items()}
        desk.pressed = True
    if verb == "when-add":
        desk.focus = f"when-{len(card.rows) - 1}-field"
    elif verb == "check-add":
        desk.focus = f"checks-{len(card.formulas.checks) - 1}-0-subject"
    elif verb == "formula-text":
        desk.focus = request.form["do"].partition(":")[2] + "-formula"


def _carry_out(desk: Desk, verb: str, subject: str, stays: bool) -> None:
    open_id = request.form.get("field", "")
    if verb == "discard":
        working_copies.discard(actor(), desk.copy.schema.number)
        desk.copy = working_copies.open_copy(actor(), desk.copy.schema.number)
    elif verb in (*_MOVES, "remove", "revert"):
        desk.change(partial(_rearranged, verb, subject))
    if verb == "add":
        desk.add(subject)
    elif verb == "columns":
        left, desk.card = desk.table, None
        desk.copy = columns_of(desk.whole, subject)
        desk.focus = f"toggle-{left.id}" if left else "columns-title"
    elif verb == "open":
        desk.open(subject)
        desk.focus = "title"
    elif not stays:
        desk.card, desk.focus = None, f"toggle-{open_id}" if open_id in desk.copy.definition.by_id else "palette"
    elif verb in _MOVES:
        desk.open(open_id)
        desk.focus = f"{verb}-{subject}" if verb in ("up", "down") else ""


def _rearranged(verb: str, subject: str, copy: WorkingCopy) -> Definition:
    """What is already gone is left alone, as after a double click."""
    definition = copy.definition
    field_id, _, place = subject.partition(":")
    if verb == "revert":
        return copy.with_field_reverted(field_id)
    if verb == "put-back":
        return copy.with_field_put_back(field_id)
    if verb in ("section-up", "section-down") and subject in definition.sections:
        return editing.section_nudged(definition, subject, -1 if verb == "section-up" else 1)
    if field_id not in definition.by_id:
        return definition
    if verb == "remove":
        if message := _why_needed(copy, definition.by_id[field_id]):
            raise Invalid.about("", "in_use", message)
        return editing.without_field(definition, field_id)
    if verb == "place":
        before, _, section = place.partition(":")
        return editing.placed(definition, field_id, section, before)
    return editing.nudged(definition, field_id, -1 if verb == "up" else 1)


def _why_needed(copy: WorkingCopy, field: Field) -> str:
    """Why the field cannot be removed yet, or nothing."""
    whole = copy.whole if isinstance(copy, ColumnsCopy) else copy
    readers = editing.formula_readers(whole.definition, field)
    one = "{title} cannot be removed while a formula of {readers} reads it. Change or remove that formula first."
    other = "{title} cannot be removed while formulas of {readers} read it. Change or remove those formulas first."
    titles = listing(map(quoted, readers))
    return plural(len(readers), one, other, title=quoted(field.title), readers=titles) if readers else ""


def _leave_for(url: str) -> ResponseReturnValue:
    return Response(headers={"HX-Redirect": url}) if "HX-Request" in request.headers else redirect(url, 303)


def _answer(desk: Desk) -> ResponseReturnValue:
    status = 422 if desk.errors or (desk.card and desk.card.errors) else 200
    if "HX-Request" in request.headers:
        # Redrawing an unchanged preview would throw away what somebody is trying in it.
        preview = _preview(desk.whole) if request.form.get("digest") != desk.copy.digest else None
        response = make_response(_render("schemas/editor_update.html", desk, preview), status)
        response.headers["HX-Replace-Url"] = desk.url
        return response
    if desk.errors or (desk.card and (desk.card.form or is_pressed(request.form))):
        # What was posted is not in the working copy, so a redirect would lose it.
        return _page(desk), status
    if desk.said:
        flash(desk.said)
    return redirect(f"{desk.url}#{desk.focus or 'open-card'}", 303)


def _page(desk: Desk, *, fresh: bool = True) -> str:
    return _render("schemas/editor.html", desk, _preview(desk.whole, fresh=fresh))


def _preview(copy: WorkingCopy, *, fresh: bool = True) -> str:
    if copy.problems:
        return ""
    check_url = url_for("schemas.try_form", number=copy.schema.number)
    return preview_html(copy.schema, copy.definition, check_url, fresh=fresh)


def _render(template: str, desk: Desk, preview: str | None) -> str:
    return render_template(
        template,
        desk=desk,
        copy=desk.copy,
        card=desk.card,
        preview=preview,
        types=[each for each in types_under(desk.copy.schema.policy) if not (desk.table and "columns" in each.rules)],
        roles=role_titles(with_admin=True),
        worktypes={each.id: each.name for each in list_worktypes(actor())},
        sections={"": desk.table.columns} if desk.table else editing.sections_of(desk.copy.definition),
        condition_sentence=condition_sentence,
        steps=desk.copy.history.next_summaries(),
        warnings=list(dead_ends.warnings(desk.whole.definition)),
        dependants=editing.dependants,
        fieldaware=fieldaware,
        USUAL_TYPES=_USUAL_TYPES,
        COLOURS=COLOURS,
        EFFECTS=EFFECTS,
        OTHER=OTHER,
        why_needed=partial(_why_needed, desk.copy),
        READY_MADE=READY_MADE,
    )
