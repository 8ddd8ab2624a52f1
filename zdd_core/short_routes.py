"""Paths and cycles within a limit on their weight.

The search keeps only the least weight that reaches each state, so it lets some heavy routes
through, which a counter takes out. Each distinct sum multiplies the counter's states, so fine
weights are rounded down to a coarse grain, and an exact filter takes out the few that remain.
"""

import math
from collections.abc import Sequence
from itertools import islice

from zdd_core.checks import whole_number
from zdd_core.condition import Condition, build
from zdd_core.control import limits, polled
from zdd_core.errors import InputError, SizeLimitError
from zdd_core.graph.detours import Detours, useful_links
from zdd_core.layered import product
from zdd_core.layered.pricing import PriceList
from zdd_core.specs.counting import CountSpec
from zdd_core.specs.inside import InsideSpec
from zdd_core.specs.paths import PathSpec
from zdd_core.specs.short_paths import MAX_LIMIT, ShortPathSpec
from zdd_core.zdd import Zdd

_GRAINS = 64  # between the lightest route and the limit
_MOST_LISTED = 2_000_000


def routes_within(
    links: Sequence[tuple[int, int, int]],
    directed: bool,
    ends: tuple[int | None, ...],
    through: Sequence[int],
    weights: Sequence[int],
    limit: int,
) -> Condition:
    """The paths between `ends`, or with no ends the cycles, as `LinkGraph.paths_within` says."""
    if len(weights) != len(links):
        raise InputError(f"{len(weights)} weights were given for {len(links)} links")
    weights = [whole_number(weight, "a link's weight") for weight in polled(weights)]
    with limits():
        pairs = [link[1:] for link in links]
        useful = useful_links(pairs, directed, ends, through, weights, limit)
        unused = [links[place][0] for place in set(range(len(links))).difference(useful)]
        if not useful or min(unused, default=0) < 0:  # a forced link is of no use
            return Condition.constant(False)
        kept, weights = [links[place] for place in useful], [weights[place] for place in useful]
        routes = _search(kept, directed, ends, through, weights, limit)
        return routes & Condition.fixing(dict.fromkeys(unused, False)) if unused else routes


def _search(
    links: list[tuple[int, int, int]],
    directed: bool,
    ends: tuple[int | None, ...],
    through: Sequence[int],
    weights: list[int],
    limit: int,
) -> Condition:
    source, target = ends or (None, None)
    detours = Detours([link[1:] for link in links], directed, source, target, weights, limit)
    vertices = len({vertex for link in links for vertex in link[1:]})
    heaviest = sum(sorted(weights, reverse=True)[: vertices - bool(ends)])
    unit = math.gcd(*weights) or 1
    grain = unit * (1 + max((limit - detours.shortest) // _GRAINS, limit // MAX_LIMIT) // unit)
    opened = [place for place, link in enumerate(links) if link[0] >= 0]
    items = [links[place][0] for place in opened]
    try:
        if heaviest <= limit:
            return build([PathSpec(links, ends, directed, through)])[0]
        coarse = [min(weight, limit + grain) // grain for weight in weights]
        by_item = [0] * (max(items, default=-1) + 1)
        for place, item in zip(opened, items, strict=True):
            by_item[item] = coarse[place]
        ceiling = PriceList(by_item, limit // grain)
        routes = build([ShortPathSpec(links, ends, directed, through, coarse, ceiling)])[0]
    except SizeLimitError:  # too wide for a frontier, but the paths may be few
        if source is None or target is None or through or len(opened) < len(links):
            raise
        return Condition.from_zdd(Zdd.from_sets(_few(detours), len(links)), items)
    routes = _light(routes, items, by_item, limit // grain - sum(coarse) + sum(by_item))
    if grain == unit:
        return routes
    open_weights = [weights[place] for place in opened]
    family = routes.to_zdd(items, consume=True)
    left = limit - sum(weights) + sum(open_weights)
    return Condition.from_zdd(family.within(open_weights, left), items)


def _light(routes: Condition, items: list[int], by_item: list[int], limit: int) -> Condition:
    """Those whose items weigh no more than the limit."""
    if routes.never:
        return routes
    ceiling = PriceList(by_item, limit)
    counter = CountSpec(items, 0, limit, [by_item[item] for item in items])
    if routes.node_count < limit * len(items):  # the whole counter would be the larger
        return build([InsideSpec(counter, routes._layers, ceiling)])[0]
    pair = routes._layers, build([counter])[0]._layers
    return Condition(product.combine(product.AND, [pair], ceiling, trims=False)[0])


def _few(detours: Detours) -> list[list[int]]:
    paths = list(islice(detours.listed(), _MOST_LISTED + 1))
    if len(paths) > _MOST_LISTED:
        raise SizeLimitError(
            f"The graph is too wide for a frontier, and has over {_MOST_LISTED:,} paths within "
            "the limit. Lower the limit, or fix some links out."
        )
    return paths
