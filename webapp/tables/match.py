"""Matching a file's columns to a worktype's fields, and the headers under which an export writes those fields."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from webapp.fields import TYPES, Field, Option
from webapp.fields.table import column_named
from webapp.phrases import suggestion
from webapp.schema.builtins import BY_ID, RECORDED, WRITABLE
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.tables.guess import as_options, entries_of
from webapp.tables.mapping import (
    ID,
    LEAVE_OUT,
    ORIGINAL_DATES,
    Choices,
    Mapped,
    Mapping,
    convention_of,
    doubt,
    file_notes,
    has_item_ids,
    id_column,
    kind_of,
    name_rank,
    numbered_titles,
    reading_notes,
    title_of,
)
from webapp.tables.notes import Note, quoted
from webapp.tables.recognition import recognise, unused_meanings
from webapp.tables.survey import SourceColumn, Survey
from webapp.tables.table import LINK_HEADER
from webapp.tables.text import folded
from webapp.tables.units import NO_MIXED_UNITS, MixedUnits
from webapp.tables.vocabulary import KEY, NAME, STATUS

_ID = Field(ID, ID, "ID", TYPES["identifier"])
_NUMBER = Field("number", "number", "Number", TYPES["integer"], readonly=True)
_SET_BY_FIELDKEEP = {field.id for field in (_NUMBER, *RECORDED)} - ORIGINAL_DATES.keys()
_REPORTED_IN_JSON = ("worktype", "schema", "revision", "extras", "calculation_errors")


class Layout:
    """A worktype's columns as a table has them: built-ins and fields, each under a header of its own."""

    def __init__(
        self,
        builtins: Sequence[Field],
        custom: Sequence[Field],
        hides: Callable[[str], bool] = lambda key: False,
        units: MixedUnits = NO_MIXED_UNITS,
    ) -> None:
        self.units = units
        leading = [field for field in builtins if field.id in (NAME, STATUS)]
        every = (_ID, _NUMBER, *leading, *custom, *builtins, *RECORDED)
        self.fields = {field.id: field for field in every if not hides(field.id)}
        self.calculated_ids = {field.id for field in self.fields.values() if calculation_of(field)}
        self.headers: dict[str, str] = {}
        # Fields by folded name. An export's headers are added first, so that each leads back to its own field.
        self._named: dict[str, Field] = {folded("Item ID"): _ID}
        own = [field for field in self.fields.values() if field not in custom]
        self.builtin_ids = {field.id for field in own}
        for field in custom:
            self._give_header(field, [field.title, f"{field.title} ({field.key})"])
        for field in own:
            self._give_header(field, [field.title, "Item ID" if field is _ID else f"Item {field.title.lower()}"])
        for field in (each for each in custom if each.id in units.usual):
            self._give_header(field, [f"{self.headers[field.id]} ({units.usual[field.id]})"])
        for field in (*custom, *own):
            self._named.setdefault(folded(field.key), field)
            self._named.setdefault(folded(f"item {field.key}" if field in own else Path.custom(field.key)), field)
        for field, alias in ((each, name) for each in custom for name in each.aliases):
            self._named.setdefault(folded(alias), field)
            self._named.setdefault(folded(Path.custom(alias)), field)

    def _give_header(self, field: Field, wanted: list[str]) -> None:
        names = [*wanted, *(f"{wanted[-1]} {number}" for number in range(2, len(self._named) + 3))]
        header = next(name for name in names if folded(name) and self._named.get(folded(name), field) is field)
        self.headers[field.id] = header
        self._named[folded(header)] = field

    @property
    def importable(self) -> list[Field]:
        return [field for field in self.fields.values() if field.id not in _SET_BY_FIELDKEEP | self.calculated_ids]

    def find(self, name: str) -> Field | None:
        """Matches a header, a title or a key, ignoring case and spacing."""
        return self._named.get(folded(name))

    def prefer_keys(self) -> None:
        """In a JSON export `name` is the built-in and `values.name` the field, whatever the fields' titles are."""
        for field in self.fields.values():
            self._named[folded(field.key if field.id in self.builtin_ids else Path.custom(field.key))] = field

    def suggestion(self, name: str, taken: Iterable[str] = ()) -> str:
        used = set(taken)
        return suggestion(name, (self.headers[field.id] for field in self.importable if field.id not in used))


def match(survey: Survey, layout: Layout, choices: Choices, remembered: dict[str, str]) -> Mapping:
    """`remembered` holds the targets of earlier imports, by folded header."""
    # Another system's ids can be UUIDs too, but they go to a field.
    is_export = (ids := id_column(survey)) is not None and layout.find(ids.header) is _ID
    columns = [column for column in survey.columns if column.header or column.filled]
    titles = numbered_titles(survey.columns)
    if is_export and all(layout.find(column.header) for column in columns):
        remembered = {}
    targets = _targets(columns, titles, layout, choices, remembered)
    free = [column for column in columns if column.index not in targets and not is_export]
    # A worktype that exists has its key already, if it has a unique field.
    meanings = recognise(survey, free, choices, [*targets.values(), KEY, *(BY_ID.keys() - layout.fields.keys())])
    if choices.builtins:
        targets, meanings = targets | meanings, {}
    groups: dict[object, list[SourceColumn]] = {}
    for column in columns:
        field = layout.fields.get(targets.get(column.index, ""))
        groups.setdefault(field.id if field and field.is_list else column.index, []).append(column)

    found: list[Mapped] = []
    for group in groups.values():
        column, target = group[0], targets.get(group[0].index, "")
        mapped = Mapped(tuple(group), titles[column.index], target)
        is_reported = is_export and not choices.of(column).target and _is_reported(column, layout, target)
        if target in layout.calculated_ids:
            # Its cells may be a day old, or older than the edits beside them, so they are not even compared.
            message = f"{quoted(mapped.title)} is calculated, so its column is left out."
            found.append(
                replace(mapped, target=LEAVE_OUT, warnings=(Note("calculated", message, column=mapped.title),))
            )
            continue
        if target in layout.fields and target not in _SET_BY_FIELDKEEP and not is_reported:
            field = ORIGINAL_DATES.get(target) or layout.fields[target]
            found.append(_as_field(mapped, field, found, survey, choices))
            continue
        is_expected = (choices.of(column).target or not column.filled) and (target or not column.header)
        warnings = () if is_expected or is_reported else (_left_out(mapped, layout, targets),)
        found.append(replace(mapped, target=LEAVE_OUT if target or is_reported else "", warnings=warnings))
    notes = [
        note for note in file_notes(survey, found) if not (note.code == "numbered" and NAME in layout.calculated_ids)
    ]
    return Mapping(found, notes + unused_meanings(survey, meanings))


def _is_reported(column: SourceColumn, layout: Layout, target: str) -> bool:
    """Whether a column of an export holds what Fieldkeep records, and so is not meant to be imported."""
    field = layout.fields.get(target) or layout.find(column.header)
    if field is None:
        return column.header.partition(".")[0] in _REPORTED_IN_JSON
    return field.id in _SET_BY_FIELDKEEP or field.id in ORIGINAL_DATES


def inner_columns(mapped: Mapped) -> list[Mapped]:
    """For a column that goes to a table, those of the table's columns that its cells fill in."""
    columns = mapped.field.columns if mapped.field else ()
    found: dict[str, Counter[str]] = {}
    for name, values in (mapped.column.inner or {}).items():
        if (column := column_named(name, columns)) and not calculation_of(column):
            found.setdefault(column.id, Counter()).update(values)
    return [
        Mapped((replace(mapped.column, values=found[each.id]),), f"{mapped.title}: {each.title}", each.id, field=each)
        for each in columns
        if each.id in found
    ]


def missing_options(mapped: Mapped) -> tuple[Option, ...]:
    """The options that a choice would need to take every cell."""
    field = mapped.field
    if field is None or not field.options or field.id in WRITABLE.by_id:
        return ()
    known = {name.casefold() for option in field.options for name in (option.key, option.title)}
    known |= {alias.casefold() for alias in field.option_aliases}
    wanted = as_options(entries_of(mapped.columns, field.is_list))
    return tuple(option for option in wanted if option.key.casefold() not in known)


def _targets(
    columns: list[SourceColumn], titles: dict[int, str], layout: Layout, choices: Choices, remembered: dict[str, str]
) -> dict[int, str]:
    """Each column's target, by index: what was chosen, else what was remembered, else what its header says."""
    valid = {LEAVE_OUT, *layout.fields}
    targets = {c.index: choices.of(c).target for c in columns if choices.of(c).target in valid}

    def offer(column: SourceColumn, target: str | None, *, shared: bool = False) -> None:
        if target in valid and (shared or target == LEAVE_OUT or target not in targets.values()):
            targets.setdefault(column.index, target)

    def named(column: SourceColumn, name: str) -> Field | None:
        field = layout.find(name)
        if field and field.id in ORIGINAL_DATES:
            return None
        # Another system's ids mean nothing here.
        return None if field is _ID and column.filled and not column["uuid"] else field

    for column in columns:
        offer(column, remembered.get(folded(titles[column.index])))
    by_header = {column.header: column for column in columns}
    for column in columns:
        field, links = named(column, column.header), by_header.get(LINK_HEADER.format(column.header))
        if field and links and field.type.name == "url" and not column.is_all("url"):
            offer(links, field.id)
    for column in columns:
        field = named(column, column.header) or named(column, titles[column.index])
        offer(column, field.id if field else None)
    for column in columns:
        field = named(column, titles[column.index])
        offer(column, field.id if field else None)
    firsts: dict[str, SourceColumn] = {}
    for column in columns:
        first = firsts.setdefault(folded(title_of(column)), column)
        if (field := layout.fields.get(targets.get(first.index, ""))) and field.is_list:
            offer(column, field.id, shared=True)
    for _, _, column in sorted((rank, c.index, c) for c in columns if (rank := name_rank(c)) is not None):
        offer(column, NAME)
    return targets


def _as_field(mapped: Mapped, field: Field, earlier: list[Mapped], survey: Survey, choices: Choices) -> Mapped:
    column, title = mapped.column, mapped.title
    convention = convention_of(column, survey, choices)
    # In an export a doubtful cell may be an older version's text, and is only a problem if its row is read as typed.
    errors = [None if has_item_ids(survey) else doubt(column, title, kind_of(field), convention)]
    if rival := next((each for each in earlier if each.target == field.id), None):
        message = f"{quoted(rival.title)} and {quoted(title)} both go to {quoted(field.title)}. Change one."
        errors.append(Note("twice", message, column=title, option="map"))
    warnings = reading_notes(column, title, field)
    return replace(mapped, field=field, convention=convention, warnings=warnings, errors=tuple(filter(None, errors)))


def _left_out(mapped: Mapped, layout: Layout, targets: dict[int, str]) -> Note:
    title = quoted(mapped.title)
    if mapped.target == LEAVE_OUT:
        message = f"{title} is left out, as it was last time."
    elif mapped.target:
        message = f"{title} is left out, because Fieldkeep sets that itself."
    elif (field := layout.find(mapped.column.header)) is _ID:
        message = f"{title} is left out, because it does not hold the ids that an export from Fieldkeep has."
    elif field and field.id in ORIGINAL_DATES and field.id not in targets.values():
        message = f"{title} is left out, so Fieldkeep records that time itself."
    elif field:
        message = f"{title} is left out, because another column already goes to {quoted(field.title)}."
    else:
        message = f"{title} matches no field and is left out.{layout.suggestion(mapped.title, targets.values())}"
    return Note("unmatched", message, column=mapped.title, option="map")
