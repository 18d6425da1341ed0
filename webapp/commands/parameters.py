"""What the commands that read and write files share."""

import sys
from collections.abc import Iterable
from pathlib import Path
from zoneinfo import available_timezones

import click

from webapp.phrases import quoted, suggestion


def time_zone(context: click.Context, parameter: click.Parameter, name: str) -> str:
    if name and name != "UTC" and name not in (known := available_timezones()):
        advice = suggestion(name, sorted(known)) or " Give one like Europe/Berlin."
        raise click.BadParameter(f"There is no time zone {quoted(name)}.{advice}")
    return name


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    try:
        with path.open("wb") as file:
            file.writelines(chunks)
    except OSError as error:
        raise click.ClickException(f"{path} cannot be written: {error.strerror}.") from None


def write_output(path: Path | None, chunks: Iterable[bytes]) -> None:
    """No path, or `-`, means standard output."""
    if path and str(path) != "-":
        write_file(path, chunks)
    else:
        sys.stdout.buffer.writelines(chunks)
