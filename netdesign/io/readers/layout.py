"""Where a table of links starts, whether it has a header, and which columns are the ends.

The first rule that applies settles it; docs/files.md lists them for users. `matrices` has had its
turn before rule 2.

1. `source=` and `target=` name the columns: the header is the row that has both.
2. A row names two end columns, and does not look like a link: it is the header.
3. With no header, leading lines that count the nodes and links are left out.
4. The first two columns are the ends, if the first row looks like the others.
5. Otherwise it is an error that names the options.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.readers import headers, sizes
from netdesign.io.readers.cells import PLACEHOLDERS, Row, filled, is_numeric, text_of
from netdesign.io.readers.columns import end_columns, is_quantity, is_remark, is_text, tidy
from netdesign.io.readers.fault import UNKNOWN, Fault
from netdesign.io.readers.options import Options
from netdesign.model.network import warn

PREAMBLE_ROWS = 30
Ends = tuple[int, int]
_HEADINGS = re.compile(r"type|kind|status|medium|class|category|owner|technology")
_ANSWERS = {"", "yes", "no", "y", "n", "x", "true", "false"}
_USUAL_ENDS = [["source", "target"], ["from", "to"], ["src", "dst"]]


@dataclass
class Layout:
    header: list[Any]
    ends: Ends
    body: list[Row]
    notes: list[str]
    nodes: list[str] = field(default_factory=list)  # that a size line declares
    terminals: list[str] | None = None


def trimmed(rows: list[Row]) -> list[Row]:
    """Without the empty rows, and the empty columns on either side."""
    rows = [row for row in rows if filled(row[1])]

    def margin(step: int) -> int:
        blanks = (next(i for i, c in enumerate(cells[::step]) if c != "") for _, cells in rows)
        return min(blanks, default=0)

    left, right = margin(1), margin(-1)
    return [(n, cells[left : len(cells) - right]) for n, cells in rows] if left or right else rows


def is_comment(cells: Sequence[Any], width: int) -> bool:
    """A row that starts with # or %, unless that is just how a full row's first cell starts."""
    first = str(cells[0])
    return first[:1] in ("#", "%") and (len(cells) != width or first[1:2] in ("", " ", "#"))


def find(rows: list[Row], options: Options) -> Layout:
    widths = Counter(len(c) for _, c in rows if filled(c) > 1 and not is_comment(c, 0))
    if not widths and not any(filled(cells) > 1 for _, cells in rows):
        raise Fault(UNKNOWN, rows[0][0] if rows else None)
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    # A header may be written as a comment: "# source target".
    bare = [(line, row[1:] if row[0] == "#" and len(row) > width else row) for line, row in rows]
    if found := None if options.header is False else _find_header(bare, options):
        place, ends = found
        line, header = bare[place][0], headers.completed(bare, place)
        body = [row for row in rows[place + 1 :] if not is_comment(row[1], len(header))]
        above = f", and the {place} row(s) above it are left out" if place else ""
        layout = Layout(header, ends, body, [f"line {line} is the header{above}"])
    elif widths:
        layout = _without_known_header(
            [r for r in rows if not is_comment(r[1], width)], options, width
        )
    else:
        raise Fault(UNKNOWN, rows[0][0])
    if isinstance(options.source, int) and isinstance(options.target, int):
        layout.ends = options.source, options.target
    if len(set(layout.ends)) < 2 or not all(0 <= end < len(layout.header) for end in layout.ends):
        raise Fault(f"source and target must be two of the {len(layout.header)} columns")
    if any(layout.header) and layout.header != ["", "", "weight"]:
        layout.header, layout.body = headers.with_lower_rows(
            layout.header, layout.body, layout.ends
        )
    tail, head = (repr(layout.header[end] or end) for end in layout.ends)
    layout.notes.append(f"the ends are the columns {tail} and {head}")
    return layout


def has_header(rows: list[Row], options: Options) -> bool:
    try:
        return _find_header(rows, options, quiet=True) is not None
    except Fault:
        return options.source is None


def _find_header(rows: list[Row], options: Options, quiet: bool = False) -> tuple[int, Ends] | None:
    """The header's place among the rows, and its end columns."""
    if isinstance(options.source, str) or isinstance(options.target, str):
        return _named_header(rows, options)
    for place, (line, cells) in enumerate(rows[:PREAMBLE_ROWS]):
        found = end_columns(cells)
        if not found or any(is_numeric(cells[end]) for end in found[0]):
            continue
        header, sure = (True, True) if options.header else _is_header(rows, place, found[0])
        if not (sure or quiet):
            taken = "the header; header=False" if header else "a link; header=True"
            warn(f"line {line} is read as {taken} overrules that")
        if not header:
            return None
        if len(found) > 1 and options.source is None:
            raise _unclear(line, cells)
        return place, found[0]
    return None


def _named_header(rows: list[Row], options: Options) -> tuple[int, Ends]:
    source, target = tidy(options.source), tidy(options.target)
    for place, (_, cells) in enumerate(rows[:PREAMBLE_ROWS]):
        names = list(map(tidy, cells))
        if source in names and target in names:
            return place, (names.index(source), names.index(target))
    line, cells = max(rows[:PREAMBLE_ROWS], key=lambda row: filled(row[1]), default=(1, []))
    name = options.target if source in map(tidy, cells) else options.source
    hint = suggestion(name, cells) or f"; the columns are {listing(cells, 30)}"
    raise Fault(f"there is no column {name!r}{hint}", line)


def _is_word(cell: Any) -> bool:
    return cell != "" and not is_numeric(cell) and tidy(cell) not in PLACEHOLDERS


def _heads_numbers(cell: Any, column: Sequence[Any]) -> bool:
    values = [value for value in column if value != ""]
    return _is_word(cell) and 2 * sum(map(is_numeric, values)) > len(values)


def _is_heading(cell: Any, column: Sequence[Any]) -> bool:
    """Whether it is a usual word for a column, or stands above nothing but yes and no."""
    if not isinstance(cell, str) or cell in column or tidy(cell) in _ANSWERS:
        return False
    usual = is_quantity(cell) or is_text(cell) or is_remark(cell) or _HEADINGS.fullmatch(tidy(cell))
    return bool(usual or (any(column) and _ANSWERS.issuperset(map(tidy, column))))


def _family(name: Any) -> str:
    """The same for "router1" and "router7", and for "A" and "F"."""
    text = str(name)
    if len(text) == 1 and text.lower() in "abcdefgh":
        return "A" if text.isupper() else "a"
    return re.sub(r"\d+", "0", text)


def _is_header(rows: list[Row], place: int, ends: Ends) -> tuple[bool, bool]:
    """Whether a row such as "A,B" or "source,sink" is the header and not a link, and whether
    that is sure."""
    cells = rows[place][1]
    above = [c for _, c in rows[:place] if len(c) == len(cells) and all(c[e] != "" for e in ends)]
    below = [c for _, c in rows[place + 1 :] if len(c) == len(cells) and c != cells]
    columns = list(zip(*below[:1000], strict=True)) or [()] * len(cells)
    rest = [(c, columns[i]) for i, c in enumerate(cells) if i not in ends and c != ""]
    rest = [(cell, column) for cell, column in rest if tidy(cell) not in PLACEHOLDERS]
    if not any(is_numeric(cell) for cell, _ in rest) and any(_is_heading(*pair) for pair in rest):
        return True, True
    names = Counter(str(row[end]) for row in above + below for end in ends)
    families = set(map(_family, names))
    among_nodes = any(_family(cells[end]) in families for end in ends)
    if any(_heads_numbers(cell, column) for cell, column in rest):
        return True, not any(cells[end] in names for end in ends)
    values = [is_numeric(c) or isinstance(c, dict) or c in column for c, column in rest]
    terse = any(re.search(r"\d|\b\w\b", str(cells[end])) for end in ends)
    if values and all(values) and (among_nodes or terse):
        return False, True
    if any(names[str(row[end])] > 1 for row in above for end in ends):  # links stand above it
        return False, True
    if not among_nodes:
        return True, True
    usual = [tidy(cells[end]) for end in ends] in _USUAL_ENDS
    return usual, terse and not rest and any(cells[end] in names for end in ends)


def _unclear(line: int, cells: Sequence[Any]) -> Fault:
    return Fault(
        f"it is unclear which columns hold a link's ends: the columns are {listing(cells, 30)}. "
        "Give source= and target=, or header=False if this row is already a link. "
        "A table of sites needs a header with coordinates, such as name, lat, lon",
        line,
    )


def _without_known_header(rows: list[Row], options: Options, width: int) -> Layout:
    sized = sizes.find(rows, width, options.header) if options.source is None else sizes.Sized(rows)
    rows, skipped = sized.links, sized.line is not None
    notes = [f"line {sized.line} gives the size"] if skipped else []
    if sized.terminals is not None:  # whose rows may outnumber the links
        width = len(rows[0][1])
    place = next((i for i, (_, c) in enumerate(rows) if len(c) == width and filled(c) > 1), None)
    if place is None:
        raise Fault(UNKNOWN, rows[0][0])
    line, first = rows[place]
    below = [cells for _, cells in rows[place + 1 :] if len(cells) == width]
    columns = list(zip(*below, strict=True)) or [()] * width
    header = options.header and not skipped
    if options.header is None:
        header = any(
            _is_word(cell) and below and all(map(is_numeric, column[:1000]))
            for cell, column in zip(first, columns, strict=True)
        )
        if options.source is None and not (skipped or _starts_with_ends(first, columns)):
            raise _unclear(line, first)
    if header and options.source is None:
        raise _unclear(line, first)
    if header:
        return Layout(first, (0, 1), rows[place + 1 :], [f"line {line} is the header"])
    if place:  # without a header, a short first row may be a broken link
        cause = f"the row has {filled(rows[0][1])} cell(s), but others have {width}"
        raise Fault(cause, rows[0][0])
    names = [""] * width
    if width == 3 and options.source is None and any(map(is_numeric, (first[2], *columns[2]))):
        names[2] = "weight"
    return Layout(names, (0, 1), rows, [*notes, "there is no header"], sized.nodes, sized.terminals)


def _starts_with_ends(first: list[Any], columns: list[tuple[Any, ...]]) -> bool:
    """Whether the row is a link whose ends are its first two cells."""
    tails, heads = (set(map(str, column)) for column in columns[:2])
    names = tails | heads
    known = not set(map(_family, names)).isdisjoint(map(_family, first[:2]))
    if len(first) == 2:
        return known or not names or is_numeric(first[0])
    if len(first) == 3 and (is_numeric(first[2]) or isinstance(first[2], dict)):
        # "Leeds, 53.8, -1.5" is a site.
        measured = all(is_numeric(c) and not text_of(c).isdigit() for c in (first[1], *columns[1]))
        return is_numeric(first[0]) or not measured
    # A wider table might start with an id, or list each node's neighbours.
    later = {str(cell) for column in columns[2:] for cell in column}
    joined = tails & (heads | {str(first[1])}) or str(first[0]) in names
    return known and bool(joined) and not is_numeric(first[0]) and names.isdisjoint(later)
