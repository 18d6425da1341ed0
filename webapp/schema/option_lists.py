"""Options from a pasted list, and the conditions that make one choice follow another."""

import re
from collections.abc import Iterable
from dataclasses import replace

from webapp.errors import Unfit
from webapp.fields import Condition, Field, Option
from webapp.phrases import quoted
from webapp.schema.documents import MAX_OPTIONS
from webapp.schema.editing import option_key

_BULLET = re.compile(r"^[-*•]\s+")
_SEPARATOR = re.compile(r"\t| [>→] ")
_LONGEST_LIST = 20 * MAX_OPTIONS


def with_pasted(field: Field, text: str, others: Iterable[Field]) -> Field:
    """Each line is an option, added unless it is there.

    `France > Brittany`, or two columns from a spreadsheet, also offers Brittany while another choice is France.
    """
    lines = [line for each in text.splitlines() if (line := _BULLET.sub("", each.strip()))]
    if len(lines) > _LONGEST_LIST:
        raise _too_many()
    parent = _parent(lines, [each for each in others if each.options])
    options, keys, parent_keys = dict(field.options_by_key), _keys_by_title(field), _keys_by_title(parent or field)
    offers: dict[str, dict[str, None]] = {}
    for line in lines:
        under, title = _columns(line) if parent else ("", line)
        if len(title) > 255:
            raise Unfit("max_length", f"{quoted(title)} is too long for an option. Use at most 255 characters.")
        if title.casefold() not in keys:
            key = keys[title.casefold()] = option_key(title, options)
            options[key] = Option(key, title)
        if len(options) > MAX_OPTIONS:
            raise _too_many()
        if under:
            offers.setdefault(parent_keys[under.casefold()], {})[keys[title.casefold()]] = None
    when = _offering(field.when, parent, offers) if parent else field.when
    return replace(field, options=tuple(options.values()), when=when)


def _too_many() -> Unfit:
    return Unfit("max_items", f"A choice can have at most {MAX_OPTIONS:,} options.")


def _keys_by_title(field: Field) -> dict[str, str]:
    return {option.title.casefold(): option.key for option in field.options}


def _columns(line: str) -> tuple[str, str]:
    """The last two, so that the same table of country, region and city serves for the cities."""
    cells = ["", *(cell.strip() for cell in _SEPARATOR.split(line))]
    return cells[-2], cells[-1]


def _parent(lines: list[str], choices: list[Field]) -> Field | None:
    """The choice whose options the lines start with. `Age > 65` starts with none, and is an option as it stands."""
    named = {under.casefold(): under for under, _ in map(_columns, lines) if under}
    parent = max(reversed(choices), key=lambda each: len(named.keys() & _keys_by_title(each)), default=None)
    known = _keys_by_title(parent) if parent else {}
    unknown = [under for folded, under in named.items() if folded not in known]
    if parent and len(unknown) < len(named):
        if unknown:
            raise Unfit("unknown", f"{quoted(parent.title)} has no option {quoted(unknown[0])}. Correct that line.")
        return parent
    if any("\t" in line for line in lines):
        raise Unfit("unknown", "Paste one column, or two of which the first holds the options of another choice.")
    return None


def _offering(when: tuple[Condition, ...], parent: Field, offers: dict[str, dict[str, None]]) -> tuple[Condition, ...]:
    left, merged = dict(offers), []
    for each in when:
        if each.field == parent.key and each.options is not None and len(each.values) == 1:
            each = replace(each, options=tuple(dict.fromkeys(each.options) | left.pop(each.values[0], {})))
        merged.append(each)
    return (*merged, *(Condition(parent.key, (key,), True, options=tuple(keys)) for key, keys in left.items()))
