"""The `fieldkeep` command."""

from typing import Any

import click

from webapp.discovery import modules_of
from webapp.errors import FieldkeepError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FieldkeepError as error:
            details = [f"{each.path}: {each.message}" if each.path else each.message for each in error.problems]
            lines = details if len(details) == 1 else [error.message, *details]
            raise click.ClickException("\n  ".join(lines)) from None


@click.group(cls=_Commands, commands=[each.command for each in modules_of("webapp.commands", having="command")])
def main() -> None:
    """Fieldkeep: change your fields without breaking old records."""
