"""A schema's document as the text of a file: one that people read, and that changes by a line when one rule does."""

import json
import re
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, TooLarge
from webapp.phrases import quoted

MAX_BYTES = 10_000_000
_WIDTH = 100
_CONFLICT = re.compile("^<{7}", re.MULTILINE)


def write_text(document: dict[str, Any]) -> str:
    return _written(document, 0) + "\n"


def _written(value: Any, depth: int, name: str = "") -> str:
    """A field has a line for each rule, and each of its options and conditions has one to itself."""
    if not value or not isinstance(value, dict | list):
        return exactjson.dumps(value)
    one_each = depth == 3 and name in ("options", "when")
    if depth >= 3 and not one_each and len(line := on_one_line(value)) <= _WIDTH:
        return line
    if isinstance(value, dict):
        brackets = "{}"
        lines = [f"{exactjson.dumps(key)}: {_written(inner, depth + 1, key)}" for key, inner in value.items()]
    else:
        brackets = "[]"
        lines = [on_one_line(inner) if one_each else _written(inner, depth + 1) for inner in value]
    margin = "\n" + "  " * depth
    return brackets[0] + ",".join(f"{margin}  {line}" for line in lines) + margin + brackets[1]


def on_one_line(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{exactjson.dumps(key)}: {on_one_line(each)}" for key, each in value.items()) + "}"
    return f"[{', '.join(map(on_one_line, value))}]" if isinstance(value, list) else exactjson.dumps(value)


def decode(content: bytes, kind: str = "schema file") -> str:
    """UTF-8, or the UTF-16 that PowerShell writes when output is sent to a file."""
    if len(content) > MAX_BYTES:
        raise TooLarge(f"A {kind} holds at most {MAX_BYTES // 1_000_000} MB.")
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeError:
        raise Malformed("The file is not text in UTF-8. Save it as UTF-8, and try again.") from None


def read_text(text: str, kind: str = "schema file") -> Any:
    """Return the JSON in a file, whatever its shape."""
    if not text.strip():
        raise Malformed("The file is empty.")
    if found := _CONFLICT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise Malformed(f"Line {line} starts a merge conflict. Resolve it first.")
    try:
        # Only to find faults: this reader names their line, and sees a name that is given twice.
        json.loads(text, object_pairs_hook=_refuse_repeats, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Malformed(f"This is not a {kind}, or it has a typing error at {where}: {error.msg}.") from None
    except RecursionError:
        raise Malformed(f"The file is nested more than {exactjson.MAX_DEPTH} levels deep.") from None
    return exactjson.parse(text)


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    seen = set()
    for name, _ in pairs:
        if name in seen:
            owner = f" for {quoted(key)}" if (key := dict(pairs).get("key")) else ""
            raise Malformed(f"{quoted(name)} is given twice{owner}. Keep the one that is meant.")
        seen.add(name)
