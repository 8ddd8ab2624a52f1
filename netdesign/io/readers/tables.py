"""Rows of cells, one link a row: find the header and the end columns, and make the links."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.readers.cells import decimal_mark, is_numeric, reading
from netdesign.io.readers.columns import end_columns, tidy
from netdesign.io.readers.draft import Draft, Fault
from netdesign.io.writers import FORMULA
from netdesign.model.network import warn
from zdd_core import InputError

Row = tuple[int, list[Any]]  # line, cells
_PREAMBLE_ROWS = 30
_NO_NAME = re.compile(r"[-–]*|[(\[].*[)\]]")
_TOTAL = re.compile(r"((grand )?totals?|sum|summe):?")
_TEXT_COLUMNS = re.compile(r"(.*[ _])?(u?id|name|label|code)")


@dataclass(frozen=True)
class Options:
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if (self.source is None) != (self.target is None):
            raise InputError("give both source= and target=, or neither")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")


def _filled(cells: Sequence[Any]) -> int:
    return sum(cell != "" for cell in cells)


def _is_comment(cells: Sequence[Any], width: int) -> bool:
    """A row that starts with # or %, unless that is just how a full row's first cell starts."""
    first = str(cells[0])
    return first[:1] in ("#", "%") and (len(cells) != width or first[1:2] in ("", " ", "#"))


def _find_header(rows: list[Row], options: Options) -> tuple[int, tuple[int, int]] | None:
    """The header's place among the rows, and its end columns."""
    named = isinstance(options.source, str) or isinstance(options.target, str)
    for place, (line, cells) in enumerate(rows[:_PREAMBLE_ROWS]):
        if named:
            names = list(map(tidy, cells))
            if tidy(options.source) in names and tidy(options.target) in names:
                return place, (names.index(tidy(options.source)), names.index(tidy(options.target)))
        elif found := end_columns(cells):
            ends = [cells[column] for column in found[0]]
            if any(map(is_numeric, ends)) or (not options.header and _is_link(rows, place, ends)):
                continue
            if len(found) > 1 and options.source is None:
                raise _unclear(line, cells)
            return place, found[0]
    if named:
        line, cells = max(rows[:_PREAMBLE_ROWS], key=lambda row: _filled(row[1]))
        name = options.target if tidy(options.source) in map(tidy, cells) else options.source
        hint = suggestion(name, cells) or f"; the columns are {listing(cells, 30)}"
        raise Fault(f"there is no column {name!r}{hint}", line)
    return None


def has_header(rows: list[Row], options: Options) -> bool:
    try:
        return _find_header(rows, options) is not None
    except Fault:
        return options.source is None


def _is_link(rows: list[Row], place: int, ends: list[Any]) -> bool:
    """Whether a row that could be a header, such as "A,B" or "n1,n2", is a link after all."""
    cells = rows[place][1]
    if all(len(word) > 1 for end in ends for word in re.findall(r"[^\W\d_]+|\d", str(end))):
        return False
    if _filled(cells) > 2:
        return all(is_numeric(c) or isinstance(c, dict) for c in cells if c not in (*ends, ""))
    return any(end in other for _, other in rows[:place] + rows[place + 1 :] for end in ends)


def _unclear(line: int, cells: Sequence[Any]) -> Fault:
    return Fault(
        f"it is unclear which columns hold a link's ends: the columns are {listing(cells, 30)}. "
        "Give source= and target=, or header=False if this row is already a link",
        line,
    )


def _guess_layout(rows: list[Row], options: Options, width: int) -> tuple[int, bool]:
    """With no known header: the first row of the table, and whether it is a header."""
    rows = rows[: _PREAMBLE_ROWS + 1000]
    place = next(
        i for i, (_, cells) in enumerate(rows) if len(cells) == width and _filled(cells) > 1
    )
    line, first = rows[place]
    below = [cells for _, cells in rows[place + 1 :] if len(cells) == width]
    header = options.header
    if header is None:
        columns = list(zip(*below, strict=True))
        header = any(
            not is_numeric(cell) and cell != "" and all(map(is_numeric, column))
            for cell, column in zip(first, columns, strict=False)
        )
        names = {cell for cells in below for cell in cells[:2]}
        stranger = width == 2 and below and names.isdisjoint(first) and not is_numeric(first[0])
        plain = width == 2 or (width == 3 and (is_numeric(first[2]) or isinstance(first[2], dict)))
        if options.source is None and (header or stranger or not plain):
            raise _unclear(line, first)
    elif header and options.source is None:
        raise _unclear(line, first)
    if place and not header:  # without a header, a short first row may be a broken link
        raise Fault(
            f"the row has {_filled(rows[0][1])} cell(s), but others have {width}", rows[0][0]
        )
    return place, header


def from_rows(rows: list[Row], options: Options, semicolons: bool = False) -> Draft:
    rows = [row for row in rows if _filled(row[1])]
    while rows and all(cells[-1] == "" for _, cells in rows):
        rows = [(line, cells[:-1]) for line, cells in rows]
    while rows and all(cells[0] == "" for _, cells in rows):
        rows = [(line, cells[1:]) for line, cells in rows]
    widths = Counter(
        len(cells) for _, cells in rows if _filled(cells) > 1 and not _is_comment(cells, 0)
    )
    width = widths.most_common(1)[0][0] if widths else 0
    # A header may be written as a comment: "# source target".
    bare = [(line, row[1:] if row[0] == "#" and len(row) > width else row) for line, row in rows]
    found = None if options.header is False or not rows else _find_header(bare, options)
    if found:
        place, ends = found
        header = [tidy(cell) for cell in bare[place][1]]
        body = [row for row in rows[place + 1 :] if not _is_comment(row[1], len(header))]
    else:
        rows = [row for row in rows if not _is_comment(row[1], width)]
        if not widths:
            raise Fault("this is not a network in any known format", rows[0][0] if rows else None)
        place, has_header = _guess_layout(rows, options, width)
        unnamed = ["", "", "weight"] if width == 3 and options.source is None else [""] * width
        header = [tidy(cell) for cell in rows[place][1]] if has_header else unnamed
        body, ends = rows[place + has_header :], (0, 1)
    if isinstance(options.source, int) and isinstance(options.target, int):
        ends = options.source, options.target
    if ends[0] == ends[1] or not all(0 <= end < len(header) for end in ends):
        raise Fault(f"source and target must be two of the {len(header)} columns")
    return _links(header, ends, _without_remarks(body, ends), options.decimal, semicolons)


def _without_remarks(body: list[Row], ends: tuple[int, int]) -> list[Row]:
    """Leave out a first row of units and a last row of totals."""
    if len(body) < 2 or min(len(body[0][1]), len(body[-1][1])) <= max(ends):
        return body
    line, cells = body[0]
    if not any(map(is_numeric, cells)) and all(_NO_NAME.fullmatch(str(cells[e])) for e in ends):
        warn(f"line {line} is left out as a row of units")
        body = body[1:]
    line, cells = body[-1]
    if _TOTAL.fullmatch(tidy(cells[0])) and (0 not in ends or cells[max(ends)] == ""):
        warn(f"line {line} is left out as a row of totals")
        body = body[:-1]
    return body


def _text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def _links(
    header: list[str], ends: tuple[int, int], body: list[Row], mark: str | None, semicolons: bool
) -> Draft:
    names: dict[int, str] = {}
    for column, name in enumerate(header):
        if column not in ends:
            taken = not name or _text(name) in names.values()
            names[column] = f"{_text(name) or 'column'} {column + 1}" if taken else _text(name)
    numeric = {column for column, name in names.items() if not _TEXT_COLUMNS.fullmatch(name)}
    needed = max(column for column, name in enumerate(header) if name or column in ends) + 1
    for line, cells in body:
        if len(cells) < needed or _filled(cells[len(header) :]):
            raise Fault(
                f"the row has {len(cells)} cell(s), not {len(header)}: broken or cut off", line
            )
    mark = mark or decimal_mark(
        ((line, cell) for line, cells in body for i, cell in enumerate(cells) if i in numeric),
        semicolons,
    )
    draft = Draft()
    for line, cells in body:
        tail, head = (_text(cells[end]) for end in ends)
        if not tail or not head:
            raise Fault(f"the link has no {'target' if tail else 'source'}", line)
        if len(header) > 2 and list(map(tidy, cells)) == header:  # tables pasted one under another
            continue
        data: dict[str, Any] = {}
        for column, cell in enumerate(cells):
            if isinstance(cell, dict):
                data.update(cell)
            elif column in numeric and cell != "":
                value = reading(cell, mark) if isinstance(cell, str) else cell
                data[names[column]] = _text(cell) if value is None else value
            elif column in names and cell != "":
                data[names[column]] = _text(cell)
        for node in (tail, head):
            if node not in draft.nodes:
                draft.add_node(node, {}, line)
        draft.add_link(tail, head, data, line)
    return draft
