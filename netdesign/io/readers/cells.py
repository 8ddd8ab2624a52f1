"""One cell of a table: its text, and its number under either decimal mark."""

import re
from collections.abc import Sequence
from typing import Any

from netdesign.io.readers.fault import Fault, as_number
from netdesign.io.writers import FORMULA

Row = tuple[int, list[Any]]  # line, cells
CURRENCY = (
    "[A-Z]{0,2}[$£€¥₹₩₽₺₦₪₫₱฿]|USD|EUR|GBP|CHF|JPY|CNY|INR|AUD|CAD|NZD|SEK|NOK|DKK|PLN|CZK|HUF"
    r"|ZAR|BRL|MXN|KES|NGN|kr\.?|zł|Kč"
)
_PLAIN = str.maketrans("\u2212－．，０１２３４５６７８９", "--.,0123456789")
_GROUPS = {".": "[, '\u00a0\u202f’]", ",": "[. '\u00a0\u202f’]"}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9](\d{{0,2}}({group}\d{{3}})+|\d?(,\d\d)+,\d{{3}})({re.escape(mark)}\d*)?"
    )
    for mark, group in _GROUPS.items()
}
_DIGITS = r"[+\-\u2212]?[\d.,](?:[\d.,'’\s]*\d)?"
_UNIT_FIRST = re.compile(rf"([+\-\u2212]?)({CURRENCY})\s*({_DIGITS})")
_UNIT_LAST = re.compile(rf"({_DIGITS})\s*({CURRENCY}|%|[kK][mM]|m|mi|miles|ft)")
PLACEHOLDERS = {"-", "–", "?", "na", "n/a", "#n/a", "nan", "null", "none", "tbc", "tbd"}
TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt):?")
_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-ZÄÖÜ/0]{3,8}!)|Err:5\d\d")


class Shown(str):
    """A workbook's number whose format says more than its value: 007, or a currency."""

    value: int | float
    currency: str


class Uncalculated(str):
    """A workbook's formula that has no saved value."""


def reading(text: str, mark: str) -> int | float | None:
    """The cell's number if `mark` is the decimal mark. Codes such as 007 are not numbers."""
    text = text.translate(_PLAIN)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(_GROUPS[mark], "", text)
    if (text[:1] == "0" and text[1:].isdigit()) or (mark == "," and "." in text):
        return None
    return as_number(text.replace(mark, "."))


def without_unit(text: str) -> tuple[str, str]:
    """The digits and the unit of "£900" or "12,5 %". Other text has no unit."""
    if len(text) < 60:
        if match := _UNIT_FIRST.fullmatch(text):
            return match[1] + match[3], match[2]
        if match := _UNIT_LAST.fullmatch(text):
            return match[1], "km" if match[2].lower() == "km" else match[2]
    return text, ""


def is_numeric(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    if cell.isdigit() or isinstance(cell, Shown):
        return True
    digits = without_unit(cell)[0]
    return reading(digits, ".") is not None or reading(digits, ",") is not None


def filled(cells: Sequence[Any]) -> int:
    return sum(cell != "" for cell in cells)


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def name_in(cell: Any, line: int) -> str:
    """The node that a cell names."""
    if isinstance(cell, Uncalculated):
        raise Fault(f"the formula {cell:.40} has no saved value: open and save the workbook", line)
    name = text_of(cell)
    if _ERROR.fullmatch(name):
        raise Fault(f"{name} is a spreadsheet's error value, not a node", line)
    return name
