import os
import re
import subprocess
from decimal import Decimal
from pathlib import Path

from webapp import exactjson
from webapp.api.v1.routing import OPERATIONS


def test_the_reference_page_lists_every_operation_and_its_links_lead_somewhere(visit_as):
    page = visit_as("viewer").get("/api-reference")

    assert [each.summary for each in OPERATIONS if each.summary not in page.text] == []
    assert all(page.html.find(id=link["href"][1:]) for link in page.html.select("a[href^='#object-']"))


def test_the_example_in_the_docs_runs(api, live_url):
    example = re.search("```sh\n(.*?)```", (Path(__file__).parents[2] / "docs" / "api.md").read_text(), re.S)[1]
    environment = os.environ | {"URL": live_url, "TOKEN": api.token, "no_proxy": "127.0.0.1"}

    printed = subprocess.run(["bash", "-ec", example], env=environment, capture_output=True, check=True).stdout

    assert exactjson.loads(printed)["data"][0]["values"] == {"cost": Decimal("183.05")}
