"""What a picker offers for the words typed so far: people, items, and the tags in use."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from webapp.fields import Shape
from webapp.schema.paths import Path
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work.item_access import ItemAccess, item_query
from webapp.store import records, volumes
from webapp.store.database import sql
from webapp.store.entities import Space, Worktype
from webapp.store.ordering import Order, positions
from webapp.store.query import Clause, Match, Matches, Own

MOST = 8
MAX_WORDS = 5
_USERS_RANKED = 500
_HAS_WORD = "lower(u.name || ' ' || u.email) LIKE ? ESCAPE '!'"


@dataclass(frozen=True)
class Suggestion:
    value: str
    label: str
    detail: str = ""


def suggest_users(actor: Actor, space: Space, words: str) -> list[Suggestion]:
    """Those who could be chosen in this space, with each word in their name or address."""
    if not actor.belongs_to(space):
        return []
    tests, parameters = "", []
    for word in words.split()[:MAX_WORDS]:
        # SQLite folds the case of ASCII letters only, so other words are also tried as a name would have them.
        spellings = {word.lower()} if word.isascii() else {word, word.lower(), word.title(), word.upper()}
        tests += f" AND ({' OR '.join([_HAS_WORD] * len(spellings))})"
        parameters += [f"%{_literal(each)}%" for each in spellings]
    rows = sql(
        f"SELECT u.id, u.name, u.email FROM fk_user u WHERE u.removed_at IS NULL{tests} "
        "AND (u.is_admin OR EXISTS (SELECT 1 FROM fk_membership m WHERE m.user_id = u.number AND m.space_id = ?)) "
        "ORDER BY u.number LIMIT ?",
        [*parameters, space.number, _USERS_RANKED],
    ).fetchall()
    start = words.strip().casefold()
    rows.sort(key=lambda row: (not row[1].casefold().startswith(start), row[0] != actor.id, row[1].casefold()))
    return [Suggestion(*row) for row in rows[:MOST]]


def suggest_items(actor: Actor, worktype_ids: Sequence[str], words: str) -> list[Suggestion]:
    """The item with this number, those with this very name, then the newest with each word in their name."""
    worktypes = {each.number: each for each in readable_worktypes(actor) if not worktype_ids or each.id in worktype_ids}
    numbers: list[int] = []
    for clauses in _item_searches(list(worktypes.values()), words.strip()) if worktypes else ():
        found = islice(
            positions(Matches(item_query(actor, list(worktypes.values()), clauses)), Order(descending=True), MOST), MOST
        )
        numbers += [number for _, number in found if number not in numbers]
    return [
        Suggestion(record.id, f"#{record.number} {record.values['name']}", worktypes[record.worktype].name)
        for record in records.by_numbers(numbers[:MOST])
    ]


def suggest_tags(actor: Actor, worktype: Worktype, key: str, start: str) -> list[Suggestion]:
    """The values in use that start so, in alphabetical order."""
    actor.require(Permission.ITEM_VIEW, worktype.space)
    column = visible_columns(actor, worktype).get(Path.custom(key))
    if column is None or column.field.type.shape is not Shape.TEXT or not ItemAccess(actor, worktype).sees_all():
        return []
    field = column.field
    holders = _first_holders(column.slot, field.type.key(start.strip()))
    spellings = {
        field.type.key(entry): entry
        for record in records.by_numbers(list(holders.values()))
        for entry in worktype.definition(record.version).by_id[field.id].entries(record.values.get(field.id))
    }
    return [Suggestion(spellings[each], spellings[each]) for each in holders if each in spellings]


def _item_searches(worktypes: list[Worktype], words: str) -> list[tuple[Clause, ...]]:
    if not words:
        return [()]
    slots = tuple(each.columns["name"].slot for each in worktypes)
    key = worktypes[0].columns["name"].field.type.key
    searches: list[tuple[Clause, ...]] = [
        (Clause((Match(slots, "in", (key(words),)),)),),
        tuple(Clause((Match(slots, "contains", (key(word),)),)) for word in words.split()[:MAX_WORDS]),
    ]
    if (digits := words.removeprefix("#")).isdecimal() and len(digits) < 16:
        searches.insert(0, (Clause((Own("number", "in", (int(digits),)),)),))
    return searches


def _first_holders(slot: int, prefix: bytes) -> dict[bytes, int]:
    """An item for each distinct key. It hops from key to key, so a tag on every item costs no more than a rare one."""
    holders: dict[bytes, int] = {}
    least, statement = prefix, volumes.first_entries([slot], "key >= ?", "key, item", 1)
    while len(holders) < MOST:
        rows = sql(statement, [least]).fetchall()
        if not rows or not (key := bytes(rows[0][0])).startswith(prefix):
            break
        holders[key], least = rows[0][1], key + b"\0"
    return holders


def _literal(word: str) -> str:
    return word.replace("!", "!!").replace("%", "!%").replace("_", "!_")
