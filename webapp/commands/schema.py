"""`fieldkeep schema`."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import click

from webapp.commands.operator import operator
from webapp.commands.parameters import write_output
from webapp.phrases import listing, plural, quoted
from webapp.schema import files
from webapp.schema.definition import Definition
from webapp.schema.policy import Outcome
from webapp.services.actor import Actor
from webapp.services.automations.rule import turned_on
from webapp.services.background import jobs
from webapp.services.changes import list_changes, one_step
from webapp.services.changes.rehearsals import Rehearsal
from webapp.services.design import dependent_effects, plan_wording, purging, schema_files, versions
from webapp.services.design.dependent_effects import Touched
from webapp.services.design.plans import Plan
from webapp.services.design.schema_files import Incoming
from webapp.services.structure.schemas import schema_named
from webapp.store.entities import Schema
from webapp.store.models.jobs import JobRow

_FILE = click.argument("file", type=click.File("rb"))
_TARGET = click.option("--schema", "name", metavar="NAME", help="Change this schema, whatever name the file gives.")

_UPGRADE = click.option("--upgrade", is_flag=True, help="Upgrade the items too, as an `upgrade` in the file does.")
_LISTS = click.option(
    "--change-lists", is_flag=True, help="Change shared option lists too, in every schema that uses them."
)


@click.group("schema")
def command() -> None:
    """Keep schemas in files."""


@command.command()
@click.argument("name")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="By default standard output.")
def export(name: str, output: Path | None) -> None:
    """Write a schema as a file."""
    actor = operator()
    content = schema_files.export_schema(actor, schema_named(actor, name).number).text.encode()
    write_output(output, [content])


@command.command()
@_FILE
@_TARGET
@_UPGRADE
@_LISTS
def plan(file: BinaryIO, name: str | None, upgrade: bool, change_lists: bool) -> None:
    """Show what applying a file would change, which items would not fit, and what else it touches."""
    actor = operator()
    _show_all(actor, _read(actor, file, name, upgrade, change_lists))


@command.command()
@_FILE
@_TARGET
@click.option("--note", default="", help="Shown with the revision.")
@click.option("--purge", is_flag=True, help="Confirm that removing a field of a live schema deletes its values.")
@_UPGRADE
@click.option(
    "--drop-broken", is_flag=True, help="Take what the change breaks out of saved views and other dependents."
)
@click.option("--automate", is_flag=True, help="Let the upgrade run automations and send notifications.")
@_LISTS
def apply(
    file: BinaryIO,
    name: str | None,
    note: str,
    purge: bool,
    upgrade: bool,
    drop_broken: bool,
    automate: bool,
    change_lists: bool,
) -> None:
    """Make the schema match a file, creating it if there is none.

    The file may also be a JSON Schema, or describe the fields of Genesys, OpenProject, Octane, Seismic or FieldAware.
    """
    actor = operator()
    incoming = _read(actor, file, name, upgrade, change_lists)
    planned, touched = _show_all(actor, incoming)
    sent = replace(incoming.sent, note=note, purge=purge, dropped=drop_broken or incoming.sent.dropped)
    sent = replace(sent, automate=automate or sent.automate)
    broken = [quoted(each.name) for each in touched if each.breaks and not each.is_private]
    if broken and sent.mapping is not None and not sent.dropped:
        raise click.ClickException(f"Nothing was changed. Mend {listing(broken)}, or add --drop-broken.")
    if planned.purges and not purge:
        fields = listing(quoted(field.title) for field in planned.purges)
        raise click.ClickException(f"Nothing was changed. To delete the values of {fields} for good, add --purge.")
    published = list_changes.apply_file(actor, incoming, sent)
    schema = published.schema
    for job in purging.pending(schema):
        jobs.run_pending(job)
    if planned.outcome is not Outcome.UNCHANGED:
        click.echo(f"Applied. {quoted(schema.name)} is at version {schema.latest.version}.")
    if published.job:
        _finish_upgrade(actor, published.job)


def _finish_upgrade(actor: Actor, job: JobRow) -> None:
    job = jobs.run_to_end(actor, job)
    if job.state != jobs.JobState.SUCCEEDED:
        raise click.ClickException(f"The upgrade, job {job.id}, did not finish. {job.error}")
    one, other = "Upgraded {n} item, and left {left:,}.", "Upgraded {n} items, and left {left:,}."
    click.echo(plural(job.result["moved"], one, other, left=job.result["left"]))
    if turned_on() and not job.parameters["automate"]:
        click.echo("No automation ran and nobody was notified. --automate asks for that.")
    click.echo(f"To undo it, open /jobs/{job.id}.")


def _read(actor: Actor, file: BinaryIO, name: str | None, upgrade: bool, change_lists: bool) -> Incoming:
    text = files.decode(file.read(files.MAX_BYTES + 1))
    incoming = schema_files.read_file(
        actor, text, schema_named(actor, name) if name else None, changes_lists=change_lists
    )
    if (converted := incoming.converted) and converted.left_out:
        click.echo("\n  ".join([f"Not all of this {converted.source} form can be carried over:", *converted.left_out]))
    return replace(incoming, document={"upgrade": {}} | incoming.document) if upgrade else incoming


def _show_all(actor: Actor, incoming: Incoming) -> tuple[Plan, list[Touched]]:
    planned = schema_files.plan_file(actor, incoming)
    _show(actor, planned, upgrades=incoming.sent.mapping is not None)
    if incoming.sent.mapping is not None and planned.schema and planned.outcome is Outcome.NEW_VERSION:
        _show_rehearsal(one_step.rehearse(actor, planned), planned.schema.latest.definition)
        _show_earlier_items(actor, planned.schema)
    _show_dependents(touched := dependent_effects.touched_by(actor, planned))
    _show_lists(actor, incoming)
    return planned, touched


def _show_earlier_items(actor: Actor, schema: Schema) -> None:
    if items := sum(each.items for each in versions.timeline(actor, schema) if each.number < schema.latest.version):
        one = "{n} item is on a version before {version}, and stays there."
        other = "{n} items are on versions before {version}, and stay there."
        click.echo(plural(items, one, other, version=schema.latest.version))


def _show_lists(actor: Actor, incoming: Incoming) -> None:
    for shared in (each for each in incoming.lists if not each.number):
        click.echo(f"Creates the shared option list {quoted(shared.name)}.")
    for review in list_changes.review_file(actor, incoming):
        click.echo(f"Changes the shared option list {quoted(review.new.name)}.")
        for planned in filter(None, (each.plan for each in review.reached)):
            _show(actor, planned, upgrades=False)
            _show_dependents(dependent_effects.touched_by(actor, planned))
        if review.refusals:
            raise click.ClickException(" ".join(["The file cannot be applied.", *(e.message for e in review.refusals)]))


def _show_rehearsal(rehearsal: Rehearsal, old: Definition) -> None:
    one, other = "Upgrading moves {n} item, and leaves {left:,}.", "Upgrading moves {n} items, and leaves {left:,}."
    click.echo(plural(rehearsal.moved, one, other, left=rehearsal.left))
    for sample in (each for each in rehearsal.samples if each.cells):
        cells = (f"{each.title}: {each.before or '(empty)'} → {each.after or '(empty)'}" for each in sample.cells)
        click.echo(f"  {f'#{sample.number}':<8}  {'; '.join(cells)}")
    for reason in rehearsal.reasons:
        examples = ", ".join(f"#{number}" for number in reason.items)
        click.echo(f"  {'left':<8}  {reason.count:,} ({examples}). {reason.title or 'The item'}: {reason.message}")
    titles = {field.key: field.title for field in old.listed.values()}
    for key, items in rehearsal.dropped.items():
        one, other = "{n} value of {title} moves to history.", "{n} values of {title} move to history."
        click.echo(f"  {'dropped':<8}  {plural(items, one, other, title=quoted(titles[key]))}")


def _show_dependents(touched: list[Touched]) -> None:
    if touched:
        click.echo("It also touches:")
    for each in (each for each in touched if not each.is_private):
        said = " ".join(effect.message for effect in each.said) or "It goes on working as it is."
        click.echo(f"  {'breaks' if each.breaks else 'follows':<8}  {each.kind.label} {quoted(each.name)}. {said}")
    for effect, items in Counter("breaks" if each.breaks else "follows" for each in touched if each.is_private).items():
        click.echo(f"  {effect:<8}  {items:,} of the private views and settings of other people.")


def _show(actor: Actor, planned: Plan, *, upgrades: bool) -> None:
    """Print the plan, and exit with an error if it is refused."""
    click.echo(plan_wording.headline(planned, upgrades))
    for at, change in enumerate(planned.changes):
        breaking = change.breaking and planned.schema is not None
        click.echo(f"  {'breaking' if breaking else 'safe':<8}  {change.message}")
        refused = [
            f"Refused: {each.details['reason']}" for each in planned.refusals if each.details.get("change") == at
        ]
        for line in (
            *plan_wording.before_and_after(change),
            *(refused or plan_wording.effect(actor, planned, change)),
            *plan_wording.senders_of(planned, change),
        ):
            click.echo(f"{'':12}{line}")
    if planned.refusals:
        others = [each.message for each in planned.refusals if "change" not in each.details]
        raise click.ClickException(" ".join(["The file cannot be applied.", *others]))
