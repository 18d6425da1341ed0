"""`fieldkeep backup`."""

from pathlib import Path

import click

from webapp.commands.operator import operator
from webapp.services.hosting import backups


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(file: Path, force: bool) -> None:
    """Write everything, attachments included, to one file. The server can keep running."""
    contents = backups.back_up(operator(), file, force=force)
    click.echo(f"Backed up {contents} to {file}." if contents else f"Backed up an empty install to {file}.")
