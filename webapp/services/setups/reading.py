"""Reads a set-up file, and checks all that can be checked without an install."""

from collections.abc import Iterator, Sequence
from typing import Any

from webapp.errors import Invalid, Malformed, Problem, TooLarge
from webapp.phrases import quoted, suggestion
from webapp.schema import files
from webapp.schema.builtins import CATEGORY_COLOURS
from webapp.schema.definition import Policy, State
from webapp.schema.shapes import closed, shape_problems
from webapp.services.actor import Permission
from webapp.services.automations.shapes import RULE
from webapp.services.lists.dashboards import MAX_PARTS as MAX_DASHBOARD_PARTS
from webapp.services.lists.dashboards import Display
from webapp.services.lists.view_arguments import SAVED
from webapp.services.lists.view_searches import ARGUMENT_SHAPE
from webapp.services.lists.views import Layout
from webapp.services.lookup import MAX_NAME_LENGTH
from webapp.services.structure.rule_documents import OWN_ITEMS_SHAPE, RULE_SHAPES
from webapp.services.structure.statuses import MAX_STATUSES

Document = dict[str, Any]

MARK, FORMAT = "fieldkeep_setup", 1
MAX_WORKTYPES = 60
MAX_PARTS = 1500
"""Of all kinds together, without fields and options. There is a limit because applying holds the write lock."""

SECTIONS = ("roles", "option_lists", "workbins", "schemas", "worktypes", "dashboards")
WORKTYPE_SECTIONS = ("statuses", "public_forms", "views", "automations")

_TEXT, _FLAG, _OBJECT = {"type": "string"}, {"type": "boolean"}, {"type": "object"}
_NAME = {"type": "string", "minLength": 1, "maxLength": MAX_NAME_LENGTH}
_KEY = {"type": "string", "pattern": r"^[a-z0-9_]{1,90}\Z", "description": "up to 90 small letters, digits and “_”"}


def _list(entry: Document, most: int = MAX_PARTS) -> Document:
    return {"type": "array", "items": entry, "maxItems": most}


def _named(*required: str, **members: Document) -> Document:
    return closed({"name": _NAME, **members}, ("name", *required))


_VIEW = _named(layout={"enum": list(Layout)}, **dict.fromkeys(SAVED, ARGUMENT_SHAPE))
_STATUS = _named(
    category={"enum": list(CATEGORY_COLOURS)},
    description=_TEXT,
    colour=_TEXT,
    former_names=_list(_NAME),
    destinations=_list(_NAME, MAX_STATUSES),
    extras=_OBJECT,
    **RULE_SHAPES,
)
_WORKTYPE = _named(
    "key",
    key=_KEY,
    description=_TEXT,
    schema=_NAME,
    workbin=_NAME,
    default_status=_NAME,
    hidden_builtins=_list(_NAME),
    name_formula=_TEXT,
    own_items=OWN_ITEMS_SHAPE,
    extras=_OBJECT,
    statuses=_list(_STATUS, MAX_STATUSES),
    public_forms=_list(_named(introduction=_TEXT, closing=_TEXT, in_steps=_FLAG, enabled=_FLAG, fields=_list(_NAME))),
    views=_list(_VIEW),
    automations=_list(_named("on", "then", enabled=_FLAG, **RULE)),
)
_SCHEMA = {
    "type": "object",
    "required": ["name", "fields"],
    "properties": {
        "name": _NAME,
        "policy": {"enum": list(Policy)},
        "state": {"enum": list(State)},
        "fields": {"type": "array", "items": _OBJECT},
    },
}
_PART = closed(
    {"worktype": _KEY, "workbin": _NAME, "view": _NAME, "display": {"enum": list(Display)}}, ("view", "display")
)
_FILE = closed(
    {
        MARK: {"type": "integer", "minimum": FORMAT},
        "name": _NAME,
        "description": _TEXT,
        "time_zone": _NAME,
        "left_out": _list(_TEXT),
        "roles": _list(_named("key", "permissions", key=_KEY, permissions=_list({"enum": list(Permission)}))),
        "option_lists": _list(_named("options", options={"type": "array"})),
        "workbins": _list(_named(description=_TEXT, former_names=_list(_NAME), views=_list(_VIEW))),
        "schemas": _list(_SCHEMA, 2 * MAX_WORKTYPES),
        "worktypes": _list(_WORKTYPE, MAX_WORKTYPES),
        "dashboards": _list(_named(parts=_list(_PART, MAX_DASHBOARD_PARTS))),
    }
)


def decode(content: bytes) -> str:
    return files.decode(content, "set-up file")


def read_setup(text: str) -> Document:
    document = files.read_text(text, "set-up file")
    if not isinstance(document, dict) or MARK not in document:
        if isinstance(document, dict) and "fields" in document:
            raise Malformed("This file holds one schema, not a space's set-up. Apply it as a schema file.")
        raise Malformed(f'This is not a set-up file: it should be one object that has "{MARK}": {FORMAT}.')
    if type(document[MARK]) is int and document[MARK] > FORMAT:
        raise Malformed("This set-up file comes from a later release of Fieldkeep. Upgrade this install first.")
    if (parts := count_parts(document)) > MAX_PARTS:
        raise TooLarge(f"A set-up file holds at most {MAX_PARTS:,} parts, and this has {parts:,}. Split it.")
    problems = shape_problems(_FILE, document) or [*_repeats(document), *_unknown_names(document)]
    Invalid.raise_if(Problem("", each.code, f"{_place(document, each.path)}: {each.message}") for each in problems)
    return document


def count_parts(document: Document) -> int:
    """It takes a document of any shape, so that one which is too large is refused before its shape is checked."""

    def listed(owner: Any, section: str) -> list[Any]:
        found = owner.get(section) if isinstance(owner, dict) else None
        return found if isinstance(found, list) else []

    parents = (*listed(document, "worktypes"), *listed(document, "workbins"))
    inner = (len(listed(each, section)) for each in parents for section in WORKTYPE_SECTIONS)
    return sum(len(listed(document, section)) for section in SECTIONS) + sum(inner)


def folded(name: str) -> str:
    return name.strip().casefold()


def _repeats(document: Document) -> Iterator[Problem]:
    """Two automations can have one name, and are then told apart by their order."""
    lists = [(section, document.get(section, ()), "name") for section in SECTIONS]
    lists += [(section, document.get(section, ()), "key") for section in ("roles", "worktypes")]
    for at, worktype in enumerate(document.get("worktypes", ())):
        sections = (each for each in WORKTYPE_SECTIONS if each != "automations")
        lists += [(f"worktypes.{at}.{section}", worktype.get(section, ()), "name") for section in sections]
    for at, workbin in enumerate(document.get("workbins", ())):
        lists.append((f"workbins.{at}.views", workbin.get("views", ()), "name"))
    for path, entries, member in lists:
        seen = set()
        for at, entry in enumerate(entries):
            if folded(entry[member]) in seen:
                yield Problem("", "duplicate", f"{quoted(entry[member])} is given twice.", f"{path}.{at}.{member}")
            seen.add(folded(entry[member]))


def _unknown_names(document: Document) -> Iterator[Problem]:
    for at, worktype in enumerate(document.get("worktypes", ())):
        if "schema" in worktype:
            yield from _unlisted(f"worktypes.{at}.schema", worktype["schema"], document.get("schemas", ()))


def _unlisted(path: str, name: str, entries: Sequence[Document]) -> Iterator[Problem]:
    names = [each["name"] for each in entries]
    if folded(name) not in map(folded, names):
        yield Problem("", "unknown", f"The file has no schema {quoted(name)}.{suggestion(name, names)}", path)


def _place(document: Any, path: str) -> str:
    """Turns `worktypes.2.statuses.0.colour` into `worktypes › Job › statuses › Booked › colour`."""
    steps = []
    for step in filter(None, path.split(".")):
        if isinstance(document, list) and step.isdecimal():
            document = document[int(step)]
            name = document.get("name") if isinstance(document, dict) else None
            steps.append(quoted(name) if name and isinstance(name, str) else f"entry {int(step) + 1}")
        else:
            document = document.get(step) if isinstance(document, dict) else None
            steps.append(step[:100])
    return " › ".join(steps) or "The file"
