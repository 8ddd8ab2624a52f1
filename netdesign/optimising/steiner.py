"""Problems that only join terminals: their kernel, and the recursion on a few terminals."""

from collections.abc import Callable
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

_MOST_TERMINALS = 20
_HEAD_START = 0.3  # of the recursion's work, which the other strategies get first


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


class Subsets(Strategy):
    """Dreyfus and Wagner's recursion, in one step, once the others have had their chance."""

    name = "subsets"

    def __init__(self, problem: Problem, incumbent: Incumbent, horizon: float) -> None:
        self._problem, self._incumbent = problem, incumbent
        self._terminals = terminals_of(problem) or []
        count, nodes, links = (
            len(self._terminals) - 1,
            len(problem.network.nodes),
            len(problem.units),
        )
        self._possible = 0 < count < _MOST_TERMINALS and sum(problem.units) * nodes + links < 2**52
        if self._possible:
            work = 3**count * nodes // 100 + 2 * links * 2**count
            self._possible, self.spent = work < horizon, _HEAD_START * work

    @property
    def share(self) -> float:
        return self._possible

    def step(self) -> None:
        """Each link costs a little more, so that none is free."""
        problem, incumbent, nodes = self._problem, self._incumbent, len(self._problem.network.nodes)
        self._possible = False
        checkpoint("joining the terminals")
        links = [
            (*problem.network.ends[i], unit * nodes + 1) for i, unit in enumerate(problem.units)
        ]
        most = (incumbent.target + 1) * nodes - 1
        if (found := steiner_links(nodes, links, self._terminals, min(most, 2**53))) is not None:
            incumbent.accept(frozenset(found), problem.cost_of(frozenset(found)), self.name)
        incumbent.prove(incumbent.target + 1, self.name)
