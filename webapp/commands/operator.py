"""What a command starts with."""

from webapp.services.actor import OPERATOR, Actor
from webapp.services.hosting.install import open_install
from webapp.settings import Settings


def operator() -> Actor:
    """Open the install that the environment names, and act with every right."""
    open_install(Settings.from_environment())
    return OPERATOR
