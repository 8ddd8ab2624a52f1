"""Matrix Market files."""

import re
from collections.abc import Iterator

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, check_count, number, whole
from netdesign.io.readers.matrices import Entries, with_links
from netdesign.io.readers.options import Options


def _array_cells(size: int, symmetry: str) -> Iterator[tuple[int, int]]:
    for column in range(1, size + 1):
        first = {"general": 1, "skew-symmetric": column + 1}.get(symmetry, column)
        yield from ((row, column) for row in range(first, size + 1))


def parse(text: str, options: Options) -> Draft:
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
    return with_links(draft, entries, None if kind == "pattern" else "weight", options)
