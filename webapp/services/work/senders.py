"""Which API tokens lately sent which keys of fields and options.

A save only makes notes in memory, which housekeeping writes down every few seconds. There is one note for each token
and key that the schema knows, however often it is sent, so neither the notes nor the table grow with the traffic.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from peewee import EXCLUDED, Case, chunked

from webapp import clock
from webapp.fields import Field
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.typed import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.structure.schemas import may
from webapp.services.work.item_access import ItemAccess
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.entities import Schema
from webapp.store.locks import Lock
from webapp.store.models.accounts import TokenRow, UserRow
from webapp.store.models.senders import SentKeyRow

KEPT_DAYS = 90
MAX_NOTES = 50_000


class _Sent(NamedTuple):
    token: str
    schema: str
    field: str
    key: str
    """The field's key as it was sent, or nothing in a note about an option."""
    option: str


_notes: dict[tuple[str, ...], datetime] = {}
"""Each key has the members of a `_Sent`. A save makes one for every value, and a plain tuple is quicker to make."""


@dataclass(frozen=True)
class Sender:
    token: str
    """Its name, which may be empty."""
    owner: str
    key: str
    option: str
    at: str


def note_values(actor: Actor, schema: Schema | None, seen: Definition, values: Mapping[str, Any]) -> None:
    """Notes the keys of a write, as they were sent."""
    if not actor.token or schema is None or len(_notes) >= MAX_NOTES:
        return
    at, token, schema_id = clock.now(), actor.token, schema.id
    for key, value in values.items():
        if field := seen.answering_to(key):
            _notes[token, schema_id, field.id, key, ""] = at
            if field.options or field.columns:
                for each in _within(field, value):
                    _notes[(token, schema_id, *each)] = at


def note_key(actor: Actor, schema: Schema | None, field: Field, key: str = "", option: str = "") -> None:
    """Notes a former key, of the field or of one of its options, by which a list was filtered or sorted."""
    if actor.token and schema and len(_notes) < MAX_NOTES:
        _notes[actor.token, schema.id, field.id, key, option] = clock.now()


def _within(field: Field, value: Any) -> Iterator[tuple[str, str, str]]:
    """The options that a value names, and the columns of its rows."""
    value = value.text if isinstance(value, Typed) else value
    for entry in value if isinstance(value, list) else [value]:
        if isinstance(entry, str) and (entry in field.options_by_key or entry in field.option_aliases):
            yield field.id, "", entry
        elif isinstance(entry, dict):
            for column in field.columns:
                for key in entry.keys() & {column.key, *column.aliases}:
                    yield column.id, key, ""
                    yield from _within(column, entry[key])


def write_down() -> None:
    if not _notes:
        return
    taken = {_Sent(*sent): at for sent in list(_notes) if (at := _notes.pop(sent, None))}
    is_later = EXCLUDED.at > SentKeyRow.at
    with writing(Lock.SENT_KEYS):
        tokens = {row.id: row.number for row in TokenRow.select(TokenRow.id, TokenRow.number)}
        schemas = {each.id: each.number for each in catalog().schemas.values()}
        rows = (
            sent._asdict() | {"token": tokens[sent.token], "schema": schemas[sent.schema], "at": clock.stored(at)}
            for sent, at in taken.items()
            if sent.token in tokens and sent.schema in schemas
        )
        for batch in chunked(rows, 500):
            SentKeyRow.insert_many(batch).on_conflict(
                conflict_target=[getattr(SentKeyRow, name) for name in _Sent._fields],
                update={SentKeyRow.at: Case(None, [(is_later, EXCLUDED.at)], SentKeyRow.at)},
            ).execute()


@writing(Lock.SENT_KEYS)
def forget_old() -> None:
    SentKeyRow.delete().where(SentKeyRow.at < _cutoff()).execute()


def _may_know(actor: Actor, schema: Schema) -> bool:
    """What tokens have sent tells of other people's items, so it is kept from whoever sees only their own."""
    return may(actor, Permission.SCHEMA_EDIT, schema) and not any(
        ItemAccess(actor, each).sees_only_own for each in catalog().worktypes_of(schema)
    )


def of_former_keys(actor: Actor, schema: Schema, field_id: str) -> list[Sender]:
    """Who sent an alias of this published field, or of one of its options."""
    field = schema.latest.definition.listed.get(field_id)
    if field is None or not (field.aliases or field.option_aliases) or not _may_know(actor, schema):
        return []
    former = field.option_aliases
    return [each for each in _of_field(schema, field) if each.key in field.aliases or each.option in former]


def affected_by(actor: Actor, schema: Schema, change: Change) -> list[Sender]:
    """The tokens that sent what this change removes or renames, each with the last time that it did."""
    old, new = change.old, change.new
    if old is None or not _may_know(actor, schema):
        return []
    if new is None or change.kind is Kind.KEY_CHANGED:
        keys, options = {old.key, *(old.aliases if new is None else ())}, set[str]()
    elif change.rule == "aliases":
        keys, options = set(old.aliases) - {new.key, *new.aliases}, set()
    elif option := old.options_by_key.get(change.option):
        after = new.options_by_key.get(option.key)
        keys, options = set(), {option.key, *option.aliases} - ({after.key, *after.aliases} if after else set())
    else:
        return []
    found = (each for each in _of_field(schema, old) if each.key in keys or each.option in options)
    return _newest_first({(each.token, each.owner): each for each in reversed(list(found))}.values())


def _of_field(schema: Schema, field: Field) -> list[Sender]:
    """The table's rows, and this process's notes that have yet to reach it."""
    own = (SentKeyRow.schema == schema.number) & (SentKeyRow.field == field.id) & (SentKeyRow.at >= _cutoff())
    rows: Any = SentKeyRow.select(TokenRow.id, SentKeyRow.key, SentKeyRow.option, SentKeyRow.at).join(TokenRow)
    times = {(token, key, option): at for token, key, option, at in rows.where(own).tuples()}
    for note, at in _notes.copy().items():
        sent = _Sent(*note)
        if (sent.schema, sent.field) == (schema.id, field.id):
            times[sent.token, sent.key, sent.option] = clock.stored(at)
    if not times:
        return []
    tokens: Any = TokenRow.select(TokenRow.id, TokenRow.name, UserRow.name).join(UserRow).tuples()
    names = {token: (name, owner) for token, name, owner in tokens}
    # Some vendors' APIs name a merged option by the title that it had.
    pasts = (each.definition.listed.get(field.id, field) for each in schema.revisions.values())
    options = [option for past in pasts for option in past.options] if field.option_aliases else []
    keys = {each.title: each.key for each in options} | {each.key: each.key for each in options}
    known = ((token, key, option, at) for (token, key, option), at in times.items() if token in names)
    return _newest_first(Sender(*names[token], key, keys.get(option, option), at) for token, key, option, at in known)


def _newest_first(senders: Iterable[Sender]) -> list[Sender]:
    return sorted(senders, key=lambda each: each.at, reverse=True)


def _cutoff() -> str:
    return clock.stored(clock.now() - timedelta(days=KEPT_DAYS))
