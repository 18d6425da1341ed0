"""Recognises the columns that mean something to every worktype: status, assignee, dates and the source's own key."""

from collections.abc import Collection, Sequence

from webapp.phrases import listing
from webapp.tables.mapping import Choices, convention_of, doubt, title_of
from webapp.tables.notes import Note, quoted
from webapp.tables.survey import LONGEST_VALUE, SourceColumn, Survey
from webapp.tables.vocabulary import (
    ASSIGNEE,
    CLOSED,
    CREATED,
    DESCRIPTION,
    DUE,
    KEY,
    STATUS,
    header_meaning,
    is_counter,
    status_category,
)

MOST_STATUSES = 30
LABELS = {
    DESCRIPTION: "Description",
    STATUS: "Status",
    ASSIGNEE: "Assignee",
    DUE: "Due",
    CREATED: "Created",
    CLOSED: "Closed",
    KEY: "Key for later imports",
}

# A column that is recognised by its values alone comes after any that is recognised by its header.
_BY_VALUES = 100
# A header of a later group, such as State, often means something else, so its values must look like statuses too.
_KNOWN_STATUSES = {0: 0.0, _BY_VALUES: 0.8}
_KNOWN_STATUSES_OTHERWISE = 0.3


def recognise(
    survey: Survey, columns: Sequence[SourceColumn], choices: Choices, taken: Collection[str]
) -> dict[int, str]:
    """Return, by column index, the meanings that are not yet `taken`. Each goes to the surest column that fits it."""
    candidates = []
    for column in columns:
        said = header_meaning(title_of(column))
        for meaning, rank in [said] if said else [(STATUS, _BY_VALUES), (KEY, _BY_VALUES)]:
            if meaning in LABELS and column.filled and _fits(column, meaning, rank, survey, choices):
                candidates.append((rank, -column.filled, column.index, meaning))
    found: dict[int, str] = {}
    for _, _, index, meaning in sorted(candidates):
        if meaning not in taken and meaning not in found.values():
            found.setdefault(index, meaning)
    return found


def unused_meanings(survey: Survey, meanings: dict[int, str]) -> list[Note]:
    """Warn that columns were recognised, where the import was not asked to use the built-ins."""
    pairs = [f"{quoted(title_of(survey.columns[index]))} → {LABELS[meanings[index]]}" for index in sorted(meanings)]
    message = f"Some columns look like what every item has built in, and are not imported as that: {listing(pairs)}."
    return [Note("builtins", message, option="builtins")] if pairs else []


def _fits(column: SourceColumn, meaning: str, rank: int, survey: Survey, choices: Choices) -> bool:
    if meaning in (DUE, CREATED, CLOSED):
        convention = convention_of(column, survey, choices)
        other = "month-first" if convention.dates == "day-first" else "day-first"
        is_settled = not doubt(column, "", "date", convention) and not (convention.dates and column[other])
        return column.is_all("date") and is_settled and not column["only a date"]
    if meaning == KEY:
        return _is_key(column, rank, survey)
    if column["uuid"] or any(column[kind].count * 2 >= column.filled for kind in ("number", "date", "answer")):
        return False
    if meaning == STATUS:
        return _holds_statuses(column, rank)
    return meaning == DESCRIPTION or (not column["lines"] and column.longest <= 2 * LONGEST_VALUE)


def _holds_statuses(column: SourceColumn, rank: int) -> bool:
    if not column.has_all_values or column["lines"] or len(column.values) > MOST_STATUSES:
        return False
    categories = [status_category(name) for name in column.values]
    known = [category for category in categories if category != "unknown"]
    if rank == _BY_VALUES and (len(set(known)) < 2 or max(len(name.split()) for name in column.values) > 3):
        return False
    return len(known) >= len(categories) * _KNOWN_STATUSES.get(rank, _KNOWN_STATUSES_OTHERWISE)


def _is_key(column: SourceColumn, rank: int, survey: Survey) -> bool:
    if column.filled < survey.rows or not column["distinct"] or column["lines"] or column.longest > LONGEST_VALUE:
        return False
    if is_counter(column.header):
        # Rows that are numbered from 1 get other numbers in the next file, which would then update the wrong items.
        return column.samples[0].rstrip(".") != "1"
    return rank != _BY_VALUES or column.filled > 1
