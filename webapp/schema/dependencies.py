"""What depends on what. One graph gives the order of calculation, finds cycles and says what uses a field."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter


@dataclass(frozen=True)
class Use:
    """A field, or one option of it, that something names."""

    field: str
    """The field's id. The id of a built-in is its key."""
    option: str = ""
    """An option's key. Statuses and workbins are options of the built-ins `status` and `workbin`, keyed by id."""


@dataclass(frozen=True, kw_only=True)
class Dependent:
    """Something that names fields: a rule of another field, a saved view, a public form."""

    kind: str
    id: str
    """For a rule, this is the id of the field that has it."""
    name: str
    uses: frozenset[Use]
    waits: bool = False
    """Whether it decides a field's value or state, so that the fields which it uses must be settled first."""

    @property
    def fields(self) -> frozenset[str]:
        return frozenset(use.field for use in self.uses)


@dataclass(frozen=True)
class Graph:
    dependents: tuple[Dependent, ...] = ()

    def using(self, field_id: str, option: str = "") -> list[Dependent]:
        """What names this option, or with no option, what names the field in any way."""
        if option:
            return [each for each in self.dependents if Use(field_id, option) in each.uses]
        return [each for each in self.dependents if field_id in each.fields]

    def inputs_of(self, field_ids: Iterable[str], through: Callable[[Dependent], bool] | None = None) -> set[str]:
        """These fields and all that their rules read, however indirectly. `through` says which rules to follow."""
        rules, read = list(filter(through, self.dependents)), set(field_ids)
        while more := {field_id for each in rules if each.id in read for field_id in each.fields} - read:
            read |= more
        return read

    def order(self, field_ids: Iterable[str]) -> list[str]:
        """These fields, each after those that it waits for. Raises `graphlib.CycleError`."""
        needs: dict[str, list[str]] = {field_id: [] for field_id in field_ids}
        for each in self.dependents:
            if each.waits and each.id in needs:
                needs[each.id] += sorted(each.fields & needs.keys())
        return list(TopologicalSorter(needs).static_order())

    def cycle(self) -> list[str]:
        """The ids of fields that wait for each other, with the first repeated at the end, or an empty list."""
        try:
            self.order(each.id for each in self.dependents if each.waits)
        except CycleError as error:
            return list(error.args[1])
        return []
