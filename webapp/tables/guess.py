"""The fields of a new worktype, guessed from a file so that every row fits and nothing is lost."""

import re
import uuid
from collections import Counter
from dataclasses import replace

from anyascii import anyascii

from webapp.fields import TYPES, Field, Option, Shape
from webapp.phrases import listing, plural
from webapp.schema.builtins import WRITABLE
from webapp.schema.documents import key_from
from webapp.tables.column_types import Guess, guess_type, is_plain
from webapp.tables.mapping import (
    LEAVE_OUT,
    ORIGINAL_DATES,
    Choices,
    Mapped,
    Mapping,
    convention_of,
    doubt,
    file_notes,
    kind_of,
    name_rank,
    numbered_titles,
    reading_notes,
    title_of,
)
from webapp.tables.notes import Note, quoted
from webapp.tables.recognition import MOST_STATUSES, recognise, unused_meanings
from webapp.tables.survey import LONGEST_VALUE, MOST_VALUES, SourceColumn, Survey, repeated_headers
from webapp.tables.text import words
from webapp.tables.vocabulary import ASSIGNEE, CLOSED, CREATED, DESCRIPTION, DUE, KEY, NAME, STATUS, status_category

# A file can name people and items only once they exist, and cannot bring files along.
OFFERED_TYPES = [field_type for field_type in TYPES.values() if field_type.shape is not Shape.LINK]
OFFERED_BUILTINS = (NAME, DESCRIPTION, STATUS, ASSIGNEE, DUE, CREATED, CLOSED)

_CATEGORIES = ("open", "unknown", "in_progress", "waiting", "closed")
# A column can still name the items if one cell, or this share of its cells, is too long or has several lines.
_ODD_NAMES = 0.1


def guess(survey: Survey, choices: Choices) -> Mapping:
    filled = [column for column in survey.columns if column.filled or (column.header and not survey.rows)]
    titles = numbered_titles(survey.columns)
    targets, unused = _targets(survey, filled, choices)
    groups = {group[0].index: tuple(group) for group in _lists(survey, choices, targets)}
    merged = {column.index for group in groups.values() for column in group[1:]}
    columns: list[Mapped] = []
    for column in (column for column in filled if column.index not in merged):
        group, target = groups.get(column.index, (column,)), targets.get(column.index, "")
        title = choices.of(column).title or titles[column.index]
        if target in OFFERED_BUILTINS:
            columns.append(_as_builtin(column, title, target, survey, choices, columns))
        elif target == LEAVE_OUT:
            columns.append(Mapped(group, title, LEAVE_OUT))
        else:
            key = _key_for(title, {mapped.field.key for mapped in columns if mapped.field and mapped.target in TYPES})
            is_key = target == KEY
            columns.append(_as_key(column, title, key) if is_key else _as_field(group, title, key, survey, choices))
    name = next((mapped.column for mapped in columns if mapped.target == NAME), None)
    notes = [*file_notes(survey, columns), *_empty_columns(survey, filled), *unused_meanings(survey, unused)]
    return Mapping(columns, notes + _passed_over(filled, name))


def _targets(survey: Survey, columns: list[SourceColumn], choices: Choices) -> tuple[dict[int, str], dict[int, str]]:
    """Return the targets that were chosen or recognised, and the meanings that were recognised and not used."""
    targets = {column.index: target for column in columns if (target := choices.of(column).target)}
    free = [column for column in columns if column.index not in targets]
    meanings = recognise(survey, [each for each in free if not choices.of(each).title], choices, targets.values())
    if NAME not in targets.values():
        # Where nothing else can name the items, a description or a key does.
        others = [column for column in free if not (choices.builtins and column.index in meanings)]
        fallbacks = [column for column in free if meanings.get(column.index) in (DESCRIPTION, KEY)]
        if name := _name_column(others, survey.rows) or _name_column(fallbacks, survey.rows):
            targets[name.index] = NAME
            meanings.pop(name.index, None)
    return (meanings | targets, {}) if choices.builtins else (targets, meanings)


def _key_for(title: str, taken: set[str]) -> str:
    """A title in another script is transliterated, so that its key is `tsena` and not `field_2`."""
    letters = [letter for letter in "".join(words(title)) if letter.isalpha()]
    is_latin = sum(letter.isascii() for letter in letters) * 2 > len(letters)
    return key_from(title if is_latin else " ".join(words(anyascii(title).replace("'", ""))), taken)


def _as_key(column: SourceColumn, title: str, key: str) -> Mapped:
    field = Field(str(uuid.uuid4()), key, title, TYPES["identifier"], unique=True)
    return Mapped((column,), title, field.type.name, field)


def entries_of(columns: tuple[SourceColumn, ...], is_list: bool) -> Counter[str]:
    """The values that columns hold, with their counts, in order of first appearance."""
    found: Counter[str] = Counter()
    splitter = Field("", "", "", TYPES["tag"])
    for column in columns:
        for text, number in column.values.items():
            split = is_list and len(columns) == 1 and "\n" not in text and "\0" not in text
            for entry in (splitter.parse(text) or []) if split else [text]:
                found[entry] += number
    return found


def as_options(entries: Counter[str]) -> tuple[Option, ...]:
    """An option for each value. Of spellings that differ only in case, the commonest stands for all."""
    spellings: dict[str, str] = {}
    for text, _ in entries.most_common():
        if "\n" not in text and "\0" not in text:
            spellings.setdefault(text.casefold(), text)
    return tuple(Option(text, text) for text in sorted(spellings.values(), key=_natural_order))


def guess_statuses(column: SourceColumn, choices: Choices) -> list[tuple[str, str]]:
    """Return a column's values as statuses, each with its category, from the open to the closed."""
    chosen = {name.casefold(): category for name, category in choices.categories.items()}
    names = (option.title for option in as_options(entries_of((column,), is_list=False)))
    statuses = ((name, chosen.get(name.casefold()) or status_category(name)) for name in names)
    return sorted(statuses, key=lambda status: _CATEGORIES.index(status[1]))


def _natural_order(text: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.casefold())]


def _as_field(group: tuple[SourceColumn, ...], title: str, key: str, survey: Survey, choices: Choices) -> Mapped:
    column = group[0]
    convention = convention_of(column, survey, choices)
    guessed = Guess(TYPES["tag"]) if len(group) > 1 else guess_type(column, title, convention)
    field_type = TYPES.get(choices.of(column).target, guessed.type)
    field = Field(str(uuid.uuid4()), key, title, field_type)
    errors = [doubt(column, title, kind_of(field), convention)]
    if "unit" in field_type.rules and len(column.units) == 1:
        field = replace(field, unit=column.units[0])
    if "options" in field_type.rules:
        field = replace(field, options=as_options(entries_of(group, field.is_list)))
        if not field.options or not all(each.has_all_values for each in group):
            message = (
                f"{quoted(title)} cannot be a choice, which takes up to {MOST_VALUES} different values of up to "
                f"{LONGEST_VALUE} characters on one line. Choose another type."
            )
            errors.append(Note("options", message, column=title))
    is_guess = choices.of(column).target not in TYPES
    warnings = (guessed.note,) if guessed.note and is_guess else reading_notes(column, title, field)
    return Mapped(group, title, field_type.name, field, convention, warnings, tuple(filter(None, errors)))


def _can_name(column: SourceColumn) -> bool:
    odd = max(column["lines"].count, column["too long a name"].count)
    return odd < max(column.filled, 1) and odd <= max(1, column.filled * _ODD_NAMES)


def _name_column(columns: list[SourceColumn], rows: int) -> SourceColumn | None:
    ranked = [(rank, c.index, c) for c in columns if (rank := name_rank(c)) is not None and c.filled * 2 >= rows]
    if usable := [each for each in ranked if _can_name(each[2])]:
        return min(usable)[2]
    short = [column for column in columns if not column["too long a name"] and not column["uuid"]]
    varied = [column for column in short if column.filled == rows and column.varied > rows * 0.6 and is_plain(column)]
    return next((c for c in varied if c["words"].count * 2 >= rows), varied[0] if varied else None)


def _passed_over(columns: list[SourceColumn], name: SourceColumn | None) -> list[Note]:
    """Say why a column whose header says that it names the items does not."""
    if name and name_rank(name) is not None:
        return []
    notes = []
    for column in (column for column in columns if name_rank(column) is not None and not _can_name(column)):
        row = (column["lines"] or column["too long a name"]).row
        message = f"{quoted(column.header)} cannot name the items, because it holds long texts, as in row {row:,}."
        notes.append(Note("not_a_name", message, row, column.header))
    return notes


def _as_builtin(
    column: SourceColumn, title: str, target: str, survey: Survey, choices: Choices, earlier: list[Mapped]
) -> Mapped:
    field, convention = ORIGINAL_DATES.get(target) or WRITABLE.by_key[target], convention_of(column, survey, choices)
    mapped = Mapped((column,), title, target, field, convention, reading_notes(column, title, field))
    if rival := next((each for each in earlier if each.target == target), None):
        message = f"{quoted(rival.title)} and {quoted(title)} both go to {quoted(field.title)}. Change one."
        return replace(mapped, errors=(Note("twice", message, column=title, option="type"),))
    if target == STATUS and not (column.has_all_values and 0 < len(column.values) <= MOST_STATUSES):
        message = f"{quoted(title)} cannot be the status, which takes 1 to {MOST_STATUSES} different short values."
        return replace(mapped, errors=(Note("options", message, column=title, option="type"),))
    if question := doubt(column, title, kind_of(field), convention):
        return replace(mapped, errors=(question,))
    if target == NAME and column.filled < survey.rows:
        message = plural(
            survey.rows - column.filled,
            "{title} is empty in {n} row. That item is numbered.",
            "{title} is empty in {n} rows. Those items are numbered.",
            title=quoted(title),
        )
        return replace(mapped, warnings=(*mapped.warnings, Note("numbered", message, column=title)))
    return mapped


def _lists(survey: Survey, choices: Choices, targets: dict[int, str]) -> list[list[SourceColumn]]:
    """The repeated headers whose columns become one list."""
    lists = []
    for repeated in repeated_headers(survey.columns):
        group = [
            column for column in repeated if column.filled and targets.get(column.index) not in (*OFFERED_BUILTINS, KEY)
        ]
        if len(group) < 2:
            continue
        chosen = TYPES.get(choices.of(group[0]).target)
        harmless = not repeated[0]["twins"] and all(
            column.longest <= LONGEST_VALUE
            and not column["lines"]
            and not column.is_all("number")
            and not column.is_all("date")
            for column in group
        )
        if chosen.always_list if chosen else harmless:
            lists.append(group)
    return lists


def _empty_columns(survey: Survey, kept: list[SourceColumn]) -> list[Note]:
    indexes = {column.index for column in kept}
    empty = [quoted(title_of(column)) for column in survey.columns if column.header and column.index not in indexes]
    one, other = "{n} empty column left out: {titles}.", "{n} empty columns left out: {titles}."
    message = plural(len(empty), one, other, titles=listing(empty, most=40))
    return [Note("empty_columns", message)] if empty else []
