"""Reading numbers, dates and times as a person types them into a form, in their own formats.

Each function gives the text that a type's `parse` takes. What could mean two things is asked about, never guessed.
"""

import re
from datetime import date, time
from decimal import Decimal

from webapp.errors import Unfit
from webapp.formats import Formats
from webapp.phrases import quoted

_LONGEST = 500
_NUMBER = re.compile(r"([+-]?) ?([0-9., '’]*[0-9][.,]?)([eE][+-]?[0-9]{1,4})?")
# Groups have three digits; in India, all but the last have two.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(_[0-9]{3})+|[1-9][0-9]?(_[0-9]{2})+_[0-9]{3}")
_OTHER_MARK = {".": ",", ",": "."}
_ISO_DAY = re.compile("([0-9]{4})-([0-9]{2})-([0-9]{2})")
_ISO_MOMENT = re.compile(rf"{_ISO_DAY.pattern}[T ][0-9]{{2}}:[0-9]{{2}}[0-9:.]*(Z|[+-][0-9:]{{5}})?")
_WORD = re.compile(r"[^\s0-9.,/-]+")
_CLOCK = re.compile(r"([^0-9]*)([0-9]{1,2})(?:[:.h]([0-9]{2})(?:[:.]([0-9]{2}))?)?([^0-9]*)")
_CLOCK_AT_END = re.compile(r"(.*?[0-9].*?[0-9]{2}[^ 0-9]*),? ([^0-9]*[0-9]{1,2}(?:[:.h][0-9]{2}){0,2}[^0-9]*)")
_EXAMPLE_DAY = date(2025, 3, 31)
_FIRST_TYPED_YEAR = 1000


def read_number(typed: str, formats: Formats, *, whole: bool = False) -> str:
    """`1.250,75` from someone in Germany gives `1250.75`."""
    found = _NUMBER.fullmatch(formats.plain_characters(typed[:_LONGEST]).replace("−", "-"))
    if found and len(typed) <= _LONGEST:
        sign, digits, exponent = found[1], found[2], found[3] or ""
        mark = formats.decimal_mark if formats.decimal_mark in _OTHER_MARK else "."
        own, foreign = _reading(digits, mark), _reading(digits, _OTHER_MARK[mark])
        if formats.group_mark not in _OTHER_MARK and re.findall("[.,]", digits) == [_OTHER_MARK[mark]]:
            # Where groups are set apart by spaces, 12.5 can only be twelve and a half, but 1.250 could be either.
            own = None if own else foreign
        # Nobody means 1 by typing 1.000 as a count, yet that is what it says.
        if own and not (whole and foreign and "." in own and "." not in foreign):
            return sign + own + exponent
        ungrouped = re.sub("[^0-9]", "", digits)
        readings = {Decimal(sign + each) for each in (own, foreign, ungrouped) if each}
        if len(readings) > 1 and len(re.findall("[.,]", digits)) == 1:
            less, more = (_without_trailing_zeros(each, formats) for each in (min(readings), max(readings)))
            raise Unfit("ambiguous", f"Does {quoted(typed)} mean {less} or {more}? Enter one of those.")
    example = formats.number(1250 if whole else Decimal("1250.75"))
    raise Unfit("type", f"{quoted(typed)} is not a number. Enter one in digits, like {example}.")


def read_day(typed: str, formats: Formats) -> str:
    """`31.3.2025`, `31 Mar 2025` and `2025-03-31` all give `2025-03-31`."""
    text = formats.plain_characters(typed[:_LONGEST])
    if iso := _ISO_DAY.fullmatch(text):
        year, month, day = iso.groups()
    else:
        year, month, day = _day_parts(text, formats)
    if len(year) != 4 or int(year) < _FIRST_TYPED_YEAR:
        raise Unfit("year", f"Enter the year in full, like {_EXAMPLE_DAY.year}.")
    try:
        return date(int(year), int(month), int(day)).isoformat()
    except (ValueError, OverflowError):
        example = formats.day_in_digits(_EXAMPLE_DAY)
        raise Unfit("format", f"There is no such day as {quoted(typed)}. Enter a date like {example}.") from None


def read_time(typed: str, formats: Formats) -> str:
    """`2:30 pm`, `14.30` and `14:30` all give `14:30:00`."""
    if found := _CLOCK.fullmatch(formats.plain_characters(typed[:_LONGEST])):
        hour, minute, second = (int(each or 0) for each in found.group(2, 3, 4))
        word = re.sub(r"[ .]", "", found[1] + found[5]).casefold()
        if word in formats.half_days and hour <= 12:
            hour = hour % 12 + formats.half_days[word]
        elif word or not found[3]:
            hour = 24
        if hour < 24 and minute < 60 and second < 60:
            return time(hour, minute, second).isoformat()
    raise Unfit("format", "Enter a time on the 24-hour clock, like 14:30.")


def read_moment(typed: str, formats: Formats) -> str:
    """A day, with or without a time of day after it."""
    text = formats.plain_characters(typed[:_LONGEST])
    if _ISO_MOMENT.fullmatch(text):
        return read_day(text[:10], formats) + "T" + text[11:]
    found = _CLOCK_AT_END.fullmatch(text)
    if found and len(re.findall("[0-9]+", found[1])) > 1:
        return f"{read_day(found[1], formats)}T{read_time(found[2], formats)}"
    return read_day(text, formats)


def write_moment(text: str, formats: Formats) -> str:
    """The text of a date, or of a local date and time, as this person would type it."""
    if not re.fullmatch(rf"{_ISO_DAY.pattern}(T[0-9:]+)?", text):
        return text
    return f"{formats.day_in_digits(date.fromisoformat(text[:10]))} {text[11:]}".rstrip()


def _reading(digits: str, decimal_mark: str) -> str | None:
    """The number, if the digits make one with this decimal mark and any other mark between groups."""
    whole, mark, decimals = digits.partition(decimal_mark)
    grouped = re.sub("[^0-9]", "_", whole)
    if (decimals and not decimals.isdigit()) or ("_" in grouped and not _GROUPED.fullmatch(grouped)):
        return None
    return grouped.replace("_", "") + ("." + decimals if mark else "")


def _without_trailing_zeros(number: Decimal, formats: Formats) -> str:
    text = f"{number:f}"
    return formats.number(Decimal(text.rstrip("0") if "." in text else text), grouped=False)


def _day_parts(text: str, formats: Formats) -> tuple[str, str, str]:
    """The year, the month and the day."""
    digits, words = re.findall("[0-9]+", text), _WORD.findall(text.casefold())
    # Some scripts write a month's name with dots inside it, or join a word such as “in” to it.
    names = [name for name in formats.month_numbers if name in (words if name.isascii() else text.casefold())]
    if names and len(digits) == 2:
        day, year = digits if len(digits[0]) <= 2 else digits[::-1]
        return year, str(formats.month_numbers[max(names, key=len)]), day
    if len(digits) == 3 and not any(name.isalpha() for name in names):
        order = "yMd" if len(digits[0]) == 4 else formats.day_order
        if order != "yMd" or len(digits[2]) != 4:
            found = dict(zip(order, digits, strict=True))
            return found["y"], found["M"], found["d"]
    raise Unfit("format", f"Enter a date like {formats.day_in_digits(_EXAMPLE_DAY)}.")
