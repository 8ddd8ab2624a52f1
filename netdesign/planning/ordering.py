"""Candidate link orders: vertex orders from a beam search, each vertex bringing its links.

One quick search comes first. Only if its order promises a long build is the graph taken down to
its core, whose blocks get ever longer searches for as long as those cost less than they may save.
Effort is counted in steps, never in seconds, so the order is the same on every machine.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from numbers import Real
from typing import Any

from netdesign.model.network import Network
from netdesign.planning.cores import Core, Ends, weight_of, widths_along
from zdd_core import Beam, checkpoint, polled, search_orders

Adjacency = list[list[int]]

_BEAM_STEPS = 8000  # beam width times vertices
_WIDEST_BEAM = 80  # wider ones take longer than they save
_BASES = (3.0, 5.0, 1.8)  # a search minimises Σ base^(frontier size)
_CORE_WORTH = 1000  # states a link, above which it pays to find the core
_KNOTTING = 1.5  # as the beam is greedy, it does best with more than the true 4/3
_EFFORTS = (3, 16, 80)  # beams to a search
_EFFORT_WORTH = 400  # states a link that one more beam must be expected to save
_MOST_EFFORT = 100_000  # beams times links
_MOST_MENDING = 16  # beams
_SEAMLESS = 1.03  # links, to one of the largest block
_LEAST_GAIN = 20  # a longer search may save one part in so many, however settled the order seems
_HOPELESS = 40  # a width that no search will mend


def frontier_widths(network: Network, sweep: Sequence[int]) -> list[int]:
    """After each link, how many nodes have links both before and after it."""
    return widths_along([network.ends[link] for link in sweep])


class OrderSearch:
    """Orders of all links; the forbidden ones, which cost nothing, come first.

    `growth` is the factor by which one more frontier node is expected to multiply the states.
    """

    def __init__(self, network: Network, fixed: Mapping[int, bool], growth: int = 3) -> None:
        checkpoint("choosing the link order")
        self._network, self._growth = network, growth
        self._forbidden = [link for link, present in fixed.items() if not present]
        usable = [link for link in range(len(network.links)) if fixed.get(link, True)]
        self._usable = len(usable)
        # Numbered by name, so that it does not matter how the graph was listed.
        nodes = sorted({node for link in usable for node in network.ends[link]})
        nodes.sort(key=lambda node: _sort_key(network.nodes[node]))
        self._vertex = {node: vertex for vertex, node in enumerate(nodes)}
        self._links: dict[Ends, list[int]] = defaultdict(list)
        for link in polled(usable):
            tail, head = network.ends[link]
            self._links[self._vertex[tail], self._vertex[head]].append(link)
        self._adjacency = _adjacency(list(self._links), len(nodes))
        self._found: dict[tuple[int | None, float], list[int]] = {}

    def first(self, root: int | None = None) -> list[int]:
        """A good order. Hop limits from one root are far cheaper when it starts near that root."""
        if not self._usable:
            return self._forbidden
        if root is None or root not in self._vertex:
            return self._forbidden + self._narrowest
        rooted = self._search((None, _BASES[0]), (self._vertex[root], _BASES[0]))[1]
        free = self._narrowest
        if self.cost(rooted) <= 4 * self.cost(free):
            return self._forbidden + rooted
        places = [i for i, link in enumerate(free) if root in self._network.ends[link]]
        return self._forbidden + (free[::-1] if places[0] + places[-1] > len(free) else free)

    def rivals(self, first: list[int]) -> list[list[int]]:
        """`first`, then other good orders, both ways round, no two with the same widths."""
        sweeps = {tuple(self._widths(first)): first}
        if self._usable:
            for free in self._narrowest, *self._search(*((None, base) for base in _BASES)):
                if self.cost(free) <= 10 * self.cost(first):
                    for sweep in (free, free[::-1]):
                        sweeps.setdefault(tuple(self._widths(sweep)), self._forbidden + sweep)
        return list(sweeps.values())

    def reversed(self, sweep: list[int]) -> list[int]:
        """The order for one path or cycle: this one or one with fewer knots, turned round.

        Now each node takes its links to later ones in one run. That suits a path, which uses
        few links of a node: the others are passed over at once.
        """
        best, cost = sweep[len(self._forbidden) :], self.cost(sweep)
        if _CORE_WORTH * self._usable < cost < weight_of(_HOPELESS):
            vertices = list(range(len(self._adjacency)))  # names often follow the layout
            beam = Beam(self._adjacency, vertices, self._beam_width, 3.0, knotting=_KNOTTING)
            turns = vertices, *search_orders([beam])
            others = (self._numbered(_links_along(self._adjacency, turn)) for turn in turns)
            best = min(
                [best, *(s for s in others if self.cost(s) < 10 * cost)], key=self._route_cost
            )
        return self._forbidden + best[::-1]

    def for_route(self, lean: Mapping[int, int]) -> list[list[int]]:
        """Orders of the `reversed` kind, both ways through the graph: the narrow ones, and one by
        the nodes' `lean` if that is nearly as narrow."""
        sweeps: dict[tuple[int, ...], list[int]] = {}
        for free in self._narrowest, *self._search(*((None, base) for base in _BASES[:2])):
            ends = (self._network.ends[link] for link in free)
            last = {node: (i, self._vertex[node]) for i, pair in enumerate(ends) for node in pair}
            turns = [sorted(last, key=last.__getitem__)]
            if free is self._narrowest:
                turns.append(sorted(last, key=lambda node: (lean.get(node, 0), last[node])))
                turns.append(turns[-1][::-1])
            along = [
                _links_along(self._adjacency, [self._vertex[v] for v in t[::-1]]) for t in turns
            ]
            for sweep in free, *map(self._numbered, along):
                if self.cost(sweep) <= 10 * self.cost(self._narrowest):
                    sweeps.setdefault(tuple(self._widths(sweep)), self._forbidden + sweep[::-1])
        return list(sweeps.values())

    def cost(self, sweep: Sequence[int]) -> int:
        """Σ 3^(frontier width): a rough size of the diagrams."""
        return sum(map(weight_of, self._widths(sweep)))

    def _route_cost(self, sweep: Sequence[int]) -> int:
        """Like `cost`, but a knot counts 4. Any other node has only one link on some side, so a
        route cannot both miss it and pass through it there."""
        links = [self._network.ends[link] for link in sweep]
        ahead, behind = Counter(node for ends in links for node in ends), Counter[int]()
        factors, size, total = (1, 3, 4), 1, 0
        for ends in polled(links):
            for node in ends:
                size //= factors[min(ahead[node], behind[node], 2)]
                ahead[node] -= 1
                behind[node] += 1
                size *= factors[min(ahead[node], behind[node], 2)]
            total += size
        return total

    def _widths(self, sweep: Sequence[int]) -> list[int]:
        return frontier_widths(self._network, sweep[len(sweep) - self._usable :])

    @cached_property
    def _narrowest(self) -> list[int]:
        quick = self._search((None, _BASES[0]))[0]
        if sum(self._growth ** min(w, 99) for w in self._widths(quick)) < _CORE_WORTH * len(quick):
            return quick
        core = Core(self._adjacency)
        links = sum(map(len, core.blocks))
        improved = partial(_improved, growth=self._growth)
        order = core.restored(
            [improved(block, len(block) / links, len(quick) / links, True) for block in core.blocks]
        )
        if len(order) > _SEAMLESS * max(map(len, core.blocks), default=0):  # mend the seams
            order = improved(order, 1, 1, False)
        return min(quick, self._numbered(order), key=self.cost)

    @property
    def _beam_width(self) -> int:
        return max(
            4, min(_BEAM_STEPS // len(self._adjacency), 4 * len(self._adjacency), _WIDEST_BEAM)
        )

    def _search(self, *kinds: tuple[int | None, float]) -> list[list[int]]:
        """An order for each (root, base); with no root it may start anywhere."""
        count, width = len(self._adjacency), self._beam_width
        new = [kind for kind in kinds if kind not in self._found]
        beams = [
            Beam(self._adjacency, list(range(count)) if root is None else [root], width, base)
            for root, base in new
        ]
        for kind, vertices in zip(new, search_orders(beams), strict=True):
            self._found[kind] = self._numbered(_links_along(self._adjacency, vertices))
        return [self._found[kind] for kind in kinds]

    def _numbered(self, order: Sequence[Ends]) -> list[int]:
        links = self._links.get
        return [link for u, v in polled(order) for link in (*links((u, v), ()), *links((v, u), ()))]


def _sort_key(name: Any) -> tuple[Any, ...]:
    """Names of other types may print differently from run to run, and count as equal."""
    if isinstance(name, str):
        return 1, len(name), name
    if isinstance(name, tuple):
        return 2, *map(_sort_key, name)
    return (0, name) if isinstance(name, Real) else (3,)


def _adjacency(links: Sequence[Ends], count: int) -> Adjacency:
    rows: list[set[int]] = [set() for _ in range(count)]
    for u, v in polled(links):
        rows[u].add(v)
        rows[v].add(u)
    return [sorted(row) for row in polled(rows)]


def _links_along(adjacency: Adjacency, vertices: Sequence[int]) -> list[Ends]:
    """Each vertex brings its links to earlier ones, first those that finish a vertex."""
    place = sorted(range(len(vertices)), key=vertices.__getitem__)
    finish = [max(map(place.__getitem__, row)) for row in polled(adjacency)]
    links = []
    for here, vertex in enumerate(polled(vertices)):
        earlier = [(finish[u] != here, place[u]) for u in adjacency[vertex] if place[u] < here]
        links += [(vertices[there], vertex) for _, there in sorted(earlier)]
    return links


def _improved(
    order: Sequence[Ends], share: float, stretch: float, afresh: bool, growth: int
) -> list[Ends]:
    """The best order found by annealing this one or, `afresh`, those of new beams.

    These links get a `share` of the effort, and each stands for about `stretch` links. A longer
    search is expected to save about as much as the last two differed by.
    """
    most = min(len(order), int(share * _MOST_EFFORT / len(order)))
    efforts = _efforts(most if afresh else min(most, _MOST_MENDING))
    best = None if afresh else _judged(order, growth)
    saving = 0 if best is None else best[0]
    for effort in [0, *efforts] if afresh else efforts:
        if best is not None:
            _, width, order = best
            if saving * stretch < _EFFORT_WORTH * effort * len(order) or width > _HOPELESS:
                break
        names = list(dict.fromkeys(vertex for ends in order for vertex in ends))
        number = {name: vertex for vertex, name in enumerate(names)}
        adjacency = _adjacency([(number[u], number[v]) for u, v in order], len(names))
        starts = list(range(len(names))) if afresh else []
        polish = (5 if afresh else 8) * effort * len(names)
        # Fresh starts are a gamble, so in a long search one of the two works on the best yet.
        anew = starts if effort <= _EFFORTS[1] else []
        beams = [
            Beam(adjacency, anew, 4, 2.0, effort, polish, effort + 4),
            Beam(adjacency, starts, 8, 1.5, effort, polish, effort + 8),
        ]
        found = [
            _judged([(names[u], names[v]) for u, v in _links_along(adjacency, vertices)], growth)
            for vertices in search_orders(beams)
        ]
        best = min(found if best is None else [best, *found])
        spread = max(found)[0] - best[0] if effort else best[0]
        saving = min(best[0], max(2 * spread, best[0] // _LEAST_GAIN))
    assert best is not None
    return best[2]


def _efforts(most: int) -> list[int]:
    """Rising to `most`. A search little shorter than the last one would be wasted."""
    most = min(most, _EFFORTS[-1])
    return [*(effort for effort in _EFFORTS if 3 * effort <= most), most] if most else []


def _judged(order: Sequence[Ends], growth: int) -> tuple[int, int, list[Ends]]:
    widths = widths_along(order)
    return sum(growth ** min(width, 200) for width in widths), max(widths), list(order)
