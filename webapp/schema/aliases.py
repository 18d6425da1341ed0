"""How a field or an option comes by its aliases: the former keys that senders may go on using."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from webapp.fields import Field, Option
from webapp.schema.definition import Definition

MAX_ALIASES = 1000


def inherited(
    documents: Sequence[Mapping[str, Any]], fields: Sequence[Field], before: Sequence[Field], is_draft: bool
) -> list[Field]:
    """The fields that were read from these documents, with the aliases that they take over from those `before`.

    A document that leaves `aliases` out keeps them, and a renamed key joins them unless the list is empty. Nobody
    has sent a draft's keys, so those are not kept.
    """
    earlier, keys = {field.id: field for field in before}, {field.key for field in fields}
    claimed = {alias for field in fields for alias in field.aliases}
    result = []
    for document, field in zip(documents, fields, strict=True):
        if old := earlier.get(field.id):
            sent = document.get("aliases")
            renamed = [] if is_draft or sent == [] or old.key in claimed else [old.key]
            held = old.aliases if is_draft else (*old.aliases, old.key)
            field = replace(field, aliases=_kept(sent, held, keys, claimed, renamed))
            if field.options:
                field = replace(field, options=inherited_by_options(document["options"], field.options, old.options))
            if field.columns:
                field = field.with_columns(inherited(document["columns"], field.columns, old.columns, is_draft))
        result.append(field)
    return result


def inherited_by_options(
    documents: Sequence[Any], options: Sequence[Option], before: Sequence[Option]
) -> tuple[Option, ...]:
    earlier, keys = {each.key: each.aliases for each in before if each.aliases}, {each.key for each in options}
    claimed = {alias for option in options for alias in option.aliases}
    listed = (each.get("aliases") if isinstance(each, dict) else None for each in documents)
    return tuple(
        replace(option, aliases=_kept(sent, earlier[option.key], keys, claimed)) if option.key in earlier else option
        for sent, option in zip(listed, options, strict=True)
    )


def _kept(
    sent: Sequence[str] | None,
    held: Collection[str],
    keys: Collection[str],
    claimed: Collection[str],
    added: Iterable[str] = (),
) -> tuple[str, ...]:
    """An alias that was `held` gives way to a key. A new one that clashes stays, for soundness to refuse."""
    listed = [alias for alias in held if alias not in claimed] if sent is None else sent
    return tuple(sorted({alias for alias in (*listed, *added) if alias not in held or alias not in keys}))


def with_renamed_keys(old: Definition, new: Definition) -> Definition:
    """With the key that each field has in `old` among its aliases, where no field has that key now."""
    return replace(new, fields=_with_renamed_keys(old.fields, new.fields))


def _with_renamed_keys(before: Sequence[Field], fields: Sequence[Field]) -> tuple[Field, ...]:
    earlier = {field.id: field for field in before}
    taken = {name for field in fields for name in (field.key, *field.aliases)}

    def kept(field: Field) -> Field:
        if (old := earlier.get(field.id)) is None:
            return field
        if field.columns:
            field = field.with_columns(_with_renamed_keys(old.columns, field.columns))
        return field if old.key in taken else replace(field, aliases=tuple(sorted((*field.aliases, old.key))))

    return tuple(map(kept, fields))


def with_merged_options(old: Definition, new: Definition, mapping: Mapping[str, Mapping[str, Any]]) -> Definition:
    """With each removed option that the mapping sends to another as an alias of that one."""

    def merged(field: Field, key: str) -> Field:
        if field.columns:
            return field.with_columns(merged(column, f"{key}.{column.key}") for column in field.columns)
        route, source = mapping.get(key, {}), old.listed.get(field.id)
        # The options of a shared list have the list's aliases and no others.
        if source is None or field.option_list or not route.get("options"):
            return field
        if route.get("from", source.key).rpartition(".")[2] != source.key.rpartition(".")[2]:
            return field
        return replace(field, options=merged_into(source.options, field.options, route["options"]))

    return replace(new, fields=tuple(merged(field, field.key) for field in new.fields))


def merged_into(
    before: Sequence[Option], options: Sequence[Option], swaps: Mapping[str, str | None]
) -> tuple[Option, ...]:
    """Each option gains the key and the aliases of those that are gone and that `swaps` sends to it."""
    taken = {name for option in options for name in (option.key, *option.aliases)}
    keys, gained = {option.key for option in options}, dict[str | None, list[str]]()
    for gone in (each for each in before if each.key not in keys):
        gained.setdefault(swaps.get(gone.key), []).extend(n for n in (gone.key, *gone.aliases) if n not in taken)
    return tuple(replace(each, aliases=tuple(sorted((*each.aliases, *gained.get(each.key, ()))))) for each in options)


def spelled_out(document: dict[str, Any]) -> dict[str, Any]:
    """A field's document that lists its aliases even where there are none, so that it inherits none."""
    parts = {
        "options": [{"aliases": []} | option for option in document.get("options", ())],
        "columns": list(map(spelled_out, document.get("columns", ()))),
    }
    return {"aliases": []} | document | {name: part for name, part in parts.items() if part}


def with_later_names(
    definition: Definition, last: Mapping[str, Field], revisions: Callable[[], Iterable[Definition]]
) -> Definition:
    """A version that also answers to the names that its fields and options have in `last`, which is by id.

    A merged option is known by its title too, since spreadsheets and some vendors' APIs have no other name for it.
    """

    def named(field: Field) -> Field:
        if field.columns:
            return field.with_columns(map(named, field.columns))
        if not field.options or not (later := last.get(field.id)) or not later.option_aliases:
            return field
        pasts = (each.listed[field.id].options for each in revisions() if field.id in each.listed)
        titles = {option.key: option.title for options in pasts for option in options}
        names = {
            option.key: (*option.aliases, *(titles[alias] for alias in option.aliases if alias in titles))
            for option in later.options
        }
        return replace(field, options=tuple(replace(o, other_names=names.get(o.key, ())) for o in field.options))

    keys = {
        name: field.id
        for field in definition.fields
        if (later := last.get(field.id)) and later.aliases
        for name in (later.key, *later.aliases)
        if name not in definition.by_key
    }
    return replace(definition, fields=tuple(map(named, definition.fields)), later_keys=keys)
