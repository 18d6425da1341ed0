import re
from pathlib import Path

from webapp.services.outgoing.queueing import Topic
from webapp.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"


def test_the_table_of_settings_has_every_one_with_its_default():
    table = dict(
        re.findall(r"^\| `(FIELDKEEP_\w+)` \| (?:`(.*?)` )?\|", (DOCS / "hosting.md").read_text(), re.MULTILINE)
    )
    assert set(table) == {f"FIELDKEEP_{name.upper()}" for name in vars(Settings())}
    assert Settings.from_environment(table) == Settings()


def test_every_event_is_described():
    text = (DOCS / "webhooks.md").read_text()
    assert [event for event in Topic if f"`{event}`" not in text] == []
