"""Decides which text fields take line breaks."""

from webapp.fields.field import Field

_LONGEST_GENESYS_TEXT = 100


def has_line_break(text: str) -> bool:
    return "\n" in text or "\r" in text


def takes_line_breaks(field: Field) -> bool:
    """The type `text` holds one line, except where a vendor defines it as any string.

    Genesys does. Its text fields, and so those of every strict schema, have a key that ends in `_text` and at most
    100 characters. Seismic does too, and its API marks a field whose default has a line break.
    """
    if field.type.name != "text":
        return field.type.multiline
    is_genesys = field.key.endswith("_text") and 0 < (field.max_length or 0) <= _LONGEST_GENESYS_TEXT
    seismic = field.extras.get("seismic")
    return is_genesys or (isinstance(seismic, dict) and seismic.get("lineBreaks") is True)
