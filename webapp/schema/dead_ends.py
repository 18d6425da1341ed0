"""Options that nobody could ever choose. The definition is sound, so this is a warning and not a refusal."""

from collections.abc import Iterator
from typing import Any

from webapp.fields import Field, Shape
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Definition


def warnings(definition: Definition) -> Iterator[str]:
    for field in definition.fields:
        for key in dict.fromkeys(each.field for each in field.when if each.options is not None):
            controller = definition.by_key.get(key)
            if controller and (titles := _never_offered(field, controller)):
                yield plural(
                    len(titles),
                    "Nobody can choose {options} in {field}: no answer to {controller} offers it.",
                    "Nobody can choose {options} in {field}: no answer to {controller} offers them.",
                    options=listing(map(quoted, titles), most=5),
                    field=quoted(field.title),
                    controller=quoted(controller.title),
                )


def _never_offered(field: Field, controller: Field) -> list[str]:
    if not controller.options and controller.type.shape is not Shape.BOOLEAN:
        return []
    own = [each for each in field.when if each.field == controller.key]
    showing = [each for each in field.when if each.visible]
    answers: set[Any] = {*(controller.options_by_key or (True, False)), *([] if controller.required else [None])}
    if showing and all(each.field == controller.key for each in showing) and not controller.is_list:
        answers &= {value for each in showing for value in each.values}
    narrowing = [each for each in own if each.options is not None]
    if not answers <= {value for each in narrowing for value in each.values}:
        return []
    offered = {key for each in narrowing if answers.intersection(each.values) for key in each.options or ()}
    return [each.title for each in field.options if each.key not in offered and not each.disabled]
