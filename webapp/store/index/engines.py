"""The table `fk_search`, as each database's own search engine keeps it.

It holds folded texts, by source and slot. A source is an item's number, or the negative of a comment's. Both engines
find every source that has a given part of a text, and say whether they may have found others too.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from peewee import Database, PostgresqlDatabase

from webapp import exactjson
from webapp.store.database import db, on_postgres, one_of, sql, sql_many

Texts = Mapping[int, Sequence[str]]
"""One source's folded texts, by slot."""

WINDOW, START_WINDOW = 12, 24
"""How many characters SQLite keeps of each ending of a word, and of the start of a text."""
_LONGEST_CACHED_WORD = 40
_MOST_TERMS = 8
_MOST_NAMED = 3
# Hops from each token to the next, without reading which sources have it. A space sorts before all that a token has.
_FIRST_TOKENS = f"""
    WITH RECURSIVE hop (start, token, hops) AS (
        SELECT value, (SELECT term FROM fk_search_tokens WHERE term >= value ORDER BY term LIMIT 1), 0
        FROM json_each(?)
        UNION ALL
        SELECT start, (SELECT term FROM fk_search_tokens WHERE term >= token || ' ' ORDER BY term LIMIT 1), hops + 1
        FROM hop WHERE instr(token, start) = 1 AND hops < {_MOST_NAMED}
    )
    SELECT start, token FROM hop WHERE instr(token, start) = 1"""
# From Thai onwards, scripts have no spaces or have many letters, so that three letters are already selective.
_THREE_WIDE = re.compile("(?:[\0-\u0dff]*[^\0-\u0dff]){3}")
_INNER_SPACE = "\xa0"
"""Stands for a space inside a token. Folding leaves none in a text."""


@dataclass(frozen=True)
class Part:
    """A folded text to look for in some slots."""

    slots: tuple[int, ...]
    text: str
    at_start: bool = False


@dataclass(frozen=True)
class Candidates:
    """A query whose column `source` gives the sources that may have the parts, some of them more than once."""

    statement: str
    parameters: list[str]
    exact: bool


class Fts5:
    """Indexes every ending of every word as a token, so that any part of a word is the start of a token.

    A token names its slot: "pump" in slot 7 gives `7:pump 7:ump 7:mp 7:p`, and `7^pump` where it starts the text.
    FTS5's own trigram tokenizer needs positions, which take three times the text's size, and cannot find one or two
    letters. This table keeps neither positions nor the text.
    """

    def insert(self, sources: Iterable[tuple[int, Texts]]) -> None:
        rows = [(source, self._tokens(texts)) for source, texts in sources if texts]
        # FTS5 writes a segment whenever a row comes out of order.
        sql_many("INSERT INTO fk_search (rowid, tokens) VALUES (?, ?)", sorted(rows))

    def delete(self, sources: Iterable[int]) -> None:
        sql_many("DELETE FROM fk_search WHERE rowid = ?", [(source,) for source in sorted(sources)])

    def forget_deleted(self) -> None:
        """A deleted row's tokens stay in the file until their segment is merged. This merges up to about 40 MB."""
        sql("INSERT INTO fk_search (fk_search, rank) VALUES ('merge', -10000)")

    def candidates(self, parts: Sequence[Part]) -> Candidates | None:
        """Returns None where the index cannot help, as for a part that is only a space."""
        wanted, exact = [], True
        for part in parts:
            terms, is_whole = self._terms(part)
            exact &= is_whole
            wanted += [self._any_starting([f"{slot}{term}" for slot in part.slots]) for term in terms]
        if not wanted:
            return None
        statement = "SELECT rowid AS source FROM fk_search WHERE fk_search MATCH ?"
        return Candidates(statement, [" AND ".join(f"({each})" for each in wanted)], exact)

    def pieces(self, texts: Texts) -> set[tuple[int, str]]:
        """Returns what `stored_pieces` should give for a source with these texts."""
        return {(slot, token) for slot, own in texts.items() for token in self._tokens({slot: own}).split(" ")}

    def stored_pieces(self) -> Iterator[tuple[tuple[int, str], list[int]]]:
        """Yields everything in the table, each with the sources that have it."""
        for token, sources in sql("SELECT term, group_concat(doc) FROM fk_search_tokens GROUP BY term"):
            slot = token.replace("^", ":").partition(":")[0]
            yield (int(slot) if slot.isdecimal() else -1, token), list(map(int, sources.split(",")))

    def _any_starting(self, starts: Sequence[str]) -> str:
        """Returns a query for the tokens that start so. FTS5 reads a named token four times as fast as a prefix."""
        found: dict[str, list[str]] = {start: [] for start in starts}
        for start, token in sql(_FIRST_TOKENS, [exactjson.dumps(starts)]).fetchall():
            found[start].append(_quoted(token))
        asked = (own if len(own) <= _MOST_NAMED else [f"{_quoted(start)}*"] for start, own in found.items())
        return " OR ".join(chain.from_iterable(asked)) or _quoted(starts[0])

    def _tokens(self, texts: Texts) -> str:
        tokens = []
        for slot, own in texts.items():
            tokens += [f"{slot}^{_start_of(text)}" for text in own]
            words = set(" ".join(own).split())
            if endings := " ".join([_cached(word) if _may_recur(word) else _endings(word) for word in words]):
                tokens.append(f"{slot}:" + endings.replace(" ", f" {slot}:"))
        return " ".join(tokens)

    def _terms(self, part: Part) -> tuple[list[str], bool]:
        """Returns starts of tokens that a text with this part must have, and whether having them is enough."""
        if part.at_start and len(_start_of(part.text)) == len(part.text):
            return [f"^{_start_of(part.text)}"], True
        windows = [window for word in part.text.split() for window in _consecutive_windows(word)]
        terms = [f":{window}" for window in sorted(dict.fromkeys(windows), key=len, reverse=True)[:_MOST_TERMS]]
        if part.at_start:
            return [f"^{_start_of(part.text)}", *terms], False
        return terms, windows == [part.text]


class Trigrams:
    """Keeps the folded texts and asks with LIKE, which `pg_trgm` answers from its index where that is installed."""

    def insert(self, sources: Iterable[tuple[int, Texts]]) -> None:
        if rows := [(source, *piece) for source, texts in sources for piece in self.pieces(texts)]:
            with db.cursor().copy("COPY fk_search (source, slot, texts) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)

    def delete(self, sources: Iterable[int]) -> None:
        where, listed = one_of("source", list(sources))
        sql(f"DELETE FROM fk_search WHERE {where}", [listed])

    def forget_deleted(self) -> None:
        """PostgreSQL's own vacuuming does this."""

    def candidates(self, parts: Sequence[Part]) -> Candidates | None:
        each = (
            f"SELECT source FROM fk_search WHERE slot IN ({', '.join(map(str, part.slots))}) "
            "AND texts LIKE ? ESCAPE '!'"
            for part in parts
        )
        patterns = [("%\n" if part.at_start else "%") + re.sub("([!%_])", r"!\1", part.text) + "%" for part in parts]
        return Candidates(" INTERSECT ".join(each), patterns, exact=True)

    def pieces(self, texts: Texts) -> set[tuple[int, str]]:
        """Each text of a slot follows a line break, of which folding leaves none inside it."""
        return {(slot, "\n" + "\n".join(own)) for slot, own in texts.items()}

    def stored_pieces(self) -> Iterator[tuple[tuple[int, str], list[int]]]:
        with db.connection().cursor() as cursor:
            for source, slot, texts in cursor.stream("SELECT source, slot, texts FROM fk_search"):
                yield (slot, texts), [source]


def engine() -> Fts5 | Trigrams:
    return Trigrams() if on_postgres() else Fts5()


def clear(database: Database) -> None:
    if isinstance(database, PostgresqlDatabase):
        database.execute_sql("DELETE FROM fk_search")
    else:
        database.execute_sql("INSERT INTO fk_search (fk_search) VALUES ('delete-all')")


def _quoted(token: str) -> str:
    return '"' + token.replace('"', '""') + '"'


def _window(text: str) -> str:
    """The window of a text always starts with the window of any start of that text, so no match is missed."""
    start = text[:WINDOW]
    return start if start.isascii() or not (wide := _THREE_WIDE.match(start)) else wide[0]


def _consecutive_windows(word: str) -> Iterator[str]:
    at = 0
    while at < len(word):
        yield (window := _window(word[at : at + WINDOW]))
        at += len(window)


def _start_of(text: str) -> str:
    return text[:START_WINDOW].replace(" ", _INNER_SPACE)


def _endings(word: str) -> str:
    windows = {word[at : at + WINDOW] for at in range(len(word))}
    return " ".join(windows if word.isascii() else set(map(_window, windows)))


def _may_recur(word: str) -> bool:
    """Caching serial numbers would gain nothing, and keep the memory of a large batch from being given back."""
    return len(word) <= _LONGEST_CACHED_WORD and not word[-1].isdigit()


_cached = lru_cache(maxsize=16_384)(_endings)
