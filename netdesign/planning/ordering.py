"""Candidate link orders: vertex orders from a beam search, each vertex bringing its links."""

from collections.abc import Mapping, Sequence

from netdesign.model.network import Network
from zdd_core import Beam, checkpoint, polled, search_orders

_BEAM_STEPS = 8000  # beam width times vertices
_BASES = (3.0, 5.0, 1.8)  # a search minimises Σ base^(frontier size)


def frontier_widths(network: Network, sweep: Sequence[int]) -> list[int]:
    """After each link, how many nodes have links both before and after it."""
    last = {node: place for place, link in enumerate(sweep) for node in network.ends[link]}
    frontier: set[int] = set()
    widths = []
    for place, link in enumerate(polled(sweep)):
        for node in network.ends[link]:
            (frontier.add if last[node] > place else frontier.discard)(node)
        widths.append(len(frontier))
    return widths


class OrderSearch:
    """Orders of all links; the forbidden ones, which cost nothing, come first."""

    def __init__(self, network: Network, fixed: Mapping[int, bool]) -> None:
        checkpoint("choosing the link order")
        self._network = network
        self._forbidden = [link for link, present in fixed.items() if not present]
        self._usable = [link for link in range(len(network.links)) if fixed.get(link, True)]
        neighbours: list[dict[int, None]] = [{} for _ in network.nodes]
        for link in polled(self._usable):
            tail, head = network.ends[link]
            neighbours[tail][head] = neighbours[head][tail] = None
        self._adjacency = [list(row) for row in neighbours]
        self._found: dict[tuple[int | None, float], list[int]] = {}

    def first(self, root: int | None = None) -> list[int]:
        """A good order. Hop limits from one root are far cheaper when it starts near that root."""
        if not self._usable:
            return self._forbidden
        if root is None or not self._adjacency[root]:
            return self._forbidden + self._search((None, _BASES[0]))[0]
        free, rooted = self._search((None, _BASES[0]), (root, _BASES[0]))
        if self.cost(rooted) <= 4 * self.cost(free):
            return self._forbidden + rooted
        places = [i for i, link in enumerate(free) if root in self._network.ends[link]]
        return self._forbidden + (free[::-1] if places[0] + places[-1] > len(free) else free)

    def rivals(self, first: list[int]) -> list[list[int]]:
        """`first`, then other good orders, both ways round, no two with the same widths."""
        sweeps = {tuple(self._widths(first)): first}
        for free in self._search(*((None, base) for base in _BASES)) if self._usable else ():
            for sweep in (free, free[::-1]):
                sweeps.setdefault(tuple(self._widths(sweep)), self._forbidden + sweep)
        return list(sweeps.values())

    def cost(self, sweep: Sequence[int]) -> int:
        """Σ 3^(frontier width): a rough size of the diagrams."""
        return sum(3 ** min(width, 200) for width in self._widths(sweep))

    def _widths(self, sweep: Sequence[int]) -> list[int]:
        return frontier_widths(self._network, sweep[len(sweep) - len(self._usable) :])

    def _search(self, *kinds: tuple[int | None, float]) -> list[list[int]]:
        """An order for each (root, base); with no root it may start anywhere."""
        count = len(self._adjacency)
        width = max(4, min(_BEAM_STEPS // count, 4 * count))
        anywhere = [node for node in range(count) if self._adjacency[node]]
        new = [kind for kind in kinds if kind not in self._found]
        beams = [
            Beam(self._adjacency, anywhere if root is None else [root], width, base)
            for root, base in new
        ]
        self._found.update(zip(new, map(self._links_along, search_orders(beams)), strict=True))
        return [self._found[kind] for kind in kinds]

    def _links_along(self, vertices: Sequence[int]) -> list[int]:
        """Each vertex brings its links to earlier ones, first those that finish a vertex."""
        checkpoint()
        place = sorted(range(len(vertices)), key=vertices.__getitem__)
        finish = [max(map(place.__getitem__, row), default=0) for row in self._adjacency]

        def key(link: int) -> tuple[int, bool, int]:
            early, late = self._network.ends[link]
            if place[early] > place[late]:
                early, late = late, early
            return place[late], finish[early] != place[late], place[early]

        return [link for _, link in sorted((key(link), link) for link in polled(self._usable))]
