"""`fieldkeep restore`."""

from pathlib import Path

import click

from webapp.services.hosting import backups
from webapp.settings import Settings


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the data that is already there.")
def command(file: Path, force: bool) -> None:
    """Bring back everything in a backup, into SQLite or PostgreSQL."""
    restored = backups.restore(Settings.from_environment(), file, force=force)
    summary = f"Restored {restored.contents}." if restored.contents else "Restored an empty install."
    click.echo(f"{summary} Restart any server that is running.")
    if restored.replaced:
        click.echo(f"The data that was there before is kept in {restored.replaced}.")
