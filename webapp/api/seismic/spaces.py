"""A space's id, in full or as a ShortGuid."""

import base64
import re
from uuid import UUID

_SHORT_GUID = re.compile("[A-Za-z0-9_-]{22}")


def space_id(sent: str) -> str:
    """A ShortGuid is the URL-safe Base64 of a .NET Guid's bytes, whose first three groups are little-endian."""
    if _SHORT_GUID.fullmatch(sent):
        return str(UUID(bytes_le=base64.urlsafe_b64decode(sent + "==")))
    return sent.lower()
