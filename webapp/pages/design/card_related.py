"""What a field's card says of related items: its roll-up, or a reference's narrowing and columns."""

from dataclasses import dataclass, replace
from functools import cached_property

from werkzeug.datastructures import MultiDict

from webapp.fields import Field, Shape
from webapp.pages.current import actor
from webapp.schema import rollup_filters
from webapp.schema.builtins import BY_ID, WRITABLE
from webapp.schema.narrowing import Narrowing, can_match
from webapp.schema.related import RelatedWorktype, is_reference, name_of, targets_of, worktype_named
from webapp.schema.rollups import Rollup, can_roll_up
from webapp.schema.rules.related import COMPARISONS, MAX_FILTERS, NARROW, ROLLUP
from webapp.schema.rules.related_columns import RELATED_COLUMNS, suits_a_column
from webapp.services.access.roles import role_titles
from webapp.services.design.column_copies import ColumnsCopy
from webapp.services.design.versions import worktypes_using
from webapp.services.design.working_copies import WorkingCopy

_FUNCTIONS = {"count": "number", "sum": "total", "average": "average", "min": "lowest", "max": "highest"}
_IN_TIME = {"min": "earliest", "max": "latest"}
_COMPARISONS_IN_TIME = {"lt": "is before", "lte": "is not after", "gt": "is after", "gte": "is not before"}
_DAYS = (Shape.DATE, Shape.DATETIME)


@dataclass(frozen=True)
class FilterRow:
    """One filter of a roll-up. The last row is always blank, and adds another."""

    field: Field | None = None
    operator: str = ""
    value: str = ""

    @property
    def path(self) -> str:
        return rollup_filters.path_of(self.field) if self.field else ""

    @property
    def is_fixed(self) -> bool:
        """Whether it came from a document, and says more than these menus can."""
        return self.operator == "in" or bool(self.field and self.field.type.links_to and self.value)

    @property
    def operators(self) -> dict[str, str]:
        if self.field is None:
            return {}
        words = COMPARISONS | (_COMPARISONS_IN_TIME if self.field.type.shape in (*_DAYS, Shape.TIME) else {})
        if self.is_fixed:
            return {self.operator: words[self.operator]}
        known = ("notempty", "empty") if self.field.type.links_to else rollup_filters.operators_for(self.field)
        return {each: words[each] for each in known if each != "in"}

    @property
    def takes_value(self) -> bool:
        return self.field is not None and self.operator not in ("empty", "notempty")

    @property
    def choices(self) -> dict[str, str]:
        if self.field and self.field.type.shape is Shape.BOOLEAN:
            return {"true": "Yes", "false": "No"}
        options = self.field.options if self.field else ()
        titles = {self.value if self.value in each.aliases else each.key: each.title for each in options}
        return titles | (
            {self.value: "One that was deleted"} if titles and self.value and self.value not in titles else {}
        )

    @property
    def example(self) -> str:
        return "today, today-7 or 2027-03-31" if self.field and self.field.type.shape in _DAYS else ""

    def __str__(self) -> str:
        return ":".join((self.path, self.operator, *([self.value] if self.takes_value else ())))


@dataclass(frozen=True)
class CardRelated:
    """A post that says nothing of one of these settings leaves it as it is."""

    copy: WorkingCopy
    field: Field
    form: MultiDict[str, str]

    @property
    def seen_only_by(self) -> list[str]:
        """The titles of the roles to which the published field is kept by what it reads elsewhere, if it is."""
        titles = role_titles()
        keys = self.copy.schema.audiences.get(self.field.id, ())
        return [titles.get(key, "Administrators") for key in keys]

    # The roll-up

    @property
    def can_roll_up(self) -> bool:
        return ROLLUP.applies_to(self.field) and not isinstance(self.copy, ColumnsCopy)

    @property
    def is_rollup(self) -> bool:
        chosen = self.form.get("source") == ROLLUP.name if "checks" in self.form else ROLLUP.is_set(self.field)
        return chosen and self.can_roll_up

    @cached_property
    def sources(self) -> dict[str, tuple[RelatedWorktype, Field]]:
        """Each reference that can point to this schema's items, by its worktype's id and its key."""
        own, stored = {each.id for each in worktypes_using(actor(), self.copy.schema)}, ROLLUP.of(self.field)
        named = worktype_named(self.copy.definition, stored.worktype) if stored else None
        return {
            f"{worktype.id}:{via.key}": (worktype, via)
            for worktype in self.copy.definition.related
            for via in filter(is_reference, worktype.fields)
            if not via.worktypes or not own.isdisjoint(via.worktypes) or (worktype is named and via.key == stored.via)
        }

    @property
    def source_titles(self) -> dict[str, str]:
        return {name: f"{each.name} whose {via.title} is this item" for name, (each, via) in self.sources.items()}

    @cached_property
    def source(self) -> str:
        stored = ROLLUP.of(self.field)
        chosen = self.form.get("rollup-source", f"{stored.worktype}:{stored.via}" if stored else "")
        # A reference that is meant for this worktype is a likelier guess than one that can point anywhere.
        likeliest = sorted(self.sources, key=lambda name: not self.sources[name][1].worktypes)
        return chosen if chosen in self.sources else next(iter(likeliest), "")

    @property
    def functions(self) -> dict[str, str]:
        return _FUNCTIONS if self.field.type.shape is Shape.NUMBER else _IN_TIME

    @property
    def function(self) -> str:
        return self._chosen("function", self.functions) or next(iter(self.functions))

    @property
    def subjects(self) -> dict[str, str]:
        """The fields that the function can take. A count takes one only where a document has given it one."""
        known = self.sources[self.source][0].by_key if self.source else {}
        if self.function == "count":
            stored = ROLLUP.of(self.field)
            has_one = stored and stored.function == "count" and stored.of in known
            return {stored.of: known[stored.of].title} if has_one else {}
        fitting = (each for each in known.values() if each.type.shape is self.field.type.shape and each.id != "version")
        return {name_of(each): each.title for each in fitting if can_roll_up(self.function, each)}

    @property
    def subject(self) -> str:
        return self._chosen("of", self.subjects) or next(iter(self.subjects), "")

    @property
    def filterable(self) -> dict[str, Field]:
        return rollup_filters.filterable(self.sources[self.source][0]) if self.source else {}

    @cached_property
    def filters(self) -> list[FilterRow]:
        if "rollup-source" in self.form:
            names = (f"rollup-{at}" for at in range(MAX_FILTERS))
            parts = [
                [self.form.get(f"{name}-{part}", "") for part in ("field", "how", "value", "was")] for name in names
            ]
        else:
            stored = ROLLUP.of(self.field)
            parts = [
                [*[*text.split(":", 2), "", ""][:3], text.partition(":")[0]]
                for text in (stored.filter if stored else ())
            ]
        rows = []
        for path, operator, value, was in parts:
            if field := self.filterable.get(path):
                row = FilterRow(field, operator, value) if path == was else FilterRow(field)
                row = row if row.operator in row.operators else replace(row, operator=next(iter(row.operators)))
                rows.append(row if row.value or not row.choices else replace(row, value=next(iter(row.choices))))
        return rows

    @property
    def filter_rows(self) -> list[FilterRow]:
        return [*self.filters, FilterRow()][:MAX_FILTERS]

    @property
    def lacks(self) -> dict[str, str]:
        if not self.is_rollup:
            return {}
        if not self.source:
            return {ROLLUP.name: "No worktype points to these items yet. Give one a Related item field first."}
        if self.function != "count" and not self.subject:
            return {ROLLUP.name: "Those items have no field of this field's type to roll up."}
        if any(row.takes_value and not row.value.strip() for row in self.filters):
            return {ROLLUP.name: "Give each of the roll-up's filters a value."}
        return {}

    def _chosen(self, part: str, offered: dict[str, str]) -> str:
        chosen = self.form.get(f"rollup-{part}", getattr(ROLLUP.of(self.field), part, ""))
        return chosen if chosen in offered else ""

    # A reference

    @cached_property
    def narrowings(self) -> dict[str, str]:
        """The pairs of fields that are likely to be meant, and any that are set."""
        targets = targets_of(self.copy.definition, self.field) if self.field.worktypes else []
        theirs = targets[0].by_key if targets else {}
        own = {name_of(each): each for each in (*self.copy.definition.fields, *WRITABLE.fields)}
        offered = {
            f"{their}={name}": f"{other.title} is this item’s {field.title}"
            for their, other in theirs.items()
            for name, field in own.items()
            if all(their in each.by_key for each in targets)
            and field.id != self.field.id
            and (Narrowing(their, name) in NARROW.of(self.field) or _are_alike(field, other))
        }
        return {name: name.replace("=", " is this item’s ") for name in self._stored_narrowings} | offered

    @property
    def narrowed_by(self) -> list[str]:
        ticked = self.form.getlist("narrow") if "narrow-shown" in self.form else self._stored_narrowings
        return [name for name in ticked if name in self.narrowings]

    @property
    def _stored_narrowings(self) -> list[str]:
        return [f"{each.their}={each.equals}" for each in NARROW.of(self.field)]

    @property
    def columns(self) -> dict[str, str]:
        builtins = (BY_ID[key] for key in ("assignee", "due", "priority", "created_at", "updated_at"))
        chosen = RELATED_COLUMNS.of(self.field)
        fields = (each for each in self.copy.definition.fields if each.id != self.field.id and suits_a_column(each))
        return {name: name for name in chosen} | {name_of(each): each.title for each in (*fields, *builtins)}

    @property
    def chosen_columns(self) -> list[str]:
        stored = RELATED_COLUMNS.of(self.field)
        ticked = self.form.getlist("related_columns") if "columns-shown" in self.form else stored
        return list(stored) if set(ticked) == set(stored) else [name for name in self.columns if name in ticked]

    def put_into(self, field: Field) -> Field:
        rollup = None
        if self.is_rollup and self.source:
            worktype, via = self.sources[self.source]
            rollup = Rollup(worktype.id, via.key, self.function, self.subject, tuple(map(str, self.filters)))
        field = ROLLUP.put(field, rollup)
        if not is_reference(field):
            return field
        field = NARROW.put(field, tuple(Narrowing(*name.split("=")) for name in self.narrowed_by))
        return RELATED_COLUMNS.put(field, tuple(self.chosen_columns))


def _are_alike(own: Field, theirs: Field) -> bool:
    if not can_match(own, theirs) or (own.id in BY_ID and not own.type.links_to):
        return False
    if is_reference(own):
        return not (own.worktypes and theirs.worktypes) or not set(own.worktypes).isdisjoint(theirs.worktypes)
    if own.options:
        return not own.options_by_key.keys().isdisjoint(theirs.options_by_key)
    return bool(own.type.links_to and theirs.id != "created_by") or own.title.casefold() == theirs.title.casefold()
