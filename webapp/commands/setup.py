"""`fieldkeep setup`."""

from pathlib import Path
from typing import BinaryIO

import click

from webapp.commands.operator import operator
from webapp.commands.parameters import write_output
from webapp.phrases import listing, plural, quoted
from webapp.schema.files import MAX_BYTES
from webapp.services.access import users
from webapp.services.actor import Actor, load_actor
from webapp.services.background import jobs
from webapp.services.design import purging
from webapp.services.lookup import space_or_first, spaces_of
from webapp.services.setups import applying, exporting, reading
from webapp.services.setups.portable import schemas_of
from webapp.services.setups.steps import SetupPlan
from webapp.services.setups.structure import called
from webapp.store.entities import Space

_FILE = click.argument("file", type=click.File("rb"))
_SPACE = click.option("--space", metavar="NAME", help="By default the first.")
_OWNER = click.option(
    "--owner", metavar="EMAIL", help="Owns the views, automations and dashboards. By default the first administrator."
)


@click.group("setup")
def command() -> None:
    """Keep a space's whole set-up in a file."""


@command.command()
@_SPACE
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="By default standard output.")
def export(space: str | None, output: Path | None) -> None:
    """Write a space's set-up, without its items, as a file."""
    actor = operator()
    file = exporting.export_setup(actor, _space(actor, space).number)
    write_output(output, [file.text.encode()])
    for sentence in file.warnings:
        click.echo(sentence, err=True)


@command.command()
@_FILE
@_SPACE
@_OWNER
def plan(file: BinaryIO, space: str | None, owner: str | None) -> None:
    """Show what applying a file would add and change."""
    actor = operator()
    _show(applying.plan_setup(actor, _read(file), _space(actor, space).number, _person(actor, owner)))


@command.command()
@_FILE
@_SPACE
@_OWNER
@click.option("--purge", is_flag=True, help="Confirm what the plan says is deleted for good.")
@click.option("--change-lists", is_flag=True, help="Confirm that a shared list changes schemas outside the file.")
def apply(file: BinaryIO, space: str | None, owner: str | None, purge: bool, change_lists: bool) -> None:
    """Give a space all that a file describes, or change nothing."""
    actor = operator()
    setup, home, person = _read(file), _space(actor, space), _person(actor, owner)
    _show(planned := applying.plan_setup(actor, setup, home.number, person))
    if planned.losses and not purge:
        raise click.ClickException("Nothing was changed. To confirm what is deleted for good, add --purge.")
    if planned.outside and not change_lists:
        names = listing(map(quoted, planned.outside))
        raise click.ClickException(f"Nothing was changed. To change {names} too, add --change-lists.")
    if planned.steps:
        consent = applying.Consent(purge, change_lists, planned.fingerprint)
        applying.apply_setup(actor, setup, consent, home.number, person)
        for job in (job for schema in schemas_of(_space(actor, space)) for job in purging.pending(schema)):
            jobs.run_pending(job)
        click.echo(f"Applied to {quoted(home.name)}.")


def _read(file: BinaryIO) -> reading.Document:
    return reading.read_setup(reading.decode(file.read(MAX_BYTES + 1)))


def _space(actor: Actor, name: str | None) -> Space:
    return called(spaces_of(actor), name, "There is no space {name}.") if name else space_or_first(actor, None)


def _person(actor: Actor, email: str | None) -> Actor | None:
    return load_actor(users.find_user(actor, email).number) if email else None


def _show(planned: SetupPlan) -> None:
    count = plural(len(planned.steps), "The plan has {n} step.", "The plan has {n} steps.")
    click.echo(count if planned.steps else "No changes: the space already matches the file.")
    for step in planned.steps:
        parent = f" of {quoted(step.parent)}" if step.parent else ""
        click.echo(f"  {'add' if step.is_new else 'change':<8}  {step.kind} {quoted(step.name)}{parent}")
        for detail in step.details:
            click.echo(f"    {'breaking' if detail.is_breaking else '':<8}  {detail.text}")
    for sentence in (*planned.losses, *planned.left_out):
        click.echo(sentence)
