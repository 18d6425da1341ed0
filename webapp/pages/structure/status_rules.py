"""The designer's pages for a status's rules, and for who sees only their own items."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, RadioField, SelectChoice, SelectMultipleField

from webapp import exactjson
from webapp.errors import Conflict, Invalid
from webapp.fields import Field
from webapp.pages.current import actor
from webapp.pages.formula_box import CheckRow, FormulaBox
from webapp.pages.structure.status_diagram import diagram_of
from webapp.pages.structure.worktypes import managed_worktype
from webapp.pages.submitting import Form, Line, choices, done, edits_settings
from webapp.phrases import listing, quoted
from webapp.schema import calculation
from webapp.schema.rules.formulas import MAX_CHECKS
from webapp.services.access.roles import role_titles
from webapp.services.access.users import role_title
from webapp.services.design.formula_trials import Place, bench_at
from webapp.services.design.rule_effects import RuleEffect, preview_rules
from webapp.services.structure import statuses, worktypes
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.read_modify_write import change_settings
from webapp.services.structure.rule_documents import can_be_locked, can_be_required, names_people, rules_document
from webapp.store.entities import Status, Worktype

blueprint = Blueprint("status_rules", __name__, url_prefix="/worktypes/<key>")
blueprint.add_app_template_global(diagram_of, "status_diagram")

_LOCKING = {"none": "Nothing", "all": "Everything but the status", "some": "These fields:"}


class RulesForm(Form):
    mover_roles = SelectMultipleField("Anyone with one of these roles")
    mover_fields = SelectMultipleField("Or the people named in")
    not_creator = BooleanField("Never the person who created the item")
    requires = SelectMultipleField("These must be filled in")
    locking = RadioField("What is locked", choices=choices(_LOCKING))
    locks = SelectMultipleField("Locked fields")
    start = BooleanField("A new item can start here")
    kept = BooleanField("Only an administrator can move it to the trash")
    stored_checks = Line("Checks")
    """The checks as the page first showed them, by which a change that someone else has made to them is noticed."""

    def __init__(self, names: FieldNames, status: Status) -> None:
        rules, shown = status.rules, rules_document(names, status.rules)["checks"]
        super().__init__(
            mover_roles=list(rules.movers.roles),
            mover_fields=_known(names, rules.movers.fields),
            not_creator=rules.movers.not_creator,
            requires=_known(names, rules.requires),
            locking="all" if rules.locks_all else "some" if _known(names, rules.locks) else "none",
            locks=_known(names, rules.locks),
            start=rules.start,
            kept=not rules.trash,
            stored_checks=_digest(shown),
        )
        self.names = names
        self.mover_roles.choices = choices(role_titles(with_admin=True))
        self.mover_fields.choices = _fields(names, names_people, rules.movers.fields)
        self.requires.choices = _fields(names, lambda each: can_be_required(each) and not each.required, rules.requires)
        self.locks.choices = _fields(names, can_be_locked, rules.locks)
        self._bench = bench_at(actor(), Place(worktype=names.worktype.number, at_save=True))
        self._stored = {self._in_box(each["formula"]): each["formula"] for each in shown}
        if self.is_submitted() and self.stored_checks.data == self.stored_checks.object_data:
            self.checks = self._posted_checks()
        else:
            self.checks = [
                CheckRow(
                    FormulaBox.of(f"check-{at}", self._bench, self._in_box(each["formula"])), each.get("message", "")
                )
                for at, each in enumerate(shown)
            ]

    @property
    def unfinished_checks(self) -> list[CheckRow]:
        return [row for row in self._entered_checks if not self._formula_of(row.box)]

    @property
    def _entered_checks(self) -> list[CheckRow]:
        return [row for row in self.checks if not row.box.is_blank or row.message.strip()]

    def _posted_checks(self) -> list[CheckRow]:
        posted = request.form
        rows = [
            CheckRow(FormulaBox.posted(f"check-{at}", self._bench, posted), posted[f"check-{at}-message"])
            for at in range(MAX_CHECKS)
            if f"check-{at}-message" in posted and str(at) != posted.get("remove_check")
        ]
        rows += [CheckRow(FormulaBox.of("", self._bench))] if "add_check" in posted else []
        return [replace(row, box=replace(row.box, name=f"check-{at}")) for at, row in enumerate(rows[:MAX_CHECKS])]

    def _in_box(self, formula: str) -> str:
        """A box names fields by their keys in the version of new items, which need not be their latest."""
        in_box = self.names.definition.by_id | self._bench.whole.by_id
        return calculation.ids_to_keys(self.names.formula_by_id(formula), in_box.values())

    def _formula_of(self, box: FormulaBox) -> str:
        """By the latest keys, or empty. A check on a field that only earlier versions have may stay as it is."""
        for in_box, stored in self._stored.items():
            if box.keeping([in_box]) == in_box or box.text.strip() == box.vocabulary.in_titles(in_box):
                return stored
        by_id = calculation.keys_to_ids(box.formula, self._bench.whole.fields)
        return self.names.formula_by_key(by_id)

    def changes(self) -> statuses.StatusChanges:
        """A check that is unfinished is left out."""
        written = ((self._formula_of(row.box), row.message) for row in self._entered_checks)
        checks = [{"formula": formula, "message": message} for formula, message in written if formula]
        return {
            "requires": self.names.names(self.requires.data or ()),
            "checks": checks,
            "movers": {
                "roles": self.mover_roles.data or [],
                "fields": self.names.names(self.mover_fields.data or ()),
                "not_creator": self.not_creator.data,
            },
            "locks": {"none": [], "all": "all", "some": self.names.names(self.locks.data or ())}[self.locking.data],
            "start": self.start.data,
            "trash": not self.kept.data,
        }


class OwnItemsForm(Form):
    roles = SelectMultipleField("These roles see only their own items")
    person_fields = SelectMultipleField("An item is also someone’s own if they are named in")


@blueprint.route("/statuses/<int:status>/rules", methods=["GET", "POST"])
def edit(key: str, status: int) -> ResponseReturnValue:
    """A save goes through only once the page has shown the effect that it would have."""
    worktype = managed_worktype(key)
    found = statuses.get_status(worktype, status)
    form, effect, is_unseen = RulesForm(_names(worktype), found), None, False
    is_saving = "save" in request.form
    if not form.is_submitted():
        effect = preview_rules(actor(), worktype.number, status, {})
    elif form.validate():
        with form.showing_refusals():
            changes = form.changes()
            effect = preview_rules(actor(), worktype.number, status, changes)
            if is_saving and form.unfinished_checks:
                raise Invalid("A check is unfinished or has a mistake. Correct it below, or remove it.")
            if is_saving:
                is_unseen = request.form.get("seen") != _seen(effect) and bool(effect.blocked or effect.locked)
            if is_saving and not is_unseen:
                change_settings(lambda: _save_rules(key, found, changes))
                return done(f"The rules of {quoted(found.name)} are saved.", url_for("statuses.index", key=key))
    return form.page(
        "worktypes/status_rules.html",
        worktype=worktype,
        status=found,
        effect=effect,
        seen=_seen(effect) if effect else "",
        is_unseen=is_unseen,
        faulty=form.unfinished_checks if is_saving else (),
        most_checks=MAX_CHECKS,
    )


def _save_rules(key: str, checked: Status, changes: statuses.StatusChanges) -> None:
    """Counting the effect takes too long to hold the write lock for, so the rules are compared once more here."""
    worktype = managed_worktype(key)
    if statuses.get_status(worktype, checked.number).rules != checked.rules:
        raise Conflict("Someone has just changed these rules. Save again to see their change.")
    statuses.update_status(actor(), worktype.number, checked.number, **changes)


@blueprint.route("/own-items", methods=["GET", "POST"])
@edits_settings
def own_items(key: str) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    names, held = _names(worktype), worktype.own_items
    form = OwnItemsForm(roles=list(held.roles), person_fields=_known(names, held.fields))
    form.roles.choices = choices(role_titles())
    form.person_fields.choices = _fields(
        names, lambda each: names_people(each) and each.id not in ("assignee", "created_by"), held.fields
    )
    if form.validate_on_submit():
        with form.showing_refusals():
            sent = {"roles": form.roles.data or [], "fields": names.names(form.person_fields.data or ())}
            worktypes.update_worktype(actor(), worktype.number, own_items=sent)
            return done("Who sees which items is saved.", url_for(".own_items", key=key))
    return form.page("worktypes/own_items.html", worktype=worktype)


@blueprint.app_template_global()
def rule_sentences(worktype: Worktype, status: Status) -> list[str]:
    """A status's rules in a few words each, for the list of statuses."""
    names, rules = _names(worktype), status.rules
    movers = [
        *map(role_title, rules.movers.roles),
        *(f"the person in {each}" for each in names.titles(rules.movers.fields)),
    ]
    sentences = {
        f"Needs {listing(names.titles(rules.requires))}.": names.titles(rules.requires),
        "Has checks.": rules.checks,
        f"Moved here by {listing(movers, 'or')}.": movers,
        "Its creator cannot move an item here.": rules.movers.not_creator,
        "Locks everything.": rules.locks_all,
        f"Locks {listing(names.titles(rules.locks))}.": names.titles(rules.locks),
        "Only an administrator can trash an item here.": not rules.trash,
        "No new item starts here.": not rules.start,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _names(worktype: Worktype) -> FieldNames:
    return FieldNames(worktype, actor().role_in(worktype.space))


def _known(names: FieldNames, field_ids: Iterable[str]) -> list[str]:
    return [each for each in field_ids if each in names.by_id]


def _fields(names: FieldNames, fits: Callable[[Field], bool], chosen: Iterable[str]) -> list[SelectChoice]:
    """A built-in that the worktype hides is listed only while a rule names it."""
    hides = names.worktype.hides
    offered = names.offered(lambda each: each.id in chosen or (fits(each) and not hides(each.id)), chosen)
    return choices({each.id: each.title for each in offered})


def _seen(effect: RuleEffect) -> str:
    return _digest([len(effect.blocked), effect.locked])


def _digest(shown: Any) -> str:
    return hashlib.sha256(exactjson.dumps(shown).encode()).hexdigest()[:16]
