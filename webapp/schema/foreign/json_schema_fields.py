"""Makes a field from one property of a JSON Schema. Each keyword is removed as it is read, and the rest are listed."""

from decimal import Decimal
from typing import Any

from webapp import exactjson
from webapp.fields.integer import LARGEST
from webapp.fields.text import Text
from webapp.phrases import listing, plural, quoted
from webapp.schema.foreign.builder import FormBuilder
from webapp.schema.foreign.json_schema_references import Resolver
from webapp.schema.foreign.members import Json, as_number, list_at, object_at, text_at

_ANNOTATIONS = {
    "$schema",
    "$id",
    "id",
    "$comment",
    "$anchor",
    "title",
    "description",
    "examples",
    "example",
    "nullable",
}
_FORMATS = {"date": "date", "date-time": "datetime", "email": "email", "uri": "url", "url": "url"}
_LENGTHS = {"minLength": "min_length", "maxLength": "max_length", "pattern": "pattern"}
_NO_NUL = {"pattern": r"\u0000"}
_ONE_LINE = {"pattern": r"[\u0000\r\n]"}


def add_field(name: str, title: str, schema: Json, common: Json, resolver: Resolver, builder: FormBuilder) -> Json:
    unread = dict(schema)
    rules = common | {
        "help": text_at(unread, "description"),
        "default": unread.pop("default", None),
        "readonly": unread.pop("readOnly", None) is True,
        "deprecated": unread.pop("deprecated", None) is True,
    }
    whole = dict(unread)
    found = _list(unread, resolver) if _type_of(unread) == "array" else _scalar(unread, resolver)
    if found is None:
        builder.note(f"{quoted(title)} becomes a structured value, which is typed as JSON.")
        if '"$ref"' in (text := exactjson.dumps(whole)):
            whole |= {each: resolver.root[each] for each in ("definitions", "$defs") if each in resolver.root}
            text = exactjson.dumps(whole)
        resolver.charge(len(text) // 20)
        return builder.add(name, title, "object", schema=whole, **rules)
    type_name, own = found
    if "options" in own and (default := rules["default"]) is not None:
        rules["default"] = list(map(str, default)) if isinstance(default, list) else str(default)
    note_keywords(title, unread, builder)
    return builder.add(name, title, type_name, **rules, **own)


def note_keywords(title: str, unread: Json, builder: FormBuilder) -> None:
    if keywords := [quoted(each) for each in unread if each not in _ANNOTATIONS]:
        one, other = "{title} comes without the keyword {names}.", "{title} comes without the keywords {names}."
        builder.note(plural(len(keywords), one, other, title=quoted(title), names=listing(keywords)))


def _type_of(schema: Json) -> str:
    """Return nothing unless the schema allows exactly one type besides null."""
    named = [each for each in list_at(schema, "type") or [schema.get("type")] if each != "null"]
    return named[0] if len(named) == 1 and isinstance(named[0], str) else ""


def _scalar(unread: Json, resolver: Resolver) -> tuple[str, Json] | None:
    kind = _type_of(unread)
    unread.pop("type", None)
    if kind != "boolean" and (options := _options(unread)):
        resolver.charge(len(options) // 10)
        return "enum", {"options": options}
    if kind == "string":
        return _string(unread)
    if kind in ("integer", "number"):
        return kind, _bounds(unread, is_whole=kind == "integer")
    return ("checkbox", {}) if kind == "boolean" else None


def _list(unread: Json, resolver: Resolver) -> tuple[str, Json] | None:
    entry = resolver.flattened(unread.pop("items", None))
    if "type" not in entry and entry.keys() & _LENGTHS.keys():
        entry["type"] = "string"
    found = _scalar(entry, resolver)
    if found is None or found[0] not in ("enum", "text"):
        return None
    del unread["type"]
    unread.pop("uniqueItems", None)
    unread |= entry
    counts = {"min_items": unread.pop("minItems", None), "max_items": unread.pop("maxItems", None)}
    return "multienum" if found[0] == "enum" else "tag", found[1] | counts


def _options(unread: Json) -> list[Json]:
    """Read `enum`, or the `oneOf` of `const`s with which a schema gives its values titles."""
    for keyword in ("enum", "oneOf", "anyOf"):
        entries = list_at(unread, keyword)
        if keyword == "enum":
            titles = dict(enumerate(list_at(unread, "enumNames")))
            entries = [{"const": each, "title": titles.get(at)} for at, each in enumerate(entries)]
        entries = [each for each in entries if object_at(each).get("const", 0) not in (None, "")]
        if entries and all(type(object_at(each).get("const")) in (str, int, Decimal) for each in entries):
            del unread[keyword]
            unread.pop("enumNames", None)
            return [
                {"key": str(each["const"]), "title": text_at(each, "title") or str(each["const"])} for each in entries
            ]
    return []


def _string(unread: Json) -> tuple[str, Json]:
    type_name = "text"
    if text_at(unread, "format") in _FORMATS:
        type_name = _FORMATS[unread.pop("format").strip()]
    elif unread.get("contentMediaType") == "text/markdown":
        del unread["contentMediaType"]
        type_name = "richtext"
    elif unread.get("not") == _NO_NUL or (isinstance(most := unread.get("maxLength"), int) and most > Text.longest):
        type_name = "longtext"
    if unread.get("not") in (_NO_NUL, _ONE_LINE):  # Fieldkeep's own export says this of every text.
        del unread["not"]
    if type_name in ("date", "datetime"):
        return type_name, {}
    return type_name, {rule: unread.pop(keyword, None) for keyword, rule in _LENGTHS.items()}


def _bounds(unread: Json, *, is_whole: bool) -> Json:
    rules: Json = {}
    for rule, keyword, step in (("min", "minimum", 1), ("max", "maximum", -1)):
        exclusive = f"exclusive{keyword.capitalize()}"
        bound, limit = unread.pop(keyword, None), as_number(unread.get(exclusive, False))
        if limit is True:  # Draft 4 has a flag where later drafts have the number.
            bound, limit = None, bound
        if limit is False:
            unread.pop(exclusive, None)
        elif bound is None and is_whole and type(limit) is int:
            del unread[exclusive]
            bound = limit + step
        elif bound is None:
            bound = limit  # The keyword stays unread, because the bound itself is now allowed.
        rules[rule] = None if is_whole and bound == -step * LARGEST else bound
    if (places := _places(as_number(unread.get("multipleOf")))) is not None:
        del unread["multipleOf"]
        rules["places"] = None if is_whole else places
    return rules


def _places(step: Any) -> int | None:
    """Return 2 for a step of 0.01."""
    return next((places for places in range(21) if step == Decimal(1).scaleb(-places)), None)
