"""Converts a property's value between its stored form and OpenProject's JSON."""

from collections.abc import Iterable
from datetime import date, datetime, time
from typing import Any

from flask import render_template

from webapp.api.openproject import hal
from webapp.api.openproject.properties import FORMATTABLE, Property
from webapp.errors import Unfit
from webapp.fields import PLAIN, TYPES, Field, is_empty
from webapp.fields.dates import stamp
from webapp.fields.field import MAX_ENTRIES
from webapp.phrases import quoted
from webapp.schema.values import Typed
from webapp.services.access.colleagues import Colleague, find_colleagues
from webapp.services.actor import Actor
from webapp.services.lookup import named
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links
from webapp.store.entities import Space

DAY = Field("day", "day", "Day", TYPES["date"])


class Values:
    """This caches the people and items that it looks up, so make a new one for each request."""

    def __init__(self, actor: Actor, space: Space) -> None:
        self.actor = actor
        self._links = Links(actor, space)
        self._people: dict[str, Colleague | None] = {}

    def preload(self, values: Iterable[tuple[Field, Any]]) -> None:
        values = list(values)
        self._links.preload((field, value) for field, value in values if field.type.links_to != "user")
        users = {each for field, value in values if field.type.links_to == "user" for each in field.entries(value)}
        self._load_people(users)

    def document(self, values: Iterable[tuple[Property, Any]]) -> hal.Json:
        """Render values, with the links under `_links` and the rest at the top level."""
        plain: hal.Json = {}
        links: hal.Json = {}
        for prop, value in values:
            (links if prop.collection else plain)[prop.name] = self.write(prop, value)
        return plain | {"_links": links}

    def write(self, prop: Property, value: Any) -> Any:
        if prop.collection:
            links = [self.link(prop, entry) for entry in prop.field.entries(value)]
            return links if prop.field.is_list else next(iter(links), {"href": None})
        if prop.type == FORMATTABLE:
            html = prop.field.type.html(prop.field, value or "")
            if html is not None:
                return {"format": "markdown", "raw": value, "html": html}
            paragraph = render_template("openproject/plain.html", lines=value.splitlines()) if value else ""
            return {"format": "plain", "raw": value, "html": paragraph}
        if prop.is_day_of_moment and value:
            return datetime.fromisoformat(value).astimezone(self.actor.zone).date().isoformat()
        return prop.field.to_json(value)

    def link(self, prop: Property, entry: Any) -> hal.Json:
        match prop.field.type.links_to:
            case "file":
                return hal.link(f"attachments/{entry['id']}", entry["name"])
            case "user":
                self._load_people({entry})
                if person := self._people[entry]:
                    return hal.link(f"users/{person.number}", person.name)
            case "item":
                if (item := self._links.get("item", entry)) and not item.gone:
                    return hal.link(f"work_packages/{item.handle[1:]}", item.label.removeprefix(f"{item.handle} "))
            case _ if entry in prop.numbers:
                return hal.link(f"{prop.collection}/{prop.numbers[entry]}", prop.field.options_by_key[entry].title)
        return {"href": hal.UNDISCLOSED, "title": "Undisclosed"}

    def read(self, prop: Property, sent: Any, held: Any) -> Any:
        """Return the engine's input. A value that is sent back as it was shown keeps all the detail of `held`."""
        if prop.collection:
            return self._read_links(prop, sent, held)
        if prop.type == FORMATTABLE and sent is not None:
            if not isinstance(sent, dict) or "raw" not in sent:
                raise Unfit("type", "Give an object with the text in “raw”.")
            return sent["raw"]
        if prop.is_day_of_moment and not is_empty(sent):
            return held if sent == self.write(prop, held) else start_of(sent, self.actor)
        return sent

    def _read_links(self, prop: Property, sent: Any, held: Any) -> Any:
        hrefs = [href for href in map(hal.href_of, sent if isinstance(sent, list) else [sent]) if href is not None]
        if len(hrefs) > (MAX_ENTRIES if prop.field.is_list else 1):
            raise Unfit("max_items", f"Give at most {MAX_ENTRIES:,} links." if prop.field.is_list else "Give one link.")
        unseen = (each for each in prop.field.entries(held) if self.link(prop, each)["href"] == hal.UNDISCLOSED)
        entries = [(href == hal.UNDISCLOSED and next(unseen, None)) or self._entry(prop, href) for href in hrefs]
        if not entries:
            return None
        value = entries if prop.field.is_list else entries[0]
        return Typed(value) if prop.field.type.links_to == "item" else value

    def _entry(self, prop: Property, href: str) -> str:
        return entry_for(self.actor, prop, hal.id_in(href, prop.collection or ""))

    def _load_people(self, ids: set[str]) -> None:
        missing = [each for each in ids if each not in self._people]
        self._people |= dict.fromkeys(missing) | {each.id: each for each in find_colleagues(self.actor, missing)}


def entry_for(actor: Actor, prop: Property, id: str) -> str:
    """Return the engine's value for the resource that has this id in OpenProject."""
    match prop.field.type.links_to:
        case "file":
            return id
        case "item":
            return f"#{hal.number_from(id)}"
        case "user":
            found = next((each.id for each in find_colleagues(actor, [hal.number_from(id)])), None)
        case _ if prop.type == "Status" and hal.number_from(id) not in prop.keys:
            found = next(iter(statuses_named_like(actor, id).intersection(prop.numbers)), None)
        case _:
            found = prop.keys.get(hal.number_from(id))
    if found is None:
        raise Unfit("option", f"{quoted(f'{prop.collection}/{id}')} is not one of the allowed values.")
    return found


def statuses_named_like(actor: Actor, id: str) -> set[str]:
    """Return the ids of all statuses that share a name with this one. In OpenProject they would be one status."""
    known = [status for worktype in list_worktypes(actor) for status in worktype.statuses.values()]
    names = [each.name for each in known if each.number == hal.number_from(id)]
    return {each.id for name in names for each in named(known, name)}


def start_of(day: Any, actor: Actor, at: time = time.min) -> str:
    """Return the timestamp of the time `at` on a day, in the actor's time zone."""
    try:
        return stamp(datetime.combine(date.fromisoformat(DAY.type.read(DAY, day, PLAIN)), at, actor.zone))
    except OverflowError:
        raise Unfit("range", "This day is too early or too late to be stored.") from None
