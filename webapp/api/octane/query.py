"""Reading the text of Octane's `query` parameter into a tree."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from flask import request

from webapp.errors import Malformed
from webapp.phrases import quoted

MAX_LENGTH = 4000
MAX_DEPTH = 10
MAX_PHRASES = 100

_OPERATORS = {"=": "EQ", "<": "LT", ">": "GT", "<=": "LE", ">=": "GE"} | {
    each: each for each in ("EQ", "LT", "GT", "LE", "GE", "IN", "BTW")
}
_CONSTANTS = {"true": True, "false": False, "null": None}
_NUMBER = re.compile(r"-?[0-9]{1,60}(\.[0-9]{1,60})?([eE][-+]?[0-9]{1,3})?")
_NAME = re.compile(r"[\w-]+", re.ASCII)
_TOKEN = re.compile(
    rf"""\^(?:\\.|[^\\^])*\^ | '(?:\\.|[^\\'])*' | \|\| | \.\.\. | [<>]=? | {_NUMBER.pattern}(?![\w-]) | [\w-]+
    | ;\s*"?  # An example in Octane's documentation has a stray quote here, so one is accepted.
    | \S""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_PIECE = re.compile(r"\\([\\^'\"*])|(.)", re.DOTALL)


@dataclass(frozen=True)
class Text:
    parts: tuple[str, ...]
    """The literal pieces of the text, split at its wildcards."""

    def __str__(self) -> str:
        return "*".join(self.parts)


@dataclass(frozen=True)
class Phrase:
    name: str
    operator: str
    values: tuple[Any, ...]
    """Each value is a `Text`, a `Decimal`, a boolean or None."""


@dataclass(frozen=True)
class Cross:
    """A cross filter, which matches if the entity that a reference points to matches `inner`."""

    name: str
    inner: "Query"


@dataclass(frozen=True)
class Not:
    inner: "Query"


@dataclass(frozen=True)
class And:
    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Query", ...]


Query = Phrase | Cross | Not | And | Or


def bad_query(message: str) -> Malformed:
    return Malformed.about("query", "invalid", message)


def requested_query() -> Query:
    if len(texts := request.args.getlist("query")) > 1:
        raise bad_query("Send one query, and join its phrases with “;”.")
    text = "".join(texts).strip()
    if len(text) > MAX_LENGTH:
        raise bad_query(f"Use at most {MAX_LENGTH:,} characters.")
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1]
    return _Parser(text).whole() if text.strip() else And(())


class _Parser:
    def __init__(self, text: str) -> None:
        tokens = (each[0] for each in _TOKEN.finditer(text))
        self.ahead = [";" if each.startswith(";") else each for each in tokens][::-1]
        self.phrases = 0

    def whole(self) -> Query:
        query = self._either(0)
        if self.ahead:
            raise self._expected("“;” or the end")
        return query

    def _either(self, depth: int) -> Query:
        parts = [self._all(depth)]
        while self._take("||"):
            parts.append(self._all(depth))
        return Or(tuple(parts)) if len(parts) > 1 else parts[0]

    def _all(self, depth: int) -> Query:
        parts = [self._one(depth)]
        while self._take(";"):
            parts.append(self._one(depth))
        return And(tuple(parts)) if len(parts) > 1 else parts[0]

    def _one(self, depth: int) -> Query:
        if depth > MAX_DEPTH:
            raise bad_query(f"Nest at most {MAX_DEPTH} levels deep.")
        if self._take("!"):
            return Not(self._one(depth + 1))
        if not self._take("("):
            return self._phrase(depth)
        inner = self._either(depth + 1)
        self._require(")")
        return inner

    def _phrase(self, depth: int) -> Query:
        self.phrases += 1
        if self.phrases > MAX_PHRASES:
            raise bad_query(f"Use at most {MAX_PHRASES} phrases.")
        if not _NAME.fullmatch(self._next):
            raise self._expected("a field's name")
        name = self.ahead.pop()
        if self._next not in _OPERATORS:
            raise self._expected("EQ, LT, GT, LE, GE, IN or BTW")
        operator = _OPERATORS[self.ahead.pop()]
        if operator == "EQ" and self._take("{"):
            found = Phrase(name, "EQ", (None,)) if self._take("null") else Cross(name, self._either(depth + 1))
            self._require("}")
            return found
        values = [self._value()]
        if operator == "BTW":
            self._require("...")
            values.append(self._value())
        while operator == "IN" and self._take(","):
            values.append(self._value())
        if operator not in ("EQ", "IN") and any(each is None or isinstance(each, bool) for each in values):
            raise bad_query(f"{operator} takes a number, a date or text.")
        return Phrase(name, operator, tuple(values))

    def _value(self) -> Any:
        if self._next in _CONSTANTS:
            return _CONSTANTS[self.ahead.pop()]
        if _NUMBER.fullmatch(self._next):
            return Decimal(self.ahead.pop())
        if len(self._next) < 2 or self._next[0] not in "^'":
            raise self._expected("a number, true, false, null, or text between two ' or two ^")
        parts = [""]
        for escaped, plain in _PIECE.findall(self.ahead.pop()[1:-1]):
            if plain == "*":
                parts.append("")
            else:
                parts[-1] += escaped or plain
        return Text(tuple(parts))

    @property
    def _next(self) -> str:
        return self.ahead[-1] if self.ahead else ""

    def _take(self, token: str) -> bool:
        return self._next == token and bool(self.ahead.pop())

    def _require(self, token: str) -> None:
        if not self._take(token):
            raise self._expected(quoted(token))

    def _expected(self, what: str) -> Malformed:
        return bad_query(f"Expected {what}, but found {quoted(self._next) if self.ahead else 'the end'}.")
