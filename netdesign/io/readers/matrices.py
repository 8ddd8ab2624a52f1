"""Adjacency and distance matrices: in a table, with or without names, and Matrix Market."""

import re
from collections.abc import Iterator
from typing import Any

from netdesign.io.readers import quantities
from netdesign.io.readers.cells import Row, filled, is_numeric, name_in, text_of
from netdesign.io.readers.columns import end_columns, length_unit, tidy
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, check_count, number, whole
from netdesign.io.readers.layout import is_comment
from netdesign.io.readers.options import Options
from netdesign.model.network import warn

Entries = dict[tuple[Any, Any], tuple[int, Any]]  # line and value, by row and column
_BLANK = {"", "-", "–", "—", "inf", "infinity", "∞", "na", "n/a", "nan"}
_TICKS = {"x", "yes", "y", "true", "✓"}
_ZERO = re.compile(r"[+-]?0+([.,]0*)?(e[+-]?0+)?|no|false")


def _is_empty(cell: Any) -> bool:
    text = str(cell).lower()
    return text in _BLANK or _ZERO.fullmatch(text) is not None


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
    width = len(rows[-1][1]) if rows else 0
    rows = [row for row in rows if not is_comment(row[1], 0) or _has_hash_corner(row[1], width)]
    start = next((i for i, (_, cells) in enumerate(rows) if not _is_title(cells, width)), 0)
    titles, rows = [cells[0] for _, cells in rows[:start]], rows[start:]
    if len(rows) < (1 if forced else 3):
        return None
    (line, top), grid = rows[0], [cells for _, cells in rows]
    size = len(grid)
    names: list[Any]
    if options.header is not False and _has_both_names(grid, forced, options.header):
        titles, names = top[: 1 - size] + titles, list(map(text_of, top[1 - size :]))
        body, side_names = rows[1:], True
    elif (
        filled(top) == len(top) == size - 1
        and not any(map(is_numeric, top))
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
    elif forced:
        raise Fault("the matrix is not square, or its rows and columns have different names", line)
    else:
        _refuse_broken(rows)
        return None
    return _network(names, body, side_names, titles, options, delimiter, line)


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
    (line, top), body = rows[0], rows[1:]
    names, sides = set(map(text_of, top[1:])), [text_of(cells[0]) for _, cells in body]
    if (
        len(top) > 3
        and not any(map(is_numeric, top))
        and len(sides) == len(set(sides)) <= len(top)
        and 2 * len(names.intersection(sides)) > len(sides)
        and all(_is_entry(cell) for _, cells in body for cell in cells[1:])
    ):
        odd = min(names.symmetric_difference(sides), default="")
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
    if len(typed_halves) == 1 and options.directed is None:
        warn("half of the matrix is blank, so its links are undirected; directed=True makes arcs")
        entries |= {(head, tail): entry for (tail, head), entry in entries.items()}
    adjacency = attribute == "weight" and all(value == 1 for _, value in entries.values())
    return _with_links(draft, entries, None if adjacency else attribute, options)


def _with_links(draft: Draft, entries: Entries, attribute: str | None, options: Options) -> Draft:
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


def _array_cells(size: int, symmetry: str) -> Iterator[tuple[int, int]]:
    for column in range(1, size + 1):
        first = {"general": 1, "skew-symmetric": column + 1}.get(symmetry, column)
        yield from ((row, column) for row in range(first, size + 1))


def parse_market(text: str, options: Options) -> Draft:
    lines = [(n, words) for n, row in enumerate(text.split("\n"), 1) if (words := row.split())]
    banner = re.fullmatch(
        r"%+matrixmarket matrix (coordinate|array) (real|double|integer|pattern) "
        r"(general|symmetric|skew-symmetric)",
        " ".join(lines[0][1]).lower(),
    )
    body = [(line, words) for line, words in lines if words[0][0] != "%"]
    if banner is None or not body:
        raise Fault("a Matrix Market matrix of real numbers was expected", lines[0][0])
    (form, kind, symmetry), (line, sizes) = banner.groups(), body.pop(0)
    size, columns, *counts = whole(sizes, 3 if form == "coordinate" else 2, line)
    if size != columns:
        raise Fault(f"the matrix is not square, but {size} by {columns}", line)
    draft = Draft(["Matrix Market"])
    draft.add_numbered_nodes(size, line)
    half = size * (size + (1 if symmetry == "symmetric" else -1)) // 2
    expected = counts[0] if counts else size * size if symmetry == "general" else half
    check_count("entries", expected, len(body), lines[-1][0])
    entries: Entries = {}
    array = _array_cells(size, symmetry)
    for line, words in body:
        if len(words) != 2 * len(counts) + (kind != "pattern"):
            raise Fault("the entry is broken or cut off", line)
        row, column = whole(words, 2, line) if counts else next(array)
        value = 1 if kind == "pattern" else number(words[-1], "an entry", line)
        if (row, column) in entries:
            raise Fault(f"the cell ({row}, {column}) is given twice", line)
        if value:
            entries[row, column] = line, value
            if symmetry != "general":
                entries.setdefault(
                    (column, row), (line, value if symmetry == "symmetric" else -value)
                )
    return _with_links(draft, entries, None if kind == "pattern" else "weight", options)
