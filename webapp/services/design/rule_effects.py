"""What a status's rules would do to the items that exist, worked out before they are saved."""

import base64
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from webapp import exactjson
from webapp.errors import FieldkeepError, Unfit
from webapp.fields import Reader
from webapp.phrases import plural, quoted
from webapp.schema.status_rules import StatusRules
from webapp.services.actor import Actor, Permission
from webapp.services.lists.item_sets import ItemSet
from webapp.services.structure import statuses
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.rule_documents import rules_document
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.entry_rules import failed_checks, missing_fields
from webapp.services.work.item_access import item_query
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store.database import reading
from webapp.store.entities import Status, Worktype
from webapp.store.item_rows import Record, each_record
from webapp.store.query import Clause, Match, Matches

_LONGEST_RULES = 200_000


@dataclass(frozen=True)
class RuleEffect:
    """It counts only the items that the actor can see, on the fields that their role can see."""

    status: Status
    blocked: Sequence[int]
    """The numbers of the open items that have a move to the status, and could not make it as they stand."""
    blocked_filter: str
    """The filter that lists those."""
    locked: int
    """How many items are in the status, if the rules lock something that they did not."""

    @property
    def blocked_sentence(self) -> str:
        one, other = "{n} open item could not move on to {status}.", "{n} open items could not move on to {status}."
        return plural(len(self.blocked), one, other, status=quoted(self.status.name))

    @property
    def locked_sentence(self) -> str:
        one, other = "{n} item in {status} would be locked.", "{n} items in {status} would be locked."
        return plural(self.locked, one, other, status=quoted(self.status.name))


@reading()
def preview_rules(
    actor: Actor, worktype_reference: str | int, reference: str | int, sent: Mapping[str, Any]
) -> RuleEffect:
    """`sent` is a change to the status. It raises what saving its rules would, and writes nothing."""
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    status = statuses.get_status(worktype, reference)
    rules = statuses.proposed_rules(actor, worktype, status, sent)
    names = FieldNames(worktype, actor.role_in(worktype.space))
    locks_more = not status.rules.locks_all and (rules.locks_all or set(rules.locks) - set(status.rules.locks))
    locks_more = locks_more or (status.rules.trash and not rules.trash)
    packed = base64.urlsafe_b64encode(zlib.compress(exactjson.dumps(rules_document(names, rules)).encode()))
    return RuleEffect(
        status,
        blocked=list(_blocked(actor, names, status, rules)),
        blocked_filter=f"blocked:eq:{worktype.number}.{status.number}.{packed.decode().rstrip('=')}",
        locked=_in_statuses(actor, worktype, [status]).total if locks_more else 0,
    )


def find_blocked(actor: Actor, _worktypes: Sequence[Worktype], text: str) -> ItemSet:
    """The filter carries the rules themselves, so that it can list their effect before they are saved."""
    try:
        worktype, status, packed = text.split(".")
        sent = exactjson.loads(zlib.decompressobj().decompress(base64.urlsafe_b64decode(f"{packed}=="), _LONGEST_RULES))
        effect = preview_rules(actor, int(worktype), int(status), dict(sent))
    except (ValueError, TypeError, zlib.error, FieldkeepError):
        raise Unfit("unknown", "This link to a status's rules no longer works. Open the rules again.") from None
    return ItemSet(f"Could not move on to {quoted(effect.status.name)}", effect.blocked)


def _blocked(actor: Actor, names: FieldNames, target: Status, rules: StatusRules) -> Iterator[int]:
    worktype = names.worktype
    # Even a count would tell of a restricted value.
    seen = StatusRules(
        requires=tuple(each for each in rules.requires if not names.is_hidden(each)),
        checks=tuple(each for each in rules.checks if not any(map(names.is_hidden, each.fields))),
    )
    movers = rules.movers
    by_name_only = bool(movers.fields) and not movers.roles and not any(map(names.is_hidden, movers.fields))
    if not (seen or by_name_only):
        return
    reader = Reader(surroundings=SpaceSurroundings(worktype.space, actor.id))

    def is_blocked(record: Record) -> bool:
        values, definition = record.with_recorded | {"status": target.id}, worktype.definition(record.version)
        if by_name_only:
            fields = (definition.by_id.get(each) or names.by_id.get(each) for each in movers.fields)
            people = {person for field in fields if field for person in field.entries(values.get(field.id))}
            if not people - ({record.created_by} if movers.not_creator else set()):
                return True
        return bool(
            missing_fields(definition, seen, values, reader)
            or failed_checks(worktype, record.version, seen, values, reader)
        )

    others = (each for each in worktype.statuses.values() if each is not target and each.category != "closed")
    waiting = _in_statuses(actor, worktype, [each for each in others if each.leads_to(target.id)])
    yield from (record.number for _, record in each_record(waiting.numbers()) if is_blocked(record))


def _in_statuses(actor: Actor, worktype: Worktype, wanted: Sequence[Status]) -> Matches:
    column = worktype.columns["status"]
    keys = tuple(column.field.type.key(each.id) for each in wanted)
    return Matches(item_query(actor, [worktype], [Clause((Match((column.slot,), "in", keys),))]))
