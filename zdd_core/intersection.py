"""Intersect many conditions in a good order."""

from collections.abc import Iterable

from zdd_core.condition import Condition, intersect_pairs
from zdd_core.control import limits

_SMALL = 600  # nodes; below this the order of merging does not matter


def intersect(conditions: Iterable[Condition]) -> Condition:
    """The condition that all of some conditions hold.

    Only neighbours are merged, since unrelated conditions multiply, and the smallest first, so that
    large diagrams are passed over few times. Mergers of like size run side by side.

    Parameters
    ----------
    conditions : list of Condition
        List related ones next to each other.

    Returns
    -------
    Condition

    Examples
    --------
    >>> from zdd_core import Condition, intersect
    >>> no_neighbours = [Condition.counting([i, i + 1], most=1) for i in range(9)]
    >>> intersect(no_neighbours).to_zdd(range(10)).count()
    144
    """
    with limits():
        chain = list(dict.fromkeys(part for part in conditions if not part.always))
        while len(chain) > 1:
            sizes = [part.node_count for part in chain]
            if 0 in sizes and any(part.never for part in chain):
                return Condition.constant(False)
            costs = [a + b for a, b in zip(sizes, sizes[1:], strict=False)]
            ceiling = max(_SMALL, min(costs) * (3 if len(chain) > 32 else 1.5))
            starts: set[int] = set()
            for index in sorted(range(len(costs)), key=costs.__getitem__):
                if costs[index] > ceiling:
                    break
                if index - 1 not in starts and index + 1 not in starts:
                    starts.add(index)
            merged = iter(intersect_pairs([(chain[i], chain[i + 1]) for i in sorted(starts)]))
            chain = [
                next(merged) if index in starts else part
                for index, part in enumerate(chain)
                if index - 1 not in starts
            ]
            del merged
        return chain[0] if chain else Condition.constant(True)
