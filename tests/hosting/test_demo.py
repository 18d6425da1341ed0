import re

from tests.clients import Visitor
from webapp.services import events
from webapp.services.automations import queue
from webapp.services.hosting import demo
from webapp.services.hosting.install import open_install
from webapp.services.inbox import reminders, triggers
from webapp.store.database import sql


def test_the_demo_shows_versions_a_diff_conditions_a_board_and_a_chart(serve, cli):
    server = serve("--demo")
    visitor = Visitor(server)
    visitor.sign_in(*re.search(r"as (\S+) with the password (\S+)", server.output).groups())
    home = visitor.get("/")

    assert "“Site” is added as a required field" in visitor.get("/schemas/1/versions").text
    assert "Creates version 3" in visitor.get("/schemas/1/review").text
    assert "2 conditions" in visitor.get("/schemas/1").text
    assert "Waiting for parts" in visitor.click(home, "Workshop board").text
    assert "Routine service" in visitor.click(home, "Cost by kind").text
    assert "Invoiced by region" in visitor.click(home, "Service desk").text
    assert "Invoiced so far 518.50" in visitor.click(visitor.get("/worktypes/customer"), "Example Hotel").text
    assert "25.70" in visitor.click(home, "To pay").text
    assert cli("check").exit_code == 0


def test_an_install_that_is_in_use_gets_no_examples(api):
    assert demo.fill() is None
    assert api.get("schemas")["total"] == 0


def test_the_demo_starts_with_a_few_messages_and_no_failed_automation(settings):
    open_install(settings)
    demo.fill()
    queue.work()
    events.read_new(triggers.READER)
    reminders.remind()
    unread = dict(sql("SELECT user_id, count(*) FROM fk_notification GROUP BY user_id").fetchall())
    assert (2 <= unread[1] <= 6, max(unread.values()) <= 6) == (True, True)
    assert sql("SELECT DISTINCT failure FROM fk_automation_run").fetchall() == [("",)]
