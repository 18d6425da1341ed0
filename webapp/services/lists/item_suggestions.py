"""What the picker of a related item offers for the words typed so far."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import PLAIN, Field, Reader, Shape
from webapp.fields.field import MAX_ENTRIES
from webapp.schema.definition import Definition
from webapp.schema.narrowing import narrowings_of
from webapp.schema.rules.related_columns import suits_a_column
from webapp.services.actor import Actor
from webapp.services.lists.filters import visible_columns
from webapp.services.lists.search import items_at
from webapp.services.lists.suggestions import MAX_WORDS, MOST, Suggestion
from webapp.services.lists.words import item_number
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work.directory import Links
from webapp.services.work.identifiers import identifying_columns, keys_for
from webapp.services.work.item_access import ItemAccess, item_query
from webapp.services.work.item_view import Item
from webapp.store.entities import Column, Worktype
from webapp.store.index.texts import Contains
from webapp.store.ordering import Order, positions
from webapp.store.query import Clause, Match, Matches, Own

DETAILS = 3
"""How many values the second line shows."""


@dataclass(frozen=True)
class Wanted:
    """What a narrowed reference asks of the items that it offers, given the other answers so far."""

    field_ids: tuple[str, ...]
    """The related item's field, in each worktype that the reference can point to."""
    entries: tuple[Any, ...]
    """It must hold one of these or, if there are none, be empty."""

    def __str__(self) -> str:
        return exactjson.dumps([self.field_ids, self.entries])

    @classmethod
    def parse(cls, text: str) -> "Wanted":
        match exactjson.parse(text):
            case [list(ids), list(entries)] if all(isinstance(each, str) for each in ids):
                return cls(tuple(ids), tuple(entries[:MAX_ENTRIES]))
        raise Malformed.about("narrow", "invalid", "This picker's address is damaged. Load the form again.")

    def columns_in(self, actor: Actor, worktype: Worktype) -> list[Column]:
        return [each for each in visible_columns(actor, worktype).values() if each.field.id in self.field_ids]

    def read_by(self, field: Field) -> Iterator[Any]:
        for entry in self.entries:
            with suppress(Unfit):
                yield field.type.read(field, entry, PLAIN)

    def keys_in(self, worktype: Worktype, field: Field) -> tuple[bytes, ...]:
        """Returns the index's keys. Options that have been merged count as one."""
        entries = list(self.read_by(field))
        if worktype.schema and (merged := worktype.schema.merged_options.get(field.id)):
            heirs = [merged.get(each, each) for each in entries]
            entries = [*heirs, *(old for old, heir in merged.items() if heir in heirs)]
        return tuple(map(field.type.key, entries))


def wanted_by(reference: Field, definition: Definition, values: Mapping[str, Any]) -> list[Wanted]:
    return [
        Wanted(
            tuple(theirs.id for theirs in each.their_fields(definition, reference).values()),
            tuple(own.entries(values.get(own.id))),
        )
        for each in narrowings_of(reference)
        if (own := each.own_field(definition))
    ]


def suggest_items(
    actor: Actor, worktype_ids: Sequence[str], words: str, wanted: Sequence[Wanted] = ()
) -> list[Suggestion]:
    """The item with this number, those with this very name or unique value, then the newest that have each word."""
    worktypes = [each for each in readable_worktypes(actor) if not worktype_ids or each.id in worktype_ids]
    narrowing = [_clause(actor, worktypes, each) for each in wanted]
    numbers: dict[int, None] = {}
    for clauses in _searches(actor, worktypes, words.strip()) if worktypes else ():
        matches = Matches(item_query(actor, worktypes, [*clauses, *narrowing]))
        numbers |= {number: None for _, number in islice(positions(matches, Order(descending=True), MOST), MOST)}
    found = items_at(actor, worktypes, [(None, number) for number in islice(numbers, MOST)])
    lines = _second_lines(actor, found, names_worktype=len(worktypes) > 1)
    return [Suggestion(item.id, f"#{item.number} {item.name}", line) for item, line in zip(found, lines, strict=True)]


def places_to_create(
    actor: Actor, worktype_ids: Sequence[str], wanted: Sequence[Wanted] = ()
) -> list[tuple[Worktype, dict[str, str]]]:
    """Where the missing item could be made, each with the starting values, by path, that the narrowing calls for."""
    places = []
    for worktype in (each for each in readable_worktypes(actor) if each.id in worktype_ids):
        if ItemAccess(actor, worktype).may_write(creating=True):
            start = {
                str(column.path): column.field.type.text(column.field, entry, Reader(actor.zone))
                for each in wanted
                for column in each.columns_in(actor, worktype)
                for entry in islice(each.read_by(column.field), 1)
            }
            places.append((worktype, start))
    return places


def _clause(actor: Actor, worktypes: Sequence[Worktype], wanted: Wanted) -> Clause:
    columns = [(worktype, column) for worktype in worktypes for column in wanted.columns_in(actor, worktype)]
    if not wanted.entries:
        return Clause((Match(tuple(slot for _, each in columns for slot in each.all_slots), "any"),), negated=True)
    return Clause(tuple(Match((each.slot,), "in", wanted.keys_in(worktype, each.field)) for worktype, each in columns))


def _searches(actor: Actor, worktypes: Sequence[Worktype], words: str) -> list[list[Clause]]:
    if not words:
        return [[]]
    columns = [column for each in worktypes for column in (each.columns["name"], *identifying_columns(actor, each))]
    texts = tuple(each.slot for each in columns if each.field.type.shape is Shape.TEXT)
    searches = [
        [Clause(tuple(Match((each.slot,), "in", keys) for each in columns if (keys := keys_for(each, words))))],
        [Clause((Contains(texts, word),)) for word in words.split()[:MAX_WORDS]],
    ]
    if number := item_number(words):
        searches.insert(0, [Clause((Own("number", "in", (number,)),))])
    return searches


def _second_lines(actor: Actor, found: Sequence[Item], *, names_worktype: bool) -> Iterator[str]:
    """What an item does not share with its namesakes comes first, then its unique values, then what it points to."""
    if not found:
        return
    links = Links(actor, found[0].worktype.space)
    links.preload((field, item.values.get(field.key)) for item in found for field in item.definition.fields)
    facts = [_facts(item, links.reader) for item in found]
    names = [item.name.casefold() for item in found]
    shared = Counter((name, fact) for name, own in zip(names, facts, strict=True) for fact in own)
    for item, name, own in zip(found, names, facts, strict=True):
        telling = sorted(own, key=lambda fact: shared[name, fact])[:DETAILS]
        yield " · ".join([item.worktype.name, *telling] if names_worktype or not telling else telling)


def _facts(item: Item, reader: Reader) -> list[str]:
    filled = (each for each in item.definition.fields if each.key in item.values and suits_a_column(each))
    ranked = sorted(filled, key=lambda field: (not field.unique, field.type.links_to != "item"))
    facts = [f"{field.title}: {field.show(item.values[field.key], reader)[:60]}" for field in ranked]
    return facts + ([item.status.name] if item.status and item.closed_at else [])
