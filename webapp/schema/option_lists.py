"""Options from a pasted list, and the conditions that make one choice follow another."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from webapp.errors import Unfit
from webapp.fields import Condition, Field, Option
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import MAX_OPTIONS
from webapp.schema.editing import option_key

_BULLET = re.compile(r"^[-*•]\s+")
_SEPARATOR = re.compile(r"\t| [>→] ")
_LONGEST_LIST = 20 * MAX_OPTIONS


def with_pasted(field: Field, text: str, others: Iterable[Field], used_keys: Collection[str] = ()) -> Field:
    """Each line is an option, added unless it is there.

    `France > Brittany`, or two columns from a spreadsheet, also offers Brittany while another choice is France.
    A new option never takes one of the `used_keys`, or the items that hold that key would change their meaning.
    """
    lines = _lines(text)
    if len(lines) > _LONGEST_LIST:
        raise _too_many()
    parent = _parent(lines, [each for each in others if each.options])
    options, keys, parent_keys = dict(field.options_by_key), _keys_by_title(field), _keys_by_title(parent or field)
    offers: dict[str, dict[str, None]] = {}
    taken = {*options, *used_keys}
    for line in lines:
        under, title = _columns(line, parent_keys) if parent else ("", line)
        title = _told_apart(title, under, keys)
        if len(title) > 255:
            raise Unfit("max_length", f"{quoted(title)} is too long for an option. Use at most 255 characters.")
        if title.casefold() not in keys:
            key = keys[title.casefold()] = option_key(title, taken)
            taken.add(key)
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


def with_places_told_apart(definition: Definition, text: str, pasted_into: str) -> Definition:
    """Make two options of one that a list of three columns shows to be two places.

    `France > North > Lille` says that the North of France is not that of Spain. If one option “North” is offered for
    both countries, it becomes “North (France)” and “North (Spain)”, so that each can offer cities of its own.
    """
    rows = [cells for line in _lines(text)[:_LONGEST_LIST] if len(cells := _cells(line)) > 2]
    paths = dict.fromkeys((cells[-3].casefold(), cells[-2].casefold()) for cells in rows)
    for field_id in [each.id for each in definition.fields if each.options and each.when and each.id != pasted_into]:
        for above, title in paths:
            definition = _split(definition, definition.by_id[field_id], title, above, pasted_into)
    return definition


def _split(definition: Definition, field: Field, title: str, above: str, pasted_into: str) -> Definition:
    key = _keys_by_title(field).get(title)
    offering = [each for each in field.when if key in (each.options or ())]
    controller = definition.by_key.get(offering[0].field) if len(offering) > 1 else None
    if (
        key is None
        or controller is None
        or any(len(each.values) > 1 or each.field != controller.key for each in offering)
    ):
        return definition
    places = {each: controller.options_by_key.get(each.values[0]) for each in offering}
    names = {each: place.title for each, place in places.items() if place}
    if len(names) < len(offering) or above not in map(str.casefold, names.values()):
        return definition
    option, twins = field.options_by_key[key], dict[Condition, Option]()
    for condition, name in names.items():
        own_title = f"{option.title} ({name})"[:255]
        taken = {*field.options_by_key, *(each.key for each in twins.values())}
        twins[condition] = replace(option, key=option_key(own_title, taken) if twins else key, title=own_title)
    at = field.options.index(option)
    when = tuple(
        replace(each, options=tuple(twins[each].key if own == key else own for own in each.options or ()))
        if each in twins
        else each
        for each in field.when
    )
    split = replace(field, options=(*field.options[:at], *twins.values(), *field.options[at + 1 :]), when=when)
    added = [each.key for each in twins.values() if each.key != key]

    def following(other: Field) -> Field:
        """What held for the one option holds for each of the new ones."""
        if other.id == pasted_into:
            return other
        on_it = (each for each in other.when if each.field == field.key and key in each.values)
        widened = {each: replace(each, values=(*each.values, *added)) for each in on_it}
        return replace(other, when=tuple(widened.get(each, each) for each in other.when))

    return replace(definition, fields=tuple(split if each is field else following(each) for each in definition.fields))


def _lines(text: str) -> list[str]:
    return [line for each in text.splitlines() if (line := _BULLET.sub("", each.strip()))]


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in _SEPARATOR.split(line)]


def _told_apart(title: str, above: str, known: Collection[str]) -> str:
    return own if (own := f"{title} ({above})").casefold() in known else title


def _columns(line: str, parent_titles: Collection[str]) -> tuple[str, str]:
    """The last two, so that the same table of country, region and city serves for the cities."""
    *_, above, under, title = ["", "", *_cells(line)]
    return _told_apart(under, above, parent_titles), title


def _parent(lines: list[str], choices: list[Field]) -> Field | None:
    """The choice whose options the lines start with. `Age > 65` starts with none, and is an option as it stands."""
    titles = {title for each in choices for title in _keys_by_title(each)}
    named = {under.casefold(): under for under, _ in (_columns(line, titles) for line in lines) if under}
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
