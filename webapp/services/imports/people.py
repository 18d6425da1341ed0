"""Matches the people that a file names to accounts."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from webapp.services.access.colleagues import Colleague, list_colleagues
from webapp.services.actor import Actor
from webapp.store.entities import Space
from webapp.tables.survey import SourceColumn

BY_NAME = "-"
"""In place of an account's id: the person is kept by name, even if an account has that name."""

_NOBODY = {"unassigned", "nobody", "none", "-", "nicht zugewiesen", "non assigné", "sin asignar", "не назначен"}
_WITH_ADDRESS = re.compile(r".*[<(]([^<>()\s]+@[^<>()\s]+)[>)]")


@dataclass(frozen=True)
class People:
    accounts: list[Colleague]
    """Those to whom an item can be assigned."""
    matches: Mapping[str, str]
    """The account that someone chose for a name, by the name in its plain form."""
    handles: Mapping[str, str]
    """Each account's id, by its id, its email address, and its name if no other account has that."""

    def account_of(self, text: str) -> str | None:
        name = plain_name(text)
        if chosen := self.matches.get(name):
            return None if chosen == BY_NAME else chosen
        if address := _WITH_ADDRESS.fullmatch(name):
            return self.handles.get(address[1])
        family, _, given = name.partition(", ")
        return self.handles.get(name) or self.handles.get(f"{given} {family}")

    def is_stranger(self, text: str) -> bool:
        """Whether a cell names somebody who has no account."""
        return not is_nobody(text) and self.account_of(text) is None

    def strangers_in(self, column: SourceColumn) -> list[str]:
        """The most often named come first."""
        return sorted(filter(self.is_stranger, column.values), key=lambda name: -column.values[name])


def people_of(actor: Actor, space: Space, matches: Mapping[str, str]) -> People:
    accounts = list_colleagues(actor, [space])
    namesakes = defaultdict(list)
    for account in accounts:
        namesakes[plain_name(account.name)].append(account.id)
    handles = {name: ids[0] for name, ids in namesakes.items() if len(ids) == 1}
    handles |= {handle: account.id for account in accounts for handle in (account.id, account.email.casefold())}
    valid = {plain_name(name): account for name, account in matches.items() if account == BY_NAME or account in handles}
    return People(accounts, valid, handles)


def plain_name(text: str) -> str:
    return " ".join(text.casefold().split())


def is_nobody(text: str) -> bool:
    return not text or plain_name(text) in _NOBODY
