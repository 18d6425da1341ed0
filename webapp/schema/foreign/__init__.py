"""Converts another tool's description of a form into a schema document.

Each module in `FORMATS` has a `LABEL`, `recognises(document)` and `read(document, builder)`.
"""

from typing import Any

from webapp.schema.definition import Definition
from webapp.schema.foreign import fieldaware, json_schema, octane, openproject, seismic
from webapp.schema.foreign.builder import ConvertedForm, FormBuilder
from webapp.schema.genesys_documents import is_genesys

__all__ = ["ConvertedForm", "convert"]

FORMATS = (openproject, octane, fieldaware, seismic, json_schema)


def convert(document: Any, target: Definition | None = None) -> ConvertedForm | None:
    """Return None for a document in none of the formats, such as one of Fieldkeep's own.

    `target` is the schema that the form will replace. It keeps its name.
    """
    for each in () if is_genesys(document) else FORMATS:
        if each.recognises(document):
            builder = FormBuilder(each.LABEL, target or Definition())
            each.read(document, builder)
            return builder.finish()
    return None
