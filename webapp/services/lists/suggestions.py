"""What a picker offers for the words typed so far: people, and the tags in use."""

from dataclasses import dataclass

from webapp.fields import Field, Shape
from webapp.fields.collation import fold, text_key
from webapp.schema.paths import Path
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.work.item_access import ItemAccess
from webapp.store import index, records
from webapp.store.database import sql
from webapp.store.entities import Space, Worktype
from webapp.store.index import walks

MOST = 8
MAX_WORDS = 5
_MOST_DIGITS = 12


@dataclass(frozen=True)
class Suggestion:
    value: str
    label: str
    detail: str = ""


def suggest_users(actor: Actor, space: Space, words: str) -> list[Suggestion]:
    """Those who could be chosen in this space, with each word in their name or address."""
    if not actor.belongs_to(space):
        return []
    rows = sql(
        "SELECT u.id, u.name, u.email FROM fk_user u WHERE u.removed_at IS NULL "
        "AND (u.is_admin OR EXISTS (SELECT 1 FROM fk_membership m WHERE m.user_id = u.number AND m.space_id = ?)) "
        "ORDER BY u.number",
        [space.number],
    ).fetchall()
    start = fold(words).strip()
    for word in start.split()[:MAX_WORDS]:
        rows = [row for row in rows if word in fold(f"{row[1]} {row[2]}")]
    rows.sort(key=lambda row: (not fold(row[1]).startswith(start), row[0] != actor.id, text_key(row[1])))
    return [Suggestion(*row) for row in rows[:MOST]]


def suggest_tags(actor: Actor, worktype: Worktype, key: str, start: str) -> list[Suggestion]:
    """The values in use that start so, in alphabetical order."""
    actor.require(Permission.ITEM_VIEW, worktype.space)
    column = visible_columns(actor, worktype).get(Path.custom(key))
    if column is None or column.field.type.shape is not Shape.TEXT or not ItemAccess(actor, worktype).sees_all():
        return []
    field = column.field
    holders: dict[bytes, int] = {}
    for prefix in _key_prefixes(field, start := start.strip()):
        holders |= walks.first_item_by_key(column.slot, prefix, MOST - len(holders))
    spellings = {
        index.stored_key(field.type.key(entry)): entry
        for record in records.by_numbers(list(holders.values()))
        for entry in worktype.definition(record.version).by_id[field.id].entries(record.values.get(field.id))
        if fold(entry).strip().startswith(fold(start))
    }
    return [Suggestion(spellings[each], spellings[each]) for each in holders if each in spellings]


def _key_prefixes(field: Field, start: str) -> list[bytes]:
    """A number's length comes first in its key, so a start that ends in digits has a prefix for each longer number."""
    prefixes = []
    for more in range(_MOST_DIGITS if start[-1:].isdecimal() else 1):
        sorting_part = field.type.key(start + "1" * more).partition(b"\0")[0]
        prefixes.append(sorting_part[: len(sorting_part) - more])
    return list(dict.fromkeys(prefixes))
