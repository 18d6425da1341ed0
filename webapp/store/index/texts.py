"""The text index, which finds a part of any text of an item, or of a comment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pyroaring import BitMap

from webapp.fields import Shape
from webapp.fields.collation import fold, has_part
from webapp.store.database import marks, one_of, sql
from webapp.store.entities import Worktype
from webapp.store.index.bitmaps import select_bitmap
from webapp.store.index.engines import Part, Texts, engine
from webapp.store.index.lookups import Lookup
from webapp.store.index.slots import Held, slotted
from webapp.store.item_rows import Record, each_record

COMMENTS = 0
"""The slot of comments. No field's slot has this number."""


@dataclass(frozen=True)
class Contains:
    """Items with a text in one of `slots` that has `text` inside it, or at its start."""

    slots: tuple[int, ...]
    text: str
    at_start: bool = False
    keeps_case: bool = False
    """Whether the text must be there exactly, and not only once both are folded."""

    @cached_property
    def part(self) -> Part:
        return Part(self.slots, fold(self.text), self.at_start)

    @property
    def minds_case(self) -> bool:
        return self.keeps_case and self.text.lower() != self.text.upper()

    def is_in(self, text: str) -> bool:
        return has_part(text, self.text, at_start=self.at_start, keeps_case=self.keeps_case)


@dataclass(frozen=True)
class TextLookup:
    """The items that pass all of the tests, which the engine is asked about together."""

    tests: tuple[Contains, ...]
    seeks = False

    def items(self, among: BitMap | None = None) -> BitMap:
        if among is not None:
            return self._probe(among)
        if not all(test.slots for test in self.tests):
            return BitMap()
        candidates = engine().candidates([test.part for test in self.tests])
        if candidates is None:
            return self._probe(Lookup(self.tests[0].slots).items())
        found = select_bitmap("source", f"({candidates.statement}) found", candidates.parameters)
        return found if candidates.exact and not any(test.minds_case for test in self.tests) else self._probe(found)

    def _probe(self, among: BitMap) -> BitMap:
        return BitMap(
            record.number
            for worktype, record in each_record(among)
            if all(_passes(test, worktype, record) for test in self.tests)
        )


def commented(worktypes: Sequence[int], word: str) -> BitMap:
    """Returns the items of these worktypes, outside the trash, that have a word in a comment."""
    part = Part((COMMENTS,), fold(word))
    if (candidates := engine().candidates([part])) is None:
        return BitMap()
    # CROSS JOIN keeps SQLite from starting with the worktype's items.
    source = (
        f"({candidates.statement}) found CROSS JOIN fk_comment c CROSS JOIN fk_item i WHERE c.number = -found.source "
        f"AND i.number = c.item_id AND i.worktype_id IN {marks(worktypes)} AND i.trashed_at IS NULL"
    )
    parameters = [*candidates.parameters, *worktypes]
    if candidates.exact:
        return select_bitmap("i.number", source, parameters)
    rows = sql(f"SELECT i.number, c.text FROM {source}", parameters)
    return BitMap(number for number, text in rows if part.text in fold(text))


def comments_with(items: Sequence[int], word: str) -> dict[int, str]:
    """Returns the latest comment that has a word in it, for each of these items that has one."""
    part = Part((COMMENTS,), fold(word))
    if (candidates := engine().candidates([part])) is None:
        return {}
    where, listed = one_of("item_id", items)
    found = f"SELECT -source FROM ({candidates.statement}) found"
    statement = f"SELECT item_id, text FROM fk_comment WHERE {where} AND number + 0 IN ({found}) ORDER BY number"
    return {item: text for item, text in sql(statement, [listed, *candidates.parameters]) if part.text in fold(text)}


def of_item(worktype: Worktype, record: Record) -> Texts:
    return folded(slotted(worktype, record))


def unfolded(held: Iterable[Held]) -> Texts:
    text = Shape.TEXT
    return {slot: list(map(str, own)) for field, slot, own in held if field.type.shape is text}


def folded(held: Iterable[Held]) -> Texts:
    return {slot: list(map(fold, own)) for slot, own in unfolded(held).items()}


def of_comment(number: int, text: str) -> tuple[int, Texts]:
    return -number, {COMMENTS: [fold(text)]}


def replace(worktype: Worktype, changed: Sequence[Record]) -> None:
    if changed:
        engine().delete(record.number for record in changed)
        engine().insert((record.number, of_item(worktype, record)) for record in changed)


def add_comments(comments: Iterable[tuple[int, str]]) -> None:
    """Takes each comment's number and text."""
    engine().insert(of_comment(number, text) for number, text in comments)


def delete_comments(numbers: Iterable[int]) -> None:
    engine().delete(-number for number in numbers)


def delete_comments_in(worktype: Worktype) -> None:
    """Call this before the worktype's items are deleted, which takes their comments along."""
    own = "SELECT c.number FROM fk_comment c JOIN fk_item i ON i.number = c.item_id WHERE i.worktype_id = ?"
    delete_comments(number for (number,) in sql(own, [worktype.number]).fetchall())


def _passes(test: Contains, worktype: Worktype, record: Record) -> bool:
    texts = unfolded(slotted(worktype, record, test.slots))
    return any(test.is_in(text) for own in texts.values() for text in own)
