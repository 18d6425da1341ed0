"""Pages, each beside the API call that gives the same data."""

import html
import re
from urllib.parse import urlencode

from benchmarks import workload
from benchmarks.fieldkeep import EMAIL, PASSWORD, Fieldkeep, schema
from benchmarks.questions import USUAL
from benchmarks.serving import Call, Client


def signed_in(system: Fieldkeep) -> Client:
    browser = Client(system.server.port)
    form = _hidden_inputs(browser.send(Call("/sign-in")))
    browser.send(Call.form("/sign-in", form | {"email": EMAIL, "password": PASSWORD}))
    return browser


def pairs(system: Fieldkeep, browser: Client) -> dict[str, tuple[Call, Call]]:
    """A page and an API call, by title."""
    key, row = system.worktype["key"], next(workload.rows(1))
    item = system.address_of("Item 7")
    new = f"/worktypes/{key}/new"
    typed = {f"values.{name}": str(row[name]) for name in workload.FIELDS} | {"name": "Checked", "intent": "check"}
    check = Call.form(new, _hidden_inputs(browser.send(Call(new))) | typed, {"HX-Request": "true"})
    return {
        "The list": (Call(f"/worktypes/{key}"), system.listing(USUAL[0])),
        "The form of an item": (Call(f"/items/{system.client.ask(Call(item))['number']}/edit"), Call(item)),
        "A field's check (beside creating an item)": (check, system.creating(row)),
        "A diff": _diff(system, browser),
    }


def grouped(system: Fieldkeep) -> list[Call]:
    """Returns a grouped list with the totals of one number and of all four, the same list plain, and its chart."""
    address = f"/worktypes/{system.worktype['key']}"
    by = next(name for name, kind in workload.FIELDS.items() if kind == "enum")
    numbers = [f"values.{name}" for name, kind in workload.FIELDS.items() if kind == "integer"]
    one, every = (urlencode({"column": ["status", *shown]}, doseq=True) for shown in (numbers[:1], numbers))
    return [
        Call(f"{address}?{one}&group=values.{by}"),
        Call(f"{address}?{every}&group=values.{by}"),
        Call(f"{address}?{one}"),
        Call(f"{address}/chart?by=values.{by}&sum={numbers[0]}"),
    ]


def dashboard(system: Fieldkeep, browser: Client) -> list[Call]:
    """Makes a dashboard of one view in three ways. Returns its page, its number, chart and list, and the plain list."""
    by = next(name for name, kind in workload.FIELDS.items() if kind == "enum")
    view = {"worktype": system.worktype["id"], "name": "By option", "arguments": {"group": [f"values.{by}"]}}
    system.client.reconnect()
    system.client.send(Call.json("POST", "/api/v1/views", view))
    form = _hidden_inputs(browser.send(Call("/dashboards/new")))
    browser.send(Call.form("/dashboards/new", form | {"name": "Overview"}))
    for display in ("number", "chart", "list"):
        browser.send(Call.form("/dashboards/1/parts", form | {"view": "1", "display": display}))
    parts = re.findall(r'hx-get="(/dashboards/1/parts/[0-9]+)"', browser.send(Call("/dashboards/1")).decode())
    return [Call(address) for address in ("/dashboards/1", *parts, f"/worktypes/{system.worktype['key']}")]


def _diff(system: Fieldkeep, browser: Client) -> tuple[Call, Call]:
    """Between two versions of a schema like the items', with four fields dropped and four made required."""
    first = system.client.ask(Call.json("POST", "/api/v1/schemas", schema("Changed")))
    address = f"/api/v1/schemas/{first['id']}"
    fields = [field | {"required": place < 4} for place, field in enumerate(first["fields"][:-4])]
    system.client.send(Call.json("PUT", address, first | {"fields": fields}))
    number = max(map(int, re.findall(rb'href="/schemas/([0-9]+)', browser.send(Call("/schemas")))))
    return Call(f"/schemas/{number}/versions?from=1&to=2"), Call(f"{address}/diff?from=1&to=2")


def _hidden_inputs(page: bytes) -> dict[str, str]:
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.decode())
    return {name: html.unescape(value) for name, value in found}
