"""Putting a notification into words for its reader. The inbox, the API and the emails all say the same."""

from dataclasses import dataclass
from datetime import datetime

from pyroaring import BitMap

from webapp import clock
from webapp.fields import Field, Reader
from webapp.phrases import listing, plural, quoted, shortened
from webapp.schema import builtins
from webapp.services.actor import Actor
from webapp.services.inbox.notices import Kind, Reason, ValueOf
from webapp.services.inbox.reading import Notification
from webapp.services.structure.lineages import LOST, lineages
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item, seen_by

LONGEST_QUOTE = 400
_OF_SEVERAL = {
    Kind.ASSIGNED: ("{who} assigned {n} item to you", "{who} assigned {n} items to you"),
    Kind.AWAITING: ("{n} item came to you for its next move", "{n} items came to you for their next move"),
    Kind.NAMED: ("{who} named you on {n} item", "{who} named you on {n} items"),
    Kind.OVERDUE: ("{n} item became overdue", "{n} items became overdue"),
    Kind.DUE: ("{n} item came within a day of being due", "{n} items came within a day of being due"),
    Kind.CHANGED: ("{who} changed {n} item that you watch", "{who} changed {n} items that you watch"),
}


@dataclass(frozen=True)
class Message:
    notification: Notification
    title: str
    """The item's number and name, or else the gist."""
    detail: str
    quote: str
    path: str
    item: Item | None = None

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (self.title, self.detail, self.quote)))


def worded(actor: Actor, notification: Notification) -> Message:
    first, who = notification.reasons[0], notification.who
    if notification.items:
        title, *rest = _of_several(notification)
        return Message(notification, title, " ".join(f"{each}." for each in rest), "", f"/inbox/{notification.id}")
    item = seen_by(actor, *notification.about) if notification.about else None
    title, path = (f"#{item.number} {item.name}", f"/items/{item.number}") if item else (who, "/inbox")
    if first.kind is Kind.AUTOMATION or item is None:
        text = "".join(part if isinstance(part, str) else _value(actor, item, part) for part in first.text)
        return Message(notification, title, f"From {who}" if item else "", text, first.subject or path, item)
    if comment := notification.comment:
        quote = shortened(comment, LONGEST_QUOTE)
        return Message(
            notification, title, _sentence(actor, item, who, first), quote, f"{path}#comment-{first.subject}", item
        )
    sentences = (_sentence(actor, item, who, reason) for reason in _without_repeats(notification.reasons))
    return Message(notification, title, " ".join(dict.fromkeys(sentences)), "", path, item)


def _of_several(notification: Notification) -> list[str]:
    by_kind: dict[Kind, BitMap] = {}
    for reason in notification.reasons:
        by_kind.setdefault(reason.kind, BitMap()).update(reason.items or ())
    return [plural(len(items), *_OF_SEVERAL[kind], who=notification.who) for kind, items in by_kind.items()]


def _without_repeats(reasons: tuple[Reason, ...]) -> list[Reason]:
    """Leaves out that a field changed, if another reason already says how."""
    said = {field for each in reasons if each.kind is Kind.NAMED for field in each.fields}
    said |= {"assignee" for each in reasons if each.kind is Kind.ASSIGNED}
    return [each for each in reasons if not (each.kind is Kind.CHANGED and each.fields and said >= set(each.fields))]


def _sentence(actor: Actor, item: Item, who: str, reason: Reason) -> str:
    fields = item.definition.by_id | builtins.BY_ID
    titles = listing((fields[each].title for each in reason.fields), most=5)
    match reason.kind:
        case Kind.ASSIGNED:
            return f"{who} assigned this to you."
        case Kind.NAMED:
            return f"{who} named you in {titles}."
        case Kind.MENTIONED:
            return f"{who} mentioned you."
        case Kind.COMMENTED:
            return f"{who} commented."
        case Kind.AWAITING:
            return _awaiting(actor, item, reason.subject)
        case Kind.DUE | Kind.OVERDUE:
            return _due(actor, item)
    return f"{who} changed {titles}." if titles else f"{who} restored this from the trash."


def _awaiting(actor: Actor, item: Item, status_id: str) -> str:
    statuses = item.worktype.statuses
    open_to_them = [statuses[each] for each in ItemAccess(actor, item.worktype).moves(item) if each != status_id]
    theirs = [quoted(each.name) for each in open_to_them if each.rules.movers.roles or each.rules.movers.fields]
    if item.builtins["status"] == status_id and theirs:
        return f"This is waiting for you to move it to {listing(theirs, 'or')}."
    return "This is no longer waiting for you."


def _due(actor: Actor, item: Item) -> str:
    if (due := item.builtins["due"]) is None:
        return "This was due, and no longer has a due date."
    moment = datetime.fromisoformat(due)
    when = actor.formats.moment(moment.astimezone(actor.zone))
    if item.closed_at:
        return f"This was due on {when}, and has been closed."
    return f"This is due on {when}." if moment > clock.now() else f"This is overdue. It was due on {when}."


def _value(actor: Actor, item: Item | None, place: ValueOf) -> str:
    if item is None or place.field == "number":
        return str(item.number) if item else ""
    field = (builtins.BY_ID | item.worktype.builtins.by_id | item.definition.by_id).get(place.field)
    reader = Links(actor, item.worktype.space).reader
    found = (field, item.by_id.get(field.id)) if field else _from_another_version(actor, item, place.field, reader)
    return shortened(found[0].show(found[1], reader), LONGEST_QUOTE) if found else "(not shown)"


def _from_another_version(actor: Actor, item: Item, field_id: str, reader: Reader) -> tuple[Field, object] | None:
    """Returns a field that the item's version lacks, or the one that has replaced it, with the item's value."""
    schema, field = item.worktype.schema, item.worktype.known_fields.get(field_id)
    if field is None or not field.is_visible_to(actor.role_in(item.worktype.space)):
        return None
    if lineage := lineages(schema, field_id).get(item.version or 0):
        value = lineage.value(item.by_id, reader)
        return None if value is LOST else (lineage.target, value)
    for heir in item.definition.fields:
        if any(each.sources == (field_id,) and each.is_copy for each in lineages(schema, heir.id).values()):
            return heir, item.by_id.get(heir.id)
    return None if field_id not in item.worktype.definition(item.worktype.version).by_id else (field, None)
