"""`fieldkeep export`."""

import sys
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from webapp.commands.operator import operator
from webapp.commands.parameters import time_zone, write_output
from webapp.phrases import plural
from webapp.services.lists import exports
from webapp.services.lists.filter_tree import parse_filters
from webapp.services.lists.search import Search
from webapp.services.structure import worktypes


@click.command("export")
@click.option("--worktype", "name", required=True, metavar="NAME", help="The worktype's name or key.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(list(exports.MEDIA_TYPES)),
    help="By default what the output's name ends in, or else csv.",
)
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="By default standard output.")
@click.option("--filter", "filters", multiple=True, metavar="PATH:OP:VALUE", help="As in the API; can be repeated.")
@click.option("--where", default="", metavar="JSON", help="Filters in groups of any and all, as in the API.")
@click.option("--search", "words", default="", metavar="WORDS", help="Only items that have these words.")
@click.option(
    "--sort",
    "sorts",
    multiple=True,
    default=["number"],
    metavar="PATH",
    help="-PATH reverses; can be repeated. By default oldest first.",
)
@click.option("--time-zone", "zone", default="UTC", callback=time_zone, metavar="ZONE", help="To write times in.")
def command(
    name: str,
    file_format: str | None,
    output: Path | None,
    filters: list[str],
    where: str,
    words: str,
    sorts: list[str],
    zone: str,
) -> None:
    """Write a worktype's items as CSV, XLSX or JSON Lines."""
    actor = replace(operator(), zone=ZoneInfo(zone))
    suffix = output.suffix[1:].lower() if output else ""
    file_format = file_format or (suffix if suffix in exports.MEDIA_TYPES else "csv")
    if file_format == "xlsx" and not output and sys.stdout.buffer.isatty():
        raise click.UsageError("A workbook cannot be shown in a terminal. Give --output FILE.")
    search = Search(filters=parse_filters(filters, [where]), words=words, sort=sorts[0], then_sort=sorts[1:])
    export = exports.export(actor, worktypes.worktype_named(actor, name).number, search, file_format)
    if export.left_out:
        warning = plural(
            export.left_out,
            "{n} item is left out: a filter cannot compare its value, which is of an earlier type. Upgrade it first.",
            "{n} items are left out: a filter cannot compare their values, which are of an earlier type. "
            "Upgrade them first.",
        )
        click.echo(warning, err=True)
    write_output(output, export.chunks)
