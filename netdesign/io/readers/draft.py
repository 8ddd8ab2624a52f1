"""What every reader collects, and the rules that turn it into a graph."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from netdesign.model.geometry import add_lengths, position
from netdesign.model.naming import unique_names
from netdesign.model.network import graph_class

MAX_DEPTH = 100  # of nesting, in any format
MAX_NODES = 2_000_000
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_AXES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y")]


class Fault(Exception):
    """What is wrong with a file and on which line; `read` adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause, self.line = cause, line


def as_number(text: str) -> int | float | None:
    if len(text) > 400 or not _NUMBER.fullmatch(text):
        return None
    value = int(text) if text.lstrip("+-").isdigit() else float(text)
    return value if isinstance(value, int) or math.isfinite(value) else None


def number(text: str, what: str, line: int) -> int | float:
    value = as_number(text.strip())
    if value is None:
        raise Fault(f"{what} must be a number, not {text!r:.40}", line)
    return value


@dataclass
class Draft:
    nodes: dict[Any, dict[str, Any]] = field(default_factory=dict)  # by the file's own ids
    labels: dict[Any, Any] = field(default_factory=dict)
    links: list[tuple[Any, Any, dict[str, Any], int | None, Any]] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    directed: bool = False  # as the file declares
    multi: bool = False
    arcs: bool = False  # the format writes arcs, whether or not the network has a direction
    geographical: bool | None = None

    def add_node(
        self, node: Any, data: dict[str, Any], line: int | None, label: Any = None
    ) -> None:
        if node in self.nodes:
            raise Fault(f"node {node!r} is defined twice", line)
        self.nodes[node] = data
        self.labels[node] = node if label in (None, "") else label

    def add_link(
        self, tail: Any, head: Any, data: dict[str, Any], line: int | None, key: Any = None
    ) -> None:
        self.links.append((tail, head, data, line, key))

    def graph(self, directed: bool | None, merge: bool) -> Any:
        for tail, head, _, line, _ in self.links:
            for end in (tail, head):
                if end not in self.nodes:
                    raise Fault(f"a link ends at {end!r}, which is not among the nodes", line)
        if directed is None:
            directed = self._direction(merge)
        pairs = [link[:2] if directed else frozenset(link[:2]) for link in self.links]
        multi = not merge and (self.multi or len(set(pairs)) < len(pairs))
        graph = graph_class(bool(directed), multi)()
        graph.graph.update(self.attributes)
        names = unique_names(self.labels)
        for node, data in self.nodes.items():
            self._locate(data)
            if names[node] != self.labels[node]:
                data["label"] = self.labels[node]
            graph.add_nodes_from([(names[node], data)])
        for tail, head, data, line, key in self.links:
            ends = names[tail], names[head]
            if multi:
                if key is not None and graph.has_edge(*ends, key):
                    raise Fault(f"two links between {tail!r} and {head!r} have key {key!r}", line)
                graph.add_edges_from(
                    [(*ends, graph.new_edge_key(*ends) if key is None else key, data)]
                )
            elif not graph.has_edge(*ends):
                graph.add_edges_from([(*ends, data)])
        add_lengths(graph, self.geographical)
        return graph

    def _direction(self, merge: bool) -> bool:
        if self.directed or self.multi:
            return self.directed
        arcs = Counter(link[:2] for link in self.links if link[0] != link[1])
        if not arcs or any(arcs[head, tail] != count for (tail, head), count in arcs.items()):
            return self.arcs
        if merge:
            return False
        raise Fault(
            "every link is listed once in each direction. Say which is meant: directed=True for "
            "arcs, merge=True for one link a pair, or directed=False for parallel links"
        )

    def _locate(self, data: dict[str, Any]) -> None:
        """Set `pos` from whichever attributes give the node's place."""
        lowered = {str(name).lower(): value for name, value in data.items()}
        for x, y in _AXES:
            point = position(data) or position({"pos": (lowered.get(x), lowered.get(y))})
            if point:
                if x == "x" and self.geographical is None:
                    self.geographical = False
                data["pos"] = point
                return
