"""Where a person can go: the sidebar, the tabs of the settings, and the go-to box that searches them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flask import Blueprint, render_template, url_for
from htmx_flask import request

from webapp.errors import Forbidden, NotFound
from webapp.pages.current import actor
from webapp.phrases import quoted
from webapp.services.actor import Permission
from webapp.services.lists import dashboards, queues, views
from webapp.services.structure import schemas, worktypes
from webapp.services.work import items
from webapp.store.entities import Schema, Workbin, Worktype

blueprint = Blueprint("navigation", __name__)

MAX_MATCHES = 12
MAX_UNFOLDED_VIEWS = 6
_MANAGING = (Permission.WORKTYPE_MANAGE, Permission.SCHEMA_ADD, Permission.SCHEMA_EDIT)


@dataclass(frozen=True)
class Place:
    title: str
    address: str
    icon: str
    shortcut: str | None = None
    note: str = ""
    queue: int | None = None
    """The number of the workbin whose count stands beside it."""
    source: str = ""
    """The address of the worktype or workbin that a saved view is of."""
    is_occasional: bool = False
    """Whether the sidebar keeps it under More, while it is not the current place."""


@dataclass(frozen=True)
class Sidebar:
    groups: dict[str, list[Place]]
    current: Place | None
    tucked_away: list[Place]
    """The places that someone who manages nothing finds in their own menu instead."""
    folded_views: list[Place]
    """Many views would push Manage out of sight, so those of other lists than the present one are folded away."""


@blueprint.app_template_global()
def sidebar(within: str = "") -> Sidebar:
    """`within` is the address of the place that the page belongs to, where its own address does not tell."""
    groups = _groups()
    manages = any(map(actor().can_anywhere, _MANAGING))
    tucked_away = [] if manages else groups.pop("Manage")
    places = [place for group in groups.values() for place in group]
    here = within.strip() or request.path
    if view := request.args.get("view", type=int):
        here = url_for("lists.view", number=view)
    elif here == url_for("lists.everything") and "assignee:eq:me" in request.args.getlist("filter"):
        here = my_items()
    elif request.blueprint == "lists" and (workbin := (request.view_args or {}).get("workbin")):
        here = queue_address(workbin)
    elif request.blueprint == "account":
        here = url_for("account.settings")
    around = (place for place in places if f"{here}/".startswith(f"{place.address}/"))
    current = max(around, key=lambda place: len(place.address), default=None)
    folded = []
    if len(groups["Views"]) > MAX_UNFOLDED_VIEWS:
        source = current and (current.source or current.address)
        folded = [place for place in groups["Views"] if place.source != source]
    return Sidebar(groups, current, tucked_away, folded)


@blueprint.app_template_global()
def settings_places() -> list[Place]:
    own = [
        Place("Account", url_for("account.profile"), "user"),
        Place("API tokens", url_for("account.api_tokens"), "key-round"),
    ]
    if not actor().is_admin:
        return own
    return [
        Place("People", url_for("people.index"), "users"),
        Place("Spaces", url_for("spaces.index"), "building-2"),
        Place("Roles", url_for("roles.index"), "shield"),
        Place("Webhooks", url_for("webhooks.index"), "webhook"),
        Place("Email", url_for("mail.index"), "mail"),
        Place("Log", url_for("log.index"), "scroll-text"),
        *own,
    ]


@blueprint.get("/go")
def go_to() -> str:
    text = request.args.get("q", "").strip()[:200]
    words = text.casefold().split()
    places = [each for each in _everywhere() if all(word in f"{each.title} {each.note}".casefold() for word in words)]
    places.sort(key=lambda place: not place.title.casefold().startswith(text.casefold()))
    matches = [*_numbered_item(text), *places[:MAX_MATCHES]]
    if text:
        matches.append(Place(f"Search items for {quoted(text)}", url_for("lists.everything", q=text), "search"))
    template = "parts/go_to_matches.html" if request.htmx else "home/go_to.html"
    return render_template(template, matches=matches, text=text)


@blueprint.app_template_global()
def my_items() -> str:
    return url_for("lists.everything", filter=["assignee:eq:me", "category:ne:closed"])


@blueprint.app_template_global()
def queue_address(workbin: int) -> str:
    return url_for("lists.everything", workbin=workbin, filter=str(queues.NOT_CLOSED))


@blueprint.app_template_global()
def worktype_of_schema(schema: Schema) -> Worktype | None:
    """Returns the worktype to whose settings a schema's pages lead: its only one, or the one that the address names."""
    using = [each for each in worktypes.list_worktypes(actor()) if each.schema and each.schema.id == schema.id]
    meant = (each for each in using if len(using) == 1 or each.key == request.args.get("worktype"))
    return next((each for each in meant if actor().can(Permission.WORKTYPE_MANAGE, each.space)), None)


def _groups() -> dict[str, list[Place]]:
    can = actor().can_anywhere
    mine = worktypes.readable_worktypes(actor())
    several_spaces = len({each.space for each in mine}) > 1
    saved = views.list_views(actor())
    # A dashboard is made of saved views, so it can do nothing until there is one.
    overview = Place("Dashboards", url_for("dashboards.index"), "chart-column", "g d", is_occasional=not saved)
    occasional = partial(Place, is_occasional=True)
    manage = {
        Place("Schemas", url_for("schemas.index"), "layers", "g s"): can(Permission.SCHEMA_VIEW),
        Place("Worktypes", url_for("worktypes.index"), "layout-grid", "g w"): True,
        overview: overview.is_occasional,
        occasional("Workbins", url_for("workbins.index"), "inbox", "g b"): True,
        occasional("Import", url_for("imports.start"), "upload", "g i"): can(Permission.ITEM_ADD),
        occasional("Background tasks", url_for("jobs.index"), "activity", "g j"): can(Permission.ITEM_EDIT),
        occasional("Trash", url_for("lists.trash"), "trash-2", "g t"): can(Permission.ITEM_DELETE),
        occasional("API reference", url_for("reference.index"), "code"): True,
        Place("Settings", url_for("account.settings"), "settings"): True,
    }
    return {
        "": [
            Place("Home", url_for("home.index"), "house", "g h"),
            Place("Inbox", url_for("inbox.index"), "bell", "g n"),
            Place("My items", my_items(), "user", "g m"),
            Place("All items", url_for("lists.everything"), "list", "g a"),
            *([overview] if saved else []),
        ],
        "Work": [
            Place(each.name, url_for("lists.items", key=each.key), "box", note=each.space.name * several_spaces)
            for each in mine
        ],
        "Queues": [
            Place(
                _queue_title(each),
                queue_address(each.number),
                "inbox",
                note=each.space.name * several_spaces,
                queue=each.number,
            )
            for each in queues.list_queues(actor())
        ],
        "Views": [
            Place(view.name, url_for("lists.view", number=view.number), "bookmark", source=_address_of(view.source))
            for view in saved
        ],
        "Manage": [place for place, allowed in manage.items() if allowed],
    }


def _address_of(source: Worktype | Workbin) -> str:
    return url_for("lists.items", key=source.key) if isinstance(source, Worktype) else queue_address(source.number)


def _queue_title(workbin: Workbin) -> str:
    """The first workbin is called Inbox, and so is the place for notifications."""
    return f"{workbin.name} workbin" if workbin.name.casefold() == "inbox" else workbin.name


def _everywhere() -> Iterator[Place]:
    for group in _groups().values():
        yield from group
    for dashboard in dashboards.list_dashboards(actor()):
        yield Place(
            dashboard.name, url_for("dashboards.show", number=dashboard.number), "chart-column", note="Dashboard"
        )
    for worktype in worktypes.list_worktypes(actor()):
        if actor().can(Permission.ITEM_ADD, worktype.space):
            yield Place(f"New {worktype.name}", url_for("items.new", key=worktype.key), "plus")
    if actor().can_anywhere(Permission.SCHEMA_VIEW):
        for schema in schemas.list_schemas(actor()):
            yield Place(schema.name, url_for("schemas.edit", number=schema.number), "layers", note="Schema")
    yield from (replace(place, note="Settings") for place in settings_places())


def _numbered_item(text: str) -> Iterator[Place]:
    if number := re.fullmatch("#?([0-9]{1,15})", text):
        with suppress(NotFound, Forbidden):
            item = items.get_item(actor(), int(number[1]))
            address = url_for("items.show", number=item.number)
            yield Place(f"#{item.number} {item.name}", address, "file-text", note=item.worktype.name)
