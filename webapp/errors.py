"""What can go wrong, in terms that a page, an API or a command can show as they are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from http import HTTPStatus
from typing import Any, Self


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong.

    `field` is the key of the field concerned, or empty. `path` says where in the input it sits (`values.cost`,
    `fields.2.min`), which tells a custom field from a built-in of the same name.
    """

    field: str
    code: str
    message: str
    path: str = ""
    details: Mapping[str, Any] = attribute(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.path:
            object.__setattr__(self, "path", self.field)


class FieldkeepError(Exception):
    """A request that cannot be carried out. Nothing has been written."""

    status = 400

    def __init__(self, message: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.problems = tuple(problems)

    @classmethod
    def about(cls, field: str, code: str, message: str) -> Self:
        return cls(message, [Problem(field, code, message)])

    @classmethod
    def raise_if(cls, problems: Iterable[Problem]) -> None:
        """Raise all of the problems at once, if there are any."""
        if found := tuple(problems):
            raise cls(found[0].message if len(found) == 1 else f"{len(found)} things need correcting.", found)

    @property
    def code(self) -> str:
        return self.problems[0].code if self.problems else ""

    @property
    def listed_problems(self) -> tuple[Problem, ...]:
        """An error that has no problems of its own is one, whose code is its status in words, such as `not_found`."""
        return self.problems or (Problem("", HTTPStatus(self.status).phrase.lower().replace(" ", "_"), self.message),)


class Malformed(FieldkeepError):
    """The input cannot be understood at all."""


class Unauthenticated(FieldkeepError):
    status = 401


class Forbidden(FieldkeepError):
    status = 403


class NotFound(FieldkeepError):
    """It does not exist, or the acting user may not know that it does."""

    status = 404


class Conflict(FieldkeepError):
    """The input is stale, or the state of things or a schema's policy refuses it."""

    status = 409


class TooLarge(FieldkeepError):
    status = 413


class Invalid(FieldkeepError):
    """The input is understood, and breaks a rule."""

    status = 422


class TooFrequent(FieldkeepError):
    status = 429


class ProviderFailed(FieldkeepError):
    """The sign-on provider is down, or answered wrongly."""

    status = 502


class Unavailable(FieldkeepError):
    """The database or the disk cannot do its job just now."""

    status = 503


class Unfit(Invalid):
    """One value does not fit. Whoever catches this knows which field it was meant for."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message, [Problem("", code, message)])

    def at(self, field: str, path: str = "") -> Problem:
        return Problem(field, self.code, self.message, path)

    def each_at(self, field: str, path: str) -> list[Problem]:
        """One problem, unless the value has parts that can each be at fault, as a table has cells."""
        return [self.at(field, path)]
