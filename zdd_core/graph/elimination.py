"""The cheapest Steiner tree of a graph of small treewidth, by eliminating its vertices in turn."""

import heapq
import random
from collections.abc import Generator, Sequence
from itertools import combinations
from typing import NamedTuple

from zdd_core.control import spend
from zdd_core.graph.forests import MOST_SLOTS, Forests

Link = tuple[int, int, int]  # tail, head and cost
_MOST_TRIES = 40
_TRY_WORTH = 5000  # work for each vertex that one more order must have a chance to cut down


class _Part(NamedTuple):
    """The forests of some links. `scope` has the turns of the vertices that other links share."""

    scope: list[int]
    forests: Forests
    terminals: int  # that it has eliminated
    origin: int | tuple[int, int] | None  # a link, or the numbers of two parts


def elimination_order(n: int, links: Sequence[Link]) -> tuple[list[int], int] | None:
    """The best of some orders, with about the work that it will take. None if too wide."""
    best = None
    for seed in range(_MOST_TRIES):
        if found := _by_least_fill(n, links, random.Random(seed)):
            best = min(best or found, found, key=lambda order: order[1])
        if best is None or best[1] < _TRY_WORTH * n * (seed + 1):
            break
    return best


def _by_least_fill(
    n: int, links: Sequence[Link], rng: random.Random
) -> tuple[list[int], int] | None:
    near = [set[int]() for _ in range(n)]
    for tail, head, _ in links:
        near[tail].add(head)
        near[head].add(tail)

    def rank(vertex: int) -> tuple[int, float, int]:
        around = near[vertex]
        if len(around) >= MOST_SLOTS:
            return n * n, 0, vertex
        spend(20 + 5 * len(around))
        return sum(len(around - near[other]) - 1 for other in around), rng.random(), vertex

    ranks = {vertex: rank(vertex) for vertex in range(n)}
    heap, order, work = sorted(ranks.values()), [], 0
    while ranks:
        vertex = (least := heapq.heappop(heap))[2]
        if ranks.get(vertex) != least:
            continue
        if len(around := near[vertex]) >= MOST_SLOTS:
            return None
        del ranks[vertex]
        order.append(vertex)
        work += 5 ** len(around) // 30
        for u, v in combinations(around, 2):
            near[u].add(v)
            near[v].add(u)
        for other in around:
            near[other].remove(vertex)
        for other in around:
            ranks[other] = rank(other)
            heapq.heappush(heap, ranks[other])
    return order, work


def eliminating(
    order: Sequence[int], links: Sequence[Link], terminals: Sequence[int], most: int
) -> Generator[None, None, set[int] | None]:
    """It pauses after each vertex, and returns the tree's places in `links`, or None if that costs
    over `most`. There are two terminals or more, and costs are above 0."""
    turn_of = {vertex: turn for turn, vertex in enumerate(order)}
    needed = {turn_of[terminal] for terminal in terminals}
    parts: list[_Part] = []
    buckets: list[list[int]] = [[] for _ in range(len(order) + 1)]

    def add(part: _Part) -> int:
        parts.append(part)
        return len(parts) - 1

    for place, (tail, head, cost) in enumerate(links):
        low, high = scope = sorted((turn_of[tail], turn_of[head]))
        apart = [
            (a | b, 0)
            for a in (1, 0)[: 2 - (low in needed)]
            for b in (32, 0)[: 2 - (high in needed)]
        ]
        buckets[low].append(add(_Part(scope, Forests([(0x11, cost), *apart]), 0, place)))
    for turn, bucket in enumerate(buckets[:-1]):
        if not bucket:
            continue
        bucket.sort(key=lambda number: parts[number].forests.count)
        joined = bucket.pop(0) if len(bucket) > 1 else add(_Part([], Forests([(0, 0)]), 0, None))
        for number in bucket:
            one, two, forget = parts[joined], parts[number], number == bucket[-1]
            scope = sorted({*one.scope, *two.scope})
            first, second = ([*map(scope.index, part.scope)] for part in (one, two))
            count = one.terminals + two.terminals + (forget and turn in needed)
            table = one.forests.joined(
                first, two.forests, second, forget, count == len(needed), most
            )
            joined = add(_Part(scope[forget:], table, count, (joined, number)))
            spend(400)
        buckets[min(parts[joined].scope, default=-1)].append(joined)
        yield
    waiting = [(number, 0) for number in buckets[-1] if parts[number].terminals == len(needed)]
    if not (waiting and parts[waiting[0][0]].forests.count):
        return None
    chosen = set()
    for number, place in waiting:
        _, forests, _, origin = parts[number]
        if isinstance(origin, tuple):
            waiting += [(origin[side], forests.source(place, side)) for side in (0, 1)]
        elif origin is not None and place == 0:
            chosen.add(origin)
    return chosen
