import pytest

from webapp.errors import Invalid
from webapp.schema.values import Typed
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store.models.accounts import MembershipRow


@pytest.fixture
def worktype(make_worktype):
    return make_worktype({"key": "owner", "type": "user"})


def test_typing_an_outsiders_email_tells_nothing_of_them(worktype, cast):
    def refusal(email):
        with pytest.raises(Invalid) as raised:
            items.create_item(cast["member"], worktype.number, ItemInput({"name": "Pump"}, {"owner": Typed(email)}))
        return raised.value.message.replace(email, "")

    assert refusal("outsider@example.com") == refusal("nobody@example.com")
    assert cast["outsider"].name not in refusal(cast["outsider"].id)


def test_the_email_of_someone_who_has_left_still_names_them_on_their_item(worktype, make_item, cast):
    item = make_item(worktype, {"owner": cast["viewer"].id})
    MembershipRow.delete().where(MembershipRow.user == cast["viewer"].number).execute()
    kept = items.update_item(cast["member"], item.number, ItemInput(values={"owner": Typed("viewer@example.com")}))
    assert kept.values == item.values
