"""`fieldkeep schema`."""

import sys
from pathlib import Path
from typing import BinaryIO

import click

from webapp.commands.operator import operator
from webapp.commands.parameters import write_file
from webapp.phrases import count, listing, quoted
from webapp.schema import files
from webapp.schema.definition import State
from webapp.schema.diff import Change, Kind
from webapp.schema.misfit import concerns_values
from webapp.schema.policy import Outcome
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.design import impact, purging, schema_files
from webapp.services.design.plans import Plan
from webapp.services.design.schema_files import Incoming
from webapp.services.structure.schemas import schema_named

_FILE = click.argument("file", type=click.File("rb"))
_TARGET = click.option("--schema", "name", metavar="NAME", help="Change this schema, whatever name the file gives.")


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
    if output and str(output) != "-":
        write_file(output, [content])
    else:
        sys.stdout.buffer.write(content)


@command.command()
@_FILE
@_TARGET
def plan(file: BinaryIO, name: str | None) -> None:
    """Show what applying a file would change, and which items would not fit."""
    actor = operator()
    _show(actor, schema_files.plan_file(actor, _read(actor, file, name)))


@command.command()
@_FILE
@_TARGET
@click.option("--note", default="", help="Shown with the revision.")
@click.option("--purge", is_flag=True, help="Confirm that removing a field of a live schema deletes its values.")
def apply(file: BinaryIO, name: str | None, note: str, purge: bool) -> None:
    """Make the schema match a file, creating it if there is none."""
    actor = operator()
    incoming = _read(actor, file, name)
    planned = schema_files.plan_file(actor, incoming)
    _show(actor, planned)
    if planned.purges and not purge:
        fields = listing(quoted(field.title) for field in planned.purges)
        raise click.ClickException(f"Nothing was changed. To delete the values of {fields} for good, add --purge.")
    schema = schema_files.apply_file(actor, incoming, note=note, purge=purge)
    for job in purging.pending(schema):
        jobs.run_pending(job)
    if planned.outcome is not Outcome.UNCHANGED:
        click.echo(f"Applied. {quoted(schema.name)} is at version {schema.latest.version}.")


def _read(actor: Actor, file: BinaryIO, name: str | None) -> Incoming:
    text = files.decode(file.read(files.MAX_BYTES + 1))
    return schema_files.read_file(actor, text, schema_named(actor, name) if name else None)


def _show(actor: Actor, planned: Plan) -> None:
    """Fails where the plan is refused."""
    click.echo(_headline(planned))
    for at, change in enumerate(planned.changes):
        breaking = change.breaking and planned.schema is not None
        click.echo(f"  {'breaking' if breaking else 'safe':<8}  {change.message}")
        refused = [
            f"Refused: {each.details['reason']}" for each in planned.refusals if each.details.get("change") == at
        ]
        for line in (*_before_and_after(change), *(refused or _effect(actor, planned, change))):
            click.echo(f"{'':12}{line}")
    if planned.refusals:
        others = [each.message for each in planned.refusals if "change" not in each.details]
        raise click.ClickException(" ".join(["The file cannot be applied.", *others]))


def _headline(planned: Plan) -> str:
    name, changes = quoted(planned.definition.name), count(len(planned.changes), "change")
    if planned.schema is None:
        return f"Creates the {planned.policy} schema {name}, with {count(len(planned.definition.fields), 'field')}."
    amended = "the draft" if planned.schema.state is State.DRAFT else f"version {planned.version}"
    return {
        Outcome.UNCHANGED: f"No changes: the fields of {name} already match the file.",
        Outcome.AMEND: f"Amends {amended} of {name}, with {changes}.",
        Outcome.NEW_VERSION: f"Creates version {planned.version} of {name}, with {changes}. Items keep their version.",
        Outcome.REFUSED: f"Refused for {name}, with {changes}.",
    }[planned.outcome]


def _before_and_after(change: Change) -> list[str]:
    """Where the message does not already say it."""
    said = all(each in change.message or each in ("Yes", "No") for each in (change.before, change.after))
    if said or not (change.old and change.new):
        return []
    return [f"from {quoted(change.before, 200)} to {quoted(change.after, 200)}"]


def _effect(actor: Actor, planned: Plan, change: Change) -> list[str]:
    if planned.schema is None or not concerns_values(change):
        return []
    found = impact.misfits(actor, planned.schema, planned.definition, change)
    if not found.count:
        return ["No item is affected."]
    examples = ", ".join(f"#{number}" for number in found.examples) + ("…" if found.count > impact.EXAMPLES else ".")
    fate = "would not fit"
    if change.kind is Kind.FIELD_REMOVED:
        fate = "would lose a value for good" if planned.purges else "would lose a value on upgrading"
    return [f"{count(found.count, 'item')} {fate}: {examples}"]
