"""`fieldkeep check`."""

import click

from webapp.commands.operator import operator
from webapp.services.hosting import backups, integrity


@click.command("check")
@click.option("--rebuild", is_flag=True, help="First make the value index and the counts match the items.")
def command(rebuild: bool) -> None:
    """Verify the database and the value index. The exit status is 1 if there is damage."""
    actor = operator()
    if rebuild:
        integrity.rebuild(actor)
        click.echo("Rebuilt the value index.")
    found = integrity.check(actor)
    for damage in found:
        click.echo(damage.message)
    if found:
        can_rebuild = not rebuild and all(damage.rebuildable for damage in found)
        advice = "Run “fieldkeep check --rebuild” to repair it." if can_rebuild else "Restore a backup to repair it."
        raise click.ClickException(f"There is damage. {advice}")
    click.echo("No damage found.")
    if backups.is_empty():
        click.echo(f"Warning: This install is empty. {backups.WHICH_INSTALL}", err=True)
