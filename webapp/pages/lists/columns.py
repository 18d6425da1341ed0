"""Chooses the fields that a list's rows and a board's cards show."""

from webapp.fields import Field, Shape
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.subjects import Subject
from webapp.services.lists.view_arguments import paths_in

NO_COLUMNS = "name"
"""The name is always shown, so choosing it alone says that no other column is wanted."""
ROOM = 100
"""How many characters fit beside the name on a laptop's screen."""
CARD_FIELDS = 3
_WIDTHS = {Shape.TEXT: 17, Shape.LINK: 20, Shape.DATE: 14, Shape.DATETIME: 26, Shape.BOOLEAN: 6, Shape.OTHER: 33}


def columns_of(frame: Frame) -> list[Subject]:
    """Returns the columns that follow the number and the name."""
    if chosen := frame.address.getlist("column"):
        return _subjects(frame, chosen)
    shown = _subjects(frame, ["status", "assignee", *_asked_about(frame)])
    own = _own_fields(frame)
    room = ROOM - sum(width_of(each.field) for each in shown)
    fitting = set()
    # A field that only some items have would be a column of gaps, and one that all must have says the most.
    for each in sorted(own, key=lambda each: (bool(each.field.when), not each.field.required)):
        if each not in shown and width_of(each.field) <= room:
            fitting.add(each.path)
            room -= width_of(each.field)
    paths = [each.path for each in own if each.path in fitting] if own else ["due"]
    if not frame.workbin and (not own or room >= width_of(frame.subjects["updated_at"].field)):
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
    return [each for each in found if each and each.column and not each.is_hidden]


def _asked_about(frame: Frame) -> list[str]:
    return [*frame.address.getlist("also"), *paths_in(frame.address.arguments, ["sort"])]


def _own_fields(frame: Frame) -> list[Subject]:
    return [each for each in frame.subjects.values() if frame.worktype and each.offered and _suits_a_column(each)]


def _suits_a_column(subject: Subject) -> bool:
    field = subject.field
    bulky = field.type.multiline or field.type.shape is Shape.OTHER or field.type.links_to == "file"
    current = subject.column is not None and not (subject.column.retired or field.disabled or field.deprecated)
    return subject.is_custom and current and not bulky and not (subject.column and subject.column.path.column)


def width_of(field: Field) -> int:
    """Guesses a column's width in characters, with the cell's margins and a badge's."""
    if field.is_list:
        value = 24
    elif field.options:
        value = max(len(option.title) for option in field.options) + 3
    else:
        value = _WIDTHS.get(field.type.shape, 12)
    return max(value, len(field.title)) + 3
