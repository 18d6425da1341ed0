"""The list of functions. The formula box suggests from it, and the manual is tested against it."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from webapp.formulas import dates, logic, numbers, signatures, texts
from webapp.formulas.signatures import Build, extreme, of_context, of_numbers, of_values, with_holidays
from webapp.formulas.values import Kind

NUMBER, TEXT, DATE = Kind.NUMBER, Kind.TEXT, Kind.DATE


@dataclass(frozen=True)
class Function:
    usage: str
    """How it is written, such as `LEFT(text, [length])`. Square brackets mean optional, and `…` means any number."""
    summary: str
    build: Build

    @cached_property
    def name(self) -> str:
        return self.usage.partition("(")[0]

    def takes(self, count: int) -> bool:
        parameters = [each for each in self.usage.partition("(")[2].removesuffix(")").split(", ") if each]
        least = sum(not each.startswith(("[", "…")) for each in parameters)
        return least <= count and ("…" in parameters or count <= len(parameters))


_LOGIC = (
    Function("IF(test, then, [otherwise])", "Chooses between two results.", logic.build_if),
    Function("IFS(test, result, …)", "The result of the first test that holds.", logic.build_ifs),
    Function("SWITCH(value, case, result, …, [otherwise])", "The result for the first equal case.", logic.build_switch),
    Function("IFERROR(value, otherwise)", "Another result for when a calculation fails.", logic.build_iferror),
    Function("AND(test, …)", "Whether all of the tests hold.", logic.build_and),
    Function("OR(test, …)", "Whether any of the tests holds.", logic.build_or),
    Function("NOT(test)", "Whether a test does not hold.", logic.build_not),
    Function("ISBLANK(value)", "Whether a value is empty.", logic.build_isblank),
    Function("HAS(list, value)", "Whether a list or a column holds a value.", logic.build_has),
    Function("ME()", "The person who is saving the item.", of_context(lambda context: context.me, Kind.PERSON)),
)
_NUMBERS = (
    Function("SUM(number, …)", "Adds up numbers or a column.", of_numbers(numbers.total)),
    Function("AVERAGE(number, …)", "The mean of the numbers that are filled in.", of_numbers(numbers.average)),
    Function("MIN(value, …)", "The smallest number or earliest date.", extreme(min)),
    Function("MAX(value, …)", "The largest number or latest date.", extreme(max)),
    Function("COUNT(value, …)", "How many values or rows are filled in.", signatures.build_count),
    Function(
        "ROUND(number, [places])",
        "Rounds, with halves away from zero.",
        of_values(numbers.rounded, NUMBER, NUMBER, NUMBER),
    ),
    Function(
        "ROUNDUP(number, [places])", "Rounds away from zero.", of_values(numbers.rounded_up, NUMBER, NUMBER, NUMBER)
    ),
    Function(
        "ROUNDDOWN(number, [places])", "Rounds towards zero.", of_values(numbers.rounded_down, NUMBER, NUMBER, NUMBER)
    ),
    Function("INT(number)", "Rounds down to a whole number.", of_values(numbers.floor, NUMBER, NUMBER)),
    Function("ABS(number)", "A number without its sign.", of_values(Decimal.copy_abs, NUMBER, NUMBER)),
    Function("MOD(number, divisor)", "The remainder of a division.", of_values(numbers.modulo, NUMBER, NUMBER, NUMBER)),
    Function("POWER(number, exponent)", "A number raised to a power.", signatures.build_power),
)
_TEXTS = (
    Function("LEN(text)", "How many characters a text has.", of_values(lambda text: Decimal(len(text)), NUMBER, TEXT)),
    Function("LEFT(text, [length])", "The start of a text.", of_values(texts.left, TEXT, TEXT, NUMBER)),
    Function("RIGHT(text, [length])", "The end of a text.", of_values(texts.right, TEXT, TEXT, NUMBER)),
    Function("MID(text, start, length)", "A part of a text.", of_values(texts.middle, TEXT, TEXT, NUMBER, NUMBER)),
    Function(
        "FIND(part, text, [start])", "Where a part begins in a text.", of_values(texts.find, NUMBER, TEXT, TEXT, NUMBER)
    ),
    Function("TRIM(text)", "Removes outer and repeated spaces.", of_values(texts.trim, TEXT, TEXT)),
    Function("UPPER(text)", "A text in capitals.", of_values(str.upper, TEXT, TEXT)),
    Function("LOWER(text)", "A text in small letters.", of_values(str.lower, TEXT, TEXT)),
    Function(
        "SUBSTITUTE(text, old, new, [occurrence])",
        "Replaces a part of a text.",
        of_values(texts.substitute, TEXT, TEXT, TEXT, TEXT, NUMBER),
    ),
    Function("TEXTJOIN(separator, skip empty, text, …)", "Joins texts, a list or a column.", signatures.build_textjoin),
    Function(
        "TEXTBEFORE(text, separator, [occurrence])",
        "The text before a separator.",
        of_values(texts.before, TEXT, TEXT, TEXT, NUMBER),
    ),
    Function(
        "TEXTAFTER(text, separator, [occurrence])",
        "The text after a separator.",
        of_values(texts.after, TEXT, TEXT, TEXT, NUMBER),
    ),
    Function("VALUE(text)", "Reads a number from a text.", of_values(numbers.from_text, NUMBER, TEXT)),
)
_DATES = (
    Function("DATE(year, month, day)", "Makes a date.", of_values(dates.make_date, DATE, NUMBER, NUMBER, NUMBER)),
    Function("YEAR(date)", "A date's year.", of_values(lambda day: Decimal(day.year), NUMBER, DATE)),
    Function("MONTH(date)", "A date's month, from 1 to 12.", of_values(lambda day: Decimal(day.month), NUMBER, DATE)),
    Function("DAY(date)", "A date's day of the month.", of_values(lambda day: Decimal(day.day), NUMBER, DATE)),
    Function(
        "WEEKDAY(date, [numbering])",
        "The day of the week: 1 is Sunday, or Monday with numbering 2.",
        of_values(dates.weekday, NUMBER, DATE, NUMBER),
    ),
    Function(
        "EDATE(date, months)", "The same day, some months later.", of_values(dates.add_months, DATE, DATE, NUMBER)
    ),
    Function(
        "EOMONTH(date, months)",
        "The last day of the month, some months later.",
        of_values(dates.end_of_month, DATE, DATE, NUMBER),
    ),
    Function(
        "DATEDIF(start, end, unit)",
        'Complete years ("Y"), months ("M") or days ("D") between two dates.',
        of_values(dates.difference, NUMBER, DATE, DATE, TEXT),
    ),
    Function(
        "WORKDAY(date, days, [holiday], …)",
        "The date some working days later.",
        with_holidays(dates.add_working_days, DATE, NUMBER),
    ),
    Function(
        "NETWORKDAYS(start, end, [holiday], …)",
        "How many working days a period has, with both ends.",
        with_holidays(dates.working_days, NUMBER, DATE),
    ),
    Function("TODAY()", "Today's date, in the space's time zone.", of_context(signatures.today, DATE)),
    Function("NOW()", "The date and time of the save.", of_context(lambda context: context.now, Kind.DATETIME)),
    Function("HOURS(number)", "Hours, to add to a date or a time.", of_values(dates.hours, Kind.HOURS, NUMBER)),
)

FUNCTIONS = {function.name: function for function in (*_LOGIC, *_NUMBERS, *_TEXTS, *_DATES)}
