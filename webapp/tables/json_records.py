"""Reads a list of records from JSON or JSON Lines, as a table with a column for each key."""

import json
import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import ExitStack, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

import ijson

from webapp.errors import FieldkeepError
from webapp.phrases import listing
from webapp.tables import limits
from webapp.tables.batches import Row
from webapp.tables.encoding import open_text
from webapp.tables.json_cells import is_exported_item, json_cell
from webapp.tables.notes import Note, quoted, unreadable
from webapp.tables.spool import Spool

_Events = Iterator[tuple[str, Any]]
_Records = Iterator[tuple[int, Any]]
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class JsonRecords:
    """A document that holds several lists of records has them as its `sheets`. Records are numbered from 1."""

    def __init__(self, path: Path, name: str, encoding: str, sheet: str | None, resources: ExitStack) -> None:
        self.name, self.encoding = name, encoding
        self.notes: list[Note] = []
        self.sheets: list[str] = []
        self.sheet = ""
        self._columns: dict[str, int] = {}
        self._spool = Spool(resources)
        self._number = 0
        with open_text(path, encoding) as file:
            try:
                records = self._lines(file) if self._has_lines(file) else self._document(file, sheet)
                self._positions = self._spool.write(self._row(number, record) for number, record in records)
            except RecursionError:
                raise self._too_deep() from None
            except (ijson.JSONError, ValueError, ArithmeticError) as error:
                raise self._damaged(error) from None
        self.headers = list(self._columns)

    def rows(self) -> Generator[Row, None, None]:
        yield from self._spool.read(self._positions)

    def _has_lines(self, file: TextIO) -> bool:
        """Whether the file is JSON Lines. A single line is, unless it wraps a list of records."""
        head = file.read(limits.ROW_CHARACTERS + 2).lstrip()
        file.seek(0)
        first, _, rest = head.partition("\n")
        with suppress(ValueError):
            if first.startswith("{") and isinstance(record := json.loads(first), dict):
                is_named_so = self.name.lower().endswith((".jsonl”", ".ndjson”"))
                return bool(rest.strip()) or is_named_so or is_exported_item(record) or not _wraps_records(record)
        return False

    def _lines(self, file: TextIO) -> _Records:
        for self._number, line in enumerate(iter(lambda: file.readline(limits.ROW_CHARACTERS + 1), ""), 1):
            if len(line) > limits.ROW_CHARACTERS:
                raise limits.row_too_long(self.name, self._number)
            if line.strip():
                record = json.loads(line, parse_float=Decimal, parse_constant=str, object_pairs_hook=self._object)
                if _SURROGATE.search(line):
                    json.dumps(record, ensure_ascii=False, default=str).encode()  # Half a pair cannot be stored.
                yield self._number, record

    def _document(self, file: TextIO, sheet: str | None) -> _Records:
        source = _Utf8Source(file, self)
        is_list = file.read(limits.ROW_CHARACTERS).lstrip().startswith("[")
        if not is_list:
            self._choose_list(Counter(path for path, _, _ in self._entries(source)), sheet)
        self._number = 0
        for path, event, record in self._entries(source):
            if path == self.sheet:
                self._number += 1
                yield self._number, record if event == "start_map" else None

    def _entries(self, source: "_Utf8Source") -> Iterator[tuple[str, str, Any]]:
        """Yield the entries of each list that is not inside another, with the path of keys that leads to the list."""
        source.rewind()
        events: _Events = ijson.basic_parse(source)
        keys: list[str] = []
        for event, value in events:
            if event == "start_map":
                keys.append("")
                if len(keys) > limits.JSON_DEPTH:
                    raise self._too_deep()
            elif event == "map_key":
                keys[-1] = value
            elif event == "end_map":
                keys.pop()
            elif event == "start_array":
                holds_records = not keys
                while (entry := next(events))[0] != "end_array":
                    record = self._value(*entry, events, 1)
                    source.size = 0
                    if holds_records := holds_records or entry[0] == "start_map":
                        yield ".".join(keys), entry[0], record

    def _value(self, event: str, value: Any, events: _Events, depth: int) -> Any:
        if event not in ("start_map", "start_array"):
            return value
        if depth > limits.JSON_DEPTH:
            raise self._too_deep()
        entries: list[Any] = []
        for inner, held in events:
            if inner in ("end_map", "end_array"):
                break
            is_member = inner == "map_key"
            entries.append(
                (held, self._value(*next(events), events, depth + 1))
                if is_member
                else self._value(inner, held, events, depth + 1)
            )
        return self._object(entries) if event == "start_map" else entries

    def _object(self, members: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(members)) < len(members):
            [(key, _)] = Counter(key for key, _ in members).most_common(1)
            raise unreadable("repeated_key", f"A record of {self.name} has the key {quoted(key)} twice. Rename one.")
        return found

    def _choose_list(self, lengths: Counter[str], sheet: str | None) -> None:
        self.sheets = list(lengths)
        if not lengths:
            raise self._no_records()
        if sheet and sheet not in lengths:
            known = listing(map(quoted, lengths))
            raise unreadable("no_sheet", f"{self.name} has no list called {quoted(sheet)}. It has {known}.")
        self.sheet = sheet or lengths.most_common(1)[0][0]
        if not sheet and len(lengths) > 1:
            others = listing(quoted(each) for each in lengths if each != self.sheet)
            message = f"The list {quoted(self.sheet)} was read, and not {others}."
            self.notes.append(Note("sheet", message, option="sheet"))

    def _row(self, number: int, record: Any) -> Row:
        if not isinstance(record, dict):
            message = f'Entry {number:,} of {self.name} is not a record. Write each as an object, like {{"name": "…"}}.'
            raise unreadable("not_a_table", message)
        if number > limits.ROWS:
            raise limits.too_many_rows(self.name)
        cells = [""] * len(self._columns)
        # The values of Fieldkeep's own export stay whole, since a field can hold an object.
        for header, value in self._flattened(record, "", 1 if is_exported_item(record) else limits.JSON_DEPTH):
            if (place := self._columns.setdefault(header, len(self._columns))) == len(cells):
                cells.append("")
            if len(cells) > limits.COLUMNS:
                message = f"The records of {self.name} have more different keys than the limit of {limits.COLUMNS:,}."
                raise unreadable("too_many_columns", message)
            if cells[place]:
                message = f"Record {number:,} of {self.name} gives {quoted(header)} twice. Rename one."
                raise unreadable("repeated_key", message)
            cells[place] = json_cell(value)
        return number, cells

    def _flattened(self, record: dict[str, Any], prefix: str, levels: int) -> Iterator[tuple[str, Any]]:
        for key, value in record.items():
            if not isinstance(value, dict) or not levels:
                yield prefix + key, value
            elif prefix.count(".") >= limits.JSON_DEPTH - 1:
                raise self._too_deep()
            else:
                yield from self._flattened(value, f"{prefix}{key}.", levels - 1)

    def record_too_long(self) -> FieldkeepError:
        return limits.row_too_long(self.name, self._number + 1)

    def _too_deep(self) -> FieldkeepError:
        return unreadable("too_deep", f"{self.name} is nested deeper than the limit of {limits.JSON_DEPTH} levels.")

    def _no_records(self) -> FieldkeepError:
        return unreadable("not_a_table", f'{self.name} is JSON, but holds no list of records like [{{"name": "…"}}].')

    def _damaged(self, error: Exception) -> FieldkeepError:
        if isinstance(error, json.JSONDecodeError):
            message = f"Line {self._number:,} of {self.name} is not valid JSON, at character {error.pos + 1:,}."
        elif isinstance(error, UnicodeError):
            message = f"{self.name} holds a broken character, near record {max(self._number, 1):,}."
        else:
            message = f"{self.name} is cut short or is not valid JSON, near record {self._number + 1:,}."
        return unreadable("damaged", message)


class _Utf8Source:
    """Feeds a text file to ijson, which reads only UTF-8, and stops it at a record that is past the limit."""

    def __init__(self, file: TextIO, records: JsonRecords) -> None:
        self._file, self._records = file, records
        self.size = 0

    def rewind(self) -> None:
        self._file.seek(0)
        self.size = 0

    def read(self, size: int) -> bytes:
        if self.size > limits.ROW_CHARACTERS:
            raise self._records.record_too_long()
        text = self._file.read(size // 4)
        self.size += len(text)
        return text.encode()


def _wraps_records(record: dict[str, Any]) -> bool:
    return any(
        _wraps_records(value) if isinstance(value, dict) else isinstance(value, list) and dict in map(type, value)
        for value in record.values()
    )
