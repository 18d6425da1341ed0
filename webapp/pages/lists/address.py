"""All that a list shows is in its address, so Back, reload and a shared link show the same."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from flask import Blueprint, request, url_for

from webapp.services.lists.views import Layout
from webapp.store.entities import Worktype

blueprint = Blueprint("lists", __name__)

SAVED = ("filter", "q", "sort", "column", "also", "by", "sum", "period")
"""The arguments that a saved view keeps."""
_CARRIED = (*SAVED, "worktype", "view")
ENDPOINTS = {Layout.LIST: "lists.items", Layout.BOARD: "lists.board", Layout.CHART: "lists.chart"}

Given = str | int | Sequence[str] | None


@dataclass(frozen=True)
class Address:
    path: str
    arguments: Mapping[str, Sequence[str]]

    @classmethod
    def of_request(cls, worktype: Worktype | None, layout: Layout = Layout.LIST) -> "Address":
        """Without the arguments that last for one page: its place in the list, a filter being edited."""
        path = url_for(ENDPOINTS[layout], key=worktype.key) if worktype else url_for("lists.everything")
        return cls(path, {}).changed(**{name: request.args.getlist(name) for name in _CARRIED})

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
        """With a path, the same arguments for another page."""
        arguments = urlencode(self.changed(**changes).arguments, doseq=True, safe=":,")
        return f"{path or self.path}?{arguments}".removesuffix("?")

    def narrowed(self, *filters: str) -> "Address":
        return self.changed(filter=[*self.getlist("filter"), *filters])

    def hidden_inputs(self, *but: str) -> list[tuple[str, str]]:
        """For a form that changes the arguments `but` names."""
        return [(name, text) for name, texts in self.arguments.items() if name not in but for text in texts]
