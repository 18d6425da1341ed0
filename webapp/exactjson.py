"""JSON whose numbers never pass through a float."""

from codecs import BOM_UTF8
from decimal import Decimal
from itertools import chain
from typing import Any

import msgspec

from webapp.errors import Malformed

MAX_DEPTH = 32
_CONTAINERS = {dict, list}


def _plain(value: Any) -> str:
    """Lets a subclass of `str`, such as a path, be written as text, which msgspec does not do by itself."""
    if isinstance(value, str):
        return str(value)
    raise TypeError(f"A {type(value).__name__} cannot be written as JSON.")


_decoder = msgspec.json.Decoder(float_hook=Decimal)
_encoder = msgspec.json.Encoder(enc_hook=_plain, decimal_format="number")
_sorted_encoder = msgspec.json.Encoder(enc_hook=_plain, decimal_format="number", order="sorted")


def dumps(value: Any, *, indent: int = 0, sort_keys: bool = False) -> str:
    encoded = (_sorted_encoder if sort_keys else _encoder).encode(value)
    return (msgspec.json.format(encoded, indent=indent) if indent else encoded).decode()


def loads(text: str | bytes) -> Any:
    """Read JSON that Fieldkeep itself wrote."""
    return _decoder.decode(text)


def parse(text: str | bytes) -> Any:
    """Read JSON from outside, refusing what could not be stored."""
    try:
        raw = (text.encode() if isinstance(text, str) else text).removeprefix(BOM_UTF8)
        value = _decoder.decode(raw)
    except RecursionError:
        raise _too_deep() from None
    except ArithmeticError:
        raise Malformed("The JSON holds a number with an impossibly large exponent.") from None
    except ValueError as error:
        raise Malformed(f"This is not valid JSON: {str(error).removeprefix('JSON is malformed: ')}.") from None
    # JSON has one way to spell a NUL, and needs a bracket for each level.
    if raw.count(b"[") + raw.count(b"{") > MAX_DEPTH and _is_too_deep(value):
        raise _too_deep()
    if rb"\u0000" in raw and _holds_nul(value):
        raise Malformed("The JSON holds a NUL character, which cannot be stored.")
    return value


def _is_too_deep(value: Any) -> bool:
    level = [[value]]
    for _ in range(MAX_DEPTH + 1):
        members = chain.from_iterable(each.values() if isinstance(each, dict) else each for each in level)
        if not (level := [each for each in members if type(each) in _CONTAINERS]):
            return False
    return True


def _holds_nul(value: Any) -> bool:
    if type(value) in _CONTAINERS:
        return any(map(_holds_nul, (*value, *value.values()) if isinstance(value, dict) else value))
    return isinstance(value, str) and "\0" in value


def _too_deep() -> Malformed:
    return Malformed(f"The JSON is nested more than {MAX_DEPTH} levels deep.")
