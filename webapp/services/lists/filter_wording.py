"""What a filter's operator is called."""

from webapp.fields import Field, Shape

_WORDINGS = {
    "eq": "is {value}",
    "in": "is {value}",
    "ne": "is not {value}",
    "lt": "is less than {value}",
    "lte": "is at most {value}",
    "gt": "is more than {value}",
    "gte": "is at least {value}",
    "contains": "contains {value}",
    "starts": "starts with {value}",
    "empty": "is empty",
    "notempty": "is not empty",
}
_OF_LISTS = {"eq": "has {value}", "in": "has {value}", "ne": "does not have {value}"}
_OF_TIMES = {"lt": "is before {value}", "lte": "is up to {value}", "gt": "is after {value}", "gte": "is from {value}"}


def operator_wording(field: Field, operator: str) -> str:
    """The words that follow the field's title, with `{value}` where the value goes."""
    is_timed = field.type.shape in (Shape.DATE, Shape.TIME, Shape.DATETIME)
    return (_WORDINGS | (_OF_LISTS if field.is_list else _OF_TIMES if is_timed else {}))[operator]
