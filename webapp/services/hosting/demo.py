"""Example data for `serve --demo`: two plain kinds of work, with versions and conditions, and then two apps."""

import random
import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from webapp.fields import ADMIN
from webapp.fields.dates import stamp
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.schema.paths import Path
from webapp.services import starters
from webapp.services.access import users
from webapp.services.actor import OPERATOR, Actor, load_actor
from webapp.services.design import publishing, working_copies
from webapp.services.hosting import demo_apps
from webapp.services.lists import dashboards, views
from webapp.services.lists.dashboards import Display
from webapp.services.lists.filters import Filter
from webapp.services.lists.views import Layout
from webapp.services.structure import worktypes
from webapp.services.work import comments, items
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Worktype

EMAIL = "admin@example.com"

_TEAM = (
    (EMAIL, "Operations lead", ADMIN),
    ("technician@example.com", "Field technician", "member"),
    ("support@example.com", "Support agent", "member"),
)
_JOBS = {
    "repair": ("Leaking seal on", "Replace drive belt of", "Overheating:", "Cracked guard on", "Noisy bearing in"),
    "inspection": ("Annual inspection of", "Safety check of", "Vibration survey of"),
    "routine_service": ("Oil and filter change for", "500-hour service of", "Grease and adjust"),
}
_ASSETS = {"CNV-01": "conveyor 1", "CNV-02": "conveyor 2", "PMP-07": "pump 7", "CMP-03": "the compressor"}
_AREAS = {"North plant": ("Line 1", "Line 2", "Boiler room"), "Harbour depot": ("Loading dock", "Cold store")}
_REQUESTS = {
    "question": ("How do I change my delivery address?", "Can two people share an account?", "Where is my order?"),
    "problem": ("Tracking link shows an error", "Parcel arrived damaged", "Cannot reset my password"),
    "billing": ("Charged twice this month", "Invoice has the wrong VAT number"),
    "suggestion": ("Offer Saturday delivery", "Send a text before arrival"),
}

Example = Callable[[random.Random, datetime], tuple[str, dict[str, Any]]]


@writing()
def fill() -> str | None:
    """The password of `EMAIL`; or None, with nothing done, if the install is not empty."""
    if users.has_users() or catalog().schemas:
        return None
    password = secrets.token_urlsafe(9)
    rows = [
        users.add_user(OPERATOR, email, role, password if role == ADMIN else None, name) for email, name, role in _TEAM
    ]
    lead, technician, agent = filter(None, (load_actor(row.number) for row in rows))
    _maintenance(lead, technician)
    _support(lead, agent)
    demo_apps.field_service(lead, technician)
    demo_apps.expenses(lead, [technician, agent])
    return password


def _maintenance(lead: Actor, technician: Actor) -> None:
    orders = starters.use_starter(lead, "maintenance-order")
    _add_items([lead, technician], orders, _order_with_location, days_ago=range(300, 60, -2))

    site = {"key": "site", "title": "Site", "type": "enum", "section": "Equipment", "required": True}
    areas = [{"field": "site", "is": [site], "then": {"visible": True, "options": [*_AREAS[site]]}} for site in _AREAS]
    area = {"key": "area", "title": "Area", "type": "enum", "section": "Equipment", "when": areas}
    sent = _edited(orders, location={"deprecated": True})
    sent.document["fields"][1:1] = [
        site | {"options": list(_AREAS)},
        area | {"options": [each for listed in _AREAS.values() for each in listed]},
    ]
    publishing.publish(lead, _schema_number(orders), replace(sent, note="We now run two sites, so orders say which."))
    orders = worktypes.get_worktype(lead, orders.number)
    newest = _add_items([lead, technician], orders, _order_with_site, days_ago=range(60, 0, -1))

    items.update_item(technician, newest, ItemInput({"status": "Waiting for parts"}, {"parts": ["seal kit"]}))
    comments.add_comment(technician, newest, "The seal kit is on order, and should be here in **two days**.")
    board = views.save_view(lead, orders.number, "Workshop board", Layout.BOARD, {}, shared=True)
    costs = views.save_view(
        lead,
        orders.number,
        "Cost by kind",
        Layout.CHART,
        {"by": [Path.custom("kind")], "sum": [Path.custom("cost")]},
        shared=True,
    )
    parts = [(view.id, display) for display in (Display.NUMBER, Display.CHART) for view in (board, costs)]
    dashboards.create_dashboard(lead, "Workshop", parts, shared=True)

    # Left unpublished, so that there is a review to look at.
    proposal = _edited(orders, cost={"max": 2500}, scheduled={"required": True}, parts={"title": "Spare parts"})
    cause = next(field for field in proposal.document["fields"] if field["key"] == "cause")
    cause["options"][-1] = {"key": "corrosion", "title": "Corrosion", "colour": "teal"}
    working_copies.put_document(lead, _schema_number(orders), proposal.document)


def _support(lead: Actor, agent: Actor) -> None:
    tickets = starters.use_starter(lead, "support-ticket")
    _add_items([agent, agent, lead], tickets, _ticket, days_ago=range(45, 0, -1))
    wanted = {"filter": [Filter.written(Path.custom("topic"), "eq", "problem"), "status:ne:Solved"]}
    views.save_view(lead, tickets.number, "Open problems", Layout.LIST, wanted, shared=True)


def _schema_number(worktype: Worktype) -> int:
    assert worktype.schema
    return worktype.schema.number


def _edited(worktype: Worktype, **changes: dict[str, Any]) -> SchemaInput:
    latest = catalog().schemas[_schema_number(worktype)].latest
    document = definition_document(latest.definition)
    fields = [field | changes.get(field["key"], {}) for field in document["fields"]]
    return SchemaInput(document | {"fields": fields}, revision=latest.number)


def _add_items(team: Sequence[Actor], worktype: Worktype, example: Example, days_ago: range) -> int:
    """One item for each day, the older ones mostly finished. Returns the number of the last."""
    chance, statuses = random.Random(days_ago.start), list(worktype.statuses)
    writer, edits = Writer(team[0], worktype, demo_apps.IN_THE_PAST), []
    for days in days_ago:
        created = datetime.now(UTC) - timedelta(days=days, minutes=chance.randrange(600))
        name, values = example(chance, created)
        status = statuses[-1] if chance.random() < days / 40 else chance.choice(statuses[:-1])
        due = stamp((created + timedelta(days=30)).replace(hour=16, minute=0, second=0, microsecond=0))
        own = {"name": name, "status": status, "assignee": chance.choice(team).id, "due": due}
        closed = created + timedelta(days=min(days * 7 % 23, days))
        edit = writer.create(ItemInput(own, values, dates={"created_at": stamp(created), "closed_at": stamp(closed)}))
        edits.append(replace(edit, after=replace(edit.after, created_at=stamp(created), updated_at=stamp(created))))
    return writer.save(edits)[-1].number


def _order(chance: random.Random, created: datetime) -> tuple[str, dict[str, Any]]:
    kind, asset = chance.choice(["repair", *_JOBS]), chance.choice(list(_ASSETS))
    stopped = kind == "repair" and chance.random() < 0.6
    return f"{chance.choice(_JOBS[kind])} {_ASSETS[asset]}", {
        "asset": asset,
        "kind": kind,
        "cause": chance.choice(["wear", "wear", "damage", "operator_error", "unknown"]) if kind == "repair" else None,
        "out_of_service": stopped,
        "downtime": Decimal(chance.randrange(1, 30)) / 2 if stopped else None,
        "scheduled": (created + timedelta(days=5)).date().isoformat() if chance.random() < 0.8 else None,
        "cost": Decimal(chance.randrange(4_000, 320_000 if kind == "repair" else 60_000)) / 100,
        "parts": chance.sample(
            ["belt", "bearing", "filter", "oil", "gasket"], chance.randrange(3) * (kind != "inspection")
        ),
    }


def _order_with_location(chance: random.Random, created: datetime) -> tuple[str, dict[str, Any]]:
    name, values = _order(chance, created)
    return name, values | {"location": chance.choice(_AREAS["North plant"])}


def _order_with_site(chance: random.Random, created: datetime) -> tuple[str, dict[str, Any]]:
    name, values = _order(chance, created)
    site = chance.choice(list(_AREAS))
    return name, values | {"site": site, "area": chance.choice(_AREAS[site])}


def _ticket(chance: random.Random, created: datetime) -> tuple[str, dict[str, Any]]:
    topic, customer = chance.choice(list(_REQUESTS)), chance.choice(["Bakery", "Clinic", "Garage", "Hotel", "School"])
    return chance.choice(_REQUESTS[topic]), {
        "customer": f"Example {customer}",
        "email": f"{customer.lower()}@example.com",
        "channel": chance.choice(["email", "email", "phone", "chat"]),
        "topic": topic,
        "severity": chance.choice(["minor", "minor", "major", "critical"]) if topic == "problem" else None,
        "invoice": f"INV-{chance.randrange(10_000, 99_999)}" if topic == "billing" else None,
    }
