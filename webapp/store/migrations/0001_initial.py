"""The first format. These classes are a frozen copy of the models, which go on changing."""

import re

from peewee import (
    BigIntegerField,
    BlobField,
    BooleanField,
    CompositeKey,
    Database,
    DoubleField,
    ForeignKeyField,
    IntegerField,
    Model,
    SqliteDatabase,
    TextField,
)
from playhouse.migrate import SchemaMigrator


def _table_name(model: type[Model]) -> str:
    return "fk_" + re.sub("(?<!^)(?=[A-Z])", "_", model.__name__).lower()


class Table(Model):
    class Meta:
        table_function = _table_name
        legacy_table_names = False


class Numbered(Table):
    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True)


class Attempt(Table):
    bucket = TextField(primary_key=True)
    tries = IntegerField()
    expires_at = TextField(index=True)


class Space(Numbered):
    name = TextField()


class Schema(Numbered):
    policy = TextField()
    state = TextField()
    spaces = TextField()
    created_at = TextField()


class User(Numbered):
    email = TextField(unique=True)
    name = TextField()
    password_hash = TextField()
    time_zone = TextField()
    is_admin = BooleanField()
    created_at = TextField()
    removed_at = TextField(null=True)


class Workbin(Numbered):
    space = ForeignKeyField(Space, index=False)
    name = TextField()
    description = TextField()
    created_at = TextField()
    updated_at = TextField()
    updated_by = ForeignKeyField(User, index=False, null=True)


class Worktype(Numbered):
    space = ForeignKeyField(Space, index=False)
    key = TextField()
    name = TextField()
    description = TextField()
    schema = ForeignKeyField(Schema, index=False, null=True)
    version = IntegerField(null=True)
    workbin = ForeignKeyField(Workbin, index=False)
    extras = TextField()
    created_at = TextField()
    updated_at = TextField()
    updated_by = ForeignKeyField(User, index=False, null=True)


class Item(Numbered):
    worktype = ForeignKeyField(Worktype, index=False)
    version = IntegerField(null=True)
    revision = IntegerField()
    created_at = TextField()
    created_by = TextField(null=True)
    updated_at = TextField()
    updated_by = TextField(null=True)
    trashed_at = TextField(null=True)
    once = TextField(null=True)
    stamps = TextField()
    extras = TextField()
    document = TextField()

    class Meta:
        indexes = ((("worktype", "trashed_at", "number"), False),)


Item.add_index(Item.index(Item.once, where=Item.once.is_null(False)))


class Comment(Numbered):
    item = ForeignKeyField(Item, on_delete="CASCADE")
    user = ForeignKeyField(User, index=False, null=True)
    text = TextField()
    created_at = TextField()
    edited_at = TextField(null=True)
    once = TextField(null=True)


class Counter(Table):
    name = TextField(primary_key=True)
    last = BigIntegerField()


class Webhook(Numbered):
    name = TextField()
    url = TextField()
    secret = TextField()
    events = TextField()
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False, null=True)
    active = BooleanField()
    busy_until = TextField()
    created_at = TextField()


class Delivery(Numbered):
    webhook = ForeignKeyField(Webhook, on_delete="CASCADE", index=False)
    event = TextField()
    subject = TextField()
    schema = BigIntegerField(null=True)
    body = TextField()
    state = TextField()
    due_at = TextField(null=True)
    attempts = TextField()
    created_at = TextField(index=True)

    class Meta:
        indexes = ((("webhook", "number"), False), (("webhook", "state", "due_at", "number"), False))


class Entry(Table):
    slot = BigIntegerField()
    key = BlobField()
    item = BigIntegerField()
    whole = BlobField(null=True)

    class Meta:
        primary_key = CompositeKey("slot", "key", "item")
        indexes = ((("item", "slot", "key"), False),)


class File(Numbered):
    name = TextField()
    size = BigIntegerField()
    type = TextField()
    uploaded_by = ForeignKeyField(User, index=False, null=True)
    created_at = TextField()
    once = TextField(index=True, null=True)


class FileChunk(Table):
    file = ForeignKeyField(File, on_delete="CASCADE", index=False)
    position = IntegerField()
    data = BlobField()

    class Meta:
        primary_key = CompositeKey("file", "position")


class FileUse(Table):
    file = ForeignKeyField(File, on_delete="CASCADE", index=False)
    item = ForeignKeyField(Item, on_delete="CASCADE")
    field = TextField()

    class Meta:
        primary_key = CompositeKey("file", "item", "field")


class History(Table):
    item = ForeignKeyField(Item, on_delete="CASCADE", index=False)
    revision = IntegerField()
    at = TextField()
    user = ForeignKeyField(User, index=False, null=True)
    via = TextField()
    action = TextField()
    job = BigIntegerField(null=True)
    version = IntegerField(null=True)
    schema_revision = IntegerField(null=True)
    old = TextField()
    new = TextField()

    class Meta:
        primary_key = CompositeKey("item", "revision")


History.add_index(History.index(History.job, History.item, where=History.job.is_null(False)))


class Identity(Numbered):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    field = TextField()
    option = TextField()

    class Meta:
        indexes = ((("schema", "field", "option"), True),)


class ImportMapping(Table):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    header = TextField()
    target = TextField()

    class Meta:
        primary_key = CompositeKey("worktype", "header")


class Import(Numbered):
    user = ForeignKeyField(User, index=False, null=True)
    file_name = TextField()
    size = BigIntegerField()
    options = TextField()
    survey = TextField(null=True)
    tally = TextField(null=True)
    job = TextField(null=True)
    created_at = TextField()


class ImportPart(Table):
    owner = ForeignKeyField(Import, on_delete="CASCADE", index=False)
    position = IntegerField()
    content = BlobField()

    class Meta:
        primary_key = CompositeKey("owner", "position")


class ImportReject(Table):
    owner = ForeignKeyField(Import, on_delete="CASCADE", index=False)
    line = IntegerField()
    cells = TextField()
    problems = TextField()

    class Meta:
        primary_key = CompositeKey("owner", "line")


class Install(Table):
    name = TextField(primary_key=True)
    value = TextField()


class Invitation(Numbered):
    email = TextField(unique=True)
    role = TextField()
    space = ForeignKeyField(Space, on_delete="CASCADE", index=False)
    digest = TextField(unique=True)
    made_by = ForeignKeyField(User, index=False, null=True)
    expires_at = TextField()


class Job(Numbered):
    kind = TextField()
    title = TextField()
    user = ForeignKeyField(User, index=False, null=True)
    state = TextField(index=True)
    done = BigIntegerField()
    total = BigIntegerField()
    parameters = TextField()
    cursor = TextField(null=True)
    result = TextField()
    error = TextField()
    undoes = BigIntegerField(index=True, null=True)
    runner = TextField()
    lease_ends = DoubleField()
    tries = IntegerField()
    created_at = TextField()
    finished_at = TextField(null=True)


class LeftItem(Table):
    job = ForeignKeyField(Job, on_delete="CASCADE", index=False)
    item = ForeignKeyField(Item, on_delete="CASCADE")
    position = IntegerField()
    field = TextField()
    key = TextField()
    title = TextField()
    code = TextField()
    message = TextField()

    class Meta:
        primary_key = CompositeKey("job", "item", "position")


class Log(Numbered):
    at = TextField()
    user = ForeignKeyField(User, index=False, null=True)
    via = TextField()
    action = TextField()
    subject = TextField(index=True)
    summary = TextField()
    snapshot = TextField(null=True)


class Membership(Table):
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    space = ForeignKeyField(Space, on_delete="CASCADE")
    role = TextField()

    class Meta:
        primary_key = CompositeKey("user", "space")


class PublicForm(Numbered):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    secret = TextField(null=True, unique=True)
    title = TextField()
    introduction = TextField()
    fields = TextField()

    class Meta:
        indexes = ((("worktype",), True),)


class Reset(Numbered):
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    digest = TextField(unique=True)
    made_by = ForeignKeyField(User, index=False, null=True)
    expires_at = TextField()


class Revision(Numbered):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    revision = IntegerField()
    version = IntegerField()
    document = TextField()
    deleted = BooleanField()
    note = TextField()
    author = ForeignKeyField(User, index=False, null=True)
    created_at = TextField()

    class Meta:
        indexes = ((("schema", "revision"), True),)


class Role(Numbered):
    key = TextField(unique=True)
    title = TextField()
    permissions = TextField()


class SignIn(Numbered):
    user = ForeignKeyField(User, on_delete="CASCADE")
    digest = TextField(unique=True)
    browser = TextField()
    address = TextField()
    created_at = TextField()
    expires_at = TextField()


class Slot(Numbered):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    field = TextField()
    type = TextField()

    class Meta:
        indexes = ((("worktype", "field", "type"), True),)


class Status(Numbered):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    name = TextField()
    category = TextField()
    description = TextField()
    colour = TextField()
    position = IntegerField()
    is_default = BooleanField()
    destinations = TextField()
    extras = TextField()


class Tally(Table):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", primary_key=True)
    items = BigIntegerField()


class Ticket(Numbered):
    kind = TextField()
    user = ForeignKeyField(User, on_delete="CASCADE")
    document = TextField()
    job = ForeignKeyField(Job, on_delete="CASCADE", index=False, null=True)
    created_at = TextField()
    started_at = TextField(null=True)
    withdrawn_at = TextField(null=True)


class Token(Numbered):
    user = ForeignKeyField(User, on_delete="CASCADE")
    name = TextField()
    digest = TextField(unique=True)
    read_only = BooleanField()
    created_at = TextField()


class View(Numbered):
    worktype = ForeignKeyField(Worktype, on_delete="CASCADE", index=False)
    owner = ForeignKeyField(User, on_delete="CASCADE", index=False)
    name = TextField()
    shared = BooleanField()
    layout = TextField()
    arguments = TextField()
    fields = TextField()


class WorkingCopy(Table):
    schema = ForeignKeyField(Schema, on_delete="CASCADE", index=False)
    user = ForeignKeyField(User, on_delete="CASCADE", index=False)
    revision = IntegerField()
    document = TextField()
    updated_at = TextField()

    class Meta:
        primary_key = CompositeKey("schema", "user")


def up(migrator: SchemaMigrator, db: Database) -> None:
    # The index is its own primary key, so on SQLite it needs no table beside it. PostgreSQL has no such option.
    Entry._meta.without_rowid = isinstance(db, SqliteDatabase)
    tables = [each for base in (Table, Numbered) for each in base.__subclasses__() if each is not Numbered]
    db.bind(tables)
    db.create_tables(tables)
