"""Finding whom a comment mentions: `@Ana Silva`, `@ana@example.com`, or `@ana` if only one person fits."""

import re
import unicodedata
from collections.abc import Iterable

from webapp.services.actor import Actor
from webapp.services.lists.suggestions import Suggestion, suggest_users
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.items import find_record
from webapp.services.work.movers import people_in

_SIGN = re.compile(r"(?<![\w/])@")
_GOES_ON = re.compile(r"\w|[-.@]\w")


class Handles:
    """The ways to name each of some people."""

    def __init__(self, people: Iterable[Actor]) -> None:
        whole: dict[str, set[int | None]] = {}
        short: dict[str, set[int | None]] = {}
        for person in people:
            for handle in (person.name, person.email):
                whole.setdefault(_plain(handle), set()).add(person.number)
            for handle in (person.name.partition(" ")[0], person.email.partition("@")[0]):
                short.setdefault(_plain(handle), set()).add(person.number)
        self._owners = short | whole
        self._lengths = sorted(set(map(len, self._owners)) - {0}, reverse=True)

    def mentioned_in(self, text: str) -> set[int]:
        """The longest handle that fits counts. One that several people share mentions none of them."""
        plain, found = _plain(text), set()
        for sign in _SIGN.finditer(plain):
            ends = (sign.end() + length for length in self._lengths)
            fitting = (self._owners.get(plain[sign.end() : end]) for end in ends if not _GOES_ON.match(plain, end))
            if len(owners := next(filter(None, fitting), set())) == 1:
                found |= owners
        return {number for number in found if number}


def suggest_mentions(actor: Actor, item: int, words: str) -> list[Suggestion]:
    """Offers the others who can see the item. The value to write is their name, or their email if that is shared."""
    worktype, record = find_record(actor, item)
    people = people_in(worktype)
    handles, readers = Handles(people), {each.id: each for each in people if ItemAccess(each, worktype).sees(record)}
    readers.pop(actor.id, None)
    offered = (readers[each.value] for each in suggest_users(actor, worktype.space, words) if each.value in readers)
    return [
        Suggestion(
            each.name if handles.mentioned_in(f"@{each.name}") == {each.number} else each.email, each.name, each.email
        )
        for each in offered
    ]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
