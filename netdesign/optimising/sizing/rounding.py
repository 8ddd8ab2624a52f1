"""Rounded inequalities on whole variables, in exact arithmetic."""

import math
from collections.abc import Mapping, Sequence

from zdd_core import spend

Row = tuple[dict[int, int], int]  # the entries add up to this or more
_DIVISORS = 5


def efficacy(row: Row, values: Sequence[float]) -> float:
    """How far the point is beyond the row."""
    entries, least = row
    top = max(map(abs, entries.values()), default=0) or 1
    shares = {column: entry / top for column, entry in entries.items()}
    lack = max(-1e18, min(least, top << 60) / top) - sum(x * values[j] for j, x in shares.items())
    return lack / (math.hypot(*shares.values()) or 1)


def divided(entries: Mapping[int, int], least: int) -> Row:
    grain = math.gcd(*entries.values()) or 1
    return {j: entry // grain for j, entry in entries.items() if entry}, -(-least // grain)


def mixed_rounding(row: Row, divisor: int) -> Row:
    """The mixed-integer rounding of a row on variables that are not negative."""
    entries, least = row
    rest = least % divisor or divisor
    rounded = {j: a // divisor * rest + min(a % divisor, rest) for j, a in entries.items()}
    return divided(rounded, -(-least // divisor) * rest)


def strongest(row: Row, values: Sequence[float], ones: int) -> Row:
    """The best of the row's roundings. Its entries are positive. Of the first `ones` variables,
    which are 0 or 1, those near 1 are counted from there."""
    entries, least = row
    high = [j for j in entries if j < ones and values[j] > 0.5 and entries[j] < least]
    found = [divided({j: min(entry, least) for j, entry in entries.items()}, least)]
    left = least - sum(entries[j] for j in high)
    if left > 0:
        turned = {j: min(entry, least) for j, entry in entries.items()} | {
            j: -entries[j] for j in high
        }
        used = sorted(turned, key=lambda j: (abs(values[j] % 1 - 0.5), -values[j]))
        for divisor in list(dict.fromkeys(abs(turned[j]) for j in used))[:_DIVISORS]:
            own, need = mixed_rounding((turned, left), divisor)
            back = {j: -own[j] for j in high if j in own}
            found.append((own | back, need + sum(back.values())))
    spend(60 * len(entries) * len(found) + 500)
    return max(found, key=lambda each: efficacy(each, values))
