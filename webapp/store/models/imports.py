"""Imports: the files being imported, the rows that they reject, and the mappings to remember."""

from peewee import BigIntegerField, BlobField, BooleanField, CompositeKey, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers
from webapp.store.models.work import WorktypeRow


class ImportRow(NumberedRow):
    user = refers(UserRow, null=True)
    file_name = TextField()
    size = BigIntegerField(default=0)
    options = JsonField()
    survey = JsonField(null=True)
    tally = JsonField(null=True)
    """What the last dry run with these options came to."""
    job = TextField(null=True)
    """The id of the latest job to work on it."""
    created_at = TextField(default=now)
    digest = TextField(null=True)
    """The file's SHA-256, by which an interrupted import is recognised."""
    flags = TextField(null=True)
    """The options of the command that started it, if one did."""
    is_awaited = BooleanField(null=True)
    """True until that command has reported the result."""
    findings = JsonField(null=True)
    """What the last dry run found besides its counts."""


class ImportPartRow(Row):
    """A piece of the file, compressed. It is in the database so that any app server can go on with the import."""

    owner = refers(ImportRow, cascade=True)
    position = IntegerField()
    content = BlobField()

    class Meta:
        primary_key = CompositeKey("owner", "position")


class ImportRejectRow(Row):
    owner = refers(ImportRow, cascade=True)
    line = IntegerField()
    cells = JsonField()
    problems = JsonField()

    class Meta:
        primary_key = CompositeKey("owner", "line")


class ImportMappingRow(Row):
    """Where a header went the last time that it was imported into a worktype."""

    worktype = refers(WorktypeRow, cascade=True)
    header = TextField()
    target = TextField()

    class Meta:
        primary_key = CompositeKey("worktype", "header")
