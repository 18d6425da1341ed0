"""Compares both indexes with what they are worked out from, and mends them.

Neither index can be read by item. So a comparison reads each from end to end, and keeps a checksum for every item.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from webapp.store import item_rows
from webapp.store.catalog import catalog
from webapp.store.database import one_of, sql, sql_many, writing
from webapp.store.index import texts, values, volumes
from webapp.store.index.engines import Texts, engine

BATCH = 500
_ENTRIES_AT_ONCE = 20_000
_LEAST = -(2**63)


@dataclass(frozen=True)
class Faults:
    values: set[int]
    """The items for which the value index is wrong."""
    texts: set[int]
    comments: set[int]
    unreadable: set[int]


@dataclass(frozen=True)
class _Wanted:
    """What the indexes should hold for one item."""

    rows: set[values.Row]
    texts: Texts


def compare(ignored_slots: Collection[int]) -> Faults:
    """Runs inside the caller's read transaction."""
    value_sums: dict[int, int] = defaultdict(int)
    text_sums: dict[int, int] = defaultdict(int)
    unreadable, search = set(), engine()
    for numbers in _batches_of("fk_item"):
        wanted = _wanted(numbers)
        unreadable |= {*numbers} - wanted.keys()
        for number, own in wanted.items():
            value_sums[number] = sum(map(hash, own.rows))
            text_sums[number] = sum(map(hash, search.pieces(own.texts)))
    for numbers in _batches_of("fk_comment"):
        for source, own_texts in (texts.of_comment(*comment) for comment in _comments(numbers)):
            text_sums[source] = sum(map(hash, search.pieces(own_texts)))
    for rows in _stored_rows():
        for row in rows:
            if volumes.slot_of(row[0]) not in ignored_slots:
                value_sums[row[2]] -= hash(row)
    for piece, sources in search.stored_pieces():
        checksum = 0 if piece[0] in ignored_slots else hash(piece)
        for source in sources:
            text_sums[source] -= checksum
    wrong = {source for source, left in text_sums.items() if left} - unreadable
    return Faults(
        values={number for number, left in value_sums.items() if left} - unreadable,
        texts={source for source in wrong if source >= 0},
        comments={-source for source in wrong if source < 0},
        unreadable=unreadable,
    )


def mend(faults: Faults) -> None:
    """Works in short transactions, each from the items as they then stand, so that others can go on writing."""
    for rows in _stored_rows() if faults.values else ():
        for suspects in _split([row for row in rows if row[2] in faults.values]):
            with writing():
                wanted = _wanted({row[2] for row in suspects})
                values.delete([row for row in suspects if row[2] not in wanted or row not in wanted[row[2]].rows])
    for numbers in _split(sorted(faults.values)):
        with writing():
            missing = sorted(row for own in _wanted(numbers).values() for row in own.rows)
            sql_many("INSERT INTO fk_entry (slot, key, item) VALUES (?, ?, ?) ON CONFLICT DO NOTHING", missing)
    for numbers in _split(sorted(faults.texts)):
        with writing():
            engine().delete(numbers)
            engine().insert((number, own.texts) for number, own in _wanted(numbers).items())
    for numbers in _split(sorted(faults.comments)):
        with writing():
            texts.delete_comments(numbers)
            fill_comments(numbers)


def fill_values(numbers: Collection[int]) -> None:
    """Adds items that the value index does not have yet."""
    values.insert(sorted(row for own in _wanted(numbers).values() for row in own.rows))


def fill_texts(numbers: Collection[int]) -> None:
    engine().insert((number, own.texts) for number, own in _wanted(numbers).items())


def fill_comments(numbers: Collection[int]) -> None:
    texts.add_comments(_comments(numbers))


def _wanted(numbers: Collection[int]) -> dict[int, _Wanted]:
    """Leaves out the items that cannot be read."""
    worktypes = catalog().worktypes
    try:
        found = ((worktypes[record.worktype], record) for record in item_rows.by_numbers(list(numbers)))
        return {each[1].number: _Wanted(values.rows_of(*each), texts.of_item(*each)) for each in found}
    except item_rows.UNREADABLE:
        one_by_one = [_wanted([number]) for number in numbers] if len(numbers) > 1 else []
        return {number: own for each in one_by_one for number, own in each.items()}


def _comments(numbers: Collection[int]) -> list[tuple[int, str]]:
    where, listed = one_of("number", list(numbers))
    return sql(f"SELECT number, text FROM fk_comment WHERE {where}", [listed]).fetchall()


def _batches_of(table: str) -> Iterator[list[int]]:
    statement, after = f"SELECT number FROM {table} WHERE number > ? ORDER BY number LIMIT {BATCH}", _LEAST
    while numbers := [number for (number,) in sql(statement, [after]).fetchall()]:
        yield numbers
        after = numbers[-1]


def _stored_rows() -> Iterator[list[values.Row]]:
    statement = "SELECT slot, key, item FROM fk_entry WHERE (slot, key, item) > (?, ?, ?) ORDER BY 1, 2, 3 LIMIT ?"
    after = (_LEAST, b"", _LEAST)
    while rows := sql(statement, [*after, _ENTRIES_AT_ONCE]).fetchall():
        yield rows
        after = rows[-1]


def _split(many: list) -> Iterator[list]:
    return (many[start : start + BATCH] for start in range(0, len(many), BATCH))
