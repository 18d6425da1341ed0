"""What a formula box asks the server while it is being filled in. Nothing is saved."""

from flask import Blueprint, get_template_attribute, request

from webapp.pages.current import actor
from webapp.pages.formula_box import FormulaBox
from webapp.pages.work.item_form import preview_form
from webapp.schema import formula_menus
from webapp.schema.registry import calculation_of
from webapp.schema.soundness import settle
from webapp.services.design.formula_trials import Place, bench_at, for_answers

blueprint = Blueprint("formulas", __name__, url_prefix="/formulas")
blueprint.record_once(lambda state: state.app.jinja_env.globals.update(formula_menus=formula_menus))
blueprint.add_app_template_test(lambda field: bool(calculation_of(field)), "calculated")


@blueprint.post("/result")
def result() -> str:
    """The mistake, or the results. The editor sends its preview's answers along."""
    box = _posted_box()
    bench, previewed = box.bench, None
    if box.formula and "previewed" in request.form and not settle(bench.whole)[1]:
        values = preview_form(bench.whole, request.form, bench.space, bench.vocabulary.known_names).trial.values
        previewed = for_answers(bench, box.formula, values)
    return get_template_attribute("formulas/box.html", "result")(box, previewed)


@blueprint.post("/box")
def redraw() -> str:
    return get_template_attribute("formulas/box.html", "inside")(_posted_box(), standalone=True)


def _posted_box() -> FormulaBox:
    asked = request.args
    place = Place(
        schema=asked.get("schema", type=int),
        worktype=asked.get("worktype", type=int),
        version=asked.get("version", type=int),
        table=asked.get("table", ""),
        field=asked.get("field", ""),
        type=asked.get("type", ""),
        at_save="at_save" in asked,
        related="related" in asked,
    )
    return FormulaBox.posted(asked.get("name", ""), bench_at(actor(), place), request.form)
