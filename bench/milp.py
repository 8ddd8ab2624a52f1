"""The planners' problems as an operations researcher would give them to HiGHS.

Routes are flows through a graph of (node, hops so far), or whole paths under a length row. The
compact model states them all at the start; the lazy one adds those that a solution lacks. Both
start with a flow-free model of connectivity, and add its cuts as they are violated.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import highspy
import networkx as nx

from bench.planning import Routes, routes_of

Demand = tuple[Any, Any, tuple[Any, ...]]  # two sites, and the links that have failed
_ROUTES_A_ROUND = 4


class Model:
    def __init__(self, graph: Any, kind: str) -> None:
        self.graph, self.by_node, self.routes = graph, kind == "Node2", routes_of(graph, kind)
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        for option, value in {"mip_rel_gap": 0, "mip_abs_gap": 0.999}.items():
            self.highs.setOptionValue(option, value)
        self.whole: list[int] = []
        self.built = {frozenset((u, v)): self.column(w, True) for u, v, w in graph.edges(data="w")}
        for node in graph:
            self.cut({node}, 2)

    def column(self, cost: int = 0, whole: bool = False) -> int:
        self.highs.addCol(cost, 0, 1, 0, [], [])
        number: int = self.highs.getNumCol() - 1
        self.whole += [number] * whole
        return number

    def row(self, entries: Mapping[int, int], least: float, most: float = float("inf")) -> None:
        self.highs.addRow(least, most, len(entries), list(entries), list(entries.values()))

    def cut(self, side: set[Any], least: int, failed: Any = None) -> None:
        leaving = [link for link in nx.edge_boundary(self.graph, side) if failed not in link]
        self.row({self.built[frozenset(link)]: 1 for link in leaving}, least)

    def add_cuts(self, design: Any) -> bool:
        before = self.highs.getNumRow()
        sides = list(nx.k_edge_components(design, 2))
        for side in sides if len(sides) > 1 else [set(nx.stoer_wagner(design, "x")[1][0])]:
            if nx.cut_size(design, side, weight="x") < 2 - 1e-6:
                self.cut(side, 2)
        for node in nx.articulation_points(design) if self.by_node else ():
            for side in nx.connected_components(nx.restricted_view(design, [node], [])):
                self.cut(side, 1, node)
        return bool(self.highs.getNumRow() > before)

    def add_route(self, routes: Routes, demand: Demand) -> None:
        source, target, failed = demand
        graph = nx.restricted_view(self.graph, [], failed)
        ahead, left = (routes.distances(graph, end) for end in (source, target))
        balance: dict[Any, dict[int, int]] = defaultdict(dict)
        room: dict[int, dict[int, int]] = defaultdict(dict)
        lengths, waiting = {}, [(source, 0)]
        for node, hops in waiting:
            for other in graph[node] if node != target else ():
                step = graph[node][other]["w"] if routes.by_length else 1
                spent = ahead[node] if routes.by_length else hops
                if other != source and spent + step + left[other] <= routes.limit:
                    flow = self.column(whole=routes.by_length)
                    arrival = other, 0 if routes.by_length else hops + 1
                    waiting += [arrival] * (arrival not in balance)
                    balance[node, hops][flow], balance[arrival][flow], lengths[flow] = 1, -1, step
                    link = self.built[frozenset((node, other))]
                    room[link] |= {link: 1, flow: -1}
        for (node, _), entries in balance.items():
            if node != target:
                self.row(entries, node == source, node == source)
        for entries in room.values():
            self.row(entries, 0)
        if routes.by_length:
            self.row(lengths, 0, routes.limit)

    def solve(self, seconds: float, whole: bool) -> Any:
        """The links of an optimal solution with their values `x`, or None if time ran out."""
        if whole:
            self.highs.changeColsIntegrality(len(self.whole), self.whole, [1] * len(self.whole))
        self.highs.setOptionValue("time_limit", seconds + (not whole) * self.highs.getRunTime())
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        values, design = self.highs.getSolution().col_value, nx.create_empty_copy(self.graph)
        for u, v, length in self.graph.edges(data="w"):
            if (share := values[self.built[frozenset((u, v))]]) > (0.5 if whole else 1e-6):
                design.add_edge(u, v, w=length, x=share)
        return design


def _failures(routes: Routes, graph: Any) -> list[tuple[Any, ...]]:
    return [(), *((link,) for link in graph.edges if routes.spare)]


def _unserved(routes: Routes, design: Any) -> Iterator[Demand]:
    """The worst first, and no two to neighbouring sites."""
    found = []
    for failed in _failures(routes, design):
        rest = nx.restricted_view(design, [], failed)
        reach = {u: routes.distances(rest, u) for u in {u for u, _ in routes.pairs}}
        found += [(reach[u].get(v, 10**9), (u, v, failed)) for u, v in routes.pairs]
    covered: set[Any] = set()
    for apart, demand in sorted(found, key=lambda entry: -entry[0]):
        if apart > routes.limit and demand[1] not in covered:
            covered |= {demand[1], *design[demand[1]]}
            yield demand


def optimum(graph: Any, kind: str, compact: bool, seconds: float) -> int | None:
    end, model = time.perf_counter() + seconds, Model(graph, kind)
    routes, whole = model.routes, False
    if routes and compact:
        for failed in _failures(routes, graph):
            for source, target in routes.pairs:
                model.add_route(routes, (source, target, failed))
    while (left := end - time.perf_counter()) > 0 and (design := model.solve(left, whole)):
        violated = model.add_cuts(design)
        if routes and whole:
            for demand in list(_unserved(routes, design))[:_ROUTES_A_ROUND]:
                model.add_route(routes, demand)
                violated = True
        if whole and not violated:
            return int(design.size("w"))
        whole |= not violated
    return None
