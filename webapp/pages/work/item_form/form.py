"""The form of an item: its controls, what it sends to the engine, and the engine's answer beside each control."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from secrets import token_urlsafe
from typing import Any

from flask import current_app, url_for
from markupsafe import Markup
from werkzeug.datastructures import MultiDict
from wtforms.fields.core import UnboundField
from wtforms.form import BaseForm

from webapp.errors import FieldkeepError, Problem
from webapp.fields import Field
from webapp.pages.work.item_form.control import Control, Setting
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.schema.values import why_locked
from webapp.services.work.writer import ItemInput, Trial

LEADING = ("name", "description")
TRACKING = ("status", "assignee", "due", "priority", "workbin")

Judge = Callable[[ItemInput], Trial]


@dataclass(frozen=True)
class Section:
    title: str
    controls: list[Control]


class ItemForm(BaseForm):
    """A post says by `intent` what it wants: `check` as the person types, `refresh` without JavaScript, else to save.

    `fields` and `held` are by path, as problems are; `held` is None for a new item.
    """

    def __init__(
        self,
        setting: Setting,
        fields: Mapping[str, Field],
        judge: Judge,
        formdata: MultiDict[str, str] | None = None,
        *,
        held: Mapping[str, Any] | None = None,
        revision: int | None = None,
    ) -> None:
        super().__init__([(path, UnboundField(Control, field, setting)) for path, field in fields.items()])
        self.setting = setting
        self.posted: MultiDict[str, str] = formdata or MultiDict()
        self.intent = self.posted.get("intent", "save") if formdata else ""
        self.once = self.posted.get("once") or token_urlsafe(12)
        self.revision = self.posted.get("revision", revision, type=int)
        self.controls: list[Control] = list(self)  # type: ignore[arg-type]
        self.notes = self._orphaned_answers()
        self.process(formdata, data={path: (held or {}).get(path) for path in fields})
        self._take_in(judge(self.sent), creating=held is None)

    @property
    def sent(self) -> ItemInput:
        """Only what the person changed."""
        touched = [control for control in self.controls if control.touched]
        return ItemInput(
            builtins={each.name: each.sent for each in touched if not Path(each.name).is_custom},
            values={each.spec.key: each.sent for each in touched if Path(each.name).is_custom},
            revision=self.revision,
            drop_hidden=True,
        )

    @property
    def sections(self) -> list[Section]:
        titled: dict[str, list[Control]] = {"": [each for each in self.controls if each.name in LEADING]}
        for control in self.controls:
            if Path(control.name).is_custom:
                titled.setdefault(control.spec.section, []).append(control)
        tracking = [each for name in TRACKING for each in self.controls if each.name == name]
        sections = [Section(title, controls) for title, controls in titled.items()]
        return [
            each for each in (*sections, Section("Tracking" if len(tracking) > 1 else "", tracking)) if each.controls
        ]

    @property
    def steering(self) -> set[str]:
        """The names of the controls that conditions look at."""
        names = {Path.custom(condition.field) for control in self.controls for condition in control.spec.when}
        return {name for name in names if name in self}

    @property
    def summary(self) -> list[tuple[str | None, str]]:
        """For the error summary: each message with the id of its control."""
        shown = (control for section in self.sections for control in section.controls)
        return [(None, message) for message in self.form_errors] + [
            (control.id, f"{control.spec.title}: {error.striptags() if isinstance(error, Markup) else error}")
            for control in shown
            for error in control.errors
        ]

    @property
    def newly_shown(self) -> list[Control]:
        """Empty controls that the answers just posted have brought up."""
        unseen = self.posted.getlist("unseen")
        return [c for c in self.controls if c.name in unseen and c.state.visible and not c.locked and not c.entries]

    def validate(self, extra_validators: Any = None) -> bool:
        """Whether nothing but the engine's verdict stands between this post and a save."""
        return self.intent == "save" and not self.notes and not any(each.refused_files for each in self.controls)

    def refuse(self, error: FieldkeepError) -> None:
        """Show why a save failed."""
        self.show(error.problems or [Problem("", "", error.message)])
        for problem in error.problems:
            if problem.code == "conflict":
                # Both values have now been shown, so the next save is a decision.
                self.revision = problem.details["revision"]

    def show(self, problems: Iterable[Problem]) -> None:
        by_name = {control.name: control for control in self.controls}
        for problem in problems:
            control = by_name.get(problem.path)
            if control is None or not control.state.visible:
                self.form_errors.append(problem.message)
            elif (message := _message(problem)) not in control.errors:
                control.errors = [*control.errors, message]
                control.contested |= problem.code == "conflict"

    def fields_html(self, check_url: str | None = None) -> Markup:
        template = current_app.jinja_env.get_template("items/fields.html")
        return Markup(template.render(form=self, check_url=check_url))

    def _take_in(self, trial: Trial, *, creating: bool) -> None:
        links = self.setting.links
        role = links.actor.role_in(links.space)
        for control in self.controls:
            control.state = trial.states.get(control.spec.id, control.state)
            judged = trial.definition.by_id.get(control.spec.id, control.spec)
            control.locked = why_locked(judged, control.state, role, creating=creating)
            control.errors = list(control.refused_files)
            if creating and not control.touched:
                control.data = trial.values.get(control.spec.id)
            if control.locked and control.data is None and not control.touched:
                # Nothing to read and nothing to fill in.
                control.state = replace(control.state, visible=False)
        links.preload(
            (each.spec, value) for each in self.controls for value in (each.data, trial.values.get(each.spec.id))
        )
        self.problems = trial.problems
        if self.intent in ("check", "refresh"):
            due = self._due()
            self.show(each for each in trial.problems if each.path in due or each.code == "option_not_offered")

    def _due(self) -> Collection[str]:
        """A field is not found fault with before the person has had their turn at it."""
        if self.intent == "check":
            return self.posted.getlist("left")
        return [control.name for control in self.controls if control.touched]

    def _orphaned_answers(self) -> list[str]:
        """What was typed for a field that has left the schema since the form was opened."""
        names = (name.removesuffix(".was") for name in self.posted if name.endswith(".was"))
        texts = (", ".join(filter(None, self.posted.getlist(name))) for name in names if name not in self)
        return [
            f"A field has been taken off this form since you opened it. It held {quoted(text, 1000)}."
            for text in texts
            if text
        ]


def _message(problem: Problem) -> str:
    if "item" not in problem.details:
        return problem.message
    link = Markup('<a href="{}" target="_blank">Item #{}</a>')
    number = problem.details["item"]
    holder = link.format(url_for("items.show", number=number), number)
    return Markup.escape(problem.message).replace(f"Item #{number}", holder)
