"""The form for what a schema is called, how it may change and who shares it."""

from dataclasses import replace
from typing import Self

from wtforms import BooleanField, RadioField, SelectMultipleField
from wtforms.validators import DataRequired, Length

from webapp.errors import FieldkeepError
from webapp.pages.design.frame import POLICIES
from webapp.pages.submitting import Form, Line, choices
from webapp.schema.definition import Policy, State
from webapp.services.actor import Actor, Permission
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.lookup import space_or_first, spaces_of
from webapp.store.entities import Schema, Space


def spaces_to_add_to(actor: Actor) -> list[Space]:
    """A new schema opens in the editor, which takes viewing too. Raises `Forbidden` if there are none."""
    needed = (Permission.SCHEMA_ADD, Permission.SCHEMA_VIEW)
    spaces = [space for space in spaces_of(actor) if all(actor.can(each, space) for each in needed)]
    for permission in () if spaces else needed:
        actor.require(permission, space_or_first(actor, None))
    return spaces


class DetailsForm(Form):
    name = Line(
        "Name",
        [DataRequired("Give the schema a name."), Length(max=255, message="Use at most 255 characters for the name.")],
        description="The kind of work that its fields describe, such as “Support ticket”.",
    )
    description = Line("Description", [Length(max=1000, message="Use at most 1,000 characters for the description.")])
    enabled = BooleanField(
        "Enabled", description="While it is disabled, new items can be made but take no values for its fields."
    )
    in_steps = BooleanField(
        "Ask a section at a time", description="A new item’s form goes in steps, one for each section of fields."
    )
    policy = RadioField(
        "When its fields change later",
        choices=choices({policy: f"{words.promise} ({policy})" for policy, words in POLICIES.items()}),
        coerce=Policy,
        description="You can change this until the schema is first published.",
    )
    spaces = SelectMultipleField("Spaces that may use it", coerce=int)

    @classmethod
    def for_new(cls, spaces: list[Space], original: Schema | None) -> Self:
        data = {"policy": Policy.VERSIONED, "spaces": [spaces[0].number]}
        if original:
            description = original.latest.definition.description
            data |= {"name": f"Copy of {original.name}", "description": description, "policy": original.policy}
        form = cls(data=data)
        del form.enabled, form.in_steps
        form.spaces.validators = [DataRequired("Choose at least one space.")]
        form._offer(spaces)
        return form

    @classmethod
    def for_copy(cls, copy: WorkingCopy, spaces: list[Space]) -> Self:
        schema = copy.schema
        form = cls(obj=copy.definition, policy=schema.policy, spaces=[space.number for space in schema.spaces])
        if schema.policy is not Policy.STRICT:
            del form.enabled
        if schema.state is not State.DRAFT:
            del form.policy
        form._offer(spaces)
        return form

    def _offer(self, spaces: list[Space]) -> None:
        """With one space there is nothing to ask."""
        self._only_space = spaces[0].number if len(spaces) == 1 else None
        self.spaces.choices = choices({space.number: space.name for space in spaces})
        if self._only_space:
            del self.spaces

    def refuse(self, error: FieldkeepError) -> None:
        """A problem with one of the schema's fields says which, and is not taken for one with a control here."""
        problems = [
            replace(each, field="", message=f"{each.field}: {each.message}") if "." in each.path else each
            for each in error.problems
        ]
        super().refuse(type(error)(error.message, problems))

    @property
    def shared_with(self) -> list[int]:
        return [self._only_space] if self._only_space else self.spaces.data or []
