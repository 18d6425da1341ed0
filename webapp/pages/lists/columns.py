"""Which values a list's rows and a board's cards show, until someone chooses and after."""

from webapp.fields import Field, Shape
from webapp.pages.lists.chips import path_of
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.subjects import Subject

NO_COLUMNS = "name"
"""Always shown, so choosing it alone says that no other column is wanted."""
ROOM = 108
"""How many characters fit beside the name on a laptop's screen."""
CARD_FIELDS = 3


def columns_of(frame: Frame) -> list[Subject]:
    """Those after the number and the name."""
    if chosen := frame.address.getlist("column"):
        return _subjects(frame, chosen)
    shown = _subjects(frame, ["status", "assignee", *_asked_about(frame)])
    own = _own_fields(frame)
    room = ROOM - sum(_width(each.field) for each in shown)
    fitting = set()
    # A field that only some items have would be a column of gaps, and one that all must have says the most.
    for each in sorted(own, key=lambda each: (bool(each.field.when), not each.field.required)):
        if each not in shown and _width(each.field) <= room:
            fitting.add(each.path)
            room -= _width(each.field)
    paths = [each.path for each in own if each.path in fitting] if own else ["due"]
    if not own or room >= _width(frame.subjects["updated_at"].field):
        paths.append("updated_at")
    return _subjects(frame, [*(each.path for each in shown), *paths])


def card_fields_of(frame: Frame, lanes: str) -> list[Subject]:
    """Choices come first, since a badge can be read at a glance. The lane already says what `lanes` would."""
    if chosen := frame.address.getlist("column"):
        return [each for each in _subjects(frame, chosen) if each.path != lanes]
    own = sorted(_own_fields(frame), key=lambda each: (not each.field.options, not each.field.required))
    paths = ["assignee", *_asked_about(frame), *([each.path for each in own] or ["due"])]
    return [each for each in _subjects(frame, paths) if each.path not in (lanes, "status")][:CARD_FIELDS]


def _subjects(frame: Frame, paths: list[str]) -> list[Subject]:
    found = (frame.subjects.get(path) for path in dict.fromkeys(paths) if path != NO_COLUMNS)
    return [each for each in found if each and each.column]


def _asked_about(frame: Frame) -> list[str]:
    address = frame.address
    return [*address.getlist("also"), *map(path_of, address.getlist("filter")), address.get("sort").lstrip("-")]


def _own_fields(frame: Frame) -> list[Subject]:
    return [each for each in frame.subjects.values() if frame.worktype and each.offered and _suits_a_column(each)]


def _suits_a_column(subject: Subject) -> bool:
    field = subject.field
    bulky = field.type.multiline or field.type.shape is Shape.OTHER or field.type.links_to == "file"
    current = subject.column is not None and not (subject.column.retired or field.disabled or field.deprecated)
    return subject.is_custom and current and not bulky


def _width(field: Field) -> int:
    """A guess, in characters, that takes in the cell's margins and a badge's."""
    if field.is_list:
        value = 24
    elif field.options:
        value = max(len(option.title) for option in field.options) + 3
    else:
        value = 18 if field.type.shape in (Shape.TEXT, Shape.LINK, Shape.DATETIME) else 12
    return max(value, len(field.title)) + 3
