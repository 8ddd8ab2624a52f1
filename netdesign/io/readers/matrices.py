"""Adjacency and distance matrices: in a table, with or without names."""

import re
from typing import Any

from netdesign.io.readers import quantities
from netdesign.io.readers.cells import (
    TOTAL,
    Row,
    filled,
    is_numeric,
    name_in,
    text_of,
    without_unit,
)
from netdesign.io.readers.columns import end_columns, length_unit, tidy
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.layout import is_comment
from netdesign.io.readers.options import Options
from netdesign.model.network import warn

Entries = dict[tuple[Any, Any], tuple[int, Any]]  # line and value, by row and column
_BLANK = {"", "-", "–", "—", "inf", "infinity", "∞", "na", "n/a", "nan"}
_NOTE_ROWS = 3
_TICKS = {"x", "yes", "y", "true", "✓"}
_ZERO = re.compile(r"[+-]?[0０]+([.,]0*)?(e[+-]?0+)?|no|false")


def _is_empty(cell: Any) -> bool:
    text = str(cell).lower()
    return text in _BLANK or _ZERO.fullmatch(without_unit(text)[0]) is not None


def _is_entry(cell: Any) -> bool:
    return _is_empty(cell) or str(cell).lower() in _TICKS or is_numeric(cell)


def _hollow(grid: list[list[Any]]) -> bool:
    """Whether it is square, of numbers, and has an empty diagonal."""
    square = all(len(cells) == len(grid) for cells in grid)
    hollow = square and all(_is_empty(cells[i]) for i, cells in enumerate(grid))
    return hollow and all(_is_entry(cell) for cells in grid for cell in cells)


def from_rows(rows: list[Row], options: Options, delimiter: str) -> Draft | None:
    """The network, if the table is a matrix."""
    forced = options.format == "matrix"
    if not forced and (options.format == "edgelist" or options.source is not None):
        return None
    width = max((len(cells) for _, cells in rows[-_NOTE_ROWS - 1 :]), default=0)
    rows = [row for row in rows if not is_comment(row[1], 0) or _has_hash_corner(row[1], width)]
    start = next((i for i, (_, cells) in enumerate(rows) if not _is_title(cells, width)), 0)
    titles, rows = [cells[0] for _, cells in rows[:start]], rows[start:]
    rows, left_out = _without_margins(rows, width)
    if len(rows) < (1 if forced else 3):
        return None
    rows = _with_usual_names(rows)
    (line, top), grid = rows[0], [cells for _, cells in rows]
    size = len(grid)
    names: list[Any]
    if options.header is not False and _has_both_names(grid, forced, options.header):
        titles, names = top[: 1 - size] + titles, list(map(text_of, top[1 - size :]))
        body, side_names = rows[1:], True
    elif (
        filled(top) == len(top) == size - 1
        and (not any(map(is_numeric, top)) or _numbers_columns(grid))
        and (forced or (_hollow(grid[1:]) and not _names_ends(top)))
    ):
        names, body, side_names = list(map(text_of, top)), rows[1:], False
    elif (
        len(top) == size + 1
        and not any(_is_entry(cells[0]) for cells in grid)
        and (forced or _hollow([cells[1:] for cells in grid]))
    ):
        names, body, side_names = [text_of(cells[0]) for cells in grid], rows, True
    elif all(len(cells) == size for cells in grid) and (forced or _is_bare_matrix(grid, line)):
        names, body, side_names = list(range(1, size + 1)), rows, False
        counting = size > 5 and _counts(top) and _counts([cells[0] for cells in grid])
        if counting and options.header is None:
            warn(f"line {line} is read as part of the matrix; header=True makes it the names")
    elif forced:
        raise Fault("the matrix is not square, or its rows and columns have different names", line)
    else:
        _refuse_broken(rows)
        return None
    if left_out:
        warn(f"the matrix is read without {' and '.join(left_out)}")
    return _network(names, body, side_names, titles, options, delimiter, line)


def _without_margins(rows: list[Row], width: int) -> tuple[list[Row], list[str]]:
    """Without a size line above, notes below, and totals; and what of these is worth a word."""
    left_out = []
    notes = 0
    while len(rows) > notes < _NOTE_ROWS and _is_note(rows[-notes - 1][1], rows[0][1]):
        notes += 1
    if notes:
        left_out.append(f"the note in line {rows[-notes][0]}")
        rows = rows[:-notes]
    if len(rows) < 3:
        return rows, left_out
    top = rows[0][1]
    if filled(top) <= 2 < width == len(rows) - 1 and set(map(text_of, top)) <= {"", str(width)}:
        return rows[1:], left_out
    across, down = (bool(TOTAL.fullmatch(tidy(cell))) for cell in (top[-1], rows[-1][1][0]))
    if across or down:
        left_out.append("its totals")
        rows = [(line, cells[: len(top) - across] or cells) for line, cells in rows]
    return rows[: len(rows) - down], left_out


def _is_note(cells: list[Any], top: list[Any]) -> bool:
    """Words alone in a row, which are not a column's name."""
    return filled(cells) == 1 and " " in str(cells[0]) and cells[0] not in top


def _counts(cells: list[Any]) -> bool:
    """Whether they run 0, 1, 2 or 1, 2, 3."""
    first = int(text_of(cells[0]) == "1")
    return all(text_of(cell) == str(count) for count, cell in enumerate(cells, first))


def _numbers_columns(grid: list[list[Any]]) -> bool:
    """As pandas does. Three columns might be links, unless they are symmetric."""
    body = grid[1:]
    mirrored = [list(column) for column in zip(*body, strict=False)] == body
    return _counts(grid[0]) and (len(body) > 3 or (len(body) == 3 and mirrored))


def _with_usual_names(rows: list[Row]) -> list[Row]:
    """Give the same names to both sides of a matrix whose rows R or pandas has numbered, and of a
    triangle that has no row for its last node and no column for its first, or the reverse."""
    (line, top), body = rows[0], rows[1:]
    if len(body) < 3 or any(len(cells) != len(rows) for _, cells in rows):
        return rows
    names, sides = top[1:], [cells[0] for _, cells in body]
    inner = [cells[1:] for _, cells in body]
    if top[0] == "" and _counts(sides) and not any(map(is_numeric, names)) and _hollow(inner):
        return [rows[0], *((n, [v, *c[1:]]) for v, (n, c) in zip(names, body, strict=True))]
    if is_numeric(top[0]) or sides == names:
        return rows
    blanks = [""] * len(rows)
    upper = all(_is_empty(cell) for i, cells in enumerate(inner) for cell in cells[:i])
    lower = all(_is_empty(cell) for i, cells in enumerate(inner) for cell in cells[i + 1 :])
    if upper and sides[1:] == names[:-1] and sides[0] != names[-1]:
        wider = [(n, [cells[0], "", *cells[1:]]) for n, cells in body]
        return [(line, [top[0], sides[0], *names]), *wider, (line, [names[-1], *blanks])]
    if lower and sides[:-1] == names[1:] and sides[-1] != names[0]:
        wider = [(n, [*cells, ""]) for n, cells in body]
        return [(line, [*top, sides[-1]]), (line, [names[0], *blanks]), *wider]
    return rows


def _has_hash_corner(cells: list[Any], width: int) -> bool:
    return cells[0] == "#" and len(cells) == width and not end_columns(cells)


def _is_title(cells: list[Any], width: int) -> bool:
    """Words in a cell or two, above a table that is wider."""
    few = filled(cells) == 1 or (filled(cells) == 2 and width > 3)
    return few and not all(map(_is_entry, cells))


def _has_both_names(grid: list[list[Any]], forced: bool, header: bool | None) -> bool:
    """Whether the first row and the first column have the same names. The corner may be missing."""
    top, body = grid[0], grid[1:]
    if len(body) < 2 or len(top) - len(body) not in (0, 1):
        return False
    if sorted(map(text_of, top[-len(body) :])) != sorted(text_of(cells[0]) for cells in body):
        return False
    if len(top) > len(body) and is_numeric(top[0]):  # so starts any symmetric matrix
        return bool(header)
    if all(map(_is_entry, top)) and len(set(map(str, top[1:]))) < len(top) - 1:
        return False
    entries = [_is_entry(cell) for cells in body for cell in cells[1:]]
    if forced or len(top) > len(body):
        return forced or 2 * sum(entries) > len(entries)
    # With no corner, it might be a short list of links below its size line.
    numbered = any(map(is_numeric, top))
    return _hollow([cells[1:] for cells in body]) and (len(body) > 2 or not numbered)


def _names_ends(top: list[Any]) -> bool:
    """As "from, to, km" does, and "A, B, C" does not."""
    found = end_columns(top)
    return bool(found) and len({re.sub(r"\d+|\b\w\b", "", str(cell)) for cell in top}) > 1


def _is_bare_matrix(grid: list[list[Any]], line: int) -> bool:
    if not all(_is_entry(cell) for cells in grid for cell in cells):
        return False
    binary = all(_is_empty(cell) or text_of(cell) == "1" for cells in grid for cell in cells)
    symmetric = all(
        list(column) == cells for column, cells in zip(zip(*grid, strict=True), grid, strict=True)
    )
    hollow = _hollow(grid)
    if len(grid) == 3 and hollow and not (binary or symmetric):
        raise Fault("this reads two ways: give format='matrix' or format='edgelist'", line)
    return hollow or binary or (symmetric and len(grid) > 3)


def _refuse_broken(rows: list[Row]) -> None:
    """A matrix with a row missing or a name mistyped must not pass for a list of links."""
    (line, top), body = rows[0], [cells for _, cells in rows[1:] if len(cells) > 2]
    if len(top) < 4 or any(map(is_numeric, top)) or not 1 < len(body) <= len(top) + 1:
        return
    for side, beside in ((0, 1), (-1, -2)):
        sides = {text_of(cells[side]) for cells in body}
        named = set(map(tidy, sides)).intersection(map(tidy, top))
        if 2 * len(named) > len(body) and all(_is_entry(cells[beside]) for cells in body):
            if side:
                raise Fault("the names of a matrix's rows must be in its first column", line)
            odd = min(sides.symmetric_difference(map(text_of, top[1:])), default="")
            raise Fault(f"the matrix does not have one row and one column for {odd!r}", line)


def _attribute(titles: list[Any]) -> str:
    """What the corner or the title says that the cells hold."""
    for title in map(tidy, titles):
        title = re.sub(r"\b(distance|length|cost)s?( matrix| table)?", r"\1", title)
        if length_unit(title) is not None:
            return title
        if re.match(r"(cost|capacity)\b", title):
            return title.split()[0]
    return "weight"


def _network(
    names: list[Any],
    body: list[Row],
    side_names: bool,
    titles: list[Any],
    options: Options,
    delimiter: str,
    top_line: int,
) -> Draft:
    draft, attribute = Draft(["a matrix"]), _attribute(titles)
    for name in names:
        if not name_in(name, top_line):
            raise Fault("a row or column of the matrix has no name", top_line)
        draft.add_node(name, {}, top_line)
    found: dict[tuple[Any, Any], tuple[int, dict[str, Any]]] = {}
    typed_halves = set()
    places = {name: place for place, name in enumerate(names)}
    ragged = all(len(cells) - side_names <= row + 1 for row, (_, cells) in enumerate(body))
    for row, (line, cells) in enumerate(body):
        tail = text_of(cells[0]) if side_names else names[row]
        cells = cells[side_names:]
        if len(cells) != len(names) and not ragged:
            raise Fault(f"the row has {len(cells)} cell(s), not {len(names)}", line)
        for head, cell in zip(names, cells, strict=False):
            text = str(cell).lower()
            if head != tail and text != "":
                typed_halves.add(places[head] > places[tail])
            if not _is_empty(cell) and not (head == tail and text in _TICKS):
                found[tail, head] = line, {attribute: 1 if text in _TICKS else cell}
    records: list[quantities.Record] = list(found.values())
    draft.add_units(quantities.convert(records, lambda _: True, options.decimal, delimiter))
    entries = {ends: (line, data[attribute]) for ends, (line, data) in found.items()}
    for line, value in entries.values():
        if not isinstance(value, int | float):
            raise Fault(f"a cell of the matrix must be a number, not {value!r:.40}", line)
    diagonal = {entries.get((name, name), (0, 0))[1] for name in names}
    if len(names) > 2 and len(diagonal) == 1 and not 0 <= (mark := diagonal.pop()) <= 1:
        warn(f"the diagonal's {mark} is read as a link, wherever it stands; 0 or a blank is none")
    if len(typed_halves) == 1 and options.directed is None:
        warn("half of the matrix is blank, so its links are undirected; directed=True makes arcs")
        entries |= {(head, tail): entry for (tail, head), entry in entries.items()}
    adjacency = attribute == "weight" and all(value == 1 for _, value in entries.values())
    return with_links(draft, entries, None if adjacency else attribute, options)


def with_links(draft: Draft, entries: Entries, attribute: str | None, options: Options) -> Draft:
    symmetric = all(
        (head, tail) in entries and entries[head, tail][1] == value
        for (tail, head), (_, value) in entries.items()
    )
    draft.directed, draft.undirected = not symmetric, symmetric
    draft.notes.append("it is symmetric" if symmetric else "it is not symmetric, so directed")
    paired = set()
    for (tail, head), (line, value) in entries.items():
        if (head, tail) not in paired:
            draft.add_link(tail, head, {attribute: value} if attribute else {}, line)
            if symmetric and not options.directed:
                paired.add((tail, head))
    return draft
