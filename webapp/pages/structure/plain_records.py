"""The settings that make a worktype's items plain records: which built-ins it shows, and how its items are named."""

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, RadioField, SelectMultipleField

from webapp.errors import Invalid
from webapp.pages.current import actor
from webapp.pages.formula_box import FormulaBox, is_pressed
from webapp.pages.structure.worktypes import managed_worktype
from webapp.pages.submitting import Form, choices, done, edits_settings
from webapp.schema.builtins import BY_ID, HIDEABLE
from webapp.services.design.formula_trials import Place, bench_at
from webapp.services.design.worktype_changes import change_worktype
from webapp.services.lists import overview
from webapp.services.structure import worktypes
from webapp.services.structure.plain_records import name_formula_of

blueprint = Blueprint("plain_records", __name__)

_TYPED, _MADE = "typed", "made"
_BOX = "name_formula"


class RecordsForm(Form):
    shown = SelectMultipleField("Its items have", choices=choices({key: BY_ID[key].title for key in HIDEABLE}))
    names = RadioField("Their names are", choices=choices({_TYPED: "Typed by people", _MADE: "Made from their fields"}))
    replace_names = BooleanField()


@blueprint.route("/worktypes/<key>/records", methods=["GET", "POST"])
@edits_settings
def edit(key: str) -> ResponseReturnValue:
    worktype = managed_worktype(key)
    stored = name_formula_of(worktype, actor().role_in(worktype.space)) or ""
    form = RecordsForm(
        shown=[key for key in HIDEABLE if not worktype.hides(key)], names=_MADE if worktype.name_formula else _TYPED
    )
    bench = bench_at(actor(), Place(worktype=worktype.number, field="name"))
    box = FormulaBox.posted(_BOX, bench, request.form) if request.form else FormulaBox.of(_BOX, bench, stored)
    typed_names = 0 if worktype.naming else overview.items_by_worktype(actor()).get(worktype) or 0
    errors: list[str] = []
    if not is_pressed(request.form) and form.validate_on_submit():
        is_made = form.names.data == _MADE
        changes: worktypes.WorktypeChanges = {"hidden_builtins": [*set(HIDEABLE).difference(form.shown.data or ())]}
        # A blank box leaves alone a formula that this role may not see.
        if not (is_made and box.is_blank and worktype.name_formula and not stored):
            changes["name_formula"] = box.keeping([stored]) if is_made else None
        if changes.get("name_formula") == "":
            errors = [box.problem]
        elif is_made and request.form.get("formula_was", stored) not in (stored, box.keeping([stored])):
            errors = ["The formula was changed after you opened the page. Save again to replace it with this one."]
        elif is_made and typed_names and not form.replace_names.data:
            form.replace_names.errors = ["Tick this to replace the names, or keep them typed by people."]
        else:
            try:
                change_worktype(actor(), worktype.number, **changes | {"replace_names": True})
                return done("The worktype is saved.", url_for(".edit", key=key))
            except Invalid as error:
                errors = [problem.message for problem in error.problems]
    context = {
        "form": form,
        "worktype": worktype,
        "box": box,
        "stored": stored,
        "typed_names": typed_names,
        "errors": errors,
    }
    return render_template("worktypes/records.html", **context), form.refusal_status if errors or form.errors else 200
