"""Move limits on size and weight into the search for a path or cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from netdesign.constraints import Constraint, Cycle, Forbid, Path
from netdesign.constraints.paths import ShortRoute
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from zdd_core.graph.detours import Detours, useful_links


def with_bounds_inside(network: Network, members: Sequence[Constraint]) -> Sequence[Constraint]:
    """Merge the tightest limit into the shape, and forbid the links that any limit rules out."""
    shape = next((member for member in members if isinstance(member, Path | Cycle)), None)
    if shape is None:
        return members
    caps = {m: cap for m in members if (cap := m._cap(network))}
    bounds = {
        member: ShortRoute(shape, tuple(cap.prices.units), cap.limit)
        for member, cap in caps.items()
        if min(cap.prices.units, default=0) >= 0
    }
    if not bounds:
        return members
    forbidden = {link for m in members for link, present in m._fixings(network) if not present}
    links = [link for link in range(len(network.links)) if link not in forbidden]
    ends = shape._ends(network) if isinstance(shape, Path) else ()
    through = list(map(network.node_number, shape.through))
    for route in bounds.values():
        weights = [route.units[link] for link in links]
        graph = [network.ends[link] for link in links]
        kept = useful_links(graph, network.directed, ends, through, weights, route.limit)
        links = [links[place] for place in kept]

    def looseness(bound: Constraint) -> float:
        total = sum(bounds[bound].units[link] for link in links)
        return max(0, min(bounds[bound].limit, total)) / total if total else 1

    tightest = min(bounds, key=looseness)
    rest = [member for member in members if member is not shape and member is not tightest]
    rest += caps[tightest].rest
    useless = sorted(set(range(len(network.links))).difference(links, forbidden))
    return [bounds[tightest], Forbid([network.links[link] for link in useless]), *rest]


def short_route(members: Sequence[Constraint]) -> ShortRoute | None:
    """What `with_bounds_inside` has merged, if anything."""
    return next((member for member in members if isinstance(member, ShortRoute)), None)


def _detours(route: ShortRoute, frame: Frame) -> Detours:
    network, shape = frame.network, route.shape
    source, target = shape._ends(network) if isinstance(shape, Path) else (None, None)
    links = [network.ends[link] for link in frame.usable]
    weights = [route.units[link] for link in frame.usable]
    return Detours(links, network.directed, source, target, weights, route.limit)


def lean_of(route: ShortRoute, frame: Frame) -> dict[int, int]:
    """For each node, how much nearer it is to the route's end than to its start."""
    detours = _detours(route, frame)
    return {node: far - detours.after.get(node, 0) for node, far in detours.before.items()}


def tightened(route: ShortRoute, frame: Frame) -> Iterator[ShortRoute]:
    """The route under ever higher limits below its own. There are none if its own cannot bind."""
    nodes = {node for link in frame.usable for node in frame.network.ends[link]}
    weights = sorted((route.units[link] for link in frame.usable), reverse=True)
    if route.limit < sum(weights[: len(nodes) - 1]):
        shortest = _detours(route, frame).shortest
        slack = 1 + (route.limit - shortest) // 32
        while shortest + slack < route.limit:
            yield replace(route, limit=shortest + slack)
            slack += 1 + slack // 5
