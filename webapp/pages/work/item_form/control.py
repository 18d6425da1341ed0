"""One field's control: what it shows, what comes back, and whether the person changed it.

A widget posts under the control's name: `NAME` for what is typed or chosen, `NAME.kept` for the entries of a list that
stay, `NAME.match` for what the typed words meant, `NAME.upload` for new files,
and `NAME.erase` to empty the first of its parts. One value may come in several
parts, as a period's two ends do. `NAME.was` is a fingerprint of what the control first showed, and `NAME.had` lists the
entries that it first showed.
"""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import IO, Any

import nh3
import wtforms
from flask import current_app, request
from markupsafe import Markup

from webapp import settings
from webapp.errors import Problem, TooFrequent, TooLarge, Unfit
from webapp.fields import Field, Link, Option
from webapp.fields.field import split_entries
from webapp.fields.links import is_uuid
from webapp.fields.richtext import render_markdown
from webapp.pages.current import browser_formats
from webapp.phrases import quoted
from webapp.schema.conditions import FieldState
from webapp.schema.registry import calculation_of
from webapp.schema.rules.layout import DISPLAY, HALF_WIDTH
from webapp.schema.values import Typed, read_sent
from webapp.services.lists.item_suggestions import Wanted, places_to_create, suggest_items
from webapp.services.lists.suggestions import Suggestion, suggest_users
from webapp.services.work.directory import Links
from webapp.services.work.files import File
from webapp.services.work.writer import Trial
from webapp.store.entities import Worktype

_DAY, _CLOCK = "([0-9]{4}-[0-9]{2}-[0-9]{2})", "(?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9])?"
_BROWSER_FORMATS = {
    "date": re.compile(_DAY),
    "time": re.compile(_CLOCK),
    "datetime-local": re.compile(f"{_DAY}T{_CLOCK}"),
}
_CALENDAR_WIDGETS = ("date", "datetime", "daterange")
LONG_CHOICE = 15
"""A choice with more options than this is searched, not scrolled."""
_CHANGED = "changed"
"""A fingerprint that nothing matches."""


@dataclass(frozen=True)
class Setting:
    """Where a form stands, as far as its controls need to know."""

    links: Links
    worktype: Worktype | None = None
    scope: str = "item"
    """Starts every id, so that several forms can share a page."""
    upload: Callable[[str, IO[bytes], str], File] | None = None
    """Stores a file, given its name, its content and the form's `once`. Without it no file can be chosen."""
    public: bool = False
    editing: bool = False
    """Whether the controls show a saved item."""


class Control(wtforms.Field):
    def __init__(self, spec: Field, setting: Setting, label: str | None = None, **options: Any) -> None:
        super().__init__(label or spec.title, id=f"{setting.scope}-{options['name'].replace('.', '-')}", **options)
        self.spec = spec
        self.setting = setting
        self.reader = setting.links.reader
        self.state = FieldState()
        self.locked: Unfit | None = None
        self.is_calculated = bool(spec.settings and calculation_of(spec))
        self.failure = ""
        """Why its formula gives no value."""
        self.contested = False
        self.hide_label = False
        self.touched = False
        self.kept: list[str] = []
        self.typed: list[str] = []
        self.refused_files: list[str] = []
        self.uploaded: list[str] = []
        self.creating = False
        self.wanted: list[Wanted] = []
        """What the other answers ask of the items that a narrowed picker offers."""
        self.merges = spec.is_list and setting.editing
        """Whether this is a saved list, in which two people's additions and removals are both kept."""

    def process(self, formdata: Any, data: Any = None, extra_filters: Any = None) -> None:
        """`data` is the stored value. It stands exactly, unless what comes back differs from what went out."""
        self.data = data
        self.errors = []
        if not formdata or self.name in formdata.getlist("discard"):
            return
        self.contested = self.name in formdata.getlist("contested")
        self.typed = [_with_plain_newlines(text) for text in formdata.getlist(self.name)]
        self.kept = [_with_plain_newlines(text) for text in formdata.getlist(f"{self.name}.kept")]
        if match := formdata.get(f"{self.name}.match"):
            self.kept, self.typed = [*(self.kept if self.spec.is_list else ()), match], []
        if f"{self.name}.erase" in formdata:
            self.typed[:1] = [""]
        if self.spec.type.links_to == "file":
            self._take_uploads(formdata.get("once", ""))
        shown = formdata.get(f"{self.name}.was")
        self.touched = bool(self.typed or self.kept) if shown is None else shown != _fingerprint(self._posted())
        self.merges = self.merges and self._merge(formdata.get(f"{self.name}.had"))

    def start_with(self, value: Any) -> None:
        """Show a stored form as if the person had entered it."""
        spec = self.spec
        if spec.type.links_to or (not spec.options if spec.is_list else self.is_searchable):
            self.kept = self.entries_of(value)
        else:
            self.typed = self.entries_of(value) if self.spec.options else self._boxes_of(value)
        self.touched = True

    def forget_input(self) -> None:
        self.typed, self.kept, self.touched = [], [], False

    @property
    def entries(self) -> list[str]:
        """The text of each entry: none or one, unless the field holds a list."""
        return self._posted() if self.touched else self._held()

    @property
    def sent(self) -> Typed:
        """Where the text is `unreadable`, it goes as it was typed, and must not be saved."""
        try:
            return self._in_plain_formats()
        except Unfit:
            return Typed(self.entries if self.spec.is_list else "".join(self.entries))

    @property
    def unreadable(self) -> Unfit | None:
        """Why what was typed has no single meaning in the person's formats."""
        try:
            if self.touched:
                self._in_plain_formats()
        except Unfit as unfit:
            return unfit
        return None

    def parsed(self) -> Any:
        """The stored form of what the control holds, not yet held to the field's rules. Raises `Unfit`."""
        return read_sent(self.spec, self._in_plain_formats(), self.reader) if self.touched else self.data

    def read(self) -> Any:
        """The stored form, for a control that stands alone. Raises `Unfit`, and shows it."""
        try:
            if self.refused_files:
                raise Unfit("too_large", self.refused_files[0])
            if not self.touched:
                return self.data
            value = self.parsed()
            if value is not None:
                self.spec.check(value, self.reader, held=self.data)
        except Unfit as unfit:
            self.errors = [unfit.message]
            raise
        return value

    def take_in(self, trial: Trial) -> None:
        """A control with controls inside it hands the engine's answer on to them."""

    def place_of(self, problem: Problem) -> Any:
        """The control beside which to show a problem of this field."""
        return self

    @property
    def touched_names(self) -> list[str]:
        return [self.name] if self.touched else []

    @property
    def messages(self) -> list[tuple[str, str, str]]:
        """Each error, after the id and the title of the control that shows it."""
        return [(self.id, self.spec.title, error) for error in self.errors]

    def __call__(self, **options: Any) -> Markup:
        editable = self.state.visible and (self.touched or not self.locked)
        name = f"widgets/{self.spec.type.widget}.html" if editable else "items/fixed.html"
        return Markup(current_app.jinja_env.get_template(name).render(control=self))

    # What widgets draw from.

    @property
    def fingerprint(self) -> str:
        # On a new item, a default that was cleared must not come to look like a box that nobody touched.
        return _CHANGED if self.creating and self.touched else _fingerprint(self._held())

    @property
    def had(self) -> str | None:
        return json.dumps(self._held()) if self.spec.is_list and self.setting.editing else None

    @property
    def text(self) -> str:
        """The whole value, for a widget with one box."""
        if not self.touched:
            return self.spec.text(self.data, self.reader) if self.spec.is_list else "/".join(self._boxes_of(self.data))
        return "/".join(self.typed) if any(self.typed) else ""

    @property
    def parts(self) -> list[str]:
        """The text of each box, for a widget with several."""
        if not self.touched:
            return self._boxes_of(self.data)
        return self.typed if len(self.typed) > 1 else self.spec.type.boxes(self.text)

    @property
    def chips(self) -> list[tuple[str, str]]:
        """The entries that stay, each with its label, for a widget that lists them beside a box for more."""
        entries = self.kept if self.touched else self.entries
        if not self.spec.type.links_to:
            known = self.spec.options_by_key
            return [(entry, known[entry].title if entry in known else entry) for entry in entries]
        missing = getattr(self.spec.type, "missing", "")
        return [(entry, link.marked_label if (link := self._link(entry)) else missing) for entry in entries]

    @property
    def files(self) -> list[dict[str, Any]]:
        return [link.file for entry in self.entries if (link := self._link(entry)) and link.file and not link.gone]

    @property
    def options(self) -> list[Option]:
        """Those on offer, and any that the item holds or the person chose, so that a save never drops one unseen."""
        known, offered = self.spec.options_by_key, self.state.options
        chosen = self.entries
        held = self.spec.entries(self.data)
        listed = [
            option
            for option in self.spec.options
            if option.key in chosen
            or (option.key in held if option.disabled else offered is None or option.key in offered)
        ]
        unknown = [key for key in chosen if key not in known]
        return listed + [Option(key, "Removed" if is_uuid(key) else key, disabled=True) for key in unknown]

    @property
    def is_searchable(self) -> bool:
        if display := DISPLAY.of(self.spec):
            return bool(display == "search")
        # A menu is quicker for statuses and workbins.
        return len(self.spec.options) > LONG_CHOICE and self.spec.id != self.spec.key

    @property
    def is_checklist(self) -> bool:
        return bool(DISPLAY.of(self.spec) == "checklist")

    @property
    def width(self) -> str:
        return "half" if HALF_WIDTH.of(self.spec) else ""

    @property
    def matches(self) -> list[Suggestion]:
        """What a picker's words could have meant, where they named nothing exactly."""
        if not (self.errors and self.touched and self.text):
            return []
        actor = self.setting.links.actor
        if self.spec.type.links_to == "user":
            return suggest_users(actor, self.setting.links.space, self.text)
        return suggest_items(actor, self.spec.worktypes, self.text, self.wanted)

    @property
    def may_create(self) -> bool:
        """Whether a picker offers to create the missing item. Only those in an item's own form do."""
        setting = self.setting
        return bool(self.spec.worktypes and setting.worktype and setting.scope != "value" and not setting.public)

    @property
    def places_to_create(self) -> list[tuple[Worktype, dict[str, str]]]:
        return places_to_create(self.setting.links.actor, self.spec.worktypes, self.wanted)

    @property
    def help(self) -> Markup:
        return _rendered_help(self.spec.help)

    @property
    def max_file_mb(self) -> int:
        return settings.current().max_attachment_mb

    @property
    def has_calendar(self) -> bool:
        """A browser's date input keeps to the browser's order of day and month, so it serves only where that suits."""
        return self.reader.formats.day_order == browser_formats().day_order

    @property
    def day_example(self) -> str:
        return self.reader.formats.day_in_digits(date(2025, 3, 31))

    def input_type(self, wanted: str, text: str) -> str:
        """A browser empties a date or time input whose text it cannot hold, so such text gets a plain box."""
        if not self.has_calendar:
            return "text"
        if not text:
            return wanted
        if found := _BROWSER_FORMATS[wanted].fullmatch(text):
            with suppress(ValueError):
                for day in found.groups():
                    date.fromisoformat(day)
                return wanted
        return "text"

    @staticmethod
    def opening_apart(sanitised: str) -> Markup:
        """With links that open in a new tab, since leaving the page would lose what was typed."""
        return Markup(nh3.clean(sanitised, set_tag_attribute_values={"a": {"target": "_blank"}}))

    def _held(self) -> list[str]:
        return self.entries_of(self.data)

    def entries_of(self, value: Any) -> list[str]:
        spec = self.spec
        if spec.options or spec.type.links_to:
            return [spec.type.key(entry).decode() for entry in spec.entries(value)]
        return ["/".join(self._boxes_of(entry)) for entry in spec.entries(value)]

    def _boxes_of(self, entry: Any) -> list[str]:
        if entry is None:
            return []
        kind = self.spec.type
        boxes = kind.boxes(kind.text(self.spec, entry, self.reader))
        if kind.widget in _CALENDAR_WIDGETS and self.has_calendar:
            return boxes
        return [kind.to_input(self.spec, text, self.reader) for text in boxes]

    def _in_plain_formats(self) -> Typed:
        def plain(text: str) -> str:
            return self.spec.type.from_input(self.spec, text, self.reader) if text.strip() else text

        if self.spec.is_list:
            return Typed(list(map(plain, self.entries)))
        return Typed("/".join(map(plain, self.typed if self.touched and any(self.typed) else self.entries)))

    def _merge(self, had_as_json: str | None) -> bool:
        """Take in what others have added to the list, or removed, since the control was drawn."""
        try:
            had = {str(entry) for entry in json.loads(had_as_json or "")}
        except (ValueError, TypeError, RecursionError):
            return False
        held = self._held()
        self.touched = had != set(self._posted())
        added, removed = [entry for entry in held if entry not in had], had.difference(held)
        mine = self.typed if self.spec.options else self.kept
        staying = [entry for entry in mine if entry not in removed]
        mine[:] = dict.fromkeys([*(entry for entry in staying if entry in had), *added, *staying])
        return True

    def _posted(self) -> list[str]:
        if not self.spec.is_list:
            return ["/".join(self.typed)] if any(self.typed) else self.kept[-1:]
        typed = self.typed if self.spec.options else [entry for text in self.typed for entry in split_entries(text)]
        return list(dict.fromkeys(entry for entry in (*self.kept, *typed) if entry))

    def _link(self, entry: str) -> Link | None:
        kind = self.spec.type.links_to
        return self.reader.link(kind, entry) if kind and is_uuid(entry) else None

    def _take_uploads(self, once: str) -> None:
        """Stored at once, so that a form which fails for another reason still has them."""
        if self.setting.upload is None:
            return
        for name in request.form.getlist(f"{self.name}.upload.too_large"):
            self.refused_files.append(
                f"{quoted(name)} is larger than {self.max_file_mb} MB, or came with too many other files. "
                "Choose a smaller file, or add fewer at a time."
            )
        for chosen in filter(None, request.files.getlist(f"{self.name}.upload")):
            try:
                self.uploaded.append(self.setting.upload(chosen.filename or "", chosen.stream, once).id)
                self.kept.append(self.uploaded[-1])
            except TooLarge as error:
                self.refused_files.append(error.message)
            except TooFrequent as error:
                self.refused_files.append(error.message)
                return


def _with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _fingerprint(entries: list[str]) -> str:
    """Blind to newlines and order, which a browser changes even in a control that nobody touched."""
    return hashlib.sha256(ascii(sorted(map(_with_plain_newlines, entries))).encode()).hexdigest()[:16]


@lru_cache(maxsize=2048)
def _rendered_help(text: str) -> Markup:
    return Control.opening_apart(render_markdown(text) if text else "")
