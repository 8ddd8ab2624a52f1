"""Links that may not cross on the map."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from weakref import WeakKeyDictionary

from netdesign.constraints.base import AboutLinks, Check, Constraint
from netdesign.constraints.handlers import Handler, Uncrossed
from netdesign.constraints.hooks import Say, Stage
from netdesign.constraints.links import AtMost
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.geometry import course_of, from_to, on_grid, position
from netdesign.model.network import Network
from zdd_core import Condition, InputError, local

_Corners = list[list[tuple[int, int]]]
_CORNERS: WeakKeyDictionary[Network, _Corners] = WeakKeyDictionary()


def _corners(network: Network) -> _Corners:
    if network not in _CORNERS:
        points, courses = list(map(position, network.node_data)), []
        unplaced: set[int] = set()
        for link, data, ends in zip(network.links, network.link_data, network.ends, strict=True):
            course, (start, end) = course_of(data), (points[node] for node in ends)
            if not course and data.get("course") not in (None, "", [], ()):
                raise InputError(f"the course of link {link!r} is not a list of two or more points")
            courses.append(from_to(start, course, end) if start and end else course)
            unplaced.update(node for node in ends if not (course or points[node]))
        if unplaced:
            names = listing([network.nodes[node] for node in sorted(unplaced)])
            raise InputError(f"NoCrossings needs positions, but pos is missing on node {names}")
        lines = on_grid(courses, network.attributes.get("coordinates") == "geographical")
        _CORNERS[network] = [[point for point, _ in groupby(line)] for line in lines]
    return _CORNERS[network]


def _pairs(network: Network, links: Iterable[int]) -> Iterator[tuple[int, int]]:
    among, corners = sorted(links), _corners(network)
    lines, places = local.Lines([corners[link] for link in among]), range(len(among))
    for place, crossed in enumerate(lines.crossing(places, places)):
        yield from ((among[place], among[other]) for other in crossed if place < other)


@dataclass(frozen=True, repr=False)
class NoCrossings(AboutLinks):
    """No link passes from one side of another to its other side.

    A link runs along its `course`, or else straight between the `pos` of its ends. Touching and
    running together are allowed.

    Raises
    ------
    InputError
        When it is used, if a link has no `course` and one of its ends has no `pos`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> square = nx.complete_graph([(0, 0), (0, 1), (1, 0), (1, 1)])
    >>> nx.set_node_attributes(square, {node: node for node in square}, "pos")
    >>> nd.NoCrossings().holds(square, [((0, 0), (1, 1)), ((0, 1), (1, 0))])
    False
    """

    _stage = Stage.RINGS

    def _check(self, network: Network) -> None:
        _corners(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(_pairs(network, links), None) is None

    def _violations(self, network: Network) -> Check:
        names = network.links
        return lambda links: (AtMost(1, [names[a], names[b]]) for a, b in _pairs(network, links))

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Uncrossed(local.Lines(_corners(network)))]

    def _parts(self, frame: Frame) -> list[Condition]:
        links, required = frame.usable, set(frame.required)
        items, results, lines = [], [], local.Lines(_corners(frame.network))
        for link, crossed in zip(links, lines.crossing(links, links), strict=True):
            item = -1 if link in required else frame.item_of[link]
            if link in required and required.intersection(crossed):
                return [Condition.constant(False)]
            if later := [other for other in frame.open_items(crossed) if other > item]:
                items.append(item)
                results.append(Condition.fixing(dict.fromkeys(later, False)))
        return Condition.implications(items, results)

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self

    def _why_broken(self, network: Network, links: frozenset[int]) -> str | None:
        for one, two in _pairs(network, links):
            return f"{network.links[one]!r} crosses {network.links[two]!r}"
        return None

    def _words(self, say: Say) -> str:
        return "no two links cross"
