"""The first step's form."""

from flask_wtf.file import FileField, FileRequired
from wtforms import SelectField

from webapp.errors import Forbidden
from webapp.pages.submitting import Form, choices
from webapp.services.actor import Actor
from webapp.services.imports import drafts

_NEW = "+"


class UploadForm(Form):
    file = FileField("File", [FileRequired("Choose a file to import.")])
    into = SelectField("Import into")

    def __init__(self, actor: Actor, key: str) -> None:
        self._worktypes = {each.key: each for each in drafts.open_worktypes(actor)}
        labels = {_NEW: "A new worktype, made from the file"} if drafts.open_spaces(actor) else {}
        several = len({each.space for each in self._worktypes.values()}) > 1
        for each in self._worktypes.values():
            labels[each.key] = f"{each.name} ({each.space.name})" if several else each.name
        if not labels:
            raise Forbidden("Your role may not add or edit items, so it cannot import them.")
        super().__init__(data={"into": key if key in labels else next(iter(labels))})
        self.into.choices = choices(labels)

    @property
    def chosen_worktype(self) -> int | None:
        return None if self.into.data == _NEW else self._worktypes[self.into.data].number
