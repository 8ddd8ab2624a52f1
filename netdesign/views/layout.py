"""Where to draw each node and each link; shared by plots and pages."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import networkx as nx

from netdesign.model.geometry import EARTH_RADIUS_KM, Point, course_of, position
from netdesign.model.network import Network
from netdesign.questions.roles import left_out
from netdesign.views.schematic import schematic

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_CURVE_STEPS = 16

# Okabe and Ito's blue and orange, which every kind of colour vision tells apart.
INK, DESIGN, FAINT, HUB = "#22303c", "#0072b2", "#c5cbd2", "#e69f00"
FEEDERS = DESIGN, "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#7a5c00", "#5d3a9b", "#8fa31e"


class Layout:
    """Real coordinates where the graph has them, scaled so that the longer side is 1.

    `span` is what that side measures in `unit`; it is None for a schematic map. Given the links
    that are `built`, it knows the nodes that are `left_out`.
    """

    def __init__(
        self,
        network: Network,
        hubs: Iterable[Any] | None = None,
        built: Iterable[int] | None = None,
    ) -> None:
        self.network = network
        known = {v: point for v, data in enumerate(network.node_data) if (point := position(data))}
        real = bool(known) and 2 * len(known) >= len(network.nodes)
        geographical = real and network.attributes.get("coordinates") == "geographical"
        courses = _courses(network) if real else {}
        if geographical:
            project = _Projection(list(known.values()))
            known = {node: project(point) for node, point in known.items()}
            courses = {link: list(map(project, course)) for link, course in courses.items()}
        points = _completed(network, known) if real else schematic(network)
        drawn = [*points, *(point for course in courses.values() for point in course)] or [(0, 0)]
        xs, ys = zip(*drawn, strict=True)
        left, bottom = min(xs), min(ys)
        side = max(max(xs) - left, max(ys) - bottom)

        def scaled(points: list[Point]) -> list[Point]:
            return [((x - left) / (side or 1), (y - bottom) / (side or 1)) for x, y in points]

        self.points = scaled(points)
        self.courses = {link: scaled(course) for link, course in courses.items()}
        ((self.width, self.height),) = scaled([(max(xs), max(ys))])
        self.span = side if real and 0 < side < math.inf else None
        self.unit = "km" if geographical else "map units"
        if hubs is not None:
            self.hubs = set(map(network.node_number, hubs))
        else:  # marking every node would mark none
            self.hubs = set(network.hubs if len(network.hubs) < len(network.nodes) else ())
        self.left_out = set() if built is None else left_out(network, built) - self.hubs
        self.bends = _bends(network, self.courses)

    def curve(self, link: int) -> tuple[Point, Point, Point]:
        """The start, control point and end of the link's quadratic Bézier curve."""
        (x1, y1), (x2, y2) = (self.points[node] for node in self.network.ends[link])
        bend = self.bends[link]
        return (
            (x1, y1),
            ((x1 + x2) / 2 + bend * (y2 - y1), (y1 + y2) / 2 - bend * (x2 - x1)),
            (x2, y2),
        )

    def line(self, link: int) -> list[Point]:
        """The link's corners from tail to head: along its `course`, if it has one."""
        start, control, end = self.curve(link)
        if course := self.courses.get(link):
            first, last = course[0], course[-1]
            forward = math.dist(start, first) + math.dist(last, end)
            backward = math.dist(start, last) + math.dist(first, end)
            return [start, *(course if forward <= backward else course[::-1]), end]
        if not self.bends[link]:
            return [start, end]
        a, b, c = (complex(*point) for point in (start, control, end))
        shares = (step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1))
        curve = ((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c for t in shares)
        return [(z.real, z.imag) for z in curve]


class _Projection:
    """Longitude and latitude to kilometres, true at the middle latitude."""

    def __init__(self, points: list[Point]) -> None:
        xs, ys = zip(*points, strict=True)
        turned = [x % 360 for x in xs]
        self._pacific = max(turned) - min(turned) < min(180, max(xs) - min(xs) - 1)
        self._squeeze = max(0.2, math.cos(math.radians((min(ys) + max(ys)) / 2)))

    def __call__(self, point: Point) -> Point:
        x, y = point[0] % 360 if self._pacific else point[0], point[1]
        return math.radians(x) * self._squeeze * EARTH_RADIUS_KM, math.radians(y) * EARTH_RADIUS_KM


def _courses(network: Network) -> dict[int, list[Point]]:
    courses = enumerate(map(course_of, network.link_data))
    return {link: course for link, course in courses if len(course) > 2}


def _completed(network: Network, known: dict[int, Point]) -> list[Point]:
    """Nodes with no position go beside their neighbours, outwards from those that have one."""
    graph = nx.Graph(network.ends)
    graph.add_nodes_from(range(len(network.nodes)))
    xs, ys = zip(*known.values(), strict=True)
    step = 0.04 * (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    nearest_first = nx.multi_source_dijkstra_path_length(graph, set(known))
    for turn, node in enumerate(v for v in [*nearest_first, *graph] if v not in known):
        near = [known[other] for other in graph[node] if other in known] or [(min(xs), min(ys))]
        x, y = (sum(values) / len(near) for values in zip(*near, strict=True))
        angle = turn * _GOLDEN_ANGLE
        known[node] = x + step * math.cos(angle), y + step * math.sin(angle)
    return [known[v] for v in range(len(graph))]


def _bends(network: Network, courses: dict[int, list[Point]]) -> list[float]:
    """Fan out the links between the same two nodes."""
    bundles = defaultdict(list)
    for link, ends in enumerate(network.ends):
        if link not in courses:
            bundles[frozenset(ends)].append(link)
    bends = [0.0] * len(network.ends)
    for links in bundles.values():
        for place, link in enumerate(links):
            tail, head = network.ends[link]
            offset = (place - (len(links) - 1) / 2) * min(0.3, 1.0 / len(links))
            bends[link] = offset if tail < head else -offset
    return bends
