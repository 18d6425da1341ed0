"""The field types, and the registry that names them."""

from webapp.fields.attachment import Attachment
from webapp.fields.checkbox import Checkbox
from webapp.fields.choice import Choice, MultipleChoice
from webapp.fields.contract import FieldType, Shape
from webapp.fields.daterange import DateRange
from webapp.fields.dates import Date, DateTime, Time
from webapp.fields.email import Email
from webapp.fields.field import ADMIN, Condition, Field, Option, is_empty
from webapp.fields.integer import Integer
from webapp.fields.links import Reference, User
from webapp.fields.number import Number
from webapp.fields.object import Object
from webapp.fields.reader import PLAIN, Directory, Link, LinkKind, Reader
from webapp.fields.richtext import RichText
from webapp.fields.signature import Signature
from webapp.fields.table import Table
from webapp.fields.tag import Tag
from webapp.fields.text import Identifier, LongText, Text
from webapp.fields.url import Url

__all__ = [
    "ADMIN",
    "PLAIN",
    "TYPES",
    "Condition",
    "Directory",
    "Field",
    "FieldType",
    "Link",
    "LinkKind",
    "Option",
    "Reader",
    "Shape",
    "is_empty",
]

# In the order of the editor's palette.
TYPES: dict[str, FieldType] = {
    field_type.name: field_type
    for field_type in (
        Text(),
        LongText(),
        RichText(),
        Integer(),
        Number(),
        Checkbox(),
        Choice(),
        MultipleChoice(),
        Tag(),
        Date(),
        Time(),
        DateTime(),
        DateRange(),
        Email(),
        Url(),
        Identifier(),
        User(),
        Reference(),
        Attachment(),
        Signature(),
        Table(),
        Object(),
    )
}
