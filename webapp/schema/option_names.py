"""Choices for vendors that know an option only by its name, which is our title."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Option
from webapp.phrases import quoted
from webapp.schema.documents import key_from

MAX_KEY_LENGTH = 100


def offered_names(field: Field) -> list[str]:
    return [option.title for option in field.options if not option.disabled]


def options_named(names: Sequence[str], held: Sequence[Option]) -> tuple[Option, ...]:
    """Exactly these on offer. One that is `held` keeps its key and colour, and a disabled one stays where it was."""
    namesakes: dict[str, list[Option]] = {}
    for option in sorted(held, key=lambda option: option.disabled):
        namesakes.setdefault(option.title, []).append(option)
    keys = {option.key for option in held}
    options = []
    for name in names:
        if name not in namesakes:
            key = name if len(name) <= MAX_KEY_LENGTH and name not in keys else key_from(name, keys)
            keys.add(key)
            namesakes[name] = [Option(key, name)]
        if not namesakes[name]:
            raise Unfit("duplicate", f"The option {quoted(name)} is there twice.")
        options.append(replace(namesakes[name].pop(0), disabled=False))
    for at, option in enumerate(held):
        if option.disabled and option in namesakes[option.title]:
            options.insert(at, option)
    return tuple(options)


def by_name(field: Field, value: Any) -> Any:
    """A stored value with names in the place of option keys."""
    return _swapped(value, {option.key: option.title for option in field.options})


def by_key(field: Field, value: Any, held: Any = None) -> Any:
    """A value that was sent, with keys in the place of names. Names can repeat, so what is `held` stays as it is."""
    if field.options and held is not None and value == by_name(field, held):
        return held
    preferred = sorted(field.options, key=lambda option: option.disabled)
    return _swapped(value, {option.title: option.key for option in reversed(preferred)})


def _swapped(value: Any, words: dict[str, str]) -> Any:
    if isinstance(value, list):
        return [_swapped(entry, words) for entry in value]
    return words.get(value, value) if isinstance(value, str) else value
