"""Move limits on size and weight into the search for a path or cycle."""

from collections.abc import Sequence
from dataclasses import replace

from netdesign.constraints import AtMost, Budget, Constraint, Cycle, Forbid, Path
from netdesign.constraints.paths import ShortRoute
from netdesign.model.network import Network
from netdesign.model.weights import Prices
from zdd_core import exact
from zdd_core.graph.detours import useful_links


def with_bounds_inside(network: Network, members: Sequence[Constraint]) -> Sequence[Constraint]:
    """Merge the tightest limit into the shape, and forbid the links that any limit rules out."""
    shape = next((member for member in members if isinstance(member, Path | Cycle)), None)
    if shape is None:
        return members
    bounds = {m: route for m in members if (route := _merged(network, shape, m)) is not None}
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
    if isinstance(tightest, Budget) and tightest.least is not None:
        rest.append(replace(tightest, limit=None))
    useless = sorted(set(range(len(network.links))).difference(links, forbidden))
    return [bounds[tightest], Forbid([network.links[link] for link in useless]), *rest]


def _merged(network: Network, shape: Path | Cycle, member: Constraint) -> ShortRoute | None:
    if isinstance(member, AtMost):
        among = set(member._among(network))
        return ShortRoute(
            shape, tuple(int(i in among) for i in range(len(network.links))), member.k
        )
    if isinstance(member, Budget) and member.limit is not None:
        prices = Prices.of(network, member.weight)
        if min(prices.units, default=0) >= 0:
            return ShortRoute(shape, tuple(prices.units), exact(member.limit) * prices.scale // 1)
    return None
