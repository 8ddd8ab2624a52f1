"""The routes of each site, as the report and the workbook list them."""

from collections.abc import Collection
from itertools import islice

from netdesign.constraints.serving import needs_of
from netdesign.model.network import Node
from netdesign.results.design import Design, as_built
from netdesign.results.routing import Route, needed_routes

TOO_MANY = "The requirements name too many pairs of sites for their routes to be listed."


def routes_by_site(
    design: Design, hubs: Collection[Node], most: int
) -> dict[Node, list[Route]] | None:
    """A route belongs to its source, unless only that is a hub and links have no direction.
    None if the constraint asks for routes over `most` times, as it may between all pairs."""
    needs = list(islice(needs_of(design.network, as_built(design)), most + 1))
    if len(needs) > most:
        return None
    by_site: dict[Node, list[Route]] = {}
    for (source, target), routes in needed_routes(design.network, design.numbers, needs).items():
        turned = source in hubs and target not in hubs and not design.network.directed
        site = target if turned else source
        by_site.setdefault(site, []).extend(routes)
    return by_site


def far_end(site: Node, route: Route) -> Node:
    return route.nodes[-1 if route.nodes[0] == site else 0]
