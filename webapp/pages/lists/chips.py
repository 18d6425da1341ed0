"""Filters in words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from webapp.errors import FieldkeepError
from webapp.fields import Field, Reader, Shape
from webapp.pages.current import actor
from webapp.pages.lists.address import Address
from webapp.pages.lists.filter_conditions import entry_field, read_back
from webapp.pages.lists.filter_groups import ROOT, Branch, Term, replaced, with_filters
from webapp.pages.lists.subjects import Subject
from webapp.phrases import listing, plural, quoted
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.lists.filter_wording import operator_wording
from webapp.services.lists.filters import ME, Filter, days_from_today, read_value
from webapp.services.lists.item_sets import item_set, names_set
from webapp.services.lists.losses import REMOVED, name_of_lost
from webapp.services.lists.view_arguments import option_key
from webapp.store.entities import Worktype

_MOST_NAMED = 3
_NEAR_DAYS = {-1: "yesterday", 0: "today", 1: "tomorrow"}


@dataclass(frozen=True)
class Chip:
    place: str
    title: str
    wording: str
    remove_url: str
    edit_url: str | None = None

    @property
    def text(self) -> str:
        return f"{self.title} {self.wording}".strip()


@dataclass(frozen=True)
class ChipGroup:
    word: str
    """`all` or `any`."""
    parts: list[Chip | ChipGroup]
    switch_url: str
    """The address in which the group has the other word."""

    def chips(self) -> Iterator[tuple[Chip, ChipGroup]]:
        """Yields each chip, however deep it lies, with its own group."""
        for part in self.parts:
            yield from [(part, self)] if isinstance(part, Chip) else part.chips()


@dataclass(frozen=True)
class ChipMaker:
    address: Address
    root: Branch
    subjects: Mapping[str, Subject]
    worktypes: Sequence[Worktype]
    reader: Reader

    def group(self, branch: Branch, place: str = ROOT) -> ChipGroup:
        parts = [
            self._chip(node, f"{place}.{at}") if isinstance(node, Term) else self.group(node, f"{place}.{at}")
            for at, node in enumerate(branch.nodes)
        ]
        switched = replaced(self.root, place, replace(branch, word="any" if branch.word == "all" else "all"))
        return ChipGroup(branch.word, parts, with_filters(self.address, switched).url())

    def _chip(self, term: Term, place: str) -> Chip:
        without = with_filters(self.address, replaced(self.root, place, None)).url()
        if term.path.startswith(REMOVED):
            return Chip(place, Path(term.path.removeprefix(REMOVED)).name, "has been removed", without)
        try:
            parsed = list(map(Filter.parse, term.filters))
            if names_set(term.path):
                label = item_set(actor(), self.worktypes, parsed[0]).label
                return Chip(place, "", f"Not: {label}" if parsed[0].operator == "ne" else label, without)
            subject = self.subjects[term.path]
            wording = self._term_wording(subject.field, term, parsed)
            return Chip(place, subject.title, wording, without, self.address.url(change=place))
        except (FieldkeepError, KeyError):
            # The page says what is wrong with the filter, and the chip offers to remove it.
            return Chip(place, "", ", ".join(term.filters), without)

    def _term_wording(self, field: Field, term: Term, parsed: list[Filter]) -> str:
        match read_back(field, term.filters, self.reader):
            case (condition, []):
                return condition.words
            case (condition, [first, last]) if condition.key == "between":
                return f"is between {self._shown(field, 'gte', first)} and {self._shown(field, 'lte', last)}"
            case (condition, texts) if condition.key == "ne":
                return self._wording(field, "ne", texts)
        return self._wording(field, parsed[0].operator, parsed[0].texts)

    def _wording(self, field: Field, operator: str, texts: list[str]) -> str:
        shown = [self._shown(field, operator, each) for each in texts[: _MOST_NAMED + 1]]  # the rest are only counted
        return operator_wording(field, operator).format(value=listing(shown + texts[len(shown) :], "or", _MOST_NAMED))

    def _shown(self, field: Field, operator: str, text: str) -> str:
        if field.type.links_to == "user" and text == ME:
            return ME
        if field.options and option_key(field, text) not in field.options_by_key:
            return self._title_elsewhere(field, text)
        if (days := days_from_today(field, Typed(text))) is not None:
            if days < 0:
                return _NEAR_DAYS.get(days) or plural(-days, "{n} day ago", "{n} days ago")
            return _NEAR_DAYS.get(days) or plural(days, "{n} day from today", "{n} days from today")
        if field.type.shape is Shape.DATETIME and len(text) == len("2025-03-31"):
            field = entry_field(field)
        shown = field.type.show(field, read_value(field, operator, Typed(text), self.reader), self.reader)
        return quoted(shown) if field.type.shape is Shape.TEXT else shown.removesuffix(", 00:00")

    def _title_elsewhere(self, field: Field, text: str) -> str:
        """Across worktypes statuses are listed by name, so an id is not among them. Or the option is gone."""
        status = next((each.statuses[text] for each in self.worktypes if text in each.statuses), None)
        return status.name if status else name_of_lost(self.worktypes, field, text)
