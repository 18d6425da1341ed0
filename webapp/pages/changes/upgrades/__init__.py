"""Upgrading items: choose the versions and the mapping, see a dry run, then run it."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Conflict, Forbidden, Invalid, NotFound
from webapp.fields import Option
from webapp.pages.changes.upgrades.mapping_form import MappingForm
from webapp.pages.current import actor
from webapp.schema.diff import diff
from webapp.schema.mapping import Document, propose
from webapp.schema.shared_list import SharedList
from webapp.services.actor import Permission
from webapp.services.background import jobs
from webapp.services.changes import undo as undoing
from webapp.services.changes import upgrades
from webapp.services.changes.upgrades import Scope, Upgrade
from webapp.services.design import lost_options, working_copies
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.schemas import get_schema
from webapp.services.structure.worktypes import worktype_keyed
from webapp.services.work import items
from webapp.store.entities import Schema
from webapp.store.models.jobs import JobRow

blueprint = Blueprint("upgrades", __name__)


@blueprint.route("/schemas/<int:number>/upgrade", methods=["GET", "POST"])
def plan(number: int) -> ResponseReturnValue:
    """`like` names an earlier upgrade or dry run, whose items and mapping it starts from."""
    schema = get_schema(actor(), number)
    if reason := upgrades.why_not(schema):
        return render_template("upgrades/nothing.html", schema=schema, reason=reason), Conflict.status
    earlier, mapping = upgrades.as_planned(actor(), request.args["like"]) if "like" in request.args else (None, None)
    scope = earlier.scope if earlier else _scope()
    counts = upgrades.count_by_version(actor(), number, scope)
    before, after = _versions(schema, counts, earlier)
    if not counts.get(before) and not any(counts[each] for each in counts if each < schema.latest.version):
        return render_template("upgrades/nothing.html", schema=schema, narrowed=scope != Scope())
    upgrade = upgrades.plan_upgrade(actor(), number, before, after, scope)
    if mapping is None or earlier is None or (earlier.before, earlier.after) != (before, after):
        published = schema.mappings.get(after, {}) if after == before + 1 else {}
        mapping = propose(upgrade.old, upgrade.new) | published
    return _form_page(upgrade, mapping, counts)


@blueprint.post("/jobs/<id>/upgrade")
def run(id: str) -> ResponseReturnValue:
    return _follow(upgrades.carry_out(actor(), id, automate="automate" in request.form))


@blueprint.app_template_global()
def upgraded_schema(job: JobRow) -> Schema:
    return get_schema(actor(), job.parameters["schema"])


@blueprint.app_template_global()
def copy_to_restore(undo: JobRow) -> WorkingCopy | None:
    """After the undo of a publish, the working copy into which the earlier fields could go."""
    with suppress(Forbidden, NotFound):
        copy = working_copies.open_copy(actor(), undo.parameters["schema"], Permission.SCHEMA_EDIT)
        return copy if copy.schema.latest.version == undo.parameters["version"] and not copy.frozen else None
    return None


@blueprint.app_template_global()
def lost_list_options(schema: Schema, version: int) -> list[tuple[SharedList, list[Option]]]:
    return lost_options.lost_since(actor(), schema, schema.versions[version])


blueprint.add_app_template_global(lost_options.has_other_fields)
blueprint.add_app_template_global(undoing.count_dependents)


def _form_page(upgrade: Upgrade, mapping: Document, counts: dict[int, int]) -> ResponseReturnValue:
    form = MappingForm(upgrade, mapping, request.form)
    if (intent := request.form.get("intent")) in ("check", "run"):
        try:
            asked = {"dry_run": intent == "check", "automate": "automate" in request.form}
            return _follow(upgrades.start_upgrade(upgrade, form.read(), **asked))
        except Invalid as error:
            form.refuse(error.problems)
    context: dict[str, Any] = {"upgrade": upgrade, "form": form, "counts": counts}
    context["removed"] = [each.listed for each in diff(upgrade.old, upgrade.new) if each.old and not each.new]
    context["item"] = items.get_item(actor(), upgrade.scope.items[0]) if upgrade.scope.items else None
    return render_template("upgrades/plan.html", **context), 422 if form.errors else 200


def _scope() -> Scope:
    arguments = request.args
    worktype = worktype_keyed(actor(), arguments["worktype"]).id if arguments.get("worktype") else None
    chosen = [int(each) if each.isdecimal() and len(each) < 19 else each for each in arguments.getlist("item")]
    filters, where = tuple(arguments.getlist("filter")), tuple(arguments.getlist("where"))
    return Scope(worktype, filters, " ".join(arguments.getlist("q")), chosen or None, where)


def _versions(schema: Schema, counts: dict[int, int], earlier: Upgrade | None) -> tuple[int, int]:
    """By default from the oldest version that has any of the items to the latest."""
    latest = schema.latest.version
    oldest = next((version for version, items in counts.items() if items and version < latest), 0)
    before = request.args.get("from", earlier.before if earlier else oldest, type=int)
    after = request.args.get("to", earlier.after if earlier else latest, type=int)
    return before, after if after > before else latest


def _follow(job: JobRow) -> ResponseReturnValue:
    return redirect(url_for("jobs.show", id=jobs.run_if_quick(job).id), 303)
