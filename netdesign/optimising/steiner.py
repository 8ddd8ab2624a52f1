"""Problems that only join terminals: their kernel, and two dynamic programs."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import networkx as nx
from networkx.utils import UnionFind

from netdesign.constraints import SteinerTree
from netdesign.model.network import Network
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.kernel import Edge, Kernel
from netdesign.optimising.problem import Problem
from netdesign.optimising.scheduler import Strategy
from zdd_core import checkpoint, spend, steiner_links
from zdd_core.graph.elimination import eliminating, elimination_order

_MOST_TERMINALS = 20
_VERTICES_A_STEP = 4
_HEAD_START = 0.3  # of a dynamic program's expected work, which the other strategies get first


def terminals_of(problem: Problem) -> list[int] | None:
    """The nodes to be joined, if a cheapest tree through them is a cheapest design."""
    rules, network = problem.rules, problem.network
    if len(rules.members) != 1 or network.directed or problem.node_units:
        return None
    handlers = rules.handlers[0]
    terminals = handlers[0].only_joins() if len(handlers) == 1 else None
    if terminals is None or rules.members[0]._monotone:
        return terminals
    if any(problem.units[link] < 0 for link in problem.open):
        return None
    return sorted({*terminals, *(node for link in problem.required for node in network.ends[link])})


class Shrunk(NamedTuple):
    """A design of the `problem`, once `lifted`, costs `offset` more in the whole."""

    problem: Problem
    first: frozenset[int]
    offset: int
    lifted: Callable[[frozenset[int]], frozenset[int]]


def kernel_of(whole: Problem, terminals: list[int]) -> Shrunk | None:
    """None if the terminals are apart. Links that cost nothing or less come free."""
    network = whole.network
    if terminals and not set(terminals) <= nx.node_connected_component(
        network.skeleton(whole.greatest), terminals[0]
    ):
        return None
    edges = [(0, *network.ends[link], (link,)) for link in whole.required]
    edges += [(max(whole.units[link], 0), *network.ends[link], (link,)) for link in whole.open]
    small = Kernel(edges, terminals)
    spend(1000 * len(edges))
    gains = [link for link in whole.open if whole.units[link] < 0]
    taken = sum(max(whole.units[link], 0) for link in small.taken if link not in whole.fixed)

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(sorted(small.terminals))
    graph.add_edges_from((*edge[1:3], {"edge": edge}) for edge in small.edges)
    inner = Network(graph)
    kept: list[Edge] = [data["edge"] for data in inner.link_data]
    problem = Problem.of(inner, [SteinerTree(sorted(small.terminals))], {}, [e[0] for e in kept])
    tree = set(small.tree())

    def lifted(design: frozenset[int]) -> frozenset[int]:
        """Without the cycles and stray pieces that cost nothing."""
        free, tree = [*whole.required, *gains], []
        joined: UnionFind[int] = UnionFind()
        for link in (*free, *small.taken, *(link for part in design for link in kept[part][3])):
            tail, head = network.ends[link]
            if joined[tail] != joined[head]:
                joined.union(tail, head)
                tree.append(link)
        home = {joined[node] for node in terminals}
        return frozenset([*free, *(i for i in tree if joined[network.ends[i][0]] in home)])

    first = frozenset(link for link, edge in enumerate(kept) if edge in tree)
    return Shrunk(problem, first, whole.span[0] + taken, lifted)


class _Exact(Strategy):
    """It finds a cheapest tree of a kernel, once the other strategies have had their chance."""

    def __init__(self, problem: Problem, incumbent: Incumbent, horizon: float) -> None:
        self._problem, self._incumbent, self._horizon = problem, incumbent, horizon
        self._terminals, self._nodes = terminals_of(problem) or [], len(problem.network.nodes)
        ends = problem.network.ends  # each link costs a little more, so that none is free
        self._links = [(*ends[i], unit * self._nodes + 1) for i, unit in enumerate(problem.units)]
        self._possible = len(self._terminals) > 1 and sum(link[2] for link in self._links) < 2**52

    @property
    def share(self) -> float:
        return self._possible

    @property
    def _most(self) -> int:
        return min((self._incumbent.target + 1) * self._nodes - 1, 2**53)

    def _expect(self, work: float) -> None:
        self._possible &= work < self._horizon
        self.spent += _HEAD_START * work

    def _finish(self, found: set[int] | None) -> None:
        self._possible, incumbent = False, self._incumbent
        if found is not None:
            incumbent.accept(frozenset(found), self._problem.cost_of(frozenset(found)), self.name)
        incumbent.prove(incumbent.target + 1, self.name)


class Subsets(_Exact):
    """Dreyfus and Wagner's recursion, for few terminals."""

    name = "subsets"

    def __init__(self, problem: Problem, incumbent: Incumbent, horizon: float) -> None:
        super().__init__(problem, incumbent, horizon)
        self._possible &= (count := len(self._terminals) - 1) < _MOST_TERMINALS
        if self._possible:
            self._expect(3**count * self._nodes // 100 + 2 * len(self._links) * 2**count)

    def step(self) -> None:
        checkpoint("joining the terminals")
        self._finish(steiner_links(self._nodes, self._links, self._terminals, self._most))


class Elimination(_Exact):
    """For a small treewidth, which branching networks have though their frontiers are wide."""

    name = "elimination"

    def __init__(self, problem: Problem, incumbent: Incumbent, horizon: float) -> None:
        super().__init__(problem, incumbent, horizon)
        self._steps: Generator[None, None, set[int] | None] | None = None
        self.spent = 1000 * len(self._links)

    @property
    def share(self) -> float:
        """Its end is sure, and branching's is not."""
        return 4 * self._possible

    def step(self) -> None:
        checkpoint("joining the terminals")
        if self._steps is not None:
            try:
                for _ in range(_VERTICES_A_STEP):
                    next(self._steps)
            except StopIteration as end:
                self._finish(end.value)
        elif (order := elimination_order(self._nodes, self._links)) is None:
            self._possible = False
        else:
            self._expect(order[1] / 3)
            self._steps = eliminating(order[0], self._links, self._terminals, self._most)

    def close(self) -> None:
        self._steps = None
