"""Where to draw each node and how to bend each link; shared by plots and pages."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import Any

import networkx as nx

from netdesign.model.geometry import Point, position
from netdesign.model.network import Network

_SPRING_NODES = 499  # networkx needs SciPy for more
_LETTER_WIDTH = 0.016  # about, as a share of the longer side
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))

INK, DESIGN, FAINT, HUB = "#22303c", "#1f5fa8", "#d3d8de", "#e8590c"


class Layout:
    """Real coordinates where the graph has them, scaled so that the longer side is 1."""

    def __init__(self, network: Network, hubs: Iterable[Any] | None = None) -> None:
        self.network = network
        points = _points(network)
        xs, ys = [x for x, _ in points] or [0.0], [y for _, y in points] or [0.0]
        left, bottom = min(xs), min(ys)
        side = max(max(xs) - left, max(ys) - bottom) or 1.0
        self.points = [((x - left) / side, (y - bottom) / side) for x, y in points]
        self.width, self.height = (max(xs) - left) / side, (max(ys) - bottom) / side
        if hubs is not None:
            self.hubs = set(map(network.node_number, hubs))
        else:  # marking every node would mark none
            self.hubs = set(network.hubs if len(network.hubs) < len(network.nodes) else ())
        self.bends = _bends(network)

    def curve(self, link: int) -> tuple[Point, Point, Point]:
        """The start, control point and end of the link's quadratic Bézier curve."""
        (x1, y1), (x2, y2) = (self.points[node] for node in self.network.ends[link])
        bend = self.bends[link]
        return (
            (x1, y1),
            ((x1 + x2) / 2 + bend * (y2 - y1), (y1 + y2) / 2 - bend * (x2 - x1)),
            (x2, y2),
        )

    def labelled(self, labels: bool | None = None) -> dict[int, int]:
        """The nodes to name, by default all in a small network and else the hubs; each with 1 for
        a name above it, or -1 for below where that would run into another."""
        everyone = len(self.points) <= 16 if labels is None else labels
        nodes = range(len(self.points)) if everyone else self.hubs if labels is None else ()
        sides: dict[int, int] = {}
        for node in sorted(nodes, key=lambda node: -self.points[node][1]):
            recent = islice(reversed(sides), 20)
            sides[node] = -1 if any(sides[v] > 0 and self._collide(node, v) for v in recent) else 1
        return sides

    def _collide(self, first: int, second: int) -> bool:
        (x1, y1), (x2, y2) = self.points[first], self.points[second]
        letters = sum(len(str(self.network.nodes[node])) for node in (first, second))
        return abs(x1 - x2) < _LETTER_WIDTH * letters / 2 and abs(y1 - y2) < 2 * _LETTER_WIDTH


def _points(network: Network) -> list[Point]:
    known = {v: point for v, data in enumerate(network.node_data) if (point := position(data))}
    graph = nx.Graph(network.ends)
    graph.add_nodes_from(range(len(network.nodes)))
    if 2 * len(known) < len(graph) or not known:
        small = len(graph) <= _SPRING_NODES
        free = (
            nx.spring_layout(graph, seed=1, iterations=200) if small else nx.circular_layout(graph)
        )
        return [(float(free[v][0]), float(free[v][1])) for v in range(len(graph))]
    xs, ys = zip(*known.values(), strict=True)
    squeeze = 1.0
    if network.attributes.get("coordinates") == "geographical":
        squeeze = max(0.2, math.cos(math.radians((min(ys) + max(ys)) / 2)))
    step = 0.04 * (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    # Nodes with no position go beside their neighbours, outwards from those that have one.
    nearest_first = nx.multi_source_dijkstra_path_length(graph, set(known))
    for turn, node in enumerate(v for v in [*nearest_first, *graph] if v not in known):
        near = [known[other] for other in graph[node] if other in known] or [(min(xs), min(ys))]
        x, y = (sum(values) / len(near) for values in zip(*near, strict=True))
        angle = turn * _GOLDEN_ANGLE
        known[node] = x + step * math.cos(angle), y + step * math.sin(angle)
    return [(known[v][0] * squeeze, known[v][1]) for v in range(len(graph))]


def _bends(network: Network) -> list[float]:
    """Fan out the links between the same two nodes."""
    bundles = defaultdict(list)
    for link, ends in enumerate(network.ends):
        bundles[frozenset(ends)].append(link)
    bends = [0.0] * len(network.ends)
    for links in bundles.values():
        for place, link in enumerate(links):
            tail, head = network.ends[link]
            offset = (place - (len(links) - 1) / 2) * min(0.3, 1.0 / len(links))
            bends[link] = offset if tail < head else -offset
    return bends
