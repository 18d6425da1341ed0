"""Finds the related items that an import's cells or an upgrade's texts name, and creates those that are missing.

A missing item is first only planned, so that the write which wants it can be tried. A dry run stops there. A real run
creates it once that write is known to fit, so a refused write leaves nothing behind.
"""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from webapp.errors import Unfit
from webapp.fields import Field, Link, LinkKind, Reader
from webapp.fields.collation import text_key
from webapp.phrases import listing, quoted
from webapp.schema.builtins import BY_ID
from webapp.schema.definition import Definition
from webapp.schema.narrowing import narrowings_of
from webapp.schema.related import RelatedItem, related_items
from webapp.services.actor import Permission
from webapp.services.work.identifiers import identifying_columns, keys_for
from webapp.services.work.item_access import item_query
from webapp.services.work.related_items import as_related
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.entities import Worktype
from webapp.store.query import Clause, Match, Matches
from webapp.store.records import Record

MISSING = "related_missing"
"""Marks the problem that creating the item would solve. Programs are given the code `link` for it."""
_BY_NUMBER = re.compile(r"#[0-9]{1,15}(\s.*)?")
_STARTS_WITH_NUMBER = re.compile(r"[0-9]{1,15}(\s.*)?")
_REMEMBERED = 50_000

Answers = Callable[[Field], Any]
"""The value that the item being written has in one of its fields."""


@dataclass(frozen=True)
class Candidate:
    link: Link
    item: RelatedItem
    is_planned: bool = False


@dataclass(frozen=True)
class NewItem:
    """Two writes that want the same missing item have equal ones."""

    worktype: str
    name_key: bytes
    narrowed_by: tuple[tuple[str, frozenset[bytes]], ...]


@dataclass(frozen=True)
class _Narrowed:
    """One `narrow` pair, with the answer of the item being written."""

    own: Field
    value: Any
    theirs: dict[str, Field]

    def admits(self, item: RelatedItem) -> bool:
        wanted, keys = self.own.keys(self.value), set(map(self.own.type.key, item.value_for(self.theirs)))
        return not keys.isdisjoint(wanted) or not (keys or wanted)


class NameMatcher:
    """Each different name is looked up once for each `Writer`."""

    def __init__(self) -> None:
        self._writer: Writer | None = None
        self._answers: Answers = lambda field: None
        self._found: dict[tuple[str, str], list[Candidate]] = {}
        self._by_number: dict[str, Link | None] = {}
        self._homes: dict[str, Worktype] = {}
        self._made: dict[NewItem, Candidate] = {}
        self._pending: dict[NewItem, Candidate] = {}
        self._job: int | None = None

    @property
    def writer(self) -> Writer:
        assert self._writer, "`begin` comes first"
        return self._writer

    @property
    def wants_items(self) -> bool:
        """Whether the present write names an item that is only planned."""
        return bool(self._pending)

    def reader_for(self, field: Field, definition: Definition, reader: Reader, *, creates: bool) -> Reader:
        """Returns a reader with which `field.parse` goes through this matcher."""
        return replace(reader, directory=_Directory(self, field, definition, creates))

    def begin(self, writer: Writer, answers: Answers = lambda field: None) -> None:
        """Starts on the next write, and forgets the items that only a refused one wanted."""
        if writer is not self._writer or len(self._found) > _REMEMBERED:
            self._found.clear()
            self._by_number.clear()
            self._homes.clear()
        self._writer, self._answers, self._pending = writer, answers, {}

    @contextmanager
    def creating(self, job: int) -> Iterator[None]:
        """Reading the present write again inside this creates its missing items, in the caller's transaction."""
        self._job, self._pending = job, {}
        try:
            yield
        finally:
            self._job = None

    def accept(self) -> dict[NewItem, str]:
        """Keeps the present write's new items for later writes, and returns their names."""
        fresh, self._pending = self._pending, {}
        self._made |= fresh
        return {key: each.item.values["name"] for key, each in fresh.items()}

    def match(self, field: Field, definition: Definition, text: str, *, creates: bool) -> Link | None:
        """Raises `Unfit` where the text names no item or several."""
        links, text = self.writer.links, text.strip()
        if _BY_NUMBER.fullmatch(text) and (link := links.find("item", text, field.worktypes)):
            return link
        narrowed = [
            _Narrowed(own, self._answers(own), dict(each.their_fields(definition, field)))
            for each in narrowings_of(field)
            if (own := each.own_field(definition))
        ]
        named = self._candidates(field, text)
        fitting = [each for each in named if all(pair.admits(each.item) for pair in narrowed)]
        if len(fitting) > 1:
            numbers = listing(each.link.handle for each in fitting)
            message = f"Several items match {quoted(text)}: {numbers}. Give the number of one, or a unique field."
            raise Unfit("link", message)
        # Where items are being created, bare digits are a name, since the new ones could take any number.
        numbered = None if creates and text.isdigit() else self._numbered(field, text)
        if fitting and numbered and numbered.id != fitting[0].link.id:
            message = (
                f"{quoted(text)} could mean {numbered.label} or {fitting[0].link.label}. "
                f"Write {numbered.handle} or {fitting[0].link.handle}."
            )
            raise Unfit("link", message)
        if fitting:
            return self._known(fitting[0]).link
        # A unique field means this very item, so the narrowing is left to refuse it.
        if identified := [each for each in named if _name_key(each.item.values["name"]) != _name_key(text)]:
            return identified[0].link
        if numbered and not named:
            return numbered
        if creates and not _BY_NUMBER.fullmatch(text):
            return self._new_item(field, " ".join(text.split()), narrowed).link
        if _STARTS_WITH_NUMBER.fullmatch(text) and not named and (link := links.find("item", text, field.worktypes)):
            return link
        if named:
            titles = listing(quoted(pair.own.title) for pair in narrowed)
            raise Unfit(MISSING, f"No item called {quoted(text)} goes with {titles}.")
        raise Unfit("link" if _BY_NUMBER.fullmatch(text) else MISSING, f"No item matches {quoted(text)}.")

    def _numbered(self, field: Field, text: str) -> Link | None:
        """The item that `42` or `42 Acme` names by its number, if the field can point to it."""
        if not _STARTS_WITH_NUMBER.fullmatch(text):
            return None
        if text not in self._by_number:
            self._by_number[text] = self.writer.links.find("item", f"#{text}")
        link = self._by_number[text]
        if link is None or link.gone or (field.worktypes and link.worktype not in field.worktypes):
            return None
        return link if text.isdigit() or link.label == f"#{text}" else None

    def _candidates(self, field: Field, text: str) -> list[Candidate]:
        if (field.id, text) not in self._found:
            targets = self._targets(field)
            columns = [each.columns["name"] for each in targets]
            for each in targets if field.worktypes else ():
                columns += identifying_columns(self.writer.actor, each)
            matches = [
                Match((column.slot,), "in", keys)
                for column in columns
                if (keys := tuple({*keys_for(column, text), *keys_for(column, " ".join(text.split()))}))
            ]
            query = item_query(self.writer.actor, targets, [Clause(tuple(matches))]) if matches else None
            numbers, by_number = sorted(Matches(query).numbers()) if query else [], {w.number: w for w in targets}
            found = records.by_numbers(numbers) if numbers else []
            self._found[field.id, text] = [_candidate(by_number[each.worktype], each) for each in found]
        return self._found[field.id, text]

    def _targets(self, field: Field) -> list[Worktype]:
        allowed = (each for each in catalog().worktypes.values() if not field.worktypes or each.id in field.worktypes)
        return [each for each in allowed if self.writer.actor.can(Permission.ITEM_VIEW, each.space)]

    def _new_item(self, field: Field, name: str, narrowed: list[_Narrowed]) -> Candidate:
        if field.id not in self._homes:
            self._homes[field.id] = self._home(field, name)
        worktype = self._homes[field.id]
        answered = [(pair.theirs[worktype.id], pair) for pair in narrowed if worktype.id in pair.theirs]
        answers = tuple((their.id, frozenset(pair.own.keys(pair.value))) for their, pair in answered)
        key = NewItem(worktype.id, _name_key(name), answers)
        if known := self._made.get(key) or self._pending.get(key):
            return self._known(known)
        builtins: dict[str, Any] = {"name": name}
        values: dict[str, Any] = {}
        writer = Writer(self.writer.actor, worktype, self.writer.cause)
        for their, pair in answered:
            if entries := list(pair.own.entries(pair.value)):
                (builtins if their.id in BY_ID else values)[their.key] = entries if their.is_list else entries[0]
                for entry in entries if their.type.links_to == "item" else ():
                    writer.links.assume(self.writer.links.get("item", entry))
                    related_items(writer.reader).assume(entry, related_items(self.writer.reader).item(entry))
        sent = ItemInput(builtins, values)
        trial = writer.trial(None, sent)
        if trial.problems:
            problem = trial.problems[0]
            column = worktype.columns.get(problem.path)
            reason = f"{column.field.title}: {problem.message}" if column else problem.message
            raise Unfit("link", f"{quoted(name)} cannot be created in {quoted(worktype.name)}. {reason}")
        if self._job is None:
            known_fields = worktype.known_fields
            item = RelatedItem(worktype.id, trial.definition.by_id, trial.values, known_fields)
            made = Candidate(Link(str(uuid4()), name, name, worktype=worktype.id), item, is_planned=True)
        else:
            made = _candidate(worktype, writer.save([writer.create(sent)], job=self._job)[0])
        self._pending[key] = made
        return self._known(made)

    def _home(self, field: Field, name: str) -> Worktype:
        """The worktype in which a missing item is created."""
        targets, missing = self._targets(field), f"No item matches {quoted(name)}"
        if len(field.worktypes) != 1 or not targets:
            message = f"{missing}. It can be created only for a field that points to one worktype."
        elif (home := targets[0]).id == self.writer.worktype.id:
            message = f"{missing}. Items that point to each other must all exist before they are linked."
        elif home.naming:
            message = f"{missing}. It cannot be created by name, because {quoted(home.name)} makes its own names."
        elif not self.writer.actor.can(Permission.ITEM_ADD, home.space):
            message = f"{missing}, and your role may not add items to {quoted(home.name)}."
        elif closed := Writer(self.writer.actor, home).access.why_closed():
            message = f"{missing}. {closed.message}"
        else:
            return home
        raise Unfit("link", message)

    def _known(self, candidate: Candidate) -> Candidate:
        """Tells the write of the item, which spares it a query, and lets it point to one that is only planned."""
        self.writer.links.assume(candidate.link)
        if candidate.is_planned:
            related_items(self.writer.reader).assume(candidate.link.id, candidate.item)
        return candidate


@dataclass(frozen=True)
class _Directory:
    matcher: NameMatcher
    field: Field
    definition: Definition
    creates: bool

    def get(self, kind: LinkKind, id: str) -> Link | None:
        return self.matcher.writer.links.get(kind, id)

    def find(self, kind: LinkKind, handle: str, worktypes: Collection[str] = ()) -> Link | None:
        return self.matcher.match(self.field, self.definition, handle, creates=self.creates)


def _candidate(worktype: Worktype, record: Record) -> Candidate:
    link = Link(record.id, f"#{record.number} {record.values['name']}", f"#{record.number}", worktype=worktype.id)
    return Candidate(link, as_related(worktype, record))


def _name_key(name: str) -> bytes:
    return text_key(" ".join(name.split()))
