"""What the list, the board and the chart share: the heading, the search, the filters and the saved view."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.errors import Forbidden, Malformed, NotFound, Unfit
from webapp.pages.current import actor
from webapp.pages.lists.address import ENDPOINTS, SAVED, Address
from webapp.pages.lists.chips import Chip, chips_of, path_of
from webapp.pages.lists.filter_form import FilterForm
from webapp.pages.lists.subjects import subjects_of
from webapp.services.actor import Permission
from webapp.services.lists import views
from webapp.services.lists.search import Search
from webapp.services.lists.views import Layout, View
from webapp.services.lookup import space_or_first
from webapp.services.structure.worktypes import readable_worktypes, worktype_keyed
from webapp.services.work.directory import Links


class Frame:
    def __init__(self, key: str | None, layout: Layout = Layout.LIST) -> None:
        """With no key, the items of every worktype, or of those that the address names."""
        self.layout = layout
        self.worktype = worktype_keyed(actor(), key) if key else None
        self.address = Address.of_request(self.worktype, layout)
        named = (
            [self.worktype]
            if self.worktype
            else [worktype_keyed(actor(), each) for each in self.address.getlist("worktype")]
        )
        actor().require(Permission.ITEM_VIEW, *(each.space for each in named))
        self.worktypes = named or readable_worktypes(actor())
        self.subjects = subjects_of(actor(), self.worktypes)
        self.links = Links(actor(), self.worktypes[0].space if self.worktypes else space_or_first(actor(), None))

    @property
    def search(self) -> Search:
        return Search.from_arguments(self.address, [each.number for each in self.worktypes])

    @cached_property
    def view(self) -> View | None:
        """The saved view that the address started from."""
        number = self.address.get("view")
        found = (each for each in views.list_views(actor()) if str(each.number) == number) if number else iter(())
        return next((each for each in found if self.worktype and each.worktype.id == self.worktype.id), None)

    @property
    def saved_arguments(self) -> dict[str, list[str]]:
        return {name: texts for name in SAVED if (texts := self.address.getlist(name))}

    @property
    def strays_from_view(self) -> bool:
        return self.view is not None and (self.view.layout, self.view.arguments) != (self.layout, self.saved_arguments)

    @property
    def title(self) -> str:
        if self.worktype:
            return (self.view or self.worktype).name
        return "My items" if "assignee:eq:me" in self.address.getlist("filter") else "All items"

    @property
    def is_filtered(self) -> bool:
        return bool(self.address.get("filter") or self.address.get("q"))

    @cached_property
    def chips(self) -> list[Chip]:
        return chips_of(self.address, self.subjects, self.worktypes, self.links.reader)

    def can(self, permission: Permission) -> bool:
        return self.worktype is not None and actor().can(permission, self.worktype.space)

    def path_to(self, layout: str) -> str:
        return url_for(ENDPOINTS[Layout(layout)], key=self.worktype.key) if self.worktype else self.address.path

    def switched_to(self, layout: str) -> str:
        """The same items in another layout. Only a choice can make both a board's lanes and a chart's bars."""
        by = self.subjects.get(self.address.get("by"))
        return self.address.url(self.path_to(layout), by=by.path if by and by.field.options else None)

    def answer(self, template: str, content: Callable[[], Mapping[str, Any]]) -> ResponseReturnValue:
        """The page; or, once a filter has been filled in, the way to the address that has it."""
        form = self._filter_form()
        status = 200
        if form and "is" in request.args:
            if (filters := form.filters()) is not None:
                kept = [text for text in self.address.getlist("filter") if text not in form.replacing]
                return redirect(self.address.url(filter=[*kept, *filters]), 303)
            status = 422
        try:
            return render_template(template, frame=self, filter_form=form, **content()), status
        except (Forbidden, Malformed, NotFound, Unfit) as error:
            page = render_template("lists/frame.html", frame=self, filter_form=form, error=error)
            # htmx would not show a 400, and the page is the way to put it right.
            return page, 422 if "HX-Request" in request.headers else error.status

    def _filter_form(self) -> FilterForm | None:
        changing = request.args.get("change")
        subject = self.subjects.get(changing or request.args.get("add", ""))
        if subject is None or not self.worktypes:
            return None
        replacing = [text for text in self.address.getlist("filter") if path_of(text) == changing]
        return FilterForm(subject, self.worktypes[0], replacing, request.args if "is" in request.args else None)
