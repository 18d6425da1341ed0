"""The demo's field service and expense claims, entered by the people who would enter them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from webapp.fields.dates import stamp
from webapp.services import starters
from webapp.services.actor import Actor
from webapp.services.events import BY_HAND, Cause, Source
from webapp.services.structure.worktypes import worktype_keyed
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.entities import Worktype
from webapp.store.records import Record

IN_THE_PAST = Cause(Source.IMPORT)
"""What happened before today sets off no automation, and tells nobody."""
# A customer, their hourly rate, and their site's name, region, way in and asset.
_CUSTOMERS = (
    ("Bakery", 80, "Bakehouse", "north", "Side door, before noon.", "Deck oven"),
    ("Hotel", 95, "Hotel kitchen", "south", "Sign in at the loading bay.", "Walk-in chiller"),
    ("School", 70, "School canteen", "east", "Ask at the office for a visitor's badge.", "Dishwasher"),
)
# A job, its customer, kind, status, days from today, hours, and parts with their quantities and prices.
_JOBS: tuple[tuple[str, int, str, str, int, str, tuple[tuple[str, int, str], ...]], ...] = (
    ("Yearly oven service", 0, "service", "Invoiced", -340, "2", (("Door seal", 2, "24.50"),)),
    ("Chiller is not holding its temperature", 1, "breakdown", "Invoiced", -21, "3.5", (("Fan motor", 1, "186.00"),)),
    ("Descale and service the dishwasher", 2, "service", "Invoiced", -14, "1.5", (("Descaler", 2, "12.90"),)),
    ("Top deck heats unevenly", 0, "repair", "Completed", -2, "2.5", (("Element", 2, "64.00"), ("Probe", 1, "31.75"))),
    ("Dishwasher leaks at the pump", 2, "repair", "Waiting for parts", -1, "", ()),
    ("Fit a strip curtain to the chiller", 1, "installation", "Scheduled", 2, "", ()),
    ("Oven light has failed", 0, "repair", "New", 0, "", ()),
)
# A claim, its status, how many days ago, and its lines: a category, what for, and the kilometres or the price.
_CLAIMS = (
    ("Refrigeration course", "Paid", 30, (("travel", "Return train", "86.40"), ("lodging", "One night", "112.00"))),
    ("Headset for the help desk", "Paid", 18, (("supplies", "Headset", "24.90"),)),
    ("Call-outs in my own van", "Approved", 9, (("mileage", "To the hotel", "64"), ("travel", "Parking", "6.50"))),
    ("Visit to the school", "Submitted", 3, (("mileage", "There and back", "38"), ("meals", "Lunch", "11.80"))),
    ("Drill bits", "Draft", 1, (("supplies", "Masonry set", "17.25"),)),
)


def field_service(office: Actor, technician: Actor) -> None:
    starters.use_starter(office, "field-service")
    customers, sites, assets, jobs = (worktype_keyed(office, key) for key in ("customer", "site", "asset", "job"))
    places = []
    for at, (trade, rate, site_name, region, access, model) in enumerate(_CUSTOMERS):
        contact = {"contact": "Duty manager", "phone": f"555-010{at}", "email": f"{trade.lower()}@example.com"}
        customer = _add(office, customers, {"name": f"Example {trade}"}, contact | {"hourly_rate": rate})
        address = {"address": f"{at * 7 + 3} Example Street", "region": region, "access": access}
        site = _add(office, sites, {"name": site_name}, address | {"customer": customer.id})
        plate = {"model": model, "serial": f"SN-{4821 + at * 1307}", "installed": _day(-700 + at * 200)}
        asset = _add(office, assets, {}, plate | {"site": site.id})
        places.append({"customer": customer.id, "site": site.id, "asset": asset.id})
    for at, (name, place, kind, status, days, hours, parts) in enumerate(_JOBS):
        own: dict[str, Any] = {"name": name, "status": status}
        values: dict[str, Any] = places[place] | {"kind": kind}
        if status != "New":
            own |= {"assignee": technician.id, "due": f"{_day(days + 5)}T16:00:00Z"}
            values["visit"] = f"{_day(days)}T09:00:00Z"
        if status == "Waiting for parts":
            values["parts_needed"] = "Drain pump and its seal"
        if hours:
            values |= {
                "work_done": "Fitted the parts below, and tested it under load.",
                "hours": Decimal(hours),
                "parts": [{"part": part, "quantity": count, "price": Decimal(price)} for part, count, price in parts],
                "signature": {"name": "Duty manager"},
                "completed": _day(days),
                "invoice": f"INV-{2040 + at}" if status == "Invoiced" else None,
            }
        age = max(-days, 0) + 2 * (status != "New")
        _add(office, jobs, own, values, age, BY_HAND if status == "Scheduled" else IN_THE_PAST)


def expenses(approver: Actor, claimants: Sequence[Actor]) -> None:
    claims = starters.use_starter(approver, "expense-approval")
    for at, (name, status, days, lines) in enumerate(_CLAIMS):
        claimant = claimants[at % 2]
        rows = [
            {"day": _day(-days), "category": category, "detail": detail}
            | {"distance" if category == "mileage" else "paid": Decimal(figure)}
            for category, detail, figure in lines
        ]
        values = {"department": ("operations", "customer_care")[at % 2], "approver": approver.id, "lines": rows}
        values["no_receipt"] = "The paper receipts are with the office." if at == 0 else None
        own = {"name": name, "status": "Draft" if status == "Draft" else "Submitted"}
        claim = _add(claimant, claims, own, values, days, BY_HAND if status == "Submitted" else IN_THE_PAST)
        if status in ("Approved", "Paid"):
            claim = _change(approver, claims, claim, ItemInput({"status": "Approved"}))
        if status == "Paid":
            _change(approver, claims, claim, ItemInput({"status": "Paid"}, {"paid_on": _day(7 - days)}))


def _day(from_today: int) -> str:
    return (datetime.now(UTC) + timedelta(days=from_today)).date().isoformat()


def _add(
    actor: Actor,
    worktype: Worktype,
    own: dict[str, Any],
    values: dict[str, Any],
    days_ago: int = 400,
    cause: Cause = IN_THE_PAST,
) -> Record:
    writer, created = Writer(actor, worktype, cause), stamp(datetime.now(UTC) - timedelta(days=days_ago))
    edit = writer.create(ItemInput(own, values))
    return writer.save([replace(edit, after=replace(edit.after, created_at=created, updated_at=created))])[0]


def _change(actor: Actor, worktype: Worktype, record: Record, sent: ItemInput) -> Record:
    writer = Writer(actor, worktype, IN_THE_PAST)
    edit = writer.update(record, sent)
    return writer.save([edit])[0] if edit else record
