"""What a bare list of links may have around it: its size above, and terminals below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from netdesign.io.readers.cells import Row, filled, text_of
from netdesign.io.readers.fault import MAX_NODES, check_count
from netdesign.model.network import warn


@dataclass
class Sized:
    links: list[Row]
    line: int | None = None  # of the size
    nodes: list[str] = field(default_factory=list)  # that the size declares
    terminals: list[str] | None = None


def _whole_numbers(cells: Sequence[Any]) -> list[int]:
    texts = [text_of(cell) for cell in cells if cell != ""]
    return list(map(int, texts)) if all(re.fullmatch("[0-9]{1,9}", t) for t in texts) else []


def _without_terminals(rows: list[Row], links: int) -> tuple[list[Row], list[str] | None]:
    """OR-Library's Steiner problems go on with a count, and then that many nodes."""
    rest = rows[links:]
    numbers = _whole_numbers([cell for _, cells in rest for cell in cells])
    if not links or not numbers or filled(rest[0][1]) != 1:
        return rows, None
    check_count("terminals", numbers[0], len(numbers) - 1, rest[0][0])
    return rows[:links], list(map(str, numbers[1:]))


def _is_size_not_link(
    sizes: list[int], line: int, rows: list[Row], names: set[str], header: bool | None
) -> bool:
    """The line is as wide as a link, so both counts must fit."""
    pair = set(map(str, sizes[:2]))
    if sizes[1] != len(rows) or sizes[0] > 2 * len(names) or len(rows) < 2:
        if sizes[0] == len(names) < sizes[1] - 1 and not pair <= names:
            warn(f"line {line} is read as a link, as the {len(rows)} below do not fit it as a size")
        return False
    # Two of the nodes, which no other row joins, are more likely a link.
    repeated = any(pair == set(map(text_of, cells[:2])) for _, cells in rows)
    if len(pair) == 2 and pair <= names and not (repeated or header):
        warn(f"line {line} is read as a link; header=True makes it the size")
        return False
    if not header:
        warn(f"line {line} is read as the size; header=False makes it a link")
    return True


def find(rows: list[Row], width: int, header: bool | None) -> Sized:
    """A size is "nodes", "links", or "nodes links" and perhaps one number more."""
    (line, first), plain = rows[0], Sized(rows)
    count = 2 if len(rows) > 2 and filled(first) == filled(rows[1][1]) == 1 else 1
    short = count == 2 or filled(first) < width
    sizes = _whole_numbers([cell for _, cells in rows[:count] for cell in cells])
    if len(sizes) not in (1, 2, 3) or len(rows) == count or (header is False and not short):
        return plain
    links, terminals = _without_terminals(rows[count:], sizes[1] if sizes[1:] else 0)
    names = {text_of(cell) for _, cells in links for cell in cells[:2]}
    numbers = _whole_numbers(list(names))
    start = 0 if 0 in numbers else 1
    declared = sizes[0] <= MAX_NODES and bool(numbers) and max(numbers) < start + sizes[0]
    if len(sizes) == 1 and sizes[0] == len(links) and not (declared and len(links) == len(names)):
        return Sized(links, line)
    if not (declared or sizes[0] == len(names)):
        return plain
    if not short and terminals is None:
        if not _is_size_not_link(sizes, line, links, names, header):
            return plain
    elif sizes[1:] and count == 1 and len(first) == width and sizes[1] != len(links):
        return plain  # a link with blank cells
    elif sizes[1:]:
        check_count("links", sizes[1], len(links), line)
    numbered = declared and names == set(map(str, numbers))
    nodes = [str(node) for node in range(start, start + sizes[0])] if numbered else []
    return Sized(links, line, nodes, terminals)
