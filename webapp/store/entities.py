"""An install's set-up as immutable objects: spaces, roles, schemas, workbins and worktypes."""

from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property, lru_cache
from typing import Any

from webapp.fields import ADMIN, Field, Option
from webapp.formulas import FormulaError
from webapp.schema import builtins
from webapp.schema.aliases import with_later_names
from webapp.schema.basis import Basis
from webapp.schema.calculation import with_calculations_restricted
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.documents import load_definition
from webapp.schema.naming import NAME, Naming, naming_of
from webapp.schema.paths import Path
from webapp.schema.related_reads import RelatedRead, load_related, related_reads
from webapp.schema.status_rules import OwnItems, StatusRules
from webapp.store.models.schemas import RevisionRow


@dataclass(frozen=True)
class Space:
    number: int
    id: str
    name: str
    time_zone: str | None = None
    """It decides when a day begins for formulas and schedules. None means UTC."""


@dataclass(frozen=True)
class Role:
    key: str
    title: str
    permissions: frozenset[str]


@dataclass(frozen=True)
class Revision:
    id: str
    number: int
    version: int
    note: str
    author: int | None
    created_at: str

    @cached_property
    def definition(self) -> Definition:
        return _definition(self.id)


@lru_cache(maxsize=1024)
def _definition(revision_id: str) -> Definition:
    row = RevisionRow.get(RevisionRow.id == revision_id)
    return replace(
        load_definition(row.document), deleted=row.deleted, related=load_related(row.document.get("related", ()))
    )


@dataclass(frozen=True, eq=False)
class Schema:
    number: int
    id: str
    policy: Policy
    state: State
    spaces: tuple[Space, ...]
    created_at: str
    revisions: dict[int, Revision]
    """All of them, by number, oldest first."""
    audiences: dict[str, tuple[str, ...]] = attribute(default_factory=dict)
    """Who may see each field that is restricted by what it reads in other worktypes. See `relations.audiences`."""
    mappings: dict[int, dict[str, Any]] = attribute(default_factory=dict)
    """The mapping that each version was published with, where it had one that has not been undone."""
    _in_force: dict[tuple[int, str], Definition] = attribute(default_factory=dict, repr=False, compare=False)

    @cached_property
    def versions(self) -> dict[int, Revision]:
        """The revision in force for each version."""
        return {revision.version: revision for revision in self.revisions.values()}

    @cached_property
    def latest(self) -> Revision:
        return self.revisions[len(self.revisions)]

    @property
    def name(self) -> str:
        return self.latest.definition.name

    @cached_property
    def known_fields(self) -> dict[str, Field]:
        """Each field that any version has, by id, as it last stood: the latest version's first."""
        known: dict[str, Field] = {}
        for revision in reversed(self.versions.values()):
            for field in revision.definition.fields:
                known.setdefault(field.id, field)
        for revision in self.versions.values():
            calculated = revision.definition.calculated_fields if revision is not self.latest else ()
            if retired := [each for each in calculated if known[each.id] is each]:
                as_last = (replace(each, visible_to=known[each.id].visible_to) for each in revision.definition.fields)
                restricted = with_calculations_restricted(replace(revision.definition, fields=tuple(as_last)))
                known |= {each.id: restricted.by_id[each.id] for each in retired}
        return self._restricted(known)

    @cached_property
    def known_columns(self) -> dict[str, Field]:
        """The same for the columns of tables, each flat, and no more widely seen than its table last was."""
        known: dict[str, Field] = {}
        for revision in reversed(self.versions.values()):
            for table in revision.definition.tables:
                last = self.known_fields[table.id]
                known |= {column.id: last.flat(column) for column in table.columns if column.id not in known}
        return self._restricted(known)

    def _restricted(self, known: dict[str, Field]) -> dict[str, Field]:
        limited = (each for each in self.audiences if each in known)
        return known | {each: replace(known[each], visible_to=self.audiences[each]) for each in limited}

    def with_audiences(self, audiences: dict[str, tuple[str, ...]]) -> "Schema":
        return self if audiences == self.audiences else replace(self, audiences=audiences, _in_force={})

    @cached_property
    def declared_fields(self) -> dict[str, Field]:
        """`known_with_columns`, restricted only as this schema itself says."""
        return self.with_audiences({}).known_with_columns

    @cached_property
    def related_reads(self) -> list[RelatedRead]:
        """What the rules of all its versions read of other items."""
        return [read for revision in self.versions.values() for read in related_reads(revision.definition)]

    @cached_property
    def known_with_columns(self) -> dict[str, Field]:
        return self.known_fields | self.known_columns

    @cached_property
    def merged_options(self) -> dict[str, dict[str, str]]:
        """By the field's id, the option that each removed one has become, by an alias or by a version's mapping."""
        merged = {each.id: dict(each.option_aliases) for each in self.known_fields.values() if each.options}
        for version, mapping in sorted(self.mappings.items(), reverse=True):
            for field in (each for each in self.versions[version].definition.fields if each.id in merged):
                route, heirs = mapping.get(field.key, {}), merged[field.id]
                swaps = {} if route.keys() & {"from", "formula"} else route.get("options", {})
                for old, heir in swaps.items():
                    if heir and old not in self.known_fields[field.id].options_by_key:
                        heirs.setdefault(old, heirs.get(heir, heir))
        return merged

    def in_force(self, version: int, role: str = "") -> Definition:
        """What governs the items of a version; with a role, only what that role sees of it."""
        if (version, role) not in self._in_force:
            self._in_force[version, role] = self.in_force(version).seen_by(role) if role else self._whole(version)
        return self._in_force[version, role]

    def _whole(self, version: int) -> Definition:
        own, last = self.protected(self.versions[version].definition), self.latest.definition.listed
        return with_later_names(own, last, lambda: (each.definition for each in self.revisions.values()))

    def protected(self, definition: Definition) -> Definition:
        """With access and `unique` as they last stood, for those rules hold on items of every version."""

        def as_last(field: Field) -> Field:
            # A field that no version has was purged, which takes a while to reach every item's history.
            last = self.known_with_columns.get(field.id) or replace(field, visible_to=(ADMIN,))
            field = field.with_columns(map(as_last, field.columns)) if field.columns else field
            unique = last.unique and "unique" in field.type.rules
            return replace(field, visible_to=last.visible_to, editable_by=last.editable_by, unique=unique)

        return with_calculations_restricted(replace(definition, fields=tuple(map(as_last, definition.fields))))


@dataclass(frozen=True)
class Workbin:
    number: int
    id: str
    space: Space
    name: str
    description: str
    created_at: str
    updated_at: str
    updated_by: int | None
    former_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Status:
    number: int
    id: str
    name: str
    category: str
    description: str
    colour: str
    is_default: bool
    destinations: tuple[str, ...]
    """The ids of the statuses that an item may move to from here. None listed means any."""
    extras: dict[str, Any]
    rules: StatusRules = attribute(default_factory=StatusRules)
    former_names: tuple[str, ...] = ()
    """Formulas name a status by its name, so it goes on answering to these."""

    def leads_to(self, status_id: str) -> bool:
        return not self.destinations or status_id == self.id or status_id in self.destinations


@dataclass(frozen=True)
class Column:
    """Something to filter, sort or show a worktype's items by, across versions."""

    path: Path
    field: Field
    """As it last stood, with retired options after the current ones."""
    slot: int
    all_slots: tuple[int, ...]
    """Those of the types that it once had, too."""
    retired: bool = False


@dataclass(frozen=True, eq=False)
class Worktype:
    number: int
    id: str
    key: str
    name: str
    description: str
    space: Space
    schema: Schema | None
    pinned_version: int | None
    statuses: dict[str, Status]
    default_workbin: Workbin
    workbins: dict[str, Workbin]
    """All of its space's."""
    slots: dict[tuple[str, str], int]
    """By field id and type name."""
    extras: dict[str, Any]
    created_at: str
    updated_at: str
    updated_by: int | None
    watched: bool = False
    """Whether a webhook hears of its items."""
    own_items: OwnItems = attribute(default_factory=OwnItems)
    hidden_builtins: tuple[str, ...] = ()
    name_formula: str = ""
    """With the ids of fields for their keys."""

    def hides(self, path: str) -> bool:
        """Whether pages and files leave out this built-in. Items and the APIs still have it."""
        return ("status" if path in builtins.OF_THE_STATUS else path) in self.hidden_builtins

    @cached_property
    def naming(self) -> Naming | None:
        """None where names are typed, as they are again while the formula does not fit the fields."""
        try:
            return self.naming_by(self.name_formula) if self.name_formula else None
        except FormulaError:
            return None

    def naming_by(self, stored: str) -> Naming:
        versions = [self.definition(each) for each in self.schema.versions] if self.schema else []
        fields = self.schema.known_fields.values() if self.schema else ()
        return naming_of(stored, fields, self.entered_builtins, versions)

    @cached_property
    def version(self) -> int | None:
        """The version that a new item gets."""
        return (self.pinned_version or self.schema.latest.version) if self.schema else None

    @property
    def known_fields(self) -> dict[str, Field]:
        """Each custom field that any version has, by id, as it last stood."""
        return self.schema.known_fields if self.schema else {}

    @cached_property
    def basis(self) -> Basis:
        """What its calculated values rest on, apart from the date, people's names and other worktypes."""
        versions = map(self.definition, self.schema.versions if self.schema else ())
        return Basis.of(versions, self.builtins, self.naming, self.space.time_zone or "UTC")

    @cached_property
    def reads_related(self) -> bool:
        """Whether some of its items' stored values follow other items."""
        return bool(self.schema and any(each.is_stored for each in self.schema.related_reads))

    @property
    def default_status(self) -> Status | None:
        return next((status for status in self.statuses.values() if status.is_default), None)

    def definition(self, version: int | None, role: str = "") -> Definition:
        return self.schema.in_force(version, role) if self.schema and version else NO_FIELDS

    @cached_property
    def builtins(self) -> Definition:
        """A name that is made from a formula is marked as a calculated field is."""
        if self.naming is None:
            return self.entered_builtins
        name = replace(NAME, required=False, settings={"formula": self.name_formula})
        return Definition(fields=tuple((self.entered_builtins.by_id | {name.id: name}).values()))

    @cached_property
    def entered_builtins(self) -> Definition:
        """Returns the built-ins as a write reads them, before a formula makes the name."""
        return builtins.writable(
            statuses=tuple(Option(each.id, each.name, each.colour) for each in self.statuses.values()),
            default_status=self.default_status.id if self.default_status else None,
            workbins=tuple(Option(each.id, each.name) for each in self.workbins.values()),
            default_workbin=self.default_workbin.id,
        )

    @cached_property
    def columns(self) -> dict[str, Column]:
        """By path: `status`, `values.cost`, `values.lines.qty`. A key means the field that last had it."""
        columns = {field.key: self._column(field.key, field) for field in (*self.builtins.fields, *builtins.RECORDED)}
        if self.schema is None:
            return columns
        definitions = [revision.definition for revision in reversed(self.schema.versions.values())]
        for definition in definitions:
            for field in definition.listed.values():
                if (path := Path.custom(field.key)) not in columns:
                    last = _with_retired_options(self.schema.known_with_columns[field.id], definitions)
                    columns[path] = self._column(path, last, retired=definition is not definitions[0])
        return columns

    def column_at(self, path: str) -> Column | None:
        """Looks a path up in `columns`, and also accepts an alias."""
        return self.columns.get(self.aliased_paths.get(path, path))

    @cached_property
    def aliased_paths(self) -> dict[str, str]:
        """The path that each path with an alias in it stands for."""
        paths: dict[str, str] = {}
        for field in self.schema.latest.definition.fields if self.schema else ():
            ends = {"": ""} | {f".{name}": f".{c.key}" for c in field.columns for name in (c.key, *c.aliases)}
            for key in (field.key, *field.aliases):
                paths |= {Path.custom(key + end): Path.custom(field.key + own) for end, own in ends.items()}
        return {path: own for path, own in paths.items() if path != own}

    def indexed(self, version: int | None) -> tuple[tuple[Field, int], ...]:
        """Every field of an item on this version, with its slot."""
        if version not in self._indexed:
            fields = (*builtins.WRITABLE.fields, *builtins.RECORDED, *self.definition(version).listed.values())
            self._indexed[version] = tuple((each, self.slots[each.id, each.type.name]) for each in fields)
        return self._indexed[version]

    @cached_property
    def _indexed(self) -> dict[int | None, tuple[tuple[Field, int], ...]]:
        return {}

    @cached_property
    def codes(self) -> dict[str, str]:
        """What stands for each field's id in a stored item: the number of the field's first slot."""
        newest_first = sorted(self.slots.items(), key=lambda each: -each[1])
        return {field_id: str(slot) for (field_id, _), slot in newest_first}

    @cached_property
    def field_ids(self) -> dict[str, str]:
        """Maps each field's code to its id."""
        return {code: field_id for field_id, code in self.codes.items()}

    def _column(self, path: str, field: Field, *, retired: bool = False) -> Column:
        all_slots = tuple(slot for (field_id, _), slot in self.slots.items() if field_id == field.id)
        return Column(Path(path), field, self.slots[field.id, field.type.name], all_slots, retired)


NO_FIELDS = Definition()


def _with_retired_options(field: Field, definitions: list[Definition]) -> Field:
    if not field.options:
        return field
    options = dict(field.options_by_key)
    for definition in definitions:
        for option in definition.listed.get(field.id, field).options:
            options.setdefault(option.key, replace(option, disabled=True, aliases=()))
    return replace(field, options=tuple(options.values()))
