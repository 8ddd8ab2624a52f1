"""Cuts from parity: half of a sum of rows, rounded up.

If the sum's entries are even and its right side is odd, whole numbers exceed it by one. See
Caprara, Fischetti and Letchford, On the separation of maximally violated mod-k cuts (2000).
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from zdd_core import polled

Row = tuple[Mapping[int, int], int]  # the entries add up to this or more

_NOISE = 1e-6
_MOST_SLACK = 0.8  # of a sum; below 1 its cut is violated
_MOST_ROWS = 80  # in a sum, since dense cuts slow every later solve


def parity_cuts(rows: Sequence[Row], values: Sequence[float]) -> Iterator[Row]:
    """Rows that the values violate, and that all 0-1 solutions of the given rows meet."""
    loose = [column for column, value in enumerate(values) if _NOISE < value < 1 - _NOISE]
    bit = {column: 2 << place for place, column in enumerate(loose)}  # bit 0 is the right side
    tight: list[tuple[float, int, Row]] = []
    for entries, least in polled(rows):
        slack = sum(entry * values[column] for column, entry in entries.items()) - least
        if slack < _MOST_SLACK:
            odd = [column for column, entry in entries.items() if entry & 1]
            ones = sum(column not in bit and values[column] > 0.5 for column in odd)
            pattern = sum(bit.get(column, 0) for column in odd) + (least + ones) % 2
            tight.append((slack, pattern, (entries, least)))
    for column in loose:
        high = values[column] > 0.5
        bound = ({column: -1}, -1) if high else ({column: 1}, 0)
        tight.append((min(values[column], 1 - values[column]), bit[column] + high, bound))
    tight.sort(key=lambda row: (round(row[0], 5), len(row[2][0])))

    pivots: dict[int, tuple[int, int]] = {}  # by leading bit: a pattern, and the rows summed
    for place, (_, pattern, _) in enumerate(polled(tight)):
        summed = 1 << place
        while pivot := pivots.get(pattern.bit_length()):
            pattern, summed = pattern ^ pivot[0], summed ^ pivot[1]
        if pattern > 1:
            pivots[pattern.bit_length()] = pattern, summed
        elif pattern and summed.bit_count() <= _MOST_ROWS:
            chosen = [tight[i] for i, digit in enumerate(bin(summed)[:1:-1]) if digit == "1"]
            if sum(slack for slack, _, _ in chosen) < _MOST_SLACK:
                yield _halved([row for _, _, row in chosen], values)


def _halved(rows: Sequence[Row], values: Sequence[float]) -> Row:
    """An odd entry is made even by the bound that its column is at."""
    total: Counter[int] = Counter()
    for entries, _ in rows:
        total.update(entries)
    lowered = {column for column, entry in total.items() if entry & 1 and values[column] > 0.5}
    halves = {column: (entry + (column not in lowered)) // 2 for column, entry in total.items()}
    least = sum(least for _, least in rows) - len(lowered)
    return {column: entry for column, entry in halves.items() if entry}, (least + 1) // 2
