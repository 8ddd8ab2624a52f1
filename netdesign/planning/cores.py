"""Take a graph down to the blocks of its core, and put an order of their links back together.

Real networks are mostly chains and trees, in which a search for an order gets lost. Nodes with one
or two neighbours are removed until none is left. What they held becomes a `Piece`, which lies
between two nodes or hangs from one, and costs little width when its links are taken in one run.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, count
from typing import NamedTuple

import networkx as nx

from zdd_core import checkpoint, polled

Ends = tuple[int, int]


def widths_along(links: Sequence[Ends]) -> list[int]:
    """After each link, how many nodes have links both before and after it."""
    ends = list(chain.from_iterable(links))
    last = dict(zip(ends, count(), strict=False))
    first = dict(zip(reversed(ends), count(len(ends) - 1, -1), strict=False))
    changes = [0] * len(ends)
    for node, place in polled(first.items()):
        changes[place] += 1
        changes[last[node]] -= 1
    return list(accumulate(changes))[1::2]


def weight_of(width: int) -> int:
    """A rough size of one level of a diagram."""
    return int(3 ** min(width, 200))


class Piece(NamedTuple):
    """One link, or smaller pieces. A chain's are its two halves, with what hangs between them."""

    depth: int  # about how much it widens the frontier
    size: int
    ends: Ends
    parts: Sequence[Piece] = ()
    chain: bool = False


def _bundle(pieces: Sequence[Piece], ends: Ends) -> Piece:
    """Pieces with the same ends. The deepest goes last, when the ends may have left."""
    if len(pieces) == 1:
        return pieces[0]
    parts = sorted(pieces, key=lambda piece: piece[:2])
    depth = max(parts[-1].depth, parts[-2].depth + 1) if parts else 0
    return Piece(depth, sum(part.size for part in parts), ends, parts)


class Core:
    """Of a simple graph. `blocks` holds the links of each biconnected part of the core."""

    def __init__(self, adjacency: Sequence[Sequence[int]]) -> None:
        self._degrees = [len(row) for row in adjacency]
        self._between: list[dict[int, Piece]] = [{} for _ in adjacency]
        for node, row in enumerate(polled(adjacency)):
            for other in row:
                if node < other:
                    link = Piece(0, 1, (node, other))
                    self._between[node][other] = self._between[other][node] = link
        self._hanging: dict[int, list[Piece]] = defaultdict(list)
        self._strip()
        core = nx.Graph(polled((u, v) for u, row in enumerate(self._between) for v in row if u < v))
        self.blocks: list[list[Ends]] = list(polled(nx.biconnected_component_edges(core)))

    def _strip(self) -> None:
        between = self._between
        leaves = [node for node, row in enumerate(between) if len(row) == 1]
        bends = [node for node, row in enumerate(between) if len(row) == 2]
        while leaves or bends:
            node = (leaves or bends).pop()
            if not node % 1024:
                checkpoint()
            sides, between[node] = between[node], {}
            if not sides:
                continue
            below = _bundle(self._hanging.pop(node, []), (node, node))
            size = below.size + sum(side.size for side in sides.values())
            for other in sides:
                del between[other][node]
            if len(sides) == 1:
                ((stem, side),) = sides.items()
                depth = max(side.depth, below.depth)
                self._hanging[stem].append(Piece(depth, size, (stem, stem), (side, below)))
            else:
                (u, left), (v, right) = sides.items()
                depth = max(left.depth, right.depth, below.depth + (below.size > 0))
                piece = Piece(depth, size, (u, v), (left, below, right), chain=True)
                if v in between[u]:
                    piece = _bundle([between[u][v], piece], (u, v))
                between[u][v] = between[v][u] = piece
            for other in sides:
                if len(between[other]) in (1, 2):
                    (leaves if len(between[other]) == 1 else bends).append(other)

    def restored(self, orders: Sequence[Sequence[Ends]]) -> list[Ends]:
        """Every link of the graph, given each block's links in order."""
        widths = [widths_along(order) for order in orders]
        costs = [sum(map(weight_of, row)) for row in widths]
        blocks_at = defaultdict(list)
        for block, order in enumerate(orders):
            for node in dict.fromkeys(node for ends in order for node in ends):
                blocks_at[node].append(block)
        hanging = {node: list(pieces) for node, pieces in self._hanging.items()}
        wholes: list[Piece] = []
        met = set()
        for root in sorted(range(len(orders)), key=lambda block: -costs[block]):
            if root in met:
                continue
            met.add(root)
            tree = [(root, -1)]  # each block, and the node that it hangs from
            for block, _ in polled(tree):
                for node in (node for ends in orders[block] for node in ends):
                    below = [other for other in blocks_at.pop(node, ()) if other not in met]
                    met.update(below)
                    tree += [(other, node) for other in below]
            for block, stem in polled(reversed(tree)):
                piece = self._block(orders[block], widths[block], stem, hanging)
                (wholes if block == root else hanging.setdefault(stem, [])).append(piece)
        wholes += [_bundle(pieces, (node, node)) for node, pieces in hanging.items()]
        return self._links_of(wholes)

    def _block(
        self, order: Sequence[Ends], widths: list[int], stem: int, hanging: dict[int, list[Piece]]
    ) -> Piece:
        """The block with all that hangs from it, each at the place where it costs least."""
        places = defaultdict(list)
        for place, ends in enumerate(order):
            for node in ends:
                places[node].append(place)
        if stem >= 0 and places[stem][0] + places[stem][-1] >= len(order):
            return self._block(order[::-1], widths_along(order[::-1]), stem, hanging)
        gaps = [0, *widths]  # the width before each link, and after the last
        for gap in range(places[stem][0] + 1 if stem >= 0 else 0):
            gaps[gap] += 1
        totals = [0, *accumulate(map(weight_of, gaps))]
        inserted = defaultdict(list)
        for node, at in places.items():
            if node == stem or node not in hanging:
                continue
            piece, first, last = _bundle(hanging.pop(node), (node, node)), at[0], at[-1]
            own = piece.size * weight_of(piece.depth)
            # Outside its own links, the node must be held on the frontier to get there.
            choices = [(own * weight_of(gaps[gap]), gap) for gap in range(first + 1, last + 1)]
            choices += [
                (3 * own * weight_of(gaps[gap]) + 2 * held, gap)
                for gap, held in (
                    (last + 1, 0),
                    (first, 0),
                    (0, totals[first + 1]),
                    (len(order), totals[-1] - totals[last + 1]),
                )
            ]
            inserted[min(choices)[1]].append(piece)
        parts, depth = [], 0
        for gap, width in enumerate(gaps):
            here = sorted(inserted.get(gap, ()), key=lambda piece: piece[:2])
            here += [self._between[u][v] for u, v in order[gap : gap + 1]]
            depth = max([depth, *(width + piece.depth for piece in here)])
            parts += here
        return Piece(depth, sum(part.size for part in parts), (stem, stem), parts)

    def _links_of(self, pieces: Iterable[Piece]) -> list[Ends]:
        """Unfold the pieces. A chain is walked from an end that is on the frontier already."""
        links: list[Ends] = []
        taken: Counter[int] = Counter()
        waiting = list(pieces)[::-1]
        while waiting:
            piece = waiting.pop()
            parts = piece.parts
            if piece.chain:
                (u, v), (left, below, right) = piece.ends, parts
                if (not taken[v], self._degrees[v] - taken[v]) < (
                    not taken[u],
                    self._degrees[u] - taken[u],
                ):
                    parts = right, below, left
                deepest = max(parts, key=lambda part: part.depth)
                if sum(part.depth + 1 >= deepest.depth for part in parts) == 1:
                    parts = [*(part for part in parts if part is not deepest), deepest]
            elif piece.size and not parts:
                links.append(piece.ends)
                taken.update(piece.ends)
                if not len(links) % 1024:
                    checkpoint()
            waiting += parts[::-1]
        return links
