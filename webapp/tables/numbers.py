"""Numbers as people write them: with a decimal point or comma, thousands marks, a currency or a percent sign."""

import re
import unicodedata
from decimal import Decimal
from typing import Literal, NamedTuple

from webapp.tables.text import Exact, western_digits

DecimalMark = Literal["point", "comma"]

_UNIT = (
    r"[A-Z]{0,2}\$|[€£¥￥₹₽₩₺₪₫₴฿%円元]|руб\.?|zł|Kč|Ft|kr\.?|Fr\."
    r"|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|INR|BRL|MXN|ARS|ZAR"
)
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<inner>[-+]?)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9])?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})?(?P<trailing>-?) ?(?P<after>{_UNIT})?"
)
_SAME_MARKS = str.maketrans("\u2212\u2013\u2019\u066a", "--'%", "\u200e\u200f\u061c")
_ARABIC_MARKS = str.maketrans("\u066b\u066c", ".,")


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}' ])\d{{3}}(?:(?P=mark)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}" if thousands == "," else "(?!)"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{indian})(?:[{decimal}](?P<fraction>\d+))?")


_DIGITS = {"point": _digits_pattern(".", ","), "comma": _digits_pattern(",", ".")}


class Amount(NamedTuple):
    value: Decimal
    unit: str = ""
    # Its spelling matters, as in 0123, +4930123456 or 12E3: as a number it would lose something.
    is_code: bool = False


def is_currency(text: str) -> bool:
    return text != "%" and re.fullmatch(_UNIT, text) is not None


def unit_in(text: str) -> str:
    """Return the currency that an amount is written with, if any."""
    unit = re.sub(r"[-\d\s,'()]|(?<=\d)\.", "", text)
    return unit if is_currency(unit) else ""


def read_number(text: str, mark: DecimalMark) -> Amount | None:
    if len(text) > 400:
        return None
    if text.isascii() and text.isdigit():
        return Amount(Decimal(text), "", len(text) > 15 or (text[0] == "0" and len(text) > 1))
    if isinstance(text, Exact):
        mark = "point"
        if " " in text and (typed := re.fullmatch(r"(-?[0-9]+(?:\.[0-9]+)?) (.+)", text)):
            return Amount(Decimal(typed[1]), typed[2])
    if not text.isascii():
        # Only widths and spaces are evened out: NFKC would also turn 10² into 102.
        text = re.sub(r"[\uff01-\uff5e\s]", lambda match: unicodedata.normalize("NFKC", match[0]), text)
        text = western_digits(text).translate(_SAME_MARKS)
        if text != (plain := text.translate(_ARABIC_MARKS)):
            text, mark = plain, "point"
    bracketed = text.startswith("(") and text.endswith(")")
    match = _AMOUNT.fullmatch(text[1:-1] if bracketed else text)
    digits = match and _DIGITS[mark].fullmatch(match["digits"])
    if not match or not digits or (match["before"] and match["after"]):
        return None
    sign = match["sign"] + match["inner"] + match["trailing"] + "-" * bracketed
    if len(sign) > 1:
        return None
    whole, fraction, exponent = re.sub(r"\D", "", digits["whole"]), digits["fraction"], match["exponent"] or ""
    value = Decimal(f"{sign}{whole or 0}{'.' + fraction if fraction else ''}{exponent}")
    is_code = (
        (len(whole) > 1 and whole[0] == "0")
        or (sign == "+" and len(whole) > 6 and not fraction)
        or (exponent[1:].isdigit() and not fraction)
    )
    return Amount(value, match["before"] or match["after"] or "", is_code)
