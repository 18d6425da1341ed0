"""Finding a part of the set-up by id or by number, among those that the acting user may know of."""

from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

from webapp.errors import Invalid, NotFound, Problem, Unfit
from webapp.fields.text import read_text
from webapp.phrases import listing, quoted
from webapp.services.actor import Actor
from webapp.store.catalog import catalog
from webapp.store.entities import Space, Status, Workbin

MAX_NAME_LENGTH = 256
MAX_DESCRIPTION_LENGTH = 1000


class Named(Protocol):
    @property
    def number(self) -> int: ...
    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...


_T = TypeVar("_T", bound=Named)


def pick(candidates: Iterable[_T], reference: str | int, noun: str) -> _T:
    wanted = reference.lower() if isinstance(reference, str) else reference
    for candidate in candidates:
        if wanted in (candidate.id, candidate.number):
            return candidate
    raise NotFound.about("", noun, f"There is no such {noun}.")


def pick_for(field: str, candidates: Iterable[_T], reference: str | int, noun: str) -> _T:
    """The same for a reference inside the input, where a miss is a fault of that input."""
    candidates = list(candidates)
    try:
        return pick(candidates, reference, noun)
    except NotFound:
        known = listing((f"{each.id} ({each.name})" for each in candidates), "or", most=5)
        advice = f" Give {known}." if known else ""
        raise Invalid.about(field, "unknown", f"There is no {noun} {quoted(reference)}.{advice}") from None


def named(candidates: Iterable[_T], name: str) -> list[_T]:
    return [each for each in candidates if each.name.casefold() == name.strip().casefold()]


def former_names(renamed: Status | Workbin, name: str) -> tuple[str, ...]:
    """The names to remember once it is called `name`, the latest first."""
    return tuple(each for each in dict.fromkeys((renamed.name, *renamed.former_names)) if each != name)


def naming_problems(name: str, description: str, others: Iterable[Named], noun: str) -> Iterator[Problem]:
    for field, text, longest in (("name", name, MAX_NAME_LENGTH), ("description", description, MAX_DESCRIPTION_LENGTH)):
        try:
            if len(read_text(text)) > longest:
                raise Unfit("max_length", f"Use at most {longest:,} characters for the {field}.")
        except Unfit as unfit:
            yield unfit.at(field)
    if not name.strip():
        yield Problem("name", "required", f"Give the {noun} a name.")
    elif named(others, name):
        yield Problem("name", "duplicate", f"There is already a {noun} called {quoted(name)}. Choose another name.")


def first_space() -> Space:
    """The space that the install started with."""
    return catalog().first_space


def spaces_of(actor: Actor) -> list[Space]:
    return [space for space in catalog().spaces.values() if actor.belongs_to(space)]


def space_or_first(actor: Actor, reference: str | int | None, field: str = "space") -> Space:
    """With no reference, it returns the first of the actor's spaces."""
    spaces = spaces_of(actor)
    if reference is None:
        return spaces[0] if spaces else first_space()
    return pick_for(field, spaces, reference, "space")
