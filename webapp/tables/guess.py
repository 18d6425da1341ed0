"""The fields of a new worktype, guessed from a file so that every row fits and nothing is lost."""

import re
import uuid
from collections import Counter
from dataclasses import dataclass, replace

from webapp.fields import TYPES, Field, FieldType, Option, Shape
from webapp.phrases import count, listing
from webapp.schema.builtins import MAX_NAME_LENGTH, WRITABLE
from webapp.schema.documents import key_from
from webapp.tables.cells import Convention
from webapp.tables.mapping import (
    DESCRIPTION,
    LEAVE_OUT,
    NAME,
    STATUS,
    Choices,
    Mapped,
    Mapping,
    cell_words,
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
from webapp.tables.survey import LONGEST_VALUE, MOST_VALUES, Column, Survey, Tally, repeated_headers
from webapp.tables.text import words

# A file can name people and items only once they exist, and cannot bring files along.
OFFERED_TYPES = [field_type for field_type in TYPES.values() if field_type.shape is not Shape.LINK]
OFFERED_BUILTINS = (NAME, DESCRIPTION, STATUS)

_LONGEST_LINE = 200
_MOST_STATUSES = 30
_TAG_WORDS = {"tag", "tags", "label", "labels", "keywords", "components", "categories", "etiquetas", "etiquettes"}
_CHOICE_WORDS = {"status", "state", "priority", "type", "category", "severity", "stage", "kind", "resolution"}
_CODE_WORDS = {"zip", "zipcode", "postcode", "postal", "plz", "phone", "telephone", "mobile", "fax", "version", "sku"}
_DATE_HEADER = re.compile(r"dat[eua]|fecha|time|day|due|start|deadline|expir|when|(ed|\bat|\bon|\bend)$")
_STATUS_WORDS = {
    "open": {"open", "new", "do", "todo", "backlog", "reopened", "not"},
    "closed": {"closed", "done", "resolved", "complete", "completed", "finished", "cancelled", "canceled", "rejected"},
    "waiting": {"waiting", "hold", "blocked", "pending"},
    "in_progress": {"progress", "doing", "started", "review", "assigned", "active"},
}
_KINDS = {"number": "a number", "date": "a date", "time": "a time", "url": "a link", "email": "an email address"}


@dataclass(frozen=True)
class _Guess:
    type: FieldType
    note: Note | None = None


def guess(survey: Survey, choices: Choices) -> Mapping:
    filled = [column for column in survey.columns if column.filled or (column.header and not survey.rows)]
    titles = numbered_titles(survey.columns)
    name = _name_column(filled, survey.rows, choices)
    groups = {group[0].index: tuple(group) for group in _lists(survey, choices, name)}
    merged = {column.index for group in groups.values() for column in group[1:]}
    columns: list[Mapped] = []
    for column in (column for column in filled if column.index not in merged):
        choice, group = choices.of(column), groups.get(column.index, (column,))
        title = choice.title or titles[column.index]
        if column is name or choice.target in OFFERED_BUILTINS:
            columns.append(_as_builtin(column, title, NAME if column is name else choice.target, survey, columns))
        elif choice.target == LEAVE_OUT:
            columns.append(Mapped(group, title, LEAVE_OUT))
        else:
            key = key_from(title, {mapped.field.key for mapped in columns if mapped.field and mapped.target in TYPES})
            columns.append(_as_field(group, title, key, survey, choices))
    return Mapping(
        columns, [*file_notes(survey, columns), *_empty_columns(survey, filled), *_passed_over(filled, name)]
    )


def entries_of(columns: tuple[Column, ...], is_list: bool) -> Counter[str]:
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


def guess_statuses(column: Column) -> list[tuple[str, str]]:
    """A column's values as statuses, each with its category, from the open to the closed."""

    def category(name: str) -> str:
        said = set(words(name))
        return next((category for category, signs in _STATUS_WORDS.items() if said & signs), "unknown")

    order = ["open", "unknown", "in_progress", "waiting", "closed"]
    names = (option.title for option in as_options(entries_of((column,), is_list=False)))
    return sorted(((name, category(name)) for name in names), key=lambda status: order.index(status[1]))


def _natural_order(text: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.casefold())]


def _as_field(group: tuple[Column, ...], title: str, key: str, survey: Survey, choices: Choices) -> Mapped:
    column = group[0]
    convention = convention_of(column, survey, choices)
    guessed = _Guess(TYPES["tag"]) if len(group) > 1 else _guess_type(column, title, convention)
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


def _guess_type(column: Column, title: str, convention: Convention) -> _Guess:
    header = words(title)
    text = TYPES["longtext" if column["lines"] or column.longest > _LONGEST_LINE else "text"]
    if not column.filled or (column["number"] and _CODE_WORDS.intersection(header)):
        return _Guess(text)
    asks = title.endswith("?") or header[:1] in (["is"], ["has"])
    if column.is_all("answer") or (asks and column.has_all_values and column.values.keys() <= {"0", "1"}):
        return _Guess(TYPES["checkbox"])
    for kind, noun in _KINDS.items():
        if column[kind].count * 2 >= column.filled:
            if note := _why_not(column, title, kind, noun, convention):
                return _Guess(text, note)
            return _typed(column, title, kind, convention)
    if column["answer"].count >= 0.95 * column.filled:
        return _Guess(text, _stays_text(title, column["not answer"], "yes or no"))
    if _holds_tags(column, header):
        return _Guess(TYPES["tag"])
    if _holds_choices(column, header):
        if twin := _other_spelling(column):
            message = (
                f"{quoted(title)} is kept as text, because {quoted(twin[0])} is also spelled {quoted(twin[1])}. "
                "As a choice, the two would become one option."
            )
            return _Guess(text, Note("spellings", message, column=title, option="type"))
        return _Guess(TYPES["enum"])
    return _Guess(text)


def _why_not(column: Column, title: str, kind: str, noun: str, convention: Convention) -> Note | None:
    """Why a column that is mostly of one kind must stay text."""
    if not column.is_all(kind):
        return _stays_text(title, column[f"not {kind}"], noun)
    if kind == "date" and column["clock"] and column["only a date"]:
        return _stays_text(title, column["only a date"], "a date and time")
    if kind == "number" and (code := column["code"]):
        message = f"{quoted(title)} is kept as text, because {quoted(code.text)} in row {code.row:,} looks like a code."
        return Note("code", message, code.row, title, "type")
    if kind == "number" and len(column.units) > 1:
        message = f"{quoted(title)} is kept as text, because it has amounts in {listing(column.units)}."
        return Note("units", message, column=title, option="type")
    if note := doubt(column, title, kind, convention):
        return replace(note, message=f"{note.message} It is kept as text.")
    ways = {"number": ("point", "comma"), "date": ("day-first", "month-first")}.get(kind, ())
    for way in ways:
        if column[way] and way not in (convention.decimal, convention.dates):
            return _stays_text(title, column[way], f"{noun} the same way as the rest")
    return None


def _stays_text(title: str, odd: Tally, noun: str) -> Note:
    message = f"{quoted(title)} is kept as text, because {cell_words(odd)} cannot be read as {noun}."
    return Note("odd_cell", message, odd.row, title, "type")


def _typed(column: Column, title: str, kind: str, convention: Convention) -> _Guess:
    if kind == "date":
        return _Guess(TYPES["datetime" if column["clock"] else "date"])
    if kind != "number":
        return _Guess(TYPES[kind])
    number = TYPES["number" if column[f"fraction by {convention.decimal or 'point'}"] or column.units else "integer"]
    if column.is_all("serial") and _DATE_HEADER.search(" ".join(words(title))):
        message = f"{quoted(title)} is read as numbers. If these are a spreadsheet's dates, choose a date type."
        return _Guess(number, Note("serial_dates", message, column=title, option="type"))
    return _Guess(number)


def _holds_tags(column: Column, header: list[str]) -> bool:
    if not column.is_all("list"):
        return False
    if header and header[-1] in _TAG_WORDS and (column.longest <= _LONGEST_LINE):
        return header[-1].endswith("s") or any("," in text for text in column.values)
    # `Smith, John` is not a list: the entries of real lists also turn up alone.
    listed = {entry.strip() for text in column.values if "," in text for entry in text.split(",")}
    alone = sum(entry in column.values for entry in listed)
    return column.has_all_values and 0 < len(listed) <= min(50, 1.5 * alone)


def _holds_choices(column: Column, header: list[str]) -> bool:
    distinct = len(column.values)
    if not column.has_all_values or column["lines"] or column["number"].count * 2 >= column.filled:
        return False
    if _CHOICE_WORDS.intersection(header) and distinct <= 20 and distinct < column.filled:
        return True
    return column.filled >= distinct * (3 if distinct <= 30 else 5 if distinct <= 100 else 50)


def _other_spelling(column: Column) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for text in column.values:
        if (first := seen.setdefault(text.casefold(), text)) != text:
            return first, text
    return None


def _is_plain(column: Column) -> bool:
    return not column["lines"] and not any(column[kind].count * 2 >= column.filled for kind in (*_KINDS, "answer"))


def _name_column(columns: list[Column], rows: int, choices: Choices) -> Column | None:
    if chosen := [column for column in columns if choices.of(column).target == NAME]:
        return chosen[0]
    usable = [c for c in columns if not choices.of(c).target and not c["lines"] and c.longest <= MAX_NAME_LENGTH]
    ranked = [(rank, c.index, c) for c in usable if (rank := name_rank(c)) is not None and c.filled * 2 >= rows]
    if ranked:
        return min(ranked)[2]
    varied = [c for c in usable if c.filled == rows and c.varied > rows * 0.6 and _is_plain(c) and not c["uuid"]]
    return next((c for c in varied if c["words"].count * 2 >= rows), varied[0] if varied else None)


def _passed_over(columns: list[Column], name: Column | None) -> list[Note]:
    """Why the column that would name the items does not."""
    if name and name_rank(name) is not None:
        return []
    notes = []
    for column in columns:
        if name_rank(column) is not None and (column["lines"] or column.longest > MAX_NAME_LENGTH):
            row = column["lines"].row
            reason = f"row {row:,} has several lines there" if row else f"it has over {MAX_NAME_LENGTH:,} characters"
            message = f"{quoted(column.header)} cannot name the items, because {reason}."
            notes.append(Note("not_a_name", message, row or None, column.header))
    return notes


def _as_builtin(column: Column, title: str, target: str, survey: Survey, earlier: list[Mapped]) -> Mapped:
    mapped = Mapped((column,), title, target, WRITABLE.by_key[target])
    if rival := next((each for each in earlier if each.target == target), None):
        message = f"{quoted(rival.title)} and {quoted(title)} cannot both be the item's {target}. Change one."
        return replace(mapped, errors=(Note("twice", message, column=title, option="type"),))
    if target == STATUS and not (column.has_all_values and 0 < len(column.values) <= _MOST_STATUSES):
        message = f"{quoted(title)} cannot be the status, which takes 1 to {_MOST_STATUSES} different short values."
        return replace(mapped, errors=(Note("options", message, column=title, option="type"),))
    if target == NAME and column.filled < survey.rows:
        message = f"{quoted(title)} is empty in {count(survey.rows - column.filled, 'row')}. Those items are numbered."
        return replace(mapped, warnings=(Note("numbered", message, column=title),))
    return mapped


def _lists(survey: Survey, choices: Choices, name: Column | None) -> list[list[Column]]:
    """The repeated headers whose columns become one list."""
    lists = []
    for repeated in repeated_headers(survey.columns):
        group = [column for column in repeated if column.filled and column is not name]
        if len(group) < 2 or choices.of(group[0]).target in OFFERED_BUILTINS:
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


def _empty_columns(survey: Survey, kept: list[Column]) -> list[Note]:
    indexes = {column.index for column in kept}
    empty = [quoted(title_of(column)) for column in survey.columns if column.header and column.index not in indexes]
    message = f"{count(len(empty), 'empty column')} left out: {listing(empty, most=40)}."
    return [Note("empty_columns", message)] if empty else []
