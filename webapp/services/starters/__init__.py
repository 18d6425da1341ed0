"""Starter templates: each file beside this one describes a schema and its worktype."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from webapp import exactjson
from webapp.errors import NotFound
from webapp.schema.envelope import SchemaInput
from webapp.services.actor import Actor
from webapp.services.design import publishing
from webapp.services.lookup import space_or_first
from webapp.services.structure import statuses, worktypes
from webapp.store.catalog import changing_setup
from webapp.store.entities import Worktype

_ORDER = ("support-ticket", "maintenance-order", "expense-report", "bug-report", "equipment-request", "safety-incident")


@dataclass(frozen=True)
class StarterStatus:
    name: str
    category: str
    colour: str


@dataclass(frozen=True)
class Starter:
    key: str
    name: str
    description: str
    icon: str
    colour: str
    statuses: tuple[StarterStatus, ...]
    fields: list[dict[str, Any]]
    """As in a schema file."""


def list_starters() -> list[Starter]:
    return [get_starter(key) for key in _ORDER]


@cache
def get_starter(key: str) -> Starter:
    if key not in _ORDER:
        raise NotFound("There is no such template.")
    document = exactjson.loads(files(__name__).joinpath(f"{key}.json").read_bytes())
    return Starter(key, **document | {"statuses": tuple(StarterStatus(**each) for each in document["statuses"])})


@changing_setup()
def use_starter(actor: Actor, key: str, name: str | None = None, space: str | int | None = None) -> Worktype:
    """Publish the template's schema and make its worktype, both under this name."""
    starter, home = get_starter(key), space_or_first(actor, space)
    naming: dict[str, Any] = {"name": starter.name if name is None else name, "description": starter.description}
    steps = [(status.name, status.category) for status in starter.statuses]
    worktype = worktypes.create_worktype(actor, space=home.number, statuses=steps, **naming)
    for status, wanted in zip(worktype.statuses.values(), starter.statuses, strict=True):
        statuses.update_status(actor, worktype.number, status.number, colour=wanted.colour)
    sent = SchemaInput(naming | {"fields": starter.fields}, spaces=[home.id], note="Started from a template.")
    return worktypes.update_worktype(actor, worktype.number, schema=publishing.create_schema(actor, sent).number)
