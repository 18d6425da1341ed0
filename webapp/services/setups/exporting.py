"""Writes a space's set-up as the text of a file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from webapp import exactjson
from webapp.errors import Invalid, Malformed, TooLarge
from webapp.phrases import quoted
from webapp.schema.documents import key_from
from webapp.schema.files import on_one_line
from webapp.services.actor import Actor
from webapp.services.lists.losses import REMOVED
from webapp.services.lookup import space_or_first
from webapp.services.setups import retired
from webapp.services.setups.portable import ID, Part, Snapshot, lists_named, roles_named, schemas_of, source_of
from webapp.services.setups.reading import FORMAT, MARK, WORKTYPE_SECTIONS, Document, decode, read_setup
from webapp.store.database import reading
from webapp.store.entities import Worktype

_WIDTH = 120
_NOT_CARRIED = {
    "views": "The view {name} is left out, because it names an item or something that has been removed.",
    "automations": "The automation {name} is left out, because it names an item or something that has been removed.",
}
_RETIRED_RULES = "The rules of {status} in {name} leave out the fields and options that only earlier versions have."
_RETIRED_READ = (
    "{field} in {name} reads {read}, which {source} no longer has. Mend it before you use the file elsewhere."
)
_RETIRED_OWNERS = "Whose items are whose in {name} leaves out a field that only earlier versions have."


@dataclass(frozen=True)
class SetupFile:
    name: str
    text: str
    left_out: list[str]
    """The file says the same."""

    @property
    def warnings(self) -> list[str]:
        """What is left out, and why the file would be refused as it stands, if it would."""
        try:
            read_setup(decode(self.text.encode()))
        except (Invalid, Malformed, TooLarge) as refusal:
            reason = refusal.problems[0].message if refusal.problems else refusal.message
            return [*self.left_out, f"This file cannot be applied as it is. {reason}"]
        return self.left_out


@reading()
def export_setup(actor: Actor, space: str | int | None = None) -> SetupFile:
    """Only for administrators: a file that lacked a restricted field's rules would remove them when it is applied."""
    actor.require_admin()
    home = space_or_first(actor, space)
    snapshot, left_out = Snapshot(home), list[str]()
    schemas = [snapshot.schema(each) for each in schemas_of(home)]
    snapshot.worktypes = [_without_retired_rules(each, left_out) for each in snapshot.worktypes]
    parts = list(_carried(snapshot, left_out))
    for worktype in snapshot.worktypes:
        left_out += dict.fromkeys(
            _RETIRED_READ.format(
                field=quoted(each.field.title),
                name=quoted(worktype.name),
                read=quoted(each.read.title),
                source=quoted(source.name),
            )
            for each, source in retired.retired_reads(worktype)
        )
        if worktype.schema and worktype.pinned_version:
            name, version = quoted(worktype.name), worktype.pinned_version
            left_out.append(f"{name} keeps to version {version} of its schema, but the file has only the latest.")

    listed: dict[tuple[str, str], list[Document]] = defaultdict(list)
    for part in parts:
        listed[part.section, part.parent.id if part.parent else ""].append(part.document)

    def whole(section: str) -> Iterator[Document]:
        for part in (each for each in parts if each.section == section):
            inner = {name: listed[name, part.id] for name in WORKTYPE_SECTIONS if listed[name, part.id]}
            yield part.document | ({"statuses": []} if section == "worktypes" else {}) | inner

    document = {
        MARK: FORMAT,
        "name": home.name,
        "time_zone": home.time_zone,
        "left_out": left_out,
        "roles": roles_named(schemas, parts),
        "option_lists": lists_named(schemas),
        "workbins": list(whole("workbins")),
        "schemas": schemas,
        "worktypes": list(whole("worktypes")),
        "dashboards": list(whole("dashboards")),
    }
    text = write_text({name: member for name, member in document.items() if member})
    return SetupFile(f"{key_from(home.name)}.setup.json", text, left_out)


def _without_retired_rules(worktype: Worktype, left_out: list[str]) -> Worktype:
    pruned, name = retired.without_retired_rules(worktype), quoted(worktype.name)
    for status in (each for each in worktype.statuses.values() if each != pruned.statuses[each.id]):
        left_out.append(_RETIRED_RULES.format(status=quoted(status.name), name=name))
    if pruned.own_items != worktype.own_items:
        left_out.append(_RETIRED_OWNERS.format(name=name))
    return pruned


def _carried(snapshot: Snapshot, left_out: list[str]) -> Iterator[Part]:
    """Yields the parts that mean the same in another install, and adds a sentence to `left_out` for each other."""
    views, outdated = [], retired.outdated_in(snapshot.space)
    for part in snapshot.parts():
        document, name = part.document, quoted(part.name)
        text = exactjson.dumps(document)
        if part.section in _NOT_CARRIED and (part.id in outdated or ID.search(text) or f'"{REMOVED}values.' in text):
            left_out.append(_NOT_CARRIED[part.section].format(name=name))
            continue
        if ID.search(exactjson.dumps(document.get("extras"))):
            left_out.append(f"What other systems keep with {name} is left out, because it holds ids of this install.")
            document = {member: each for member, each in document.items() if member != "extras"}
        if part.section == "views" and part.parent:
            views.append(source_of(part.parent) | {"view": part.name})
        if part.section == "dashboards":
            shown = [each for each in document["parts"] if any(view.items() <= each.items() for view in views)]
            document = document | {"parts": shown}
        yield replace(part, document=document)


def write_text(document: Document) -> str:
    return _written(document, 0, 0) + "\n"


def _written(value: Any, depth: int, taken: int) -> str:
    """Whatever fits on the rest of its line stays on it."""
    line = on_one_line(value)
    if not isinstance(value, dict | list) or (depth > 1 and 2 * depth + taken + len(line) < _WIDTH):
        return line
    labels = [f"{exactjson.dumps(each)}: " for each in value] if isinstance(value, dict) else [""] * len(value)
    members = zip(labels, value.values() if isinstance(value, dict) else value, strict=True)
    margin = "\n" + "  " * depth
    inner = ",".join(f"{margin}  {label}{_written(each, depth + 1, len(label))}" for label, each in members)
    return f"{line[0]}{inner}{margin}{line[-1]}"
