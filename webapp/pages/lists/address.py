"""All that a list shows is in its address, so Back, reload and a shared link show the same."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from flask import Blueprint, request, url_for

from webapp.services.lists.view_arguments import SAVED
from webapp.services.lists.views import Layout
from webapp.store.entities import Workbin, Worktype

blueprint = Blueprint("lists", __name__)

_CARRIED = (*SAVED, "month", "worktype", "view")
_OF_ONE_PAGE = ("page", "after", "day", "open")

Given = str | int | Sequence[str] | None


def path_to(source: Worktype | Workbin | None, layout: Layout) -> str:
    """With no source, it returns the path of the items of every worktype."""
    if isinstance(source, Workbin):
        return url_for("lists.everything" if layout is Layout.LIST else f"lists.{layout}", workbin=source.number)
    if layout is Layout.LIST:
        return url_for("lists.items", key=source.key) if source else url_for("lists.everything")
    return url_for(f"lists.{layout}", key=source.key if source else None)


@dataclass(frozen=True)
class Address:
    path: str
    arguments: Mapping[str, Sequence[str]]

    @classmethod
    def of_request(cls, source: Worktype | Workbin | None, layout: Layout = Layout.LIST) -> "Address":
        """Drops the arguments that last for one page, such as its place in the list or a filter being edited."""
        return cls(path_to(source, layout), {}).changed(**{name: request.args.getlist(name) for name in _CARRIED})

    def getlist(self, key: str) -> list[str]:
        return list(self.arguments.get(key, ()))

    def get(self, key: str) -> str:
        return next(iter(self.arguments.get(key, ())), "")

    def changed(self, **changes: Given) -> "Address":
        """None, like an empty text, takes an argument away."""
        arguments = dict(self.arguments)
        for name, given in changes.items():
            texts = [str(given)] if isinstance(given, str | int) else given or ()
            arguments[name] = list(dict.fromkeys(filter(None, texts)))
        return replace(self, arguments={name: texts for name, texts in arguments.items() if texts})

    def url(self, path: str = "", /, **changes: Given) -> str:
        """Given a path, it takes the arguments to another page."""
        arguments = urlencode(self.changed(**changes).arguments, doseq=True, safe=":,")
        return f"{path or self.path}?{arguments}".removesuffix("?")

    def in_place(self, **changes: Given) -> str:
        """Returns the address of the very page that is showing: the same part of the list, and the same item open."""
        place: dict[str, Given] = {name: request.args.getlist(name) for name in _OF_ONE_PAGE}
        return self.url(**place | changes)

    def place_inputs(self) -> list[tuple[str, str]]:
        return [(name, text) for name in _OF_ONE_PAGE for text in request.args.getlist(name)]

    def narrowed(self, *filters: str) -> "Address":
        return self.changed(filter=[*self.getlist("filter"), *filters])

    def hidden_inputs(self, *but: str) -> list[tuple[str, str]]:
        """Lists the arguments for a form to carry, without those that the form itself sets."""
        return [(name, text) for name, texts in self.arguments.items() if name not in but for text in texts]
