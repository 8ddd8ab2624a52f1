"""Numbers that were typed as text, a column at a time: decimal marks, currencies and lengths."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netdesign.io.readers.cells import CURRENCY, PLACEHOLDERS, Shown, reading, without_unit
from netdesign.io.readers.columns import KILOMETRES, is_quantity, is_remark, length_unit
from netdesign.io.readers.fault import Fault, is_real
from netdesign.model.network import warn

Record = tuple[int | None, dict[str, Any]]  # line, attributes
_MONEY = re.compile(CURRENCY)
_MONEY_IN_HEADER = re.compile(rf"(?<![a-z])({CURRENCY})(?![a-z])[)\]]?$", re.IGNORECASE)
_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$", "US$": "$", "INR": "₹", "JPY": "¥", "kr.": "kr"}
_DEGREES = re.compile(r"(lat|latitude|lon|lng|long|longitude)\b.*")


class _Cell(NamedTuple):
    line: int | None
    data: dict[str, Any]
    text: str
    unit: str
    values: dict[str, int | float]  # under each decimal mark that fits


@dataclass
class _Column:
    name: str
    cells: list[_Cell] = field(default_factory=list)  # those that can be numbers
    words: int = 0  # how many cannot
    proof: dict[str, _Cell] = field(default_factory=dict)  # a cell that fits only this mark
    doubtful: list[_Cell] = field(default_factory=list)  # such as 1.200
    numeric: bool = False

    def add(self, line: int | None, data: dict[str, Any]) -> None:
        text = data[self.name]
        if isinstance(text, Shown):
            self.cells.append(
                _Cell(line, data, text, text.currency, dict.fromkeys(".,", text.value))
            )
            return
        digits, unit = without_unit(text.strip())
        values = {mark: value for mark in ".," if (value := reading(digits, mark)) is not None}
        if not values:
            self.words += text.lower() not in PLACEHOLDERS
            return
        self.cells.append(cell := _Cell(line, data, text, unit, values))
        if len(values) == 1:
            self.proof.setdefault(next(iter(values)), cell)
        elif values["."] != values[","]:
            self.doubtful.append(cell)


def _where(cell: _Cell) -> str:
    return "" if cell.line is None else f"line {cell.line}: "


def convert(
    records: Sequence[Record],
    wanted: Callable[[str], bool],
    decimal: str | None,
    delimiter: str = "",
) -> dict[str, str]:
    """Turn the wanted attributes' text into numbers, in place. Gives the units that it names."""
    found: dict[str, _Column | None] = {}
    for line, data in records:
        for name, value in data.items():
            if name not in found:
                found[name] = _Column(name) if wanted(name) else None
            if isinstance(value, str) and (column := found[name]):
                column.add(line, data)
    columns = [column for column in found.values() if column]
    for column in columns:
        mostly = len(column.cells) > column.words and not is_remark(column.name)
        column.numeric = mostly or is_quantity(column.name)
    if delimiter == "," and not decimal:
        _spare_lists(columns)
    shown = {mark for column in columns if column.numeric for mark in column.proof}
    # 53,801 degrees cannot be thousands, so it shows the mark too.
    angles = (c.doubtful[0].text for c in columns if c.doubtful and _DEGREES.fullmatch(c.name))
    shown |= {"," if "," in text else "." for text in angles}
    units = {}
    for column in columns:
        if column.numeric:
            if unit := _store(column, decimal or _mark(column, shown, delimiter)):
                units[column.name] = unit
            continue
        mark = decimal or ("," if shown == {","} else ".")
        for cell in column.cells:
            plain = "," not in cell.text or (mark == "," and delimiter != ",")
            if plain and mark in cell.values and not cell.unit:
                cell.data[column.name] = cell.values[mark]
    return units


def _spare_lists(columns: list[_Column]) -> None:
    """Between commas, and beside numbers with a point, "2,4" is a list of two things."""
    pointed = {
        column.name
        for column in columns
        if column.numeric and ("." in column.proof or any("." in c.text for c in column.doubtful))
    }
    for column in columns:
        cell = column.proof.get(",")
        if cell and column.numeric and not (cell.unit or is_quantity(column.name)):
            beside = len(pointed) > (column.name in pointed) or "." in column.proof
            if beside and "." not in cell.text:
                column.numeric = False
                warn(f"{_where(cell)}{cell.text!r} is kept as text; decimal=',' makes it a number")


def _mark(column: _Column, shown: set[str], delimiter: str) -> str:
    """The column's decimal mark. `shown` has those that the whole table proves."""
    if len(column.proof) == 2:
        point, comma = column.proof["."], column.proof[","]
        raise Fault(
            f"{comma.text!r} and {point.text!r} use different decimal marks; give decimal=",
            comma.line,
        )
    if column.proof or not column.doubtful:
        return next(iter(column.proof), ".")
    cell = column.doubtful[0]
    typed, other = ",." if "," in cell.text else ".,"
    money = _MONEY.fullmatch(cell.unit)
    if _DEGREES.fullmatch(column.name):
        return typed
    if money and (typed == "," or (cell.unit not in "£$" and "." not in shown)):
        return other  # prices have no third decimal
    if len(shown) == 1 and (delimiter != "," or "." in shown):
        return next(iter(shown))
    if typed == "," and (delimiter != ";" or shown) and shown != {","}:
        raise Fault(f"{cell.text!r} reads two ways: give decimal=',' or decimal='.'", cell.line)
    # Who writes 640 for a whole number would not write 1.200 for 1.2.
    grouped = len(column.doubtful) < len(column.cells) and any(
        c.values[","] % 10 == 0 for c in column.doubtful
    )
    mark = "," if typed == "," or shown == {","} or (grouped and delimiter == ";") else "."
    if typed == "." and (grouped or delimiter == ";" or mark == ","):
        warn(
            f"{_where(cell)}{cell.text!r} is read as {cell.values[mark]}; "
            f"decimal={'.' if mark == ',' else ','!r} overrules that"
        )
    return mark


def _store(column: _Column, mark: str) -> str | None:
    """Put the numbers in place of their text. Gives their currency, if they have one."""
    own_unit = length_unit(column.name)
    stated = _MONEY_IN_HEADER.search(column.name) if is_quantity(column.name) else None
    currency = None
    for cell in column.cells:
        value, unit = cell.values.get(mark), _SYMBOLS.get(cell.unit, cell.unit)
        if value is None:
            continue
        if _MONEY.fullmatch(unit):
            if currency not in (None, unit):
                raise Fault(
                    f"{column.name!r} mixes the currencies {currency} and {unit}", cell.line
                )
            currency = unit
        elif unit in KILOMETRES and own_unit is not None and is_real(value):
            value = _scaled(value, KILOMETRES[unit] / KILOMETRES[own_unit or "km"])
        elif unit:
            continue
        cell.data[column.name] = value
    return currency or (_SYMBOLS.get(stated[1].upper(), stated[1].upper()) if stated else None)


def _scaled(value: float, factor: float) -> float:
    return value if factor == 1 else float(f"{value * factor:.15g}")


def check_currency(records: Sequence[Record]) -> None:
    """A column of its own may name each row's currency."""
    first = None
    for line, data in records:
        text = str(data.get("currency", "")).upper()
        if _MONEY.fullmatch(unit := _SYMBOLS.get(text, text)) and (first := first or unit) != unit:
            raise Fault(f"the table mixes the currencies {first} and {unit}", line)


def add_length(records: Sequence[Record], needs_unit: bool) -> str | None:
    """Give `length` in km from a column such as "distance (m)", and say which."""
    names = dict.fromkeys(name for _, data in records for name in data)
    if "length" in names:
        return None
    units = {name: unit for name in names if (unit := length_unit(name)) is not None}
    units = {name: unit for name, unit in units.items() if unit or not needs_unit}
    numeric = {
        name for _, data in records for name in data if name in units and is_real(data[name])
    }
    found = sorted((name for name in units if name in numeric), key=lambda name: not units[name])
    if not found:
        return None
    name = found[0]
    if found[1:]:
        warn(f"length is taken from {name!r}, not from {found[1]!r}")
    for _, data in records:
        if name in data:
            value = data[name]
            data["length"] = (
                _scaled(value, KILOMETRES[units[name] or "km"]) if is_real(value) else value
            )
    return name
