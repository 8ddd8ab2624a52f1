"""Cuts from parity: half of a sum of rows, rounded up.

If the sum's entries are even and its right side is odd, whole numbers exceed it by one. See
Caprara, Fischetti and Letchford, On the separation of maximally violated mod-k cuts (2000).
"""

from collections.abc import Iterator

import numpy as np

from netdesign.model.linear import Array, LinearProgram
from zdd_core import polled, spend

_NOISE = 1e-6
_MOST_SLACK = 0.8  # of a sum; below 1 its cut is violated
_MOST_ROWS = 80  # in a sum, since dense cuts slow every later solve
_MOST_CUTS = 50


def parity_cuts(program: LinearProgram, values: Array) -> Iterator[tuple[Array, Array, int]]:
    """Columns, entries and least of rows that the values violate, and that all 0-1 solutions of
    the program meet."""
    rows, places, entries = program.rows, program.places, program.entries
    count, values = len(program.least), values[: program.variables]
    unfit = (places >= program.variables) | (np.abs(entries) > 3) | (entries % 1 != 0)
    fit = np.bincount(rows[unfit], minlength=count) == 0
    rows, places, entries = (each[fit[rows]] for each in (rows, places, entries))
    slacks = np.bincount(rows, entries * values[places], count) - program.least
    usable = np.flatnonzero(fit & (slacks < _MOST_SLACK))
    loose = np.flatnonzero((values > _NOISE) & (values < 1 - _NOISE))
    bit = {column: 2 << place for place, column in enumerate(loose.tolist())}  # 1: the right side
    odd, is_loose, high = entries % 2 == 1, np.isin(places, loose), values > 0.5
    ones = np.bincount(rows[odd & ~is_loose & high[places]], minlength=count)
    patterns = {row: int(program.least[row] + ones[row]) % 2 for row in usable.tolist()}
    for row, column in zip(
        rows[odd & is_loose].tolist(), places[odd & is_loose].tolist(), strict=True
    ):
        if row in patterns:
            patterns[row] += bit[column]
    sizes = np.bincount(rows, minlength=count)
    tight = [(round(slacks[row], 5), sizes[row], pattern, row) for row, pattern in patterns.items()]
    tight += [(min(values[c], 1 - values[c]), 1, bit[c] + int(high[c]), -1) for c in bit]
    tight.sort(key=lambda row: row[:2])
    spend(len(entries) + 200 * len(tight))

    sums = []
    pivots: dict[int, tuple[int, int]] = {}  # by leading bit: a pattern, and the rows summed
    for place, (_, _, pattern, _) in enumerate(polled(tight)):
        summed = 1 << place
        while pivot := pivots.get(pattern.bit_length()):
            pattern, summed = pattern ^ pivot[0], summed ^ pivot[1]
        if pattern > 1:
            pivots[pattern.bit_length()] = pattern, summed
        elif pattern and summed.bit_count() <= _MOST_ROWS:
            chosen = [tight[i] for i, digit in enumerate(bin(summed)[:1:-1]) if digit == "1"]
            if sum(row[0] for row in chosen) < _MOST_SLACK:
                sums.append((sum(row[1] for row in chosen), [r for *_, r in chosen if r >= 0]))
    starts = np.searchsorted(rows, np.arange(count + 1))
    for _, chosen_rows in sorted(sums)[:_MOST_CUTS]:
        own = np.concatenate([np.arange(starts[row], starts[row + 1]) for row in chosen_rows])
        total = np.bincount(places[own], entries[own], len(values)).astype(int)
        lowered = (total % 2 == 1) & high  # an odd entry is made even by the bound that it is near
        halves = (total + ~lowered) // 2
        least = (int(program.least[chosen_rows].sum()) - int(lowered.sum()) + 1) // 2
        spend(2000 + len(own) + len(values) // 4)
        if halves @ values < least - 0.01:
            yield np.flatnonzero(halves), halves[halves != 0], least
