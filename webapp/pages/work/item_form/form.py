"""The form of an item: its controls, what it sends to the engine, and the engine's answer beside each control."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from secrets import token_urlsafe
from typing import Any, cast

from flask import current_app, get_template_attribute
from markupsafe import Markup
from werkzeug.datastructures import MultiDict
from wtforms.fields.core import UnboundField
from wtforms.form import BaseForm

from webapp.errors import FieldkeepError, Problem
from webapp.fields import Field
from webapp.pages.work.item_form.control import Control, Setting
from webapp.pages.work.item_form.table_control import TableControl
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.schema.refusals import why_locked
from webapp.schema.rules.formulas import DEFAULT_FORMULA
from webapp.services.lists.item_suggestions import wanted_by
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.writer import ItemInput, Trial

LEADING = ("name", "description")
TRACKING = ("status", "assignee", "due", "priority", "workbin")

Judge = Callable[[ItemInput], Trial]


@dataclass(frozen=True)
class Section:
    title: str
    controls: list[Control]

    @property
    def key(self) -> str:
        return self.controls[0].name


class ItemForm(BaseForm):
    """A post says by `intent` what it wants: `check` as the person types, `refresh` without JavaScript, `resume` on
    coming back to unsaved answers, `next` or `back` in a form that goes a section at a time, and otherwise to save.

    `fields`, `held` and `start` are by path, as problems are. `held` is None for a new item, which may `start` with
    values other than the defaults.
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
        start: Mapping[str, Any] | None = None,
        in_steps: bool = False,
    ) -> None:
        super().__init__(
            [
                (path, UnboundField(TableControl if field.columns else Control, field, setting))
                for path, field in fields.items()
            ]
        )
        self.setting = setting
        self.posted: MultiDict[str, str] = formdata or MultiDict()
        self.intent = self.posted.get("intent", "refresh" if "rows" in self.posted else "save") if formdata else ""
        self.once = self.posted.get("once") or token_urlsafe(12)
        self.revision = self.posted.get("revision", revision, type=int)
        self.controls: list[Control] = list(self)  # type: ignore[arg-type]
        self.notes = self._orphaned_answers()
        self.in_steps = in_steps
        self._step = self.posted.get("step", "")
        self.reworked: list[Control] = []
        """The controls whose default has followed the answers just posted, to a value that nobody has seen yet."""
        self.process(formdata, data={path: (held or {}).get(path) for path in fields})
        for control in self.controls:
            control.creating = held is None
            if start and not formdata and control.name in start:
                control.start_with(start[control.name])
        if self.intent == "resume" and not any(control.touched for control in self.controls):
            self.revision = revision  # Nothing is left of the earlier visit to conflict with.
        self._take_in(judge(self.sent))
        if held is None and self._correct_starting_values():
            self._take_in(judge(self.sent))
        self._change_step()

    @property
    def sent(self) -> ItemInput:
        """The input holds only what the person changed."""
        touched = [control for control in self.controls if control.touched]
        return ItemInput(
            builtins={each.name: each.sent for each in touched if not Path(each.name).is_custom},
            values={each.spec.key: each.sent for each in touched if Path(each.name).is_custom},
            revision=self.revision,
            drop_hidden=True,
            built_on={each.spec.id: each.data for each in touched if each.merges},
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
    def steps(self) -> list[Section]:
        """The sections that have something to show, if the form goes through them one at a time."""
        shown = [each for each in self.sections if any(control.state.visible for control in each.controls)]
        return shown if self.in_steps and len(shown) > 1 else []

    @property
    def step(self) -> Section | None:
        steps = self.steps
        return next((each for each in steps if each.key == self._step), steps[0] if steps else None)

    @property
    def steering(self) -> set[str]:
        """The names of the controls whose answers a condition, a formula or a check reads."""
        read = {field_id for each in self.trial.definition.graph.dependents for field_id in each.fields}
        if naming := self.setting.worktype and self.setting.worktype.naming:
            read |= naming.reads
        return {control.name for control in self.controls if control.spec.id in read}

    @property
    def summary(self) -> list[tuple[str | None, str]]:
        """For the error summary: each message with the id of its control."""
        shown = (control for section in ([self.step] if self.step else self.sections) for control in section.controls)
        return [(None, message) for message in self.form_errors] + [
            (place, f"{title}: {error.striptags() if isinstance(error, Markup) else error}")
            for control in shown
            for place, title, error in control.messages
        ]

    @property
    def newly_shown(self) -> list[Control]:
        """Empty controls that the answers just posted have brought up."""
        unseen = self.posted.getlist("unseen")
        controls = self.step.controls if self.step else self.controls
        return [c for c in controls if c.name in unseen and c.state.visible and not c.locked and not c.entries]

    def validate(self, extra_validators: Any = None) -> bool:
        """Whether nothing but the engine's verdict stands between this post and a save."""
        refused = any(each.refused_files or (each.state.visible and each.unreadable) for each in self.controls)
        return self.intent == "save" and not (self.notes or refused or self.reworked)

    def refuse(self, error: FieldkeepError) -> None:
        """Show why a save failed."""
        self.show(error.problems or [Problem("", "", error.message)])
        for problem in error.problems:
            if problem.code == "conflict":
                # Both values have now been shown, so the next save is a decision.
                self.revision = problem.details["revision"]

    def show(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            control = self._place_of(problem)
            if control is None or not control.state.visible:
                self.form_errors.append(f"{control.spec.title}: {problem.message}" if control else problem.message)
            elif (message := _message(problem, control)) not in control.errors:
                control.errors = [*control.errors, message]
                control.contested |= problem.code == "conflict"
        if self.intent == "save" and (faulty := next((each for each in self.sections if _has_errors(each)), None)):
            self._step = faulty.key

    def fields_html(self, check_url: str | None = None) -> Markup:
        template = current_app.jinja_env.get_template("items/fields.html")
        return Markup(template.render(form=self, check_url=check_url))

    def _place_of(self, problem: Problem) -> Any:
        """The control of the field, or of the cell, that a problem is about."""
        name = Path(problem.path).field
        return cast(Control, self[name]).place_of(problem) if name in self else None

    def _take_in(self, trial: Trial) -> None:
        self.trial, links = trial, self.setting.links
        # The editor's preview has no worktype, so there the field and the role decide alone.
        access = self.setting.worktype and ItemAccess(links.actor, self.setting.worktype)
        lock = access.why_locked if access else partial(why_locked, role=links.actor.role_in(links.space))
        for control in self.controls:
            control.state = trial.states.get(control.spec.id, control.state)
            judged = trial.definition.by_id.get(control.spec.id, control.spec)
            control.locked = lock(judged, control.state, creating=control.creating)
            control.wanted = wanted_by(control.spec, trial.definition, trial.values)
            control.errors = list(control.refused_files)
            control.failure = trial.failures.get(control.spec.id, "")
            if control.is_calculated or (control.creating and not control.touched):
                control.data = trial.values.get(control.spec.id)
            if control.locked and control.data is None and not (control.touched or control.is_calculated):
                # Nothing to read and nothing to fill in.
                control.state = replace(control.state, visible=False)
            control.take_in(trial)
        links.preload(
            (each.spec, value) for each in self.controls for value in (each.data, trial.values.get(each.spec.id))
        )
        unreadable = {
            problem.path: problem
            for control in self.controls
            if control.state.visible and (unfit := control.unreadable)
            for problem in unfit.each_at(control.spec.key, control.name)
        }
        self.problems = [*unreadable.values(), *(each for each in trial.problems if each.path not in unreadable)]
        if self.intent in ("check", "refresh", "resume"):
            due = self._due()
            places = ((each, self._place_of(each)) for each in self.problems)
            self.show(
                each
                for each, place in places
                if each.code == "option_not_offered" or (place and (place.name in due or self._is_caused(each, due)))
            )

    def _is_caused(self, problem: Problem, due: Collection[str]) -> bool:
        """Whether the person has given an answer by which another field's value fails its check or its bounds."""
        control = cast(Control, self[Path(problem.path).field])
        if not (control.is_calculated or (problem.code == "check" and control.entries)):
            return False
        answered = {Path(name).field for name in due}
        read = self._read_by(control)
        return any(each.spec.id in read for each in self.controls if each.name in answered)

    def _read_by(self, control: Control) -> set[str]:
        """The ids of the fields that its rules read, directly or through others."""
        return self.trial.definition.graph.inputs_of([control.spec.id]) - {control.spec.id}

    def _follows_answers(self, control: Control) -> bool:
        if not DEFAULT_FORMULA.is_set(control.spec) or control.name in self.posted.getlist("reworked"):
            return False
        read = self._read_by(control)
        return any(each.touched and each.spec.id in read for each in self.controls)

    def _correct_starting_values(self) -> bool:
        """Drop a starting value that the person may not give, and hold on to a default that they saw, if it has been
        changed under the open form. Returns whether anything was corrected."""
        corrected = False
        for control in self.controls:
            if not self.posted and control.touched and (control.locked or not control.state.visible):
                control.forget_input()
                corrected = True
            elif self.intent == "save" and control.state.visible and not (control.touched or control.locked):
                outdated = self.posted.get(f"{control.name}.was", control.fingerprint) != control.fingerprint
                if outdated and self._follows_answers(control):
                    self.reworked.append(control)
                # A default that a condition has only now allowed fills a box that was left empty.
                elif outdated and (any(control.typed) or control.kept or control.spec.default is not None):
                    control.touched = corrected = True
        return corrected

    def _change_step(self) -> None:
        steps, step = self.steps, self.step
        if step is None:
            return
        at = steps.index(step)
        # An answer can bring up a later section after the button to save has been drawn.
        if self.intent == "save" and at + 1 < len(steps):
            self.intent = "next"
        if self.intent == "back":
            self._step = steps[max(at - 1, 0)].key
        elif self.intent == "next":
            here = {control.name for control in step.controls}
            self.show(each for each in self.problems if Path(each.path).field in here)
            if not _has_errors(step) and not here.intersection(each.name for each in self.newly_shown):
                self._step = steps[min(at + 1, len(steps) - 1)].key

    def _due(self) -> Collection[str]:
        """A field is not found fault with before the person has had their turn at it."""
        if self.intent == "check":
            return self.posted.getlist("left")
        return {name for control in self.controls for name in control.touched_names}

    def _orphaned_answers(self) -> list[str]:
        """What was typed for a field that has left the schema since the form was opened."""
        names = (name.removesuffix(".was") for name in self.posted if name.endswith(".was"))
        texts = (", ".join(filter(None, self.posted.getlist(name))) for name in names if Path(name).field not in self)
        return [
            f"A field has been taken off this form since you opened it. It held {quoted(text, 1000)}."
            for text in texts
            if text
        ]


def _message(problem: Problem, control: Control) -> str:
    if Path(control.name).column:
        return problem.details["reason"]  # Beside its cell, a message need not say which row it means.
    if problem.code != "unique" or "item" not in problem.details:
        return problem.message
    return get_template_attribute("items/controls.html", "taken")(problem.details["item"])


def _has_errors(section: Section) -> bool:
    return any(control.messages for control in section.controls)
