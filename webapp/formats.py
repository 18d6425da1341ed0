"""How one person writes numbers, dates and times. Babel supplies each region's conventions.

Only what people read and type follows these. Addresses, files and APIs always use `1250.75` and `2025-03-31`.
"""

import re
import unicodedata
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property, lru_cache

from babel import Locale, UnknownLocaleError, dates, numbers

# A reader of Arabic digits types these two, whatever their region's Latin digits are written with.
_ARABIC_DECIMAL, _ARABIC_GROUP = "\u066b", "\u066c"
_SPACES = re.compile(r"\s+")
_DIRECTION_MARKS = dict.fromkeys(map(ord, "\u200e\u200f\u061c"))
_YEAR = re.compile("y+")
_LANGUAGE_TAG = re.compile("[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,3}")


@dataclass(frozen=True)
class Formats:
    name: str = ""
    """A locale, such as `de_DE`. Without one: `1,250.75`, `31 Mar 2025` and `14:30`."""

    @cached_property
    def locale(self) -> Locale:
        return Locale.parse(self.name or "en")

    @cached_property
    def decimal_mark(self) -> str:
        return numbers.get_decimal_symbol(self.locale)

    @cached_property
    def group_mark(self) -> str:
        return numbers.get_group_symbol(self.locale)

    def number(self, value: int | Decimal, *, grouped: bool = True) -> str:
        """Writes the number with exactly the decimals that it has."""
        if not self.name:
            return f"{Decimal(value):,f}" if grouped else f"{Decimal(value):f}"
        whole, _, decimals = f"{Decimal(value).copy_abs():f}".partition(".")
        if grouped and len(whole) > 3:
            whole = self._group_boundary.sub(self.group_mark, whole)
        return ("-" if value < 0 else "") + whole + (self.decimal_mark + decimals if decimals else "")

    def day(self, day: date) -> str:
        return _written(self._day_pattern, day, self)

    def month(self, day: date) -> str:
        return self._month_pattern.apply(day, self.locale)

    def time(self, clock: time) -> str:
        return _written(self._time_patterns[bool(clock.second)], clock, self)

    def moment(self, local: datetime) -> str:
        return f"{self.day(local.date())}, {self.time(time(local.hour, local.minute))}"

    def day_in_digits(self, day: date) -> str:
        """Writes the day as it would be typed: `31.03.2025` or `03/31/2025`."""
        parts = {"d": f"{day.day:02}", "M": f"{day.month:02}", "y": f"{day.year:04}"}
        return self._day_separator.join(parts[each] for each in self.day_order)

    @cached_property
    def day_order(self) -> str:
        """`dMy`, `Mdy` or `yMd`."""
        return "".join(dict.fromkeys(re.findall("[dMy]", self._short_day))) if self.name else "yMd"

    @cached_property
    def month_numbers(self) -> dict[str, int]:
        """By their names, long and short, in English and in the region's language. Names are case-folded."""
        return {
            name.casefold().rstrip("."): number
            for locale in (Locale("en"), self.locale)
            for context in ("format", "stand-alone")
            for width in ("abbreviated", "wide")
            for number, name in locale.months[context][width].items()
        }

    @cached_property
    def half_days(self) -> dict[str, int]:
        """The hours that `am`, `pm` and the region's words for them add. Words are case-folded, with no spaces."""
        own = self.locale.day_periods["format"]["abbreviated"]
        words = {"am": 0, "pm": 12, own.get("am", "am"): 0, own.get("pm", "pm"): 12}
        return {re.sub(r"[\s.]", "", word).casefold(): hours for word, hours in words.items()}

    @cached_property
    def _group_boundary(self) -> re.Pattern[str]:
        """Babel's own formatting rounds to 28 digits and is slow for a whole list, so only its group sizes are used."""
        last, others = self.locale.decimal_formats[None].grouping
        return re.compile(f"(?<=[0-9])(?=(?:[0-9]{{{others}}})*[0-9]{{{last}}}$)")

    @property
    def _short_day(self) -> str:
        return re.sub("'[^']*'", "", self.locale.date_formats["short"].pattern)

    @cached_property
    def _day_separator(self) -> str:
        return next((each for each in self._short_day if each in "./-"), "/") if self.name else "-"

    @cached_property
    def _day_pattern(self) -> dates.DateTimePattern:
        return _with_full_year(self.locale.date_formats["medium"].pattern if self.name else "d MMM y")

    @cached_property
    def _month_pattern(self) -> dates.DateTimePattern:
        return _with_full_year(self.locale.datetime_skeletons["yMMM"].pattern)

    @cached_property
    def _time_patterns(self) -> list[dates.DateTimePattern]:
        """Without seconds, and with them."""
        if not self.name:
            return [dates.parse_pattern("HH:mm"), dates.parse_pattern("HH:mm:ss")]
        return [self.locale.time_formats[width] for width in ("short", "medium")]

    def plain_characters(self, text: str) -> str:
        """Typed text with the digits of any script as 0 to 9, and every kind of space as one plain space."""
        text = text.translate(_DIRECTION_MARKS).replace(_ARABIC_DECIMAL, self.decimal_mark).replace(_ARABIC_GROUP, " ")
        # NFKC would also turn ² into 2, so it is kept to the full-width forms that East Asian keyboards type.
        narrow = (unicodedata.normalize("NFKC", each) if "\uff01" <= each <= "\uff5e" else each for each in text)
        return _SPACES.sub(" ", "".join(str(unicodedata.decimal(each, each)) for each in narrow)).strip()


PLAIN_FORMATS = Formats()

of_page: ContextVar[Formats] = ContextVar("formats", default=PLAIN_FORMATS)
"""Those of the person for whom a page is being drawn. Counts in messages follow them."""


@lru_cache(maxsize=256)
def formats_named(name: str) -> Formats:
    """From a locale or a browser's language tag. One that Babel does not know gives the plain formats."""
    if not _LANGUAGE_TAG.fullmatch(name):
        return PLAIN_FORMATS
    parts = name.replace("-", "_").split("_")
    for length in range(len(parts), 0, -1):
        try:
            return Formats(str(Locale.parse("_".join(parts[:length]))))
        except (UnknownLocaleError, ValueError):
            continue
    return PLAIN_FORMATS


@lru_cache(maxsize=8192)
def _written(pattern: dates.DateTimePattern, value: date | time, formats: Formats) -> str:
    """A list shows the same days again and again."""
    return pattern.apply(value, formats.locale)


def _with_full_year(pattern: str) -> dates.DateTimePattern:
    """The year 27 must not be taken for 2027. Text in quotes is literal."""
    pieces = pattern.split("'")
    pieces[::2] = [_YEAR.sub("yyyy", piece) for piece in pieces[::2]]
    return dates.parse_pattern("'".join(pieces))
