"""The `fieldkeep` command."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import click

from webapp.discovery import modules_of, names_in
from webapp.errors import FieldkeepError
from webapp.store.outages import outage_behind

_PACKAGE = "webapp.commands"


class _ByName(Mapping[str, click.Command]):
    """Loads a command when it is asked for, so that an import does not wait for the web server's modules."""

    def __getitem__(self, name: str) -> click.Command:
        likely = (import_module(each) for each in names_in(_PACKAGE) if each.startswith(f"{_PACKAGE}.{name}"))
        for module in likely:
            if hasattr(module, "command") and module.command.name == name:
                return module.command
        return self._all()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def _all(self) -> dict[str, click.Command]:
        return {each.command.name: each.command for each in modules_of(_PACKAGE, having="command")}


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


@click.group(cls=_Commands, commands=_ByName())
@click.version_option(package_name="fieldkeep", prog_name="Fieldkeep")
def main() -> None:
    """Fieldkeep: change your fields without breaking old records."""
