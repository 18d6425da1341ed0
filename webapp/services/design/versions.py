"""A schema's past: who published what, and how many items each version holds."""

from dataclasses import dataclass, replace

from webapp.errors import NotFound
from webapp.schema.diff import Change, diff
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import Filter
from webapp.services.lists.search import Search, count_items
from webapp.services.structure.schemas import definition_for
from webapp.services.structure.worktypes import list_worktypes
from webapp.store.entities import Revision, Schema, Worktype
from webapp.store.models.accounts import UserRow


@dataclass(frozen=True)
class Publication:
    revision: Revision
    author: str


@dataclass(frozen=True)
class Version:
    number: int
    publications: list[Publication]
    """Newest first."""
    holders: list[tuple[Worktype, int]]
    """Each worktype with items on this version, and how many."""

    @property
    def items(self) -> int:
        return sum(items for _, items in self.holders)


def worktypes_using(actor: Actor, schema: Schema) -> list[Worktype]:
    return [each for each in list_worktypes(actor) if each.schema and each.schema.number == schema.number]


def publications(schema: Schema) -> list[Publication]:
    """Newest first."""
    authors = {each.author for each in schema.revisions.values() if each.author}
    names = {user.number: user.name for user in UserRow.select().where(UserRow.number.in_(authors))}
    return [Publication(each, names.get(each.author or 0, "")) for each in reversed(schema.revisions.values())]


def timeline(actor: Actor, schema: Schema) -> list[Version]:
    """Newest first. Only items that the actor may see are counted."""
    worktypes = [each for each in worktypes_using(actor, schema) if actor.can(Permission.ITEM_VIEW, each.space)]
    versions = {number: Version(number, [], _holders(actor, worktypes, number)) for number in reversed(schema.versions)}
    for publication in publications(schema):
        versions[publication.revision.version].publications.append(publication)
    return list(versions.values())


def get_revision(schema: Schema, number: int) -> Revision:
    if number not in schema.revisions:
        raise NotFound(f"There is no revision {number}. The latest is {schema.latest.number}.")
    return schema.revisions[number]


def compare_revisions(actor: Actor, schema: Schema, before: int, after: int) -> list[Change]:
    """Before the first, at 0, there were no fields."""
    new = definition_for(actor, schema, get_revision(schema, after))
    old = definition_for(actor, schema, get_revision(schema, before)) if before else replace(new, fields=())
    return diff(old, new)


def _holders(actor: Actor, worktypes: list[Worktype], version: int) -> list[tuple[Worktype, int]]:
    on_version = [Filter("version", "eq", version)]
    counted = ((each, count_items(actor, Search([each.number], on_version))) for each in worktypes)
    return [(worktype, items) for worktype, items in counted if items]
