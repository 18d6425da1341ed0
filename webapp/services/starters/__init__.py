"""Templates: each file beside this one is a set-up file, of one worktype or of a small app."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from webapp.errors import Invalid, NotFound
from webapp.schema.documents import key_from
from webapp.services.actor import Actor, Permission
from webapp.services.design import shared_lists
from webapp.services.lookup import named, naming_problems, space_or_first
from webapp.services.setups import applying
from webapp.services.setups.portable import schemas_of
from webapp.services.setups.reading import Document, read_setup
from webapp.services.setups.steps import SetupPlan
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Worktype

_SIMPLE = {
    "support-ticket": ("life-buoy", "blue"),
    "maintenance-order": ("wrench", "orange"),
    "expense-report": ("receipt", "green"),
    "bug-report": ("bug", "red"),
    "equipment-request": ("laptop", "purple"),
    "safety-incident": ("triangle-alert", "yellow"),
}
_APPS = {
    "field-service": ("briefcase", "teal"),
    "expense-approval": ("shield-check", "green"),
    "request-intake": ("inbox", "blue"),
}


@dataclass(frozen=True)
class Starter:
    key: str
    name: str
    description: str
    icon: str
    colour: str
    is_app: bool
    setup: Document

    @property
    def fields(self) -> list[Document]:
        """Those of the worktype with which people begin."""
        return self.fields_of(self.setup["worktypes"][0])

    def fields_of(self, worktype: Document) -> list[Document]:
        return next(list(each["fields"]) for each in self.setup["schemas"] if each["name"] == worktype["schema"])


def list_starters() -> list[Starter]:
    return [get_starter(key) for key in _SIMPLE | _APPS]


@cache
def get_starter(key: str) -> Starter:
    if key not in _SIMPLE | _APPS:
        raise NotFound("There is no such template.")
    setup = read_setup(files(__name__).joinpath(f"{key}.json").read_text("utf-8"))
    return Starter(key, setup["name"], setup["description"], *(_SIMPLE | _APPS)[key], key in _APPS, setup)


@writing()
def use_starter(actor: Actor, key: str, name: str | None = None, space: str | int | None = None) -> Worktype:
    """Adds all that the template has, changes nothing that exists, and returns its first worktype.

    A simple template's worktype and schema both take `name`.
    """
    starter, home = get_starter(key), space_or_first(actor, space)
    actor.require(Permission.WORKTYPE_MANAGE, home)
    setup = deepcopy(starter.setup)
    if name is not None and not starter.is_app:
        setup["schemas"][0]["name"] = name.strip()
        setup["worktypes"][0] |= {"key": key_from(name), "name": name.strip(), "schema": name.strip()}
    in_home = catalog().worktypes_in(home)
    for section, held, noun in (("worktypes", in_home, "worktype"), ("schemas", schemas_of(home), "schema")):
        Invalid.raise_if(
            problem for each in setup[section] for problem in naming_problems(each["name"], "", held, noun)
        )
    lists = shared_lists.all_lists()
    setup["option_lists"] = [each for each in setup.get("option_lists", ()) if not named(lists, each["name"])]
    made = applying.carry_out(actor, home, setup, SetupPlan(), note="Started from a template.", only_adds=True)
    return made[setup["worktypes"][0]["key"]]
