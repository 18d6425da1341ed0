"""`fieldkeep token`."""

import click

from webapp.commands.operator import operator
from webapp.services.access import tokens, users


@click.group("token")
def command() -> None:
    """Manage API tokens."""


@command.command()
@click.argument("email")
@click.option("--name", default="", help="What the token is for.")
@click.option("--read-only", is_flag=True, help="The token can change nothing.")
def create(email: str, name: str, read_only: bool) -> None:
    """Print a new API token for a user."""
    actor = operator()
    click.echo(tokens.create_token(actor, users.find_user(actor, email), name, read_only=read_only))
