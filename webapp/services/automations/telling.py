"""The notifications that automations send."""

import logging
from collections.abc import Sequence

from webapp.errors import Invalid
from webapp.services.actor import Actor
from webapp.services.automations.rule import Automation
from webapp.store.entities import Worktype
from webapp.store.records import Record


def send_message(sender: Actor, worktype: Worktype, record: Record | None, people: Sequence[str], text: str) -> None:
    raise Invalid("This install cannot send notifications.")


def report_failure(automation: Automation, worktype: Worktype, failure: str) -> None:
    logging.getLogger(__name__).warning("Automation %s failed. %s", automation.id, failure)
