"""`fieldkeep import`."""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from dataclasses import field as attribute
from itertools import islice
from pathlib import Path
from typing import Any, get_args

import click

from webapp import exactjson
from webapp.commands.operator import operator
from webapp.commands.parameters import time_zone, write_file
from webapp.errors import Conflict, FieldkeepError, NotFound
from webapp.phrases import listing, plural, quoted
from webapp.services.actor import Actor
from webapp.services.automations.rule import turned_on
from webapp.services.background import jobs
from webapp.services.imports import drafts, exported, interrupted, naming, planning, running
from webapp.services.imports.drafts import Counts, Draft, Options
from webapp.services.imports.findings import Findings
from webapp.services.structure import worktypes
from webapp.store.models.jobs import JobRow
from webapp.tables.dates import DateOrder
from webapp.tables.mapping import Choices
from webapp.tables.notes import Note
from webapp.tables.notes import quoted as cell_quoted
from webapp.tables.numbers import DecimalMark
from webapp.tables.table import Reading

MOST_ERRORS = 1000
_MOST_ERRORS_AS_TEXT = 50

_ADVICE = {
    "add-options": "--add-options adds what is missing.",
    "anew": "--anew imports every row again.",
    "builtins": "--builtins imports them so.",
    "create-related": "--create-related creates it.",
    "date-order": "Settle it with --date-order day-first or month-first.",
    "decimal": "Settle it with --decimal point or comma.",
    "encoding": "--encoding names another.",
    "header-row": "--header-row names another.",
    "keep-rows": "--keep-rows imports such rows.",
    "keep-totals": "--keep-totals imports it.",
    "map": "See --map.",
    "match-on": "See --match-on.",
    "overwrite": "--overwrite imports such rows too.",
    "person": "--person NAME=EMAIL matches someone to an account.",
    "sheet": "--sheet names another.",
    "status": "--status NAME=CATEGORY says which.",
    "time-zone": "--time-zone names another.",
    "type": "--type COLUMN=TYPE chooses otherwise.",
}


@dataclass
class _Outcome:
    worktype: str | None = None
    counts: Counts = attribute(default_factory=Counts)
    errors: list[Note] = attribute(default_factory=list)
    warnings: list[Note] = attribute(default_factory=list)
    columns: list[str] = attribute(default_factory=list)
    findings: Findings = attribute(default_factory=Findings)
    related_created: int = 0
    failure: str = ""


def _pairs(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in each for each in given):
        raise click.BadParameter(f"Write it as {parameter.metavar}.")
    return {each.rpartition("=")[0]: each.rpartition("=")[2].strip() for each in given}


def _separator(context: click.Context, parameter: click.Parameter, given: str | None) -> str | None:
    given = "\t" if given in ("tab", r"\t") else given
    if given is not None and (len(given) != 1 or given in '" \r\n'):
        raise click.BadParameter("Give one character, such as ; or the word tab.")
    return given


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option("--worktype", "name", required=True, metavar="NAME", help="If there is none, it is made from the file.")
@click.option("--dry-run", is_flag=True, help="Report what would happen, and write nothing.")
@click.option("--skip-invalid", is_flag=True, help="Import the good rows even if there are bad ones.")
@click.option(
    "--automate", is_flag=True, help="Run automations and send notifications, as an import otherwise does not."
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--rejected", type=click.Path(dir_okay=False, path_type=Path), help="Save the bad rows here, as CSV.")
@click.option(
    "--map", "targets", multiple=True, callback=_pairs, metavar="COLUMN=FIELD", help="No FIELD leaves it out."
)
@click.option("--type", "types", multiple=True, callback=_pairs, metavar="COLUMN=TYPE", help="For a new worktype.")
@click.option("--builtins", is_flag=True, help="Recognise the status, assignee, dates, description and key.")
@click.option(
    "--status", "categories", multiple=True, callback=_pairs, metavar="NAME=CATEGORY", help="For a new status."
)
@click.option("--person", "people", multiple=True, callback=_pairs, metavar="NAME=EMAIL", help="An assignee's account.")
@click.option("--overwrite", is_flag=True, help="Update even the items that have changed since the file was exported.")
@click.option(
    "--override-rules", default="", metavar="REASON", help="Set the status rules aside. History keeps the reason."
)
@click.option("--match-on", default="", metavar="FIELD", help="What finds a row's item: id, a unique field, or none.")
@click.option("--add-options", is_flag=True, help="Add the options that choices lack.")
@click.option("--create-related", is_flag=True, help="Create the related items that no name matches.")
@click.option("--date-order", type=click.Choice(get_args(DateOrder)), help="Where the dates do not tell.")
@click.option("--decimal", type=click.Choice(get_args(DecimalMark)), help="Where the numbers do not tell.")
@click.option("--time-zone", "zone", default="", callback=time_zone, metavar="ZONE", help="For times that have none.")
@click.option("--space", metavar="NAME", help="For a new worktype. By default the first.")
@click.option("--sheet", metavar="NAME", help="By default the first that holds a table.")
@click.option("--encoding", metavar="NAME", help="Such as utf-8 or cp1250.")
@click.option("--separator", callback=_separator, metavar="CHARACTER", help="Such as ; or tab.")
@click.option("--header-row", type=click.IntRange(1, 1_000_000), metavar="N", help="The row of column names.")
@click.option("--keep-totals", is_flag=True, help="Import a last row of totals as an item.")
@click.option("--keep-rows", is_flag=True, help="Import rows that look like headings, subtotals or numbered blanks.")
@click.option("--anew", is_flag=True, help="Import every row, even if an import of this file was interrupted.")
def command(file: str, as_json: bool, dry_run: bool, **given: Any) -> None:
    """Import a CSV, TSV, XLSX, XLS, ODS, JSON or JSON Lines file into a worktype."""
    actor, outcome = operator(), _Outcome()
    try:
        with _seldom_collecting(), _uploaded(actor, file, given) as draft:
            _import(actor, draft, given, outcome, dry_run=dry_run)
    except FieldkeepError as error:
        outcome.failure = "Nothing was imported."
        outcome.errors = [Note(each.code, each.message) for each in error.problems] or [Note("refused", error.message)]
    if as_json:
        _print_json(outcome)
    else:
        _print_text(outcome, dry_run=dry_run)
    if outcome.failure:
        raise click.ClickException(outcome.failure)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A batch of rows is a great many objects with no cycles, which the collector would search again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def _uploaded(actor: Actor, path: str, given: dict[str, Any]) -> Iterator[Draft]:
    options = Options(
        name=given["name"],
        space=naming.space_number(actor, given["space"]),
        reading=Reading(
            *(given[each] for each in ("sheet", "encoding", "separator", "header_row", "keep_totals", "keep_rows"))
        ),
        zone=given["zone"],
        choices=Choices(decimal=given["decimal"], dates=given["date_order"], builtins=given["builtins"]),
        add_options=given["add_options"],
        create_related=given["create_related"],
        skip_invalid=given["skip_invalid"],
        overwrite=given["overwrite"],
        override_rules=given["override_rules"],
    )
    with suppress(NotFound):
        options = replace(options, worktype=worktypes.worktype_named(actor, given["name"]).number)
    with click.open_file(path, "rb") as file:
        draft = drafts.upload(actor, "standard input" if path == "-" else Path(path).name, file, options)
    try:
        yield draft
    finally:
        if not drafts.get_draft(actor, draft.id).is_started:
            drafts.discard(draft)


def _import(actor: Actor, draft: Draft, given: dict[str, Any], outcome: _Outcome, *, dry_run: bool) -> None:
    with drafts.opened(draft) as table:
        draft = running.read(actor, draft, table, _Progress("Reading").step)
        earlier = interrupted.find(actor, draft)
        if earlier and not given["anew"]:
            _resume(actor, earlier, given, outcome, dry_run=dry_run)
            return
        options = naming.by_names(actor, draft, given["targets"], given["types"], given["match_on"])
        draft = drafts.choose(actor, draft.id, options)
        options = naming.with_meanings(planning.plan(actor, draft), given["categories"], given["people"])
        draft = drafts.choose(actor, draft.id, options)
        plan = planning.plan(actor, draft)
        outcome.worktype, outcome.warnings = plan.worktype.id if plan.worktype else None, plan.warnings
        outcome.columns = [] if plan.worktype else _new_fields(plan)
        if plan.worktype is None and (origin := exported.origin_of(actor, plan.survey)):
            message = f"This file was exported from {quoted(origin.name)}. To update its items, name that worktype."
            outcome.warnings.append(Note("own_export", message))
        if plan.errors:
            outcome.errors, outcome.failure = plan.errors, "Nothing was imported."
            return
        outcome.counts = running.check(actor, draft, table, _Progress("Checking").step)
    findings = drafts.get_draft(actor, draft.id).findings
    outcome.warnings += findings.notes(overwrite=options.overwrite)
    if dry_run:
        outcome.findings, outcome.related_created = findings, findings.related_created
    if outcome.counts.rejected and not options.skip_invalid:
        outcome.counts, outcome.related_created = Counts(rejected=outcome.counts.rejected), 0
        outcome.failure = plural(
            outcome.counts.rejected,
            "Nothing was imported, because {n} row cannot be. --skip-invalid imports the others.",
            "Nothing was imported, because {n} rows cannot be. --skip-invalid imports the others.",
        )
    elif not dry_run:
        if earlier:
            interrupted.abandon(actor, earlier)
        drafts.change(actor, draft, flags=_flags(given), is_awaited=True)
        job = running.start(
            actor, draft.id, skip_invalid=options.skip_invalid, just_checked=True, automate=given["automate"]
        )
        _finish(actor, draft, job, outcome)
        if not given["automate"] and plan.worktype and plan.worktype.number in turned_on():
            message = "No automation ran and nobody was notified. --automate asks for that."
            outcome.warnings = [*outcome.warnings, Note("not_automated", message)]
    _report_rejects(draft, given, outcome)


def _new_fields(plan: planning.ImportPlan) -> list[str]:
    return [f"{field.title}: {field.type.label}{', unique' * field.unique}" for field in plan.new_fields]


def _resume(actor: Actor, earlier: Draft, given: dict[str, Any], outcome: _Outcome, *, dry_run: bool) -> None:
    said = interrupted.description(earlier)
    if earlier.flags not in (None, _flags(given)):
        advice = "It had other options. Repeat them to go on with it, or undo it under Background tasks, or add --anew."
        raise Conflict.about("", "interrupted", f"{said} {advice}")
    outcome.warnings = [Note("resumed", f"{said} No row is imported twice.", option="anew")]
    if not dry_run:
        _finish(actor, earlier, interrupted.resume(actor, earlier, skip_invalid=given["skip_invalid"]), outcome)
        _report_rejects(earlier, given, outcome)
    else:
        outcome.counts = earlier.counts or Counts()


def _flags(given: dict[str, Any]) -> str:
    """The options that decide what is imported, in a form that can be compared with a later run's."""
    incidental = ("name", "rejected", "skip_invalid", "anew")
    return exactjson.dumps({name: given[name] for name in sorted(given) if given[name] and name not in incidental})


def _finish(actor: Actor, draft: Draft, job: JobRow, outcome: _Outcome) -> None:
    job = _follow(actor, job)
    drafts.change(actor, draft, is_awaited=False)
    outcome.worktype, outcome.counts = job.result.get("worktype", outcome.worktype), running.counts_of(job)
    outcome.related_created = job.result.get("related_created", 0)
    if job.state != jobs.JobState.SUCCEEDED:
        reason = job.error or "The import was cancelled."
        advice = "The rows imported so far stay. Run the command again to go on, or undo them under Background tasks."
        outcome.failure = f"{reason} {advice}"


def _report_rejects(draft: Draft, given: dict[str, Any], outcome: _Outcome) -> None:
    outcome.errors = list(islice((note for each in drafts.rejects(draft) for note in each.problems), MOST_ERRORS))
    if given["rejected"]:
        write_file(given["rejected"], running.rejected_csv(draft))


def _follow(actor: Actor, job: JobRow) -> JobRow:
    progress = _Progress("Importing")
    try:
        return jobs.run_to_end(actor, job, lambda job: progress.show(job.done, job.total))
    except KeyboardInterrupt:
        return jobs.cancel_job(actor, job.id)


class _Progress:
    """On standard error: one line that a terminal keeps rewriting, or a line every few seconds in a log."""

    def __init__(self, stage: str) -> None:
        self.stage, self.is_terminal = stage, sys.stderr.isatty()
        self.pause = 0.2 if self.is_terminal else 3
        self.next_at = time.monotonic() + self.pause
        self.is_shown = False

    def show(self, done: int, total: int) -> None:
        if time.monotonic() < self.next_at and not (self.is_shown and done == total):
            return
        self.next_at, self.is_shown = time.monotonic() + self.pause, done != total
        if total:
            line = plural(
                total, "{stage}: {done:,} of {n} row", "{stage}: {done:,} of {n} rows", stage=self.stage, done=done
            )
        else:
            line = plural(done, "{stage}: {n} row", "{stage}: {n} rows", stage=self.stage)
        click.echo("\r" * self.is_terminal + line, err=True, nl=not self.is_terminal or done == total)

    def step(self, done: int, total: int) -> Any:
        self.show(done, total)
        return running.plain_step(done, total)


def _advised(note: Note) -> str:
    return f"{note.message} {_ADVICE[note.option]}" if note.option else note.message


def _print_json(outcome: _Outcome) -> None:
    def document(note: Note) -> dict[str, Any]:
        return {
            "row": note.row,
            "column": note.column,
            "field": note.field,
            "code": note.code,
            "message": _advised(note),
        }

    notes = {"errors": list(map(document, outcome.errors)), "warnings": list(map(document, outcome.warnings))}
    changes = {"changes": list(map(asdict, outcome.findings.changes))} if outcome.findings.changes else {}
    related = {"related_created": outcome.related_created} if outcome.related_created else {}
    result = {"worktype": outcome.worktype, **asdict(outcome.counts), **related, **notes, **changes}
    click.echo(exactjson.dumps(result, indent=2).encode())


def _print_text(outcome: _Outcome, *, dry_run: bool) -> None:
    for note in outcome.warnings:
        click.echo(f"Warning: {_advised(note)}", err=True)
    for note in outcome.errors[:_MOST_ERRORS_AS_TEXT]:
        place = f"Row {note.row}, {quoted(note.column)}: " if note.column else f"Row {note.row}: "
        click.echo(place + _advised(note) if outcome.counts.rejected else _advised(note), err=True)
    if len(outcome.errors) > _MOST_ERRORS_AS_TEXT:
        click.echo("There are more. --rejected FILE saves every bad row with its reasons.", err=True)
    if outcome.failure and outcome.counts.total == outcome.counts.rejected:
        return
    if outcome.columns:
        heading = plural(len(outcome.columns), "A new worktype with {n} field:", "A new worktype with {n} fields:")
        click.echo("\n  ".join([heading, *outcome.columns]))
    for change in outcome.findings.changes:
        old, new = (cell_quoted(text, 200) if text else "empty" for text in (change.old, change.new))
        click.echo(f"Row {change.row}, #{change.item}, {quoted(change.field)}: {old} → {new}")
    if unlisted := outcome.findings.changed_cells - len(outcome.findings.changes):
        click.echo(plural(unlisted, "{n} more value will change.", "{n} more values will change."))
    if created := outcome.related_created:
        would = ("{n} related item would be created: {names}.", "{n} related items would be created, such as {names}.")
        were = ("{n} related item was created.", "{n} related items were created.")
        names = listing(map(quoted, outcome.findings.related[:3]))
        click.echo(plural(created, *(would if dry_run else were), names=names))
    summary = ", ".join(f"{number:,} {what}" for what, number in asdict(outcome.counts).items())
    click.echo(f"Dry run, nothing written: {summary}." if dry_run else f"{summary}.")
