"""What every layout shares: the heading, the search, the filters and the saved view."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Forbidden, Malformed, NotFound, Unfit
from webapp.pages.current import actor
from webapp.pages.lists.address import Address, path_to
from webapp.pages.lists.chips import ChipGroup, ChipMaker
from webapp.pages.lists.filter_conditions import read_back
from webapp.pages.lists.filter_form import FilterForm, joins_for
from webapp.pages.lists.filter_groups import Branch, Term, path_of, read_filters, walk, with_filters
from webapp.pages.lists.outcomes import Outcome, take_outcome
from webapp.pages.lists.subjects import subjects_of
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Policy
from webapp.services.actor import Permission
from webapp.services.lists import views
from webapp.services.lists.boards import makes_lanes
from webapp.services.lists.column_values import stranded_filter
from webapp.services.lists.filter_tree import MAX_CONDITIONS, check_size, parse_filters
from webapp.services.lists.filters import Filter
from webapp.services.lists.losses import Mended, mend
from webapp.services.lists.queues import is_queued_in
from webapp.services.lists.search import Search
from webapp.services.lists.selection import LeftOut
from webapp.services.lists.view_arguments import OF_ONE_LAYOUT, SAVED, filters_in
from webapp.services.lists.views import Layout, View
from webapp.services.lookup import space_or_first
from webapp.services.structure.workbins import get_workbin
from webapp.services.structure.worktypes import readable_worktypes, worktype_keyed
from webapp.services.work.directory import Links
from webapp.store.entities import Workbin


@dataclass(frozen=True)
class Remedy:
    """The way to the items of one worktype whose value in one field is of an earlier type."""

    title: str
    list_url: str
    upgrade_url: str | None


class Frame:
    def __init__(
        self, key: str | None, layout: Layout = Layout.LIST, workbin: int | None = None, address: Address | None = None
    ) -> None:
        """With no key, it shows the items of a workbin, of every worktype, or of those that the address names."""
        self.layout = layout
        self.worktype = worktype_keyed(actor(), key) if key else None
        self.workbin = None if workbin is None else get_workbin(actor(), workbin)
        self.source = self.worktype or self.workbin
        self.address = address or Address.of_request(self.source, layout)
        named = (
            [self.worktype]
            if self.worktype
            else [worktype_keyed(actor(), each) for each in self.address.getlist("worktype")]
        )
        actor().require(Permission.ITEM_VIEW, *(each.space for each in named))
        self.worktypes = named or readable_worktypes(actor())
        if self.workbin:
            actor().require(Permission.ITEM_VIEW, self.workbin.space)
            self.worktypes = [each for each in self.worktypes if is_queued_in(each, self.workbin)]
        self.subjects = subjects_of(actor(), self.worktypes)
        self.links = Links(actor(), self.worktypes[0].space if self.worktypes else space_or_first(actor(), None))

    @classmethod
    def of_view(cls, view: View) -> "Frame":
        source = view.source
        key, workbin = (None, source.number) if isinstance(source, Workbin) else (source.key, None)
        frame = cls(key, view.layout, workbin, Address(path_to(source, view.layout), view.arguments))
        frame.view = view
        return frame

    @cached_property
    def search(self) -> Search:
        asked = Search.from_arguments(self.address, [each.number for each in self.worktypes])
        within = [Filter("workbin", "eq", self.workbin.id)] if self.workbin and self.worktypes else []
        return replace(asked, filters=[*self._mended.filters, *within])

    @cached_property
    def view(self) -> View | None:
        """The saved view that the address started from."""
        number = self.address.get("view")
        found = (each for each in views.list_views(actor()) if str(each.number) == number) if number else iter(())
        return next((each for each in found if self.source and each.source.id == self.source.id), None)

    @property
    def losses(self) -> list[str]:
        """Sentences that say what the view or the address names that is gone."""
        dropped = self.view.dropped if self.view and not self.strays_from_view else ()
        one, other = (
            "It used the field {keys}, which has been removed.",
            "It used the fields {keys}, which have been removed.",
        )
        return self._mended.losses + [plural(len(dropped), one, other, keys=listing(map(quoted, dropped)))] * bool(
            dropped
        )

    @property
    def saved_arguments(self) -> dict[str, list[str]]:
        return {name: texts for name in SAVED if (texts := self.address.getlist(name))}

    @property
    def strays_from_view(self) -> bool:
        return self.view is not None and (self.view.layout, self.view.arguments) != (self.layout, self.saved_arguments)

    @property
    def title(self) -> str:
        if self.source:
            return (self.view or self.source).name
        return "My items" if "assignee:eq:me" in self.address.getlist("filter") else "All items"

    @property
    def is_filtered(self) -> bool:
        return any(map(self.address.get, ("filter", "where", "q")))

    @cached_property
    def filters(self) -> Branch:
        """Far more filters than a search takes get no chips, each of which would repeat them all in its links."""
        given = sum(len(self.address.getlist(name)) for name in ("filter", "where"))
        if max(given, len(list(filters_in(self.address.arguments)))) > 2 * MAX_CONDITIONS:
            return Branch("all", ())
        return read_filters(self.address, self._is_one_condition)

    @cached_property
    def chips(self) -> ChipGroup:
        return ChipMaker(self.address, self.filters, self.subjects, self.worktypes, self.links.reader).group(
            self.filters
        )

    @cached_property
    def outcome(self) -> Outcome | None:
        return take_outcome()

    def can(self, permission: Permission) -> bool:
        """Whether the reader has the permission for any of the worktypes."""
        return any(actor().can(permission, each.space) for each in self.worktypes)

    def path_to(self, layout: str) -> str:
        return path_to(self.source, Layout(layout))

    @property
    def save_url(self) -> str:
        """The address of the page that saves what is showing as a view."""
        key, workbin = self.worktype.key if self.worktype else None, self.workbin.number if self.workbin else None
        return self.address.url(url_for("lists.save_view", key=key, workbin=workbin, layout=self.layout))

    def switched_to(self, layout: str) -> str:
        """Returns the address of the same items in another layout. A choice or a person goes on dividing them."""
        if layout == self.layout:
            return self.address.url()
        by = self.subjects.get(self.address.get("group") or self.address.get("by"))
        kept = by.path if by and makes_lanes(by.field) and layout != Layout.CALENDAR else None
        return self.plain.url(self.path_to(layout), **{"group" if layout == Layout.LIST else "by": kept})

    def listed(self, *filters: str, also: Sequence[str] = ()) -> str:
        """Returns the address of the plain list of those of the items that also meet these filters."""
        return self.plain.narrowed(*filters).url(self.path_to(Layout.LIST), view=None, also=also)

    @property
    def plain(self) -> Address:
        """The address without what belongs to one layout."""
        return self.address.changed(**dict.fromkeys(OF_ONE_LAYOUT))

    def remedies(self, left_out: LeftOut) -> list[Remedy]:
        found = []
        for worktype, column in left_out.columns:
            wanted, schema = stranded_filter(column.path), worktype.schema
            upgrade = None
            if schema and schema.policy is Policy.VERSIONED and actor().can(Permission.ITEM_UPGRADE, worktype.space):
                upgrade = url_for("upgrades.plan", number=schema.number, worktype=worktype.key, filter=wanted)
            listed = url_for("lists.items", key=worktype.key, filter=wanted, also=[column.path, "version"])
            found.append(Remedy(column.field.title, listed, upgrade))
        return found

    def answer(self, template: str, content: Callable[[], Mapping[str, Any]]) -> ResponseReturnValue:
        """Returns the page or, once a filter has been filled in, the way to the address that has it."""
        form = self._filter_form()
        status = 200
        if form and "is" in request.args:
            if applied := self._applied(form):
                return redirect(applied.url(), 303)
            status = 422
        try:
            return render_template(template, frame=self, filter_form=form, **content()), status
        except (Forbidden, Malformed, NotFound, Unfit) as error:
            page = render_template("lists/frame.html", frame=self, filter_form=form, error=error)
            # htmx would not show a 400, and the page is the way to put it right.
            return page, 422 if "HX-Request" in request.headers else error.status

    @cached_property
    def _mended(self) -> Mended:
        filters = parse_filters(self.address.getlist("filter"), self.address.getlist("where"))
        check_size(filters)
        return mend(actor(), self.worktypes, filters, list(filters_in(self.view.arguments)) if self.view else [])

    def _is_one_condition(self, filters: Sequence[str]) -> bool:
        subject = self.subjects.get(path_of(filters[0]))
        return bool(subject and read_back(subject.field, filters, self.links.reader))

    def _filter_form(self) -> FilterForm | None:
        sent, place = request.args if "is" in request.args else None, request.args.get("change")
        term = dict(walk(self.filters)).get(place) if place else None
        subject = self.subjects.get(term.path if isinstance(term, Term) else request.args.get("add", ""))
        if subject is None or not self.worktypes:
            return None
        if isinstance(term, Term):
            chip = next(each for each, _ in self.chips.chips() if each.place == place)
            return FilterForm(subject, self.worktypes[0], self.links.reader, sent, changing=(chip, term))
        return FilterForm(subject, self.worktypes[0], self.links.reader, sent, joins=joins_for(self.chips))

    def _applied(self, form: FilterForm) -> Address | None:
        if (filters := form.applied_to(self.filters)) is None:
            return None
        address = with_filters(self.address, filters)
        try:
            check_size(parse_filters(address.getlist("filter"), address.getlist("where")))
        except Malformed as refusal:
            form.error = refusal.message
            return None
        return address
