"""What every reader collects, and the rules that turn it into a graph."""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from netdesign.io.readers import positions, quantities
from netdesign.io.readers.columns import is_quantity, length_unit
from netdesign.io.readers.fault import MAX_NODES, Fault, is_real
from netdesign.model.geometry import add_lengths
from netdesign.model.naming import unique_names
from netdesign.model.network import graph_class, warn


@dataclass
class Draft:
    notes: list[str] = field(default_factory=list)  # how the file was read, its format first
    nodes: dict[Any, dict[str, Any]] = field(default_factory=dict)  # by the file's own ids
    labels: dict[Any, Any] = field(default_factory=dict)
    links: list[tuple[Any, Any, dict[str, Any], int | None, Any]] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    directed: bool = False  # as the file declares
    multi: bool = False
    arcs: bool = False  # the format writes arcs, which `merge` may pair into links
    undirected: bool = False  # the format has no arcs, so A-B and B-A are parallel links
    two_way: list[int] = field(default_factory=list)  # the links among arcs, by their places
    geographical: bool | None = None
    derived_length: bool = False  # a table has no column of just that name

    def add_node(
        self, node: Any, data: dict[str, Any], line: int | None, label: Any = None
    ) -> None:
        if node in self.nodes:
            raise Fault(f"node {node!r} is defined twice", line)
        self.nodes[node] = data
        self.labels[node] = node if label in (None, "") else label

    def add_numbered_nodes(self, count: int, line: int) -> None:
        if count > MAX_NODES:
            raise Fault(f"{count:,} nodes are past the limit of {MAX_NODES:,}", line)
        for node in range(1, count + 1):
            self.add_node(node, {}, line)

    def add_link(
        self, tail: Any, head: Any, data: dict[str, Any], line: int | None, key: Any = None
    ) -> None:
        self.links.append((tail, head, data, line, key))

    def add_units(self, units: dict[str, str]) -> None:
        if units and isinstance(self.attributes.setdefault("units", {}), dict):
            self.attributes["units"].update(units)

    def orient(self, one_way: Sequence[bool]) -> None:
        """Take the direction from what each link says of itself."""
        if one_way:
            self.directed = any(one_way)
            self.two_way = [i for i, way in enumerate(one_way) if self.directed and not way]

    def find_ends(self, nodes: dict[str, Any]) -> None:
        """Where links do not use the nodes' ids, but all use these other names, go by those."""
        ends = {end for link in self.links for end in link[:2]}
        if not ends <= self.nodes.keys() and all(str(end) in nodes for end in ends):
            self.links = [(nodes[str(u)], nodes[str(v)], d, n, k) for u, v, d, n, k in self.links]

    def drop_groups(self, groups: set[Any]) -> None:
        """A frame drawn around nodes is no node itself, unless a link ends at it."""
        if unlinked := groups.difference(end for link in self.links for end in link[:2]):
            self.notes.append(f"{len(unlinked)} group(s) of nodes are not nodes themselves")
        for node in unlinked:
            del self.nodes[node], self.labels[node]

    def records(self) -> list[quantities.Record]:
        return [(line, data) for _, _, data, line, _ in self.links]

    def unquote(self, decimal: str | None) -> None:
        """Take text for the value that it spells, in formats whose writers quote everything."""
        self.add_units(quantities.convert(self.records(), is_quantity, decimal))
        quantities.convert([(None, data) for data in self.nodes.values()], is_quantity, decimal)

    def weigh_the_rest(self) -> None:
        """Where a missing weight is 1. Links that have no weights but a measure of their own, such
        as a cost or a length on the globe, go by that."""
        names = {name for _, data in self.records() for name in data}
        placed = any(positions.point_of(data, positions.DEGREES) for data in self.nodes.values())
        if "weight" in names or not (placed or any(map(is_quantity, names))):
            for _, data in self.records():
                data.setdefault("weight", 1)

    def take_length(self, *, needs_unit: bool = False) -> bool:
        """Give the links `length` from an attribute such as "distance (m)", if there is one."""
        if name := quantities.add_length(self.records(), needs_unit):
            unit = length_unit(name)
            self.notes.append(f"length is {name!r}, {'in' if unit else 'taken as'} km")
            self.add_units({"length": "km"} if unit else {})
        return bool(name)

    def graph(self, directed: bool | None, merge: bool) -> Any:
        for tail, head, data, line, _ in self.links:
            for end in (tail, head):
                if end not in self.nodes:
                    raise Fault(f"a link ends at {end!r}, which is not among the nodes", line)
            if "course" in data:
                data["course"] = _course(data["course"])
        if directed is None:
            directed = self._direction(merge)
        links = list(self.links)
        for tail, head, data, line, _ in (self.links[i] for i in self.two_way if directed):
            links.append((head, tail, data, line, None))
        pairs = [link[:2] if directed else frozenset(link[:2]) for link in links]
        multi = not merge and (self.multi or len(set(pairs)) < len(pairs))
        graph = graph_class(bool(directed), multi)()
        graph.graph.update(self.attributes)
        names = unique_names(self.labels)
        geographical = positions.locate(list(self.nodes.values()), self.geographical, self.notes)
        for node, data in self.nodes.items():
            if names[node] != self.labels[node]:
                data["label"] = self.labels[node]
            graph.add_nodes_from([(names[node], data)])
        for tail, head, data, line, key in links:
            ends = names[tail], names[head]
            if multi:
                if key is not None and graph.has_edge(*ends, key):
                    raise Fault(f"two links between {tail!r} and {head!r} have key {key!r}", line)
                graph.add_edges_from(
                    [(*ends, graph.new_edge_key(*ends) if key is None else key, data)]
                )
            elif not graph.has_edge(*ends):
                graph.add_edges_from([(*ends, data)])
        self._measure(graph, geographical)
        return graph

    def _measure(self, graph: Any, geographical: bool | None) -> None:
        stated = sum("length" in data for *_, data in graph.edges(data=True))
        if added := add_lengths(graph, geographical):
            in_km = graph.graph["coordinates"] == "geographical"
            way = "the great circle, in km" if in_km else "the straight line, in the plane's units"
            self.notes.append(f"the length of {added:,} link(s) is {way}")
            if stated:
                warn(f"{added:,} link(s) have no length, and get that of {way}")

    def _direction(self, merge: bool) -> bool:
        if self.two_way:
            raise Fault(
                "directed and undirected links are mixed. Say which is meant: directed=True makes "
                "two arcs of each undirected link, and directed=False ignores the directions",
                self.links[self.two_way[0]][3],
            )
        if self.directed or self.multi or self.undirected:
            return self.directed
        arcs = Counter(link[:2] for link in self.links if link[0] != link[1])
        if not arcs or any(arcs[head, tail] != count for (tail, head), count in arcs.items()):
            return self.arcs
        if merge or self.arcs:
            return not merge
        raise Fault(
            "every link is listed once in each direction. Say which is meant: directed=True for "
            "arcs, merge=True for one link a pair, or directed=False for parallel links"
        )


def _course(value: Any) -> Any:
    """A written design's course as points again. Anything else of that name stays as it is."""
    with suppress(ValueError, TypeError, RecursionError):
        points = json.loads(value) if isinstance(value, str) else value
        if isinstance(points, list) and all(is_real(x) and is_real(y) for x, y in points):
            return tuple(map(tuple, points))
    return value
