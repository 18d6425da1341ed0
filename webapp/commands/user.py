"""`fieldkeep user`."""

import sys

import click

from webapp import settings
from webapp.commands.operator import operator
from webapp.fields import ADMIN
from webapp.services.access import passwords, sign_in_links, users
from webapp.services.actor import Actor

_password_stdin = click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")


@click.group("user")
def command() -> None:
    """Manage users."""


@command.command()
@click.argument("email")
@click.option("--role", help="admin, or a role in the first space. By default member, or admin for the first user.")
@click.option("--name", default="", help="The name that others see.")
@_password_stdin
def add(email: str, role: str | None, name: str, password_stdin: bool) -> None:
    """Add a user. With no password to read, print a link on which they choose one."""
    actor = operator()
    role = role or ("member" if users.has_users() else ADMIN)
    has_passwords = settings.current().passwords
    secret = _read_password(password_stdin) if password_stdin or (has_passwords and sys.stdin.isatty()) else None
    user = users.add_user(actor, email, role, secret, name)
    click.echo(f"Added {user.email} as {users.role_title(role).lower()}.")
    if secret is None and has_passwords:
        click.echo(f"They can choose a password at {_link(actor, user.number)}")


@command.command()
@click.argument("email")
@click.option("--link", is_flag=True, help="Print a link on which they choose it themselves.")
@_password_stdin
def password(email: str, link: bool, password_stdin: bool) -> None:
    """Set a user's password, and end their sign-ins."""
    actor = operator()
    user = users.find_user(actor, email)
    if link:
        click.echo(_link(actor, user.number))
        return
    passwords.set_password(actor, user.number, _read_password(password_stdin))
    click.echo(f"Changed the password of {user.email}.")


@command.command("sign-in")
@click.argument("email")
def sign_in(email: str) -> None:
    """Print a link that signs a user in once, with neither a password nor single sign-on."""
    actor = operator()
    click.echo(f"{_site()}/sign-in/link/{sign_in_links.make_link(actor, users.find_user(actor, email).number)}")


def _read_password(from_stdin: bool) -> str:
    if from_stdin or not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return click.prompt("Password", hide_input=True, confirmation_prompt=True)


def _link(actor: Actor, number: int) -> str:
    return f"{_site()}/reset-password/{passwords.start_reset(actor, number)}"


def _site() -> str:
    return settings.current().public_url.rstrip("/") or "http://127.0.0.1:8000"
