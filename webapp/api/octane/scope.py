"""Resolves the workspace and the entity type that a URL names."""

from webapp.api.octane.names import entity_name
from webapp.errors import NotFound
from webapp.phrases import quoted, suggestion
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import pick, spaces_of
from webapp.services.structure.worktypes import list_worktypes
from webapp.store.entities import Space, Worktype

WORKSPACE = "/workspaces/<int:workspace>"


def space_numbered(actor: Actor, workspace: int) -> Space:
    return pick(spaces_of(actor), workspace, "workspace")


def described_worktypes(actor: Actor, workspace: int | None) -> list[Worktype]:
    """Return the worktypes whose items the actor may view or add, in one workspace or in all."""
    spaces = spaces_of(actor) if workspace is None else [space_numbered(actor, workspace)]
    allowed = [each for each in spaces if actor.can(Permission.ITEM_VIEW, each) or actor.can(Permission.ITEM_ADD, each)]
    if not allowed:
        actor.require(Permission.ITEM_VIEW, *spaces)
    return [each for each in list_worktypes(actor) if each.space in allowed]


def worktype_at(actor: Actor, workspace: int, entity: str) -> Worktype:
    known = {entity_name(each): each for each in described_worktypes(actor, workspace)}
    if entity not in known:
        raise NotFound(f"This workspace has no entity {quoted(entity)}.{suggestion(entity, known)}")
    return known[entity]
