"""Near-optimal members that differ, found without building the family within the budget."""

from collections.abc import Sequence
from itertools import islice, takewhile

from zdd_core import InputError, Zdd, checkpoint, exact, whole_number

Member = tuple[int, frozenset[int]]  # cost, items
_BISECTIONS = 6
_NEIGHBOURS = 30  # members kept from each sweep, which cost little once it is done
_GRAIN = 1 << 10  # of the reward for differing, against the weights


def diverse_members(family: Zdd, units: Sequence[int], n: int, within: float) -> list[Member]:
    """Greedily add the affordable member farthest from those chosen.

    Candidates come from sweeps whose weights reward differing from the chosen members. The reward
    is bisected to the most that still yields an affordable member.
    """
    n, margin = whole_number(n, "the number of designs"), exact(within, "within")
    if margin < 0:
        raise InputError(f"within must be 0 or more, not {within!r}")
    ranked = ((cost, frozenset(items)) for cost, items in family.by_cost(units))
    chosen = [next(ranked)]
    ceiling = chosen[0][0] + abs(chosen[0][0]) * margin
    cheap = islice(takewhile(lambda member: member[0] <= ceiling, ranked), n + _NEIGHBOURS)
    pool = dict.fromkeys(cheap)
    del ranked, cheap
    exhausted = len(pool) < n + _NEIGHBOURS

    def explore(reward: int) -> bool:
        """Pool the best members under the reward; say whether the very best is affordable."""
        weights = [
            unit * _GRAIN * len(chosen) + reward * sum(1 if item in m else -1 for _, m in chosen)
            for item, unit in enumerate(units)
        ]
        found = [
            (sum(units[item] for item in items), frozenset(items))
            for _, items in islice(family.by_cost(weights), _NEIGHBOURS)
        ]
        pool.update((m, None) for m in found if m[0] <= ceiling and m not in chosen)
        return found[0][0] <= ceiling

    def spread(member: Member) -> tuple[int, int, int]:
        distances = [len(member[1] ^ items) for _, items in chosen]
        return min(distances), sum(distances), -member[0]

    typical = _GRAIN * sum(map(abs, units)) // max(len(units), 1) + 1
    while pool and len(chosen) < n:
        low, high = 0, 2 * typical
        for _ in range(0 if exhausted else _BISECTIONS):
            checkpoint()
            middle = (low + high) // 2
            low, high = (middle, high) if explore(middle) else (low, middle)
        chosen.append(max(pool, key=spread))
        del pool[chosen[-1]]
    return chosen[:n]
