"""Dates and times as people write them."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import Literal, NamedTuple

DateOrder = Literal["day-first", "month-first"]

_LANGUAGES = ["en", "de", "de_AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "hu", "ro", "ru"]
_FILLERS = {"de", "del", "of", "the", "st", "nd", "rd", "th", "er", "o", "r", "г", "den"}

_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr)?"
)
_ZONE = r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?)?"
_TIME = re.compile(_CLOCK, re.ASCII)
_DATE_AND_TIME = re.compile(rf"(?P<date>.+?)(?:t|,? (?:at |um |a |om )?){_CLOCK}{_ZONE}", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?", re.ASCII)
# 1.2.10 is likelier a version than a date, so a short year after dots needs two digits for the day and the month.
_YEAR_LAST = re.compile(r"(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_SERIAL_ZERO = dt.datetime.combine(dt.date(1899, 12, 30), dt.time())


class Moment(NamedTuple):
    date: dt.date
    # With a zone only if the text gave one.
    time: dt.time | None = None
    # It is finer than the microsecond that is stored.
    is_too_fine: bool = False


def read_moment(text: str, order: DateOrder) -> Moment | None:
    """A date, with or without a time. `order` settles only dates in figures whose year comes last."""
    if not 6 <= len(text) <= 80:
        return None
    text = _plain(text)
    try:
        if ":" not in text:
            date = _read_date(text, order)
            return Moment(date) if date else None
        match = _DATE_AND_TIME.fullmatch(text)
        if not match or not (date := _read_date(match["date"], order)):
            return None
        return Moment(date, _clock(match).replace(tzinfo=_zone(match)), bool((match["fraction"] or "")[6:].strip("0")))
    except ValueError:
        return None


def read_time(text: str) -> dt.time | None:
    match = _TIME.fullmatch(_plain(text)) if len(text) < 30 else None
    try:
        return _clock(match) if match else None
    except ValueError:
        return None


def read_serial(text: str) -> Moment | None:
    """A date that shows as a number: Excel's count of days (from 1927 on), or 20240131."""
    if re.fullmatch(r"[0-9]{8}", text):
        return read_moment(f"{text[:4]}-{text[4:6]}-{text[6:]}", "day-first")
    if not re.fullmatch(r"[1-7][0-9]{4}([.,][0-9]+)?", text):
        return None
    moment = _SERIAL_ZERO + dt.timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
    return Moment(moment.date(), moment.time() if moment.time() != dt.time() else None)


def _plain(text: str) -> str:
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def _read_date(text: str, order: DateOrder) -> dt.date | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return dt.date(int(match[1]), int(match[3]), int(match[4]))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if order == "day-first" else (match[3], match[1])
        return dt.date(_year(match[4]), int(month), int(day))
    figures = re.findall(r"[0-9]+", text)
    if len(figures) != 2 or re.search(r"[^\w ,./'-]", text):
        return None
    names = [word for word in re.findall(r"[^\W0-9]+", text) if word not in _FILLERS]
    months, weekdays = _calendar_words()
    if not names or names[-1] not in months or not weekdays.issuperset(names[:-1]):
        return None
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return dt.date(_year(year), months[names[-1]], int(day)) if len(year) in (2, 4) and len(day) <= 2 else None


def _year(digits: str) -> int:
    """Two digits are read as `strptime` reads them: 69 is 1969, and 68 is 2068."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _clock(match: re.Match[str]) -> dt.time:
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    microsecond = int((match["fraction"] or "").ljust(6, "0")[:6])
    return dt.time(hour, int(match["minute"]), int(match["second"] or 0), microsecond)


def _zone(match: re.Match[str]) -> dt.tzinfo | None:
    if not match["sign"]:
        return dt.UTC if match["zone"] else None
    offset = dt.timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
    return dt.timezone(-offset if match["sign"] == "-" else offset)


@cache
def _calendar_words() -> tuple[dict[str, int], frozenset[str]]:
    """Month names with their numbers, and weekday names, in the main European languages."""
    from babel import Locale  # Large, and an idle server has no use for it.

    meanings: defaultdict[str, set[int]] = defaultdict(set, sept={9}, mrz={3}, maerz={3})
    weekdays = {"tues", "thur", "thurs"}
    for locale in map(Locale.parse, _LANGUAGES):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in locale.months[context][width].items():
                    meanings[_plain(name).removesuffix(".")].add(number)
                for name in locale.days[context][width].values():
                    weekdays.update(re.findall(r"\w+", _plain(name)))
    return {name: min(numbers) for name, numbers in meanings.items() if len(numbers) == 1}, frozenset(weekdays)
