from dataclasses import replace

import pytest

from tests.mailbox import Mailbox


@pytest.fixture
def scheme():
    return "smtp"


@pytest.fixture
def mailbox(tmp_path, scheme):
    """Not yet started."""
    server = Mailbox(tmp_path, scheme)
    yield server
    server.stop()


@pytest.fixture
def settings(settings, mailbox):
    return replace(settings, smtp_url=mailbox.url, mail_from="Büro Nord <fieldkeep@example.com>")


@pytest.fixture(scope="session")
def apps():
    """The tests here differ only in the mail server's port, and can share one app."""

    class OneApp(dict):
        def __contains__(self, key):
            return bool(self)

        def __missing__(self, key):
            return next(iter(self.values()))

    return OneApp()
