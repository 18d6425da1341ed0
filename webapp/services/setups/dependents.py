"""Applies the parts of a set-up file that rest on fields: public forms, views, automations and dashboards."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace

from webapp.errors import Invalid
from webapp.phrases import quoted, suggestion
from webapp.schema.paths import Path
from webapp.services.actor import Actor, Permission
from webapp.services.automations import managing
from webapp.services.lists import dashboards, view_searches, views
from webapp.services.lists.view_arguments import SAVED
from webapp.services.lookup import named
from webapp.services.setups import retired
from webapp.services.setups.portable import Snapshot, workbins_in
from webapp.services.setups.reading import Document, folded
from webapp.services.setups.steps import about
from webapp.services.setups.structure import called
from webapp.services.work import public_forms
from webapp.store.entities import Space, Workbin, Worktype


@dataclass(frozen=True)
class DependentApplier:
    actor: Actor
    person: Actor | None
    """Whoever is to own the views, automations and dashboards."""
    space: Space
    worktypes: Mapping[str, Worktype]
    """By the keys that the file gives them."""
    only_adds: bool

    @property
    def owner(self) -> Actor:
        if self.person is None:
            raise Invalid.about("", "no_owner", "It needs a person as its owner. Add an administrator first.")
        return self.person

    def apply(self, setup: Document) -> None:
        for worktype in setup.get("worktypes", ()):
            own = self.worktypes[worktype["key"]]
            for sent in worktype.get("public_forms", ()):
                with about("public_forms", sent["name"], own.name):
                    self._form(own, sent)
            self._views(own, worktype)
            self._automations(own, worktype)
        for workbin in setup.get("workbins", ()):
            self._views(self._workbin(workbin["name"]), workbin)
        for sent in setup.get("dashboards", ()):
            with about("dashboards", sent["name"]):
                self._dashboard(sent)

    def _form(self, worktype: Worktype, sent: Document) -> None:
        offered = {
            Path(path).key if Path(path).is_custom else f"@{path}": field
            for path, field in public_forms.candidates(worktype).items()
        }
        for name in sent.get("fields", ()):
            if name not in offered:
                raise Invalid.about("", "unknown", f"There is no field {quoted(name)}.{suggestion(name, offered)}")
            if reason := public_forms.why_private(offered[name]):
                raise Invalid.about(name, "private", f"It cannot be on a public form. {reason}")
        forms = public_forms.list_public_forms(self.actor, worktype.number)
        held = next((each for each in forms if folded(each.title) == folded(sent["name"])), None)
        wanted = replace(
            held or public_forms.blank_form(self.actor, worktype.number),
            title=sent["name"].strip(),
            introduction=sent.get("introduction", ""),
            closing=sent.get("closing", ""),
            in_steps=sent.get("in_steps", False),
            chosen=frozenset(offered[name].id for name in sent.get("fields", ())),
        )
        is_open = sent.get("enabled", True)
        if wanted != held or (is_open and not wanted.secret):
            wanted = public_forms.save_form(self.actor, wanted)
        if not is_open:
            public_forms.revoke_form(self.actor, worktype.number, wanted.number)

    def _views(self, source: Worktype | Workbin, parent: Document) -> None:
        shared = self._shared_views(source)
        for sent in parent.get("views", ()):
            with about("views", sent["name"], source.name):
                held = next(iter(named(shared, sent["name"])), None)
                if held and Snapshot(self.space).view(held) == {"layout": views.Layout.LIST} | sent:
                    continue
                given = {name: sent[name] for name in SAVED if name in sent}
                layout = views.Layout(sent.get("layout", views.Layout.LIST))
                views.save_view(
                    self.owner,
                    source,
                    sent["name"],
                    layout,
                    view_searches.checked_arguments(self.owner, source, given, layout),
                    shared=True,
                    replacing=held.number if held else None,
                )

    def _shared_views(self, source: Worktype | Workbin) -> list[views.View]:
        return [each for each in views.views_of(self.actor, source) if each.shared]

    def _automations(self, worktype: Worktype, parent: Document) -> None:
        unmatched = managing.list_automations(self.actor, worktype)
        for listed in parent.get("automations", ()):
            sent = {"if": None, "enabled": True} | deepcopy(listed)
            for creation in (each["create"] for each in sent["then"] if "worktype" in each.get("create", ())):
                if creation["worktype"] in self.worktypes:
                    creation["worktype"] = self.worktypes[creation["worktype"]].id
            with about("automations", sent["name"], worktype.name):
                if not self.owner.can(Permission.WORKTYPE_MANAGE, self.space):
                    message = f"Its owner, {self.owner.name}, may not manage worktypes here. Choose another owner."
                    raise Invalid.about("", "owner", message)
                if held := next(iter(named(unmatched, sent["name"])), None):
                    unmatched.remove(held)
                    # Or a schedule with no start would start again on each day that the file is applied.
                    if sent["on"]["event"] == "schedule" and held.rule.on.start:
                        sent["on"].setdefault("start", held.rule.on.start)
                    managing.update_automation(self.owner, held.number, sent)
                else:
                    managing.create_automation(self.owner, worktype.number, sent)

    def _dashboard(self, sent: Document) -> None:
        """Its parts from other spaces stay."""
        wanted = [(self._view_of(each).number, dashboards.Display(each["display"])) for each in sent.get("parts", ())]
        shared, name = [each for each in dashboards.list_dashboards(self.actor) if each.shared], sent["name"]
        if (held := named(shared, name)) and (self.only_adds or self._is_of_another_space(held[0])):
            name = f"{name.strip()} ({self.space.name})"
            held = [] if self.only_adds else named(shared, name)
        if not held:
            dashboards.create_dashboard(self.owner, name, wanted, shared=True)
            return
        own = [(each, each.view) for each in held[0].parts if each.view and each.view.space.number == self.space.number]
        # An export leaves out the views that need an earlier version, and their parts with them.
        exported = ((part, view) for part, view in own if not retired.view_needs_retired(view))
        if all([(view.number, part.display) for part, view in parts] != wanted for parts in (own, exported)):
            for part, _ in own:
                dashboards.remove_part(self.actor, held[0].number, part.number)
            for view, display in wanted:
                dashboards.add_part(self.actor, held[0].number, view, display)

    def _is_of_another_space(self, dashboard: dashboards.Dashboard) -> bool:
        spaces = {part.view.space.number for part in dashboard.parts if part.view}
        return bool(spaces) and self.space.number not in spaces

    def _view_of(self, part: Document) -> views.View:
        if ("worktype" in part) == ("workbin" in part):
            raise Invalid.about("", "invalid", "Give each part either a “worktype” or a “workbin”.")
        if "worktype" in part and (key := part["worktype"]) not in self.worktypes:
            advice = suggestion(key, self.worktypes)
            raise Invalid.about("", "unknown", f"The file has no worktype {quoted(key)}.{advice}")
        source = self.worktypes[part["worktype"]] if "worktype" in part else self._workbin(part["workbin"])
        return called(self._shared_views(source), part["view"], "There is no shared view {name}.")

    def _workbin(self, name: str) -> Workbin:
        return called(workbins_in(self.space), name, "There is no workbin {name}.")
