"""Numbers in the cells of a table, with either decimal mark and with thousands separators."""

import re
from collections.abc import Iterable
from typing import Any

from netdesign.io.readers.draft import Fault, as_number

_PLAIN = str.maketrans("\u2212－．，０１２３４５６７８９", "--.,0123456789")
_GROUPS = {".": "[, '\u00a0\u202f’]", ",": "[. '\u00a0\u202f’]"}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({re.escape(mark)}\d*)?")
    for mark, group in _GROUPS.items()
}


def reading(text: str, mark: str) -> int | float | None:
    """The cell's number if `mark` is the decimal mark. Codes such as 007 are not numbers."""
    text = text.translate(_PLAIN)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(_GROUPS[mark], "", text)
    if re.fullmatch(r"0\d+", text) or (mark == "," and "." in text):
        return None
    return as_number(text.replace(mark, "."))


def is_numeric(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    return cell.isdigit() or reading(cell, ".") is not None or reading(cell, ",") is not None


def decimal_mark(cells: Iterable[tuple[int, Any]], semicolons: bool) -> str:
    """The mark that the cells, given with their lines, show that they use."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful = None
    for line, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark in ".," if reading(cell, mark) is not None]
            if len(marks) == 1:
                proof.setdefault(marks[0], (line, cell))
            elif marks and "," in cell:
                doubtful = doubtful or (line, cell)
    if len(proof) == 1:
        return next(iter(proof))
    if proof:
        (_, point), (line, comma) = proof["."], proof[","]
        raise Fault(f"{comma!r} and {point!r} use different decimal marks; give decimal=", line)
    if doubtful and not semicolons:
        line, cell = doubtful
        raise Fault(f"{cell!r} reads two ways: give decimal=',' or decimal='.'", line)
    return "," if doubtful else "."
