"""A header of several rows as one: titles above the names of columns, or units below them."""

import re
from collections.abc import Sequence
from typing import Any

from netdesign.io.readers.cells import CURRENCY, PLACEHOLDERS, Row, filled, is_numeric
from netdesign.io.readers.columns import (
    KILOMETRES,
    is_about_a_node,
    is_price,
    is_quantity,
    length_unit,
    tidy,
)
from netdesign.model.network import warn

_UNIT = re.compile(
    rf"[(\[].*[)\]]|[-–%°]|{CURRENCY}|{'|'.join(KILOMETRES)}|[kMG](V|W|VA|bps|bit/s)"
)
_MORE_ROWS = 2  # names, and then units
_NO_NAME = re.compile(r"[-–]*|[(\[].*[)\]]|Unnamed: \w+")


def _continues(upper: list[Any], lower: list[Any], body: list[Row], keys: Sequence[int]) -> bool:
    """Whether the lower row is more of the header, and not a link or a site."""
    if len(lower) != len(upper) or not body or any(map(is_numeric, lower)):
        return False
    names = [str(lower[key]) for key in keys]
    if all(map(_NO_NAME.fullmatch, names)):
        return True
    rows = [cells for _, cells in body if len(cells) == len(upper)]
    if any(str(cells[key]) in names for cells in rows for key in keys):
        return False
    over_numbers = [
        cell
        for column, cell in enumerate(lower)
        if cell != "" and tidy(cell) not in PLACEHOLDERS and column not in keys
        if 2 * sum(is_numeric(cells[column]) for cells in rows) > len(rows)
    ]
    if all(map(is_about_a_node, names)):
        return bool(over_numbers) or len(set(names)) < len(names)
    usual = any(is_quantity(c) or _UNIT.fullmatch(str(c)) for c in over_numbers)
    return usual or (bool(over_numbers) and len(set(names)) < len(names))


def _joined(upper: list[Any], lower: list[Any], keys: Sequence[int]) -> list[Any]:
    """A column goes by its lower name, unless that needs the title to make sense or be unique."""
    titles, header = list(upper), list(upper)
    for column in range(1, len(titles)):
        if titles[column] == "" and lower[column] != "":
            titles[column] = titles[column - 1]  # a merged cell
    for column, (title, name) in enumerate(zip(titles, map(str, lower), strict=True)):
        grouped = titles.count(title) > 1
        if column in keys or name == "" or name.startswith("Unnamed: "):
            continue
        if _UNIT.fullmatch(name):
            unit = name.strip("()[]")
            scaled = KILOMETRES.get(unit.lower(), 1) != 1 and length_unit(title) == ""
            header[column] = f"{title} ({unit})" if grouped or scaled else title
        elif not grouped and (
            length_unit(name) == length_unit(title) == "" or is_price(name) and is_price(title)
        ):
            continue  # the same again, as in another language
        elif lower.count(name) == 1 and (grouped or length_unit(name) or is_quantity(name)):
            header[column] = name
        else:
            header[column] = f"{title} {name}".strip()
    return header


def completed(rows: list[Row], place: int) -> list[Any]:
    """The row, with the cells that are merged down into its blanks from the row above."""
    header, above = rows[place][1], rows[place - 1][1] if place else []
    if len(above) != len(header) or filled(above) < 2:
        return header
    return [upper if cell == "" else cell for upper, cell in zip(above, header, strict=True)]


def with_lower_rows(
    header: list[Any], body: list[Row], keys: Sequence[int]
) -> tuple[list[Any], list[Row]]:
    """The whole header, and the rows below it. `keys` are the columns that name nodes."""
    for _ in range(_MORE_ROWS):
        if not body or max(keys) >= len(header):
            break
        line, lower = body[0]
        if not _continues(header, lower, body[1:], keys):
            break
        units = all(_UNIT.fullmatch(str(cell)) for cell in lower if cell != "")
        warn(f"line {line} is read as {'a row of units' if units else 'more of the header'}")
        header, body = _joined(header, lower, keys), body[1:]
    return header, body
