"""The form of an automation. It is drawn again whenever a menu changes what else must be asked."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import Field, Shape
from webapp.pages.automations.settings import Setting
from webapp.pages.automations.trigger_form import TriggerForm
from webapp.pages.current import actor
from webapp.pages.formula_box import FormulaBox
from webapp.schema.builtins import RECORDED
from webapp.services.access.colleagues import list_colleagues
from webapp.services.automations import messages
from webapp.services.automations.documents import target_of
from webapp.services.automations.names import Names, names_of
from webapp.services.automations.rule import Action, Automation, Do
from webapp.services.automations.shapes import MAX_ACTIONS, MAX_LISTED
from webapp.services.design.automation_sentences import WEEKDAYS
from webapp.services.design.automation_values import ways_for
from webapp.services.design.formula_trials import Place, bench_at
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.item_access import ItemAccess
from webapp.store.entities import Worktype


@dataclass(frozen=True)
class ActionForm:
    name: str
    """Its inputs all begin with this. It stays the same when another action is removed."""
    kind: Do
    target: Worktype
    settings: tuple[Setting, ...] = ()
    people: tuple[str, ...] = ()
    """The ids of people and, for a notification, the paths of person fields."""
    field: str = ""
    message: str = ""
    model: str = ""


class AutomationForm:
    def __init__(self, worktype: Worktype, held: Automation | None, posted: MultiDict[str, str] | None) -> None:
        self.worktype, self.names = worktype, self.names_in(worktype)
        self.bench = bench_at(actor(), Place(worktype=worktype.number, at_save=True, related=True))
        self.people = {each.id: each.name for each in list_colleagues(actor(), [worktype.space])}
        self.neighbours = {each.id: each for each in list_worktypes(actor()) if each.space == worktype.space}
        self.errors: dict[str, list[str]] = defaultdict(list)
        """By the id of the control."""
        self._controls: dict[str, str] = {"name": "name", "on": "on", "if": "if"}
        if posted is not None:
            self._read(posted)
            return
        self.name = held.name if held else ""
        self.revision = held.revision if held else None
        self.on = TriggerForm.of(held.rule.on, self.names) if held else TriggerForm()
        self.condition = FormulaBox.of("if", self.bench, self.names.with_keys(held.rule.condition) if held else "")
        actions = held.rule.actions if held else [Action(Do.SET)]
        self.actions = [self._completed(self._stored_action(f"a{at}", each)) for at, each in enumerate(actions)]

    def names_in(self, worktype: Worktype) -> Names:
        return names_of(worktype, actor().role_in(worktype.space))

    def fields(self, worktype: Worktype | None = None) -> dict[str, Field]:
        """By path, with the worktype's own fields first."""
        names = self.names_in(worktype or self.worktype)
        own_first = sorted(names.by_id.values(), key=lambda each: each.id not in names.definition.by_id)
        return {names.path_of(each.id): each for each in own_first if not names.worktype.hides(each.id)}

    def settable(self, action: ActionForm) -> dict[str, Field]:
        access, creating = ItemAccess(actor(), action.target), action.kind is Do.CREATE
        fields = self.fields(action.target).items()
        return {path: f for path, f in fields if not (f.columns or access.why_locked(f, creating=creating))}

    def linking(self, kind: str, worktype: Worktype | None = None) -> dict[str, Field]:
        return {path: each for path, each in self.fields(worktype).items() if each.type.links_to == kind}

    def assignable(self, action: ActionForm) -> dict[str, Field]:
        return {path: each for path, each in self.settable(action).items() if each.type.links_to == "user"}

    def ways(self, field: Field) -> dict[str, str]:
        return ways_for(field, self.people)

    @property
    def changing(self) -> dict[str, Field]:
        return {path: each for path, each in self.fields().items() if each not in RECORDED}

    @property
    def statuses(self) -> dict[str, str]:
        return {each.id: each.name for each in self.worktype.statuses.values()}

    @property
    def weekdays(self) -> dict[str, str]:
        return {str(day): name for day, name in WEEKDAYS.items()}

    @property
    def summary(self) -> list[tuple[str, str]]:
        return [(control, message) for control, found in self.errors.items() for message in found]

    @property
    def dates(self) -> dict[str, Field]:
        shapes = (Shape.DATE, Shape.DATETIME)
        dated = {path: each for path, each in self.fields().items() if each.type.shape in shapes and not each.is_list}
        return {"due": dated["due"]} | dated if "due" in dated else dated

    def document(self) -> dict[str, Any]:
        """What the service takes. Raises `Invalid` for menus that are unfinished."""
        problems: list[Problem] = []
        if self.condition.problem and not self.condition.is_blank:
            problems.append(Problem("if", "formula", self.condition.problem))
        on = self.on.document(self.dates, problems)
        then = [self._action_document(f"then.{at}", each, problems) for at, each in enumerate(self.actions)]
        if problems and not self.name.strip():
            problems.insert(0, Problem("name", "required", "Give the automation a name."))
        Invalid.raise_if(problems)
        return {"name": self.name, "on": on, "if": self.condition.formula or None, "then": then}

    def refuse(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            places = [path for path in self._controls if f"{problem.path}.".startswith(f"{path}.")]
            self.errors[self._controls[max(places, key=len)] if places else ""].append(problem.message)

    def _read(self, posted: MultiDict[str, str]) -> None:
        self.name, self.revision = posted.get("name", ""), posted.get("revision", type=int)
        self.on, self.condition = TriggerForm.posted(posted), FormulaBox.posted("if", self.bench, posted)
        if posted.get("do") == "remove:if":
            self.condition = FormulaBox.of("if", self.bench)
        rows = _rows(posted, "actions", "a", MAX_ACTIONS) or ["a0"]
        self.actions = [self._completed(self._posted_action(name, posted)) for name in rows]

    def _completed(self, action: ActionForm) -> ActionForm:
        needs_a_line = action.kind is Do.SET and not action.settings
        return replace(action, settings=(Setting(f"{action.name}-s0"),)) if needs_a_line else action

    def _stored_action(self, name: str, action: Action) -> ActionForm:
        target, reader = target_of(action, self.worktype) or self.worktype, self.bench.reader
        theirs = self.names_in(target)
        settings = tuple(
            Setting.of(
                f"{name}-s{at}", self.worktype, theirs.by_id[each], self.names.with_keys(text), self.people, reader
            )
            if each in theirs.by_id
            else Setting(f"{name}-s{at}")
            for at, (each, text) in enumerate(action.values.items())
        )
        paths = tuple(map(theirs.path_of, action.fields))
        model = reader.link("item", action.model) if action.model else None
        return ActionForm(
            name,
            action.kind,
            target,
            settings,
            people=(*paths, *action.people) if action.kind is Do.NOTIFY else action.people,
            field="".join(paths[:1]),
            message=messages.shown(action.message, self.names, by_title=True),
            model=model.handle if model else action.model,
        )

    def _posted_action(self, name: str, posted: MultiDict[str, str]) -> ActionForm:
        kind = posted.get(f"{name}-kind", Do.SET, Do)
        chosen = self.neighbours.get(posted.get(f"{name}-worktype", "")) if kind is Do.CREATE else None
        fields = self.fields(chosen)
        settings = tuple(
            Setting.posted(line, self.worktype, fields.get(posted.get(f"{line}-field", "")), self.people, posted)
            for line in _rows(posted, f"{name}-settings", f"{name}-s", MAX_LISTED)
        )
        return ActionForm(
            name,
            kind,
            chosen or self.worktype,
            settings,
            people=tuple(posted.getlist(f"{name}-people")),
            field=posted.get(f"{name}-field", ""),
            message=posted.get(f"{name}-message", "").replace("\r\n", "\n"),
            model=posted.get(f"{name}-model", ""),
        )

    def _action_document(self, path: str, action: ActionForm, problems: list[Problem]) -> dict[str, Any]:
        self._controls[path] = action.name
        if action.kind in (Do.NOTIFY, Do.ASSIGN) and not action.people:
            problems.append(Problem(path, "required", "Tick at least one person."))
        if action.kind in (Do.NOTIFY, Do.COMMENT) and not action.message.strip():
            problems.append(Problem(path, "required", "Write the message."))
        match action.kind:
            case Do.SET:
                return {"set": self._values(f"{path}.set", action, problems)}
            case Do.NOTIFY:
                return {"notify": list(action.people), "message": action.message}
            case Do.COMMENT:
                return {"comment": action.message}
            case Do.ASSIGN:
                return {"assign": list(action.people), "field": action.field or "assignee"}
        values = self._values(f"{path}.create.set", action, problems)
        members = {"worktype": action.target.id, "model": action.model, "set": values, "link": action.field}
        return {"create": {name: each for name, each in members.items() if each}}

    def _values(self, path: str, action: ActionForm, problems: list[Problem]) -> dict[str, str]:
        values: dict[str, str] = {}
        for setting in action.settings:
            place = self.names_in(action.target).path_of(setting.field.id) if setting.field else setting.name
            self._controls[f"{path}.{place}"] = setting.name
            try:
                if place in values:
                    raise Unfit("duplicate", "This field is already set above.")
                values[place] = setting.formula(self.bench.reader)
            except Unfit as unfit:
                problems.append(unfit.at(f"{path}.{place}"))
        return values


def _rows(posted: MultiDict[str, str], group: str, prefix: str, most: int) -> list[str]:
    """The names of a group's rows, once the button that was pressed has added or removed one."""
    verb, _, subject = posted.get("do", "").partition(":")
    numbers = [int(each) for each in posted.getlist(group) if each.isascii() and each.isdigit() and len(each) < 6]
    if (verb, subject) == ("add", group):
        numbers.append(max(numbers, default=-1) + 1)
    names = (f"{prefix}{number}" for number in dict.fromkeys(numbers))
    return [name for name in names if (verb, subject) != ("remove", name)][:most]
