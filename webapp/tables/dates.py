"""Dates and times as people write them."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from webapp.tables.text import western_digits

DateOrder = Literal["day-first", "month-first"]

_LANGUAGES = ["en", "de", "de_AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "hu", "ro", "ru"]
_FILLERS = {"de", "del", "of", "the", "st", "nd", "rd", "th", "er", "o", "r", "г", "den"}

_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr)?"
)
_ZONE = (
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?"
    r"(?: ?\(\D+\)| [a-z]{3,4})?"
    r"|\(?(?P<named>[a-z]{3,4}|[a-z]+/[a-z_/-]+)\)?)?"
)
# Hours east of UTC. CST, IST and AST are missing, because each names several zones.
_NAMED_OFFSETS = {
    **{"utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2},
    **{"eest": 3, "msk": 3, "sast": 2, "sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "awst": 8, "acst": 9.5, "acdt": 10.5},
    **{"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "brt": -3, "est": -5, "edt": -4, "cdt": -5, "mst": -7},
    **{"mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10},
}
# Java and Unix write the year last: Fri Mar 15 09:00:00 CET 2024.
_YEAR_AFTER_TIME = re.compile(r"([a-z]+ [a-z]+ \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})")
# The year before the first of each Japanese era.
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_EAST_ASIAN_DATE = re.compile(
    r"(?:(?P<era>令和|平成|昭和) ?(?P<of_era>\d\d?|元)|(?P<year>\d{4})) ?[年년]"
    r" ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日号일]?"
)
_EAST_ASIAN_WEEKDAY = re.compile(
    r"\([月火水木金土日월화수목금토일]\)|[月火水木金土日]曜日?|(?:星期|周|週)[一二三四五六日天]|.요일"
)
_EAST_ASIAN_CLOCK = re.compile(r"(\d\d?) ?[時时点시](?: ?(\d\d?) ?[分분])?(?: ?(\d\d?) ?[秒초])?")
_EAST_ASIAN_HALF = re.compile(r"(?:(上午|午前|오전)|下午|午後|오후) ?(\d\d?)(:[\d:]+)")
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
    if not 6 <= len(text) <= 100:
        return None
    text = _plain(text)
    try:
        if ":" not in text:
            date = _read_date(text, order)
            return Moment(date) if date else None
        if year_last := _YEAR_AFTER_TIME.fullmatch(text):
            text = year_last.expand(r"\1 \3 \2")
        match = _DATE_AND_TIME.fullmatch(text)
        if not match or not (date := _read_date(match["date"], order)):
            return None
        clock = _clock(match)
        zone = _zone(match, dt.datetime.combine(date, clock))
        return Moment(date, clock.replace(tzinfo=zone), bool((match["fraction"] or "")[6:].strip("0")))
    except ValueError:
        return None


def has_unclear_zone(text: str) -> bool:
    """Whether the text is a date and time, but for a zone whose name does not say which is meant."""
    rest, _, zone = text.rpartition(" ")
    is_name = zone.isalpha() and zone.isupper() and ":" in rest
    return is_name and bool(read_moment(rest, "day-first") or read_moment(rest, "month-first"))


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
        text = _from_east_asian(western_digits(unicodedata.normalize("NFKC", text)))
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def _from_east_asian(text: str) -> str:
    """Rewrite 2024年3月15日 下午3時5分 as 2024-3-15 3:05 pm."""

    def date(match: re.Match[str]) -> str:
        year = match["year"] or _ERAS[match["era"]] + int(match["of_era"].replace("元", "1"))
        return f"{year}-{match['month']}-{match['day']} "

    text = _EAST_ASIAN_WEEKDAY.sub(" ", _EAST_ASIAN_DATE.sub(date, text))
    text = _EAST_ASIAN_CLOCK.sub(lambda m: f"{m[1]}:{int(m[2] or 0):02}:{int(m[3] or 0):02}", text)
    return _EAST_ASIAN_HALF.sub(lambda m: f" {int(m[2]) or 12}{m[3]} {'am' if m[1] else 'pm'}", text)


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


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones() if "/" in name}


def _zone(match: re.Match[str], moment: dt.datetime) -> dt.tzinfo | None:
    if name := match["named"]:
        if name in _NAMED_OFFSETS:
            return dt.timezone(dt.timedelta(hours=_NAMED_OFFSETS[name]))
        if name not in _zone_names():
            raise ValueError(name)
        return dt.timezone(ZoneInfo(_zone_names()[name]).utcoffset(moment) or dt.timedelta())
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
