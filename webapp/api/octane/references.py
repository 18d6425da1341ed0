"""Resolves the targets of references by number: list nodes, phases, workbins, users and other items."""

from dataclasses import dataclass
from dataclasses import field as attribute
from decimal import Decimal
from functools import cached_property
from typing import Any

from webapp.api.octane.attributes import Attribute
from webapp.api.octane.matching import Kinds, Record
from webapp.api.octane.names import entity_name
from webapp.errors import Unfit
from webapp.fields import Field
from webapp.fields.links import is_uuid
from webapp.phrases import quoted
from webapp.services.access.colleagues import Colleague, find_colleagues, list_colleagues
from webapp.services.actor import Actor
from webapp.services.structure.schemas import Numbering, numbering
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links
from webapp.store.entities import Worktype

_NAMED = {"type": str, "id": Decimal, "name": str}
_NODE = _NAMED | {"logical_name": str}
KINDS: dict[str, Kinds] = {
    "list_node": _NODE | {"index": Decimal, "activity_level": Decimal, "list_root": _NODE},
    "phase": _NAMED | {"entity": str, "index": Decimal, "is_start_phase": bool},
    "workbin": _NAMED,
    "workspace_user": _NAMED | {"full_name": str, "email": str, "activity_level": Decimal},
}
Choices = dict[str, Record]
"""Maps the value that the engine stores to Octane's record for it."""


def user_records(colleagues: list[Colleague]) -> Choices:
    return {
        each.id: _record("workspace_user", each.number, each.email)
        | {"full_name": each.name, "email": each.email, "activity_level": int(each.removed)}
        for each in colleagues
    }


@dataclass(frozen=True)
class References:
    """Resolves the references of one worktype. It caches lookups, so make a new one for each request."""

    actor: Actor
    worktype: Worktype
    _nodes: dict[str, Choices] = attribute(default_factory=dict)
    _recalled: set[str | int] = attribute(default_factory=set)

    @cached_property
    def links(self) -> Links:
        return Links(self.actor, self.worktype.space)

    @cached_property
    def entity_names(self) -> dict[str, str]:
        return {each.id: entity_name(each) for each in list_worktypes(self.actor)}

    @cached_property
    def phases(self) -> Choices:
        return {
            each.id: _record("phase", each.number, each.name)
            | {"entity": entity_name(self.worktype), "index": index, "is_start_phase": each.is_default}
            for index, each in enumerate(self.worktype.statuses.values())
        }

    @cached_property
    def workbins(self) -> Choices:
        return {each.id: _record("workbin", each.number, each.name) for each in self.worktype.workbins.values()}

    @cached_property
    def _users(self) -> Choices:
        return user_records(list_colleagues(self.actor))

    @cached_property
    def _numbers(self) -> Numbering:
        return numbering(self.worktype.schema) if self.worktype.schema else Numbering({}, {})

    def _recall(self, user: str | int) -> None:
        """A removed user is in no list, but items still point to them."""
        if user not in self._users and user not in self._recalled:
            self._recalled.add(user)
            self._users.update(user_records(find_colleagues(self.actor, [user])))

    def list_root(self, field: Field) -> Record:
        number = self._numbers.fields[field.id]
        return _record("list_node", number, field.title) | {"logical_name": f"list_node.{number}"}

    def list_nodes(self, field: Field) -> Choices:
        """Return the options of every version. Those that a new item cannot take are marked inactive."""
        if field.id not in self._nodes:
            worktype, root = self.worktype, self.list_root(field)
            versions = [worktype.version, *reversed(worktype.schema.versions if worktype.schema else {})]
            nodes = self._nodes[field.id] = {}
            for version in versions:
                held = worktype.definition(version).by_id.get(field.id)
                for option in held.options if held else ():
                    node = _record("list_node", self._numbers.options[field.id, option.key], option.title) | {
                        "logical_name": f"{root['logical_name']}.{option.key}",
                        "index": len(nodes),
                        "activity_level": int(option.disabled or version != worktype.version),
                        "list_root": root,
                    }
                    nodes.setdefault(option.key, node)
            # A live schema has no earlier version to hold the options that were merged away.
            for alias, key in field.option_aliases.items():
                if number := self._numbers.options.get((field.id, alias)):
                    former = {"id": str(number), "logical_name": f"{root['logical_name']}.{alias}"}
                    nodes.setdefault(alias, nodes[key] | former | {"index": len(nodes), "activity_level": 1})
        return self._nodes[field.id]

    def choices(self, source: Attribute) -> Choices:
        """This handles every kind of reference except one to other items."""
        if source.target == "list_node":
            return self.list_nodes(source.field)
        return self.phases if source.target == "phase" else self.workbins if source.target == "workbin" else self._users

    def write(self, source: Attribute, stored: str) -> Record:
        """A target that is hidden from the reader is shown by its UUID, so that its list can be sent back."""
        if source.target == "workspace_user":
            self._recall(stored)
        if source.target == "work_item":
            if link := self.links.get("item", stored):
                return {"type": self.entity_names[link.worktype], "id": link.handle.removeprefix("#")}
        elif found := self.choices(source).get(stored):
            return {key: found[key] for key in ("type", "id", "name", "logical_name") if key in found}
        return {"type": source.target, "id": stored}

    def read(self, source: Attribute, sent: Any) -> str:
        if not isinstance(sent, dict) or type(sent.get("id")) not in (str, int):
            raise Unfit("type", f'Give a reference, like {{"type": "{source.target}", "id": "1"}}.')
        stored = self.find(source, str(sent["id"]))
        if stored is None or sent.get("type", source.target) not in (source.target, self.write(source, stored)["type"]):
            what = quoted(sent.get("type", source.target))
            raise Unfit("link", f"This field cannot point to a {what} with the id {quoted(sent['id'])}.")
        return stored

    def find(self, source: Attribute, wanted: str) -> str | None:
        if source.field.type.links_to and is_uuid(wanted):
            return wanted.lower()
        if source.target == "work_item":
            link = self.links.find("item", wanted) if wanted.isdecimal() else None
            return link.id if link else None
        if source.target == "workspace_user" and wanted.isdecimal() and len(wanted) < 10:
            self._recall(int(wanted))
        found = (key for key, each in self.choices(source).items() if wanted in (each["id"], each.get("logical_name")))
        return next(found, None)


def _record(kind: str, number: int, name: str) -> Record:
    return {"type": kind, "id": str(number), "name": name}
