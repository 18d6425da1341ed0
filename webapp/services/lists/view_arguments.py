"""The arguments of a saved view, and the fields and options that they name."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

from webapp.errors import Malformed, Unfit
from webapp.fields import PLAIN, Field
from webapp.services.lists.filter_tree import FilterTree, leaves, map_leaves, parse_where, where_text
from webapp.services.lists.filters import Filter

Arguments = Mapping[str, Sequence[str]]

OF_ONE_LAYOUT = ("group", "totals", "by", "then_by", "sum", "average", "period", "month")
SAVED = ("filter", "where", "q", "sort", "column", "also", *(each for each in OF_ONE_LAYOUT if each != "month"))
"""The arguments that a saved view keeps. A calendar opens on the present month."""
NAMING_PATHS = ("sort", "column", "also", "by", "then_by", "group", "sum", "average")
"""The arguments, filters aside, whose values are paths. A sort's may start with a minus."""
ONLY_SHOWN = ("column", "also")
"""Those of them without which a view still finds the same items, in the same order."""
_READERS: dict[str, Callable[[str], Iterator[Filter]]] = {
    "filter": lambda text: leaves([Filter.parse(text)]),
    "where": lambda text: leaves([parse_where(text)]),
}


def filters_in(arguments: Arguments) -> Iterator[Filter]:
    """Yields every filter that can be read, in a group or not."""
    for name, read in _READERS.items():
        for text in arguments.get(name, ()):
            with suppress(Malformed):
                yield from read(text)


def paths_in(arguments: Arguments, names: Sequence[str] = NAMING_PATHS) -> Iterator[str]:
    yield from (each.path for each in filters_in(arguments))
    yield from (text.removeprefix("-") for name in names for text in arguments.get(name, ()))


def with_filters(arguments: Arguments, change: Callable[[Filter], FilterTree]) -> dict[str, list[str]]:
    """Returns the arguments with each filter replaced. What cannot be read, or does not change, keeps its spelling.

    A filter may be replaced by an `AllOf` of filters, and by no other group.
    """

    def changed(name: str, text: str) -> list[str]:
        with suppress(Malformed):
            old = Filter.parse(text) if name == "filter" else parse_where(text)
            if (new := map_leaves(old, change)) != old:
                return [str(each) for each in leaves([new])] if name == "filter" else [where_text(new)]
        return [text]

    return {
        name: [each for text in texts for each in (changed(name, text) if name in _READERS else [text])]
        for name, texts in arguments.items()
    }


def option_key(field: Field, text: str) -> str:
    """Returns the key of the option that a filter's text names, or else the text."""
    with suppress(Unfit):
        return str(field.type.parse(field, text, PLAIN))
    return text
