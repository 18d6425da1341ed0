"""Telling an automation's owner that it has failed."""

from webapp.phrases import quoted
from webapp.services.access.colleagues import user_ids
from webapp.services.automations.rule import Automation
from webapp.services.inbox.delivery import notify
from webapp.store.entities import Worktype


def page_of(automation: Automation, worktype: Worktype) -> str:
    return f"/worktypes/{worktype.key}/automations/{automation.number}"


def report_failure(automation: Automation, worktype: Worktype) -> None:
    """The reason can quote a value, so it stays in the log, which checks who is reading."""
    text = f"Your automation {quoted(automation.name)} failed. Its log gives the reason."
    owner = user_ids([automation.owner]).values()
    notify(owner, [text], sender="Fieldkeep", path=f"{page_of(automation, worktype)}?view=failed")
