from tests.lists.conftest import LIST, names
from webapp.services.lists import calendars
from webapp.store.models.accounts import UserRow

CALENDAR = f"{LIST}/calendar"


def days(page):
    found = {
        day["id"][9:]: [each.get_text() for each in day.select("[data-item-link]")] for day in page.html.select(".day")
    }
    return {day: listed for day, listed in found.items() if listed}


def test_items_fall_on_the_readers_days_and_the_rest_are_counted(visitor, add):
    UserRow.update(time_zone="America/Los_Angeles").execute()
    for name, due in (("eve", "2025-03-10T03:00"), ("before", "2024-01-01T12:00"), ("after", "2025-04-20T12:00")):
        add(name, builtins={"due": f"{due}:00Z"})
    add("never")
    page = visitor.get(f"{CALENDAR}?month=2025-03")
    assert (days(page), "1 item is earlier. 1 item is later." in page.text) == ({"03-09": ["eve"]}, True)
    assert names(visitor.click(page, "1 item has no date")) == ["never"]
    assert days(visitor.click(page, "The month after")) == {"04-20": ["after"]}
    assert days(visitor.click(visitor.get(f"{CALENDAR}?month=2023-06"), "Go to Jan 2024")) == {"01-01": ["before"]}


def test_a_period_covers_each_of_its_days_and_a_full_day_opens(visitor, add, republish, monkeypatch):
    monkeypatch.setattr(calendars, "ENTRIES", 1)
    republish(stay={"type": "daterange"})
    add("long", stay={"start": "2025-01-01T09:00:00Z", "end": "2025-02-26T09:00:00Z"})
    add("short", stay={"start": "2025-02-26T09:00:00Z", "end": "2025-02-27T09:00:00Z"})
    page = visitor.get(f"{CALENDAR}?by=values.stay&month=2025-03")
    assert days(page) == {"02-24": ["long"], "02-25": ["long"], "02-26": ["short"], "02-27": ["short"]}
    assert days(visitor.click(page, "1 more"))["02-26"] == ["short", "long"]


def test_a_bad_field_or_month_says_what_would_be_right(visitor, add):
    add()
    assert "needs a date or a period" in visitor.get(f"{CALENDAR}?by=values.cost").text
    assert all(
        "like 2025-03" in visitor.get(f"{CALENDAR}?month={each}").text for each in ("soon", "9999-12", "0001-01")
    )
