"""Finding, counting and ordering items through the value index."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from webapp.store.database import marks, on_postgres, sql
from webapp.store.index import stored_key

Comparison = Literal["in", "<", "<=", ">", ">=", "contains", "starts", "any"]
Position = tuple[bytes | int | None, int]
"""An item's place in an order: its sort key, and its number."""


@dataclass(frozen=True)
class Match:
    """Items with an entry in one of `slots` that compares so with `keys`."""

    slots: tuple[int, ...]
    comparison: Comparison
    keys: tuple[bytes, ...] = ()


@dataclass(frozen=True)
class Own:
    """Items whose own number or id compares so with `values`."""

    column: Literal["number", "id"]
    comparison: Comparison
    values: tuple[Any, ...]


@dataclass(frozen=True)
class Clause:
    """Items that meet any of the alternatives; or, negated, none of them."""

    alternatives: tuple[Match | Own, ...]
    negated: bool = False


@dataclass(frozen=True)
class Order:
    """By number where there are no slots. `ranking` lists keys in order, for values that have none of their own."""

    slots: tuple[int, ...] = ()
    descending: bool = False
    ranking: tuple[bytes, ...] = ()


@dataclass(frozen=True)
class Query:
    worktypes: tuple[int, ...]
    clauses: tuple[Clause, ...] = ()


def count(query: Query) -> int:
    where, parameters = _where(query)
    return sql(f"SELECT count(*) FROM fk_item i WHERE {where}", parameters).fetchall()[0][0]


def page(query: Query, order: Order, limit: int, after: Position | None = None, offset: int = 0) -> list[Position]:
    """Empties come last in both directions; ties go by number, in the direction of the order."""
    where, parameters = _where(query)
    key, key_parameters = _sort_key(order)
    direction, beyond = ("DESC", "<") if order.descending else ("ASC", ">")
    onward: tuple[str, Sequence[Any]] = ("1 = 1", [])
    if after and after[0] is None:
        onward = (f"k IS NULL AND n {beyond} ?", [after[1]])
    elif after:
        onward = (f"(k IS NULL OR k {beyond} ? OR (k = ? AND n {beyond} ?))", [after[0], *after])
    ordering = f"k {direction} NULLS LAST, n {direction}" if order.slots else f"n {direction}"
    return sql(
        f"SELECT k, n FROM (SELECT {key} AS k, i.number AS n FROM fk_item i WHERE {where}) found "
        f"WHERE {onward[0]} ORDER BY {ordering} LIMIT ? OFFSET ?",
        [*key_parameters, *parameters, *onward[1], limit, offset],
    ).fetchall()


def _sort_key(order: Order) -> tuple[str, list[Any]]:
    if not order.slots:
        return "CAST(NULL AS INTEGER)", []
    ranks = " ".join(f"WHEN ? THEN {rank}" for rank in range(len(order.ranking)))
    key = f"CASE key {ranks} ELSE {len(order.ranking)} END" if ranks else "key"
    return (
        f"(SELECT {key} FROM fk_entry WHERE item = i.number AND slot IN {marks(order.slots)} "
        f"ORDER BY 1 {'DESC' if order.descending else 'ASC'} LIMIT 1)",
        [*order.ranking, *order.slots],
    )


def _where(query: Query) -> tuple[str, list[Any]]:
    conditions = [f"i.worktype_id IN {marks(query.worktypes)}", "i.trashed_at IS NULL"]
    parameters: list[Any] = [*query.worktypes]
    for clause in query.clauses:
        tests = [_test(alternative) for alternative in clause.alternatives]
        either = " OR ".join(text for text, _ in tests) or "1 = 0"
        conditions.append(f"{'NOT ' if clause.negated else ''}({either})")
        parameters += [parameter for _, own in tests for parameter in own]
    return " AND ".join(conditions), parameters


def _test(test: Match | Own) -> tuple[str, list[Any]]:
    if isinstance(test, Own):
        return _compare(f"i.{test.column}", test.comparison, test.values), [*test.values]
    keys = list(test.keys)
    if test.comparison in ("contains", "starts"):
        found_at = "position(? IN coalesce(whole, key))" if on_postgres() else "instr(coalesce(whole, key), ?)"
        condition = f"{found_at} {'> 0' if test.comparison == 'contains' else '= 1'}"
    else:
        keys = list(map(stored_key, keys))
        condition = _compare("key", test.comparison, keys)
    return f"i.number IN (SELECT item FROM fk_entry WHERE slot IN {marks(test.slots)} AND {condition})", [
        *test.slots,
        *keys,
    ]


def _compare(column: str, comparison: Comparison, values: Sequence[Any]) -> str:
    if comparison == "in":
        return f"{column} IN {marks(values)}" if values else "1 = 0"
    return "1 = 1" if comparison == "any" else f"{column} {comparison} ?"
