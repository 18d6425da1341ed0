"""Applies the roles, workbins, worktypes and statuses of a set-up file."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from webapp.errors import Invalid
from webapp.phrases import quoted, suggestion
from webapp.schema.documents import key_from
from webapp.services.access import roles
from webapp.services.actor import Actor, Permission
from webapp.services.design import zone_changes
from webapp.services.lookup import Named, named, naming_problems
from webapp.services.setups.portable import workbins_in
from webapp.services.setups.reading import Document, folded
from webapp.services.setups.steps import Detail, SetupPlan, Step, about
from webapp.services.structure import statuses, workbins, worktypes
from webapp.store import query
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Space, Status, Workbin, Worktype
from webapp.store.models.work import StatusRow, WorkbinRow

_T = TypeVar("_T", bound=Named)


def called(candidates: Iterable[_T], name: str, refusal: str) -> _T:
    """`refusal` is a sentence with `{name}` in it."""
    candidates = list(candidates)
    if found := named(candidates, name):
        return found[0]
    advice = suggestion(name, [each.name for each in candidates])
    raise Invalid.about("", "unknown", refusal.format(name=quoted(name)) + advice)


def apply_time_zone(actor: Actor, space: Space, setup: Document, plan: SetupPlan) -> None:
    if (zone := setup.get("time_zone")) and zone != (space.time_zone or "UTC"):
        with about("space", space.name):
            change = zone_changes.preview(actor, space.number, zone)
            zone_changes.carry_out(actor, change)
        said = (f"Time zone: {quoted(change.old.key)} → {quoted(zone)}", *(each.in_full for each in change.effects))
        plan.steps.append(Step("space", space.name, False, details=tuple(map(Detail, said))))


def add_roles(actor: Actor, setup: Document, plan: SetupPlan) -> None:
    """A role that exists is left as it is, because it holds in every space."""
    for sent in (each for each in setup.get("roles", ()) if each["key"] not in catalog().roles):
        permissions = [Permission(each) for each in sent["permissions"]]
        with about("roles", sent["name"]):
            # A role takes its key from its first name.
            role = roles.create_role(actor, _first_name(sent), permissions)
            if role.key != sent["key"]:
                raise Invalid.about("key", "invalid", f"A role cannot have the key {quoted(sent['key'])}.")
            roles.update_role(actor, role.key, sent["name"], permissions)
        rights = tuple(Detail(f"It may {each.wording}.") for each in permissions)
        plan.steps.append(Step("roles", sent["name"], True, details=rights))


def apply_workbins(actor: Actor, space: Space, setup: Document) -> None:
    for sent in setup.get("workbins", ()):
        with about("workbins", sent["name"]):
            if held := _counterpart(workbins_in(space), sent, setup["workbins"]):
                workbin = workbins.update_workbin(actor, held.number, sent["name"], sent.get("description"))
            else:
                workbin = workbins.create_workbin(actor, sent["name"], sent.get("description", ""), space=space.number)
            _keep_former_names(WorkbinRow, workbin, sent)


def open_worktypes(actor: Actor, space: Space, setup: Document, *, only_adds: bool) -> dict[str, Worktype]:
    """Finds or makes each worktype, with its statuses but no rules. Returns them by the keys that the file gives."""
    listed, made = setup.get("worktypes", ()), dict[str, Worktype]()
    keys = {each["key"] for each in listed}
    for sent in listed:
        with about("worktypes", sent["name"]):
            own = [] if only_adds else catalog().worktypes_in(space)
            unclaimed = (each for each in own if each.key not in keys and each.id not in {m.id for m in made.values()})
            found = [each for each in own if each.key == sent["key"]] or named(unclaimed, sent["name"])
            made[sent["key"]] = found[0] if found else _create(actor, space, sent)
        _open_statuses(actor, made[sent["key"]].number, sent)
    return made


def _create(actor: Actor, space: Space, sent: Document) -> Worktype:
    first = [(each["name"].strip(), each.get("category", "open")) for each in sent.get("statuses", ())]
    Invalid.raise_if(problem for name, _ in first for problem in naming_problems(name, "", (), "status"))
    is_free = all(each.key != sent["key"] for each in catalog().worktypes.values())
    return worktypes.create_worktype(
        actor,
        space=space.number,
        statuses=first if "statuses" in sent else worktypes.FIRST_STATUSES,
        name=_first_name(sent) if is_free else sent["name"],
        description=sent.get("description", ""),
    )


def _first_name(sent: Document) -> str:
    """The name from which the file's key is made."""
    return str(sent["name"] if key_from(sent["name"]) == sent["key"] else sent["key"])


def _open_statuses(actor: Actor, number: int, worktype: Document) -> None:
    wanted = []
    for sent in worktype.get("statuses", ()):
        with about("statuses", sent["name"], worktype["name"]):
            held = _counterpart(catalog().worktypes[number].statuses.values(), sent, worktype["statuses"])
            if held is None:
                held = statuses.create_status(actor, number, name=sent["name"], category=sent.get("category", "open"))
            elif held.name != sent["name"]:
                held = statuses.update_status(actor, number, held.number, name=sent["name"])
            _keep_former_names(StatusRow, held, sent)
            wanted.append(held.id)
    if [each for each in catalog().worktypes[number].statuses if each in wanted] != wanted:
        statuses.order_statuses(actor, number, wanted)


def finish_worktype(actor: Actor, number: int, sent: Document, plan: SetupPlan) -> None:
    """Sets all that can name a field, once the worktype has its schema."""
    held = catalog().worktypes[number]
    with about("worktypes", sent["name"]):
        changes = worktypes.WorktypeChanges(
            name=sent["name"],
            description=sent.get("description", ""),
            hidden_builtins=sent.get("hidden_builtins", ()),
            name_formula=sent.get("name_formula"),
            own_items=sent.get("own_items"),
            extras=sent.get("extras", {}),
        )
        if "workbin" in sent:
            changes["workbin"] = called(held.workbins.values(), sent["workbin"], "There is no workbin {name}.").id
        if first := sent.get("default_status") or next((each["name"] for each in sent.get("statuses", ())), None):
            changes["default_status"] = _status(held, first).id
            if not _status(held, first).rules.start:
                statuses.update_status(actor, number, changes["default_status"], start=True)
        worktype = worktypes.update_worktype(actor, number, **changes)
    if worktype.name_formula and not held.name_formula and query.count(query.Query((number,))):
        plan.losses.append(f"The typed names of the items of {quoted(worktype.name)} are replaced, and are not kept.")
    checked = {}
    for status in sent.get("statuses", ()):
        with about("statuses", status["name"], sent["name"]):
            wanted = statuses.StatusChanges(
                category=status.get("category", "open"),
                description=status.get("description", ""),
                colour=status.get("colour", ""),
                destinations=[_status(worktype, each).id for each in status.get("destinations", ())],
                extras=status.get("extras", {}),
                requires=status.get("requires") or [],
                checks=status.get("checks") or [],
                movers=status.get("movers"),
                locks=status.get("locks") or [],
                start=status.get("start", True),
                trash=status.get("trash", True),
            )
            own = _status(worktype, status["name"])
            checked[own.id] = statuses.checked_change(actor, worktype, own, wanted)
    statuses.update_statuses(actor, number, checked)


def _status(worktype: Worktype, name: str) -> Status:
    return called(worktype.statuses.values(), name, "There is no status {name}.")


def _counterpart(held: Iterable[_T], sent: Document, listed: Sequence[Document]) -> _T | None:
    """The one of the same name; or else one that has a former name of it, and is not in the file itself."""
    by_name, in_file = {folded(each.name): each for each in held}, {folded(each["name"]) for each in listed}
    names = [folded(sent["name"]), *(each for each in map(folded, sent.get("former_names", ())) if each not in in_file)]
    return next((by_name[name] for name in names if name in by_name), None)


def _keep_former_names(model: type[StatusRow | WorkbinRow], held: Status | Workbin, sent: Document) -> None:
    """A formula in the file may still use one."""
    Invalid.raise_if(
        each for name in sent.get("former_names", ()) for each in naming_problems(name, "", (), "former name")
    )
    names = tuple(
        each for each in dict.fromkeys([*held.former_names, *sent.get("former_names", ())]) if each != held.name
    )
    if names != held.former_names:
        with changing_setup():
            model.set_by_id(held.number, {"former_names": names})
