"""The `fieldkeep` command."""

from typing import Any

import click

from webapp.discovery import modules_of
from webapp.errors import FieldkeepError
from webapp.store.outages import outage_behind


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FieldkeepError as error:
            details = [f"{each.path}: {each.message}" if each.path else each.message for each in error.problems]
            lines = details if len(details) == 1 else [error.message, *details]
            raise click.ClickException("\n  ".join(lines)) from None
        except Exception as raised:
            if outage := outage_behind(raised):
                raise click.ClickException(f"{outage.message}\n  {outage.__cause__}") from None
            if isinstance(raised, OSError) and raised.filename:
                raise click.ClickException(f"{raised.filename}: {raised.strerror}.") from None
            raise


@click.group(cls=_Commands, commands=[each.command for each in modules_of("webapp.commands", having="command")])
@click.version_option(package_name="fieldkeep", prog_name="Fieldkeep")
def main() -> None:
    """Fieldkeep: change your fields without breaking old records."""
