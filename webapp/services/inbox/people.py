"""The people who may be told of something, each looked up once for a batch of notices."""

from webapp.services.actor import Actor, load_actor
from webapp.services.inbox.choices import Choices, choices_by_user
from webapp.services.work.item_access import ItemAccess
from webapp.store.database import sql
from webapp.store.entities import Worktype


class People:
    """It remembers rights and choices, so it must last no longer than a transaction."""

    def __init__(self) -> None:
        self._actors: dict[int, Actor | None] = {}
        self._numbers: dict[str, int | None] = {}
        self._access: dict[tuple[int, int], ItemAccess | None] = {}
        self._choices: dict[int, Choices] = {}

    def actor(self, user: int) -> Actor | None:
        """Returns None for someone who has been removed."""
        if user not in self._actors:
            self._actors[user] = load_actor(user)
        return self._actors[user]

    def number(self, user_id: str) -> int | None:
        if user_id not in self._numbers:
            rows = sql("SELECT number FROM fk_user WHERE id = ?", [user_id]).fetchall()
            self._numbers[user_id] = rows[0][0] if rows else None
        return self._numbers[user_id]

    def access(self, user: int, worktype: Worktype) -> ItemAccess | None:
        if (key := (user, worktype.number)) not in self._access:
            actor = self.actor(user)
            self._access[key] = ItemAccess(actor, worktype) if actor else None
        return self._access[key]

    def choices(self, user: int) -> Choices:
        if user not in self._choices:
            missing = {user, *self._actors} - self._choices.keys()
            chosen = choices_by_user(missing)
            self._choices |= {each: chosen.get(each, Choices()) for each in missing}
        return self._choices[user]
