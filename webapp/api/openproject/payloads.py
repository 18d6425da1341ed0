"""Translates a body that creates or changes a work package into input for the engine."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from webapp.api.openproject import hal, resources
from webapp.api.openproject.package_json import held_by, packages_json
from webapp.api.openproject.properties import Layout, builtin_property
from webapp.api.openproject.values import Values
from webapp.errors import Conflict, Invalid, Malformed, Problem, Unfit
from webapp.phrases import quoted
from webapp.schema.builtins import PROVENANCE
from webapp.schema.field_writes import MAX_UNKNOWN_KEYS
from webapp.schema.paths import Path
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import spaces_of
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.read_modify_write import update_if_unchanged
from webapp.services.work.writer import ItemInput, Trial
from webapp.store.entities import Space, Worktype

_NOT_CONTENT = {"_type", "_embedded", "_meta", "_links", "lockVersion"}
_NOT_CONTENT |= {"self", "schema", "update", "updateImmediately", "delete"}
_RECORDED = {"id", *(builtin_property(field).name for field in PROVENANCE)}
_PLACEMENT = {"project", "type"}


@dataclass(frozen=True)
class Payload:
    layout: Layout
    item: Item | None
    input: ItemInput
    unread: list[Problem]
    """The problems of the properties that could not be read, and so are not in `input`."""

    def attempt(self) -> tuple[Trial, list[Problem]]:
        actor = self.layout.actor
        if self.item:
            trial = items.try_update(actor, self.item.number, self.input)
        else:
            trial = items.try_create(actor, self.layout.worktype.number, self.input)
        faulty = {each.field for each in self.unread}
        return trial, self.unread + [each for each in self._renamed(trial.problems) if each.field not in faulty]

    def save(self) -> Item:
        if self.unread:
            Invalid.raise_if(self.attempt()[1])
        try:
            if self.item:
                return update_if_unchanged(self.layout.actor, self.item, self.input)
            return items.create_item(self.layout.actor, self.layout.worktype.number, self.input)
        except Invalid as error:
            raise Invalid(error.message, self._renamed(error.problems)) from None

    def _renamed(self, problems: Iterable[Problem]) -> Iterator[Problem]:
        by_path = {prop.path: prop for prop in self.layout.properties.values()}
        for each in problems:
            prop = by_path.get(Path(each.path).field)
            message = f"{prop.field.title}: {each.message}" if prop else each.message
            yield Problem(prop.name if prop else "base", each.code, message)


def links_in(body: hal.Json) -> hal.Json:
    links = body.get("_links")
    if not isinstance(links, dict | None):
        raise Malformed("“_links” must be an object.")
    return links or {}


def chosen_worktype(actor: Actor, body: hal.Json, space: Space | None) -> Worktype:
    """Return the worktype that a body links to. If it links only to a project, that is the project's oldest."""
    links = links_in(body)
    with _about("project"):
        if href := hal.href_of(links.get("project")):
            number = hal.number_from(hal.id_in(href, "projects"))
            space = next((each for each in ([space] if space else spaces_of(actor)) if each.number == number), None)
            if space is None:
                raise Unfit("option", "There is no such project here.")
    types = resources.types_in(space)
    with _about("type"):
        if href := hal.href_of(links.get("type")):
            number = hal.number_from(hal.id_in(href, "types"))
            types = [each for each in types if each.number == number]
        if not types:
            raise Unfit("option", "There is no such type in this project." if space else "There is no such type.")
    if not (href or space):
        Invalid.raise_if(
            [Problem("project", "required", "Choose a project."), Problem("type", "required", "Choose a type.")]
        )
    actor.require(Permission.ITEM_ADD, types[0].space)
    return types[0]


def item_to_change(actor: Actor, number: int, body: hal.Json, *, needs_lock: bool) -> Item:
    item = items.get_item(actor, number)
    actor.require(Permission.ITEM_EDIT, item.worktype.space)
    sent = body.get("lockVersion")
    if sent is None and needs_lock:
        raise Conflict("Send the lockVersion that you read with the work package.")
    if sent is not None and type(sent) is not int:
        raise Invalid.about("lockVersion", "type", "lockVersion must be a whole number.")
    if sent not in (None, item.revision):
        raise Conflict(
            f"The work package has been changed since, and is at lockVersion {item.revision}. Read it again."
        )
    return item


def read_payload(layout: Layout, body: hal.Json, item: Item | None = None) -> Payload:
    values = Values(layout.actor, layout.worktype.space)
    links = links_in(body)
    sent = {name: value for name, value in (body | links).items() if name not in _NOT_CONTENT}
    builtins: dict[str, Any] = {}
    custom: dict[str, Any] = {}
    unread = []
    for prop in layout.properties.values():
        if prop.name not in sent:
            continue
        given = sent.pop(prop.name)
        try:
            if prop.name in links and not prop.collection:
                raise Unfit("type", "This is no link. Give it outside “_links”.")
            value = values.read(prop, given, held_by(item, prop) if item else None)
            (builtins if prop.is_builtin else custom)[prop.field.key] = value
        except Unfit as unfit:
            unread.append(Problem(prop.name, unfit.code, f"{prop.field.title}: {unfit.message}"))
    unread += list(_not_writable(layout, sent, item))[:MAX_UNKNOWN_KEYS]
    return Payload(layout, item, ItemInput(builtins, custom), unread)


def _not_writable(layout: Layout, sent: hal.Json, item: Item | None) -> Iterator[Problem]:
    """Refuse unknown and read-only properties, unless they are empty or are sent back unchanged."""
    shown = packages_json(layout.actor, [item])[0] if item and sent else {"_links": {}}
    shown |= shown["_links"]
    for name, value in sent.items():
        if _bare(value) == _bare(shown.get(name)) or (name in _PLACEMENT and not item):
            continue
        if name in _RECORDED | _PLACEMENT:
            yield Problem(name, "readonly", f"{quoted(name)} cannot be changed.")
        else:
            yield Problem(name, "unknown", f"This work package has no property {quoted(name)}.")


def _bare(value: Any) -> Any:
    return value.get("href", value) if isinstance(value, dict) else value


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except Unfit as unfit:
        raise Invalid.about(name, unfit.code, unfit.message) from None
