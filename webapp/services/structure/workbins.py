"""Workbins: the named trays that items sit in."""

from webapp.errors import Conflict, Invalid
from webapp.phrases import listing, quoted
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import former_names, naming_problems, pick, space_or_first
from webapp.services.structure.documents import workbin_document
from webapp.store import index
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Space, Workbin
from webapp.store.models.base import now
from webapp.store.models.work import WorkbinRow

FIRST_NAME = "Inbox"


def list_workbins(actor: Actor) -> list[Workbin]:
    return [each for each in catalog().workbins.values() if actor.belongs_to(each.space)]


def get_workbin(actor: Actor, reference: str | int) -> Workbin:
    return pick(list_workbins(actor), reference, "workbin")


@changing_setup()
def create_workbin(actor: Actor, name: str, description: str = "", space: str | int | None = None) -> Workbin:
    home = space_or_first(actor, space)
    actor.require(Permission.WORKTYPE_MANAGE, home)
    Invalid.raise_if(naming_problems(name, description, _in_space(home), "workbin"))
    row = WorkbinRow.create(space=home.number, name=name.strip(), description=description, updated_by=actor.number)
    return _logged(actor, row.number, "created")


def first_workbin(actor: Actor, space: Space) -> Workbin:
    """Made when first needed, so that a small team never has to think about workbins."""
    return next(iter(_in_space(space)), None) or create_workbin(actor, FIRST_NAME, space=space.number)


@changing_setup()
def update_workbin(
    actor: Actor, reference: str | int, name: str | None = None, description: str | None = None
) -> Workbin:
    workbin = get_workbin(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, workbin.space)
    name = workbin.name if name is None else name.strip()
    description = workbin.description if description is None else description
    if (name, description) == (workbin.name, workbin.description):
        return workbin
    others = [each for each in _in_space(workbin.space) if each.number != workbin.number]
    Invalid.raise_if(naming_problems(name, description, others, "workbin"))
    changes = {"name": name, "description": description, "updated_at": now(), "updated_by": actor.number}
    WorkbinRow.set_by_id(workbin.number, changes | {"former_names": former_names(workbin, name)})
    return _logged(actor, workbin.number, "updated")


@changing_setup()
def delete_workbin(actor: Actor, reference: str | int) -> None:
    workbin = get_workbin(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, workbin.space)
    worktypes = catalog().worktypes.values()
    if users := [quoted(each.name) for each in worktypes if each.default_workbin.number == workbin.number]:
        raise Conflict.about(
            "", "is_default", f"New items of {listing(users)} go here. Choose another workbin for them first."
        )
    if any(index.items_with_key(each.columns["workbin"].slot, workbin.id.encode(), most=1) for each in worktypes):
        raise Conflict.about("", "holds_items", "This workbin still holds items. Move them to another first.")
    WorkbinRow.delete_by_id(workbin.number)
    log.record(actor, "workbin.deleted", workbin.id, f"Deleted the workbin {quoted(workbin.name)}")


def _in_space(space: Space) -> list[Workbin]:
    return [each for each in catalog().workbins.values() if each.space == space]


def _logged(actor: Actor, number: int, verb: str) -> Workbin:
    workbin = catalog().workbins[number]
    summary = f"{verb.capitalize()} the workbin {quoted(workbin.name)}"
    log.record(actor, f"workbin.{verb}", workbin.id, summary, workbin_document(workbin))
    return workbin
