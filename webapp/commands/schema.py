"""`fieldkeep schema`."""

import sys
from pathlib import Path
from typing import BinaryIO

import click

from webapp.commands.operator import operator
from webapp.commands.parameters import write_file
from webapp.phrases import listing, plural, quoted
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
    """Make the schema match a file, creating it if there is none.

    The file may also be a JSON Schema, or describe the fields of Genesys, OpenProject, Octane, Seismic or FieldAware.
    """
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
    incoming = schema_files.read_file(actor, text, schema_named(actor, name) if name else None)
    if (converted := incoming.converted) and converted.left_out:
        click.echo("\n  ".join([f"Not all of this {converted.source} form can be carried over:", *converted.left_out]))
    return incoming


def _show(actor: Actor, planned: Plan) -> None:
    """Print the plan, and exit with an error if it is refused."""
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
    name, changes = quoted(planned.definition.name), len(planned.changes)
    if planned.schema is None:
        one, other = (
            "Creates the {policy} schema {name}, with {n} field.",
            "Creates the {policy} schema {name}, with {n} fields.",
        )
        return plural(len(planned.definition.fields), one, other, policy=planned.policy, name=name)
    if planned.outcome is Outcome.UNCHANGED:
        return f"No changes: the fields of {name} already match the file."
    if planned.outcome is Outcome.REFUSED:
        one, other = "Refused for {name}, with {n} change.", "Refused for {name}, with {n} changes."
    elif planned.outcome is Outcome.NEW_VERSION:
        one = "Creates version {version} of {name}, with {n} change. Items keep their version."
        other = "Creates version {version} of {name}, with {n} changes. Items keep their version."
    elif planned.schema.state is State.DRAFT:
        one, other = "Amends the draft of {name}, with {n} change.", "Amends the draft of {name}, with {n} changes."
    else:
        one = "Amends version {version} of {name}, with {n} change."
        other = "Amends version {version} of {name}, with {n} changes."
    return plural(changes, one, other, name=name, version=planned.version)


def _before_and_after(change: Change) -> list[str]:
    """Return the old and the new value, unless the change's message already has them."""
    said = all(each in change.message or each in ("Yes", "No") for each in (change.before, change.after))
    if said or not (change.old and change.new):
        return []
    return [f"from {quoted(change.before, 200)} to {quoted(change.after, 200)}"]


def _effect(actor: Actor, planned: Plan, change: Change) -> list[str]:
    if planned.schema is None or not concerns_values(change):
        return []
    found = impact.misfits(actor, planned.schema, planned.definition, change)
    one, other = (
        "{n} item in the trash would lose a value for good.",
        "{n} items in the trash would lose a value for good.",
    )
    in_trash = [plural(found.trashed, one, other)] if found.trashed else []
    if not found.count:
        return in_trash or ["No item is affected."]
    examples = ", ".join(f"#{number}" for number in found.examples) + ("…" if found.count > impact.EXAMPLES else ".")
    if change.kind is not Kind.FIELD_REMOVED:
        one, other = "{n} item would not fit: {examples}", "{n} items would not fit: {examples}"
    elif planned.purges:
        one, other = (
            "{n} item would lose a value for good: {examples}",
            "{n} items would lose a value for good: {examples}",
        )
    else:
        one = "{n} item would lose a value on upgrading: {examples}"
        other = "{n} items would lose a value on upgrading: {examples}"
    return [plural(found.count, one, other, examples=examples), *in_trash]
