"""`candidate_links`: the links worth considering between sites that have none yet."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.readers import read
from netdesign.model.geometry import great_circle, in_degrees, position
from netdesign.model.network import Node, require_graph, warn
from netdesign.model.pairs import node_tuple
from zdd_core import InputError, Number, exact, whole_number


def candidate_links(
    sites: Any,
    nearest: int | None = 4,
    *,
    to: Iterable[Node] = (),
    within: Number | None = None,
    detour: Number = 1,
    cost_per_km: Number | None = None,
) -> Any:
    """Propose links between sites that have none yet: each to its natural neighbours.

    They are the links of the sites' Delaunay triangulation, and a few more. A design that is proved
    optimal on the result is the best among these candidates.

    Parameters
    ----------
    sites : networkx graph or path
        A graph whose nodes all have a `pos`, or a file for `read`.
    nearest : int or None
        Also link each site to so many of its nearest others; None links all pairs.
    to : list of nodes
        Also link each site to each of these, such as the hubs.
    within : number, optional
        Leave out the links whose `length` is over this.
    detour : number
        A link's `length` is this times the distance: in km on the globe, and on a plane in the
        units of `pos`.
    cost_per_km : number, optional
        A link's `cost` is this times its `length`.

    Returns
    -------
    networkx graph
        A copy of `sites` with the new links, both ways round if it is directed. The links that it
        had stay as they were, and get no parallel one.

    Raises
    ------
    InputError
        If a site has no position, or a number is out of range.
    SizeLimitError
        If there would be more than `MAX_LINKS` links.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> towns = nx.Graph(coordinates="pixel")
    >>> towns.add_nodes_from([("A", {"pos": (0, 0)}), ("B", {"pos": (3, 4)})])
    >>> list(nd.candidate_links(towns, detour=1.5, cost_per_km=100).edges(data=True))
    [('A', 'B', {'length': 7.5, 'cost': 750.0})]
    """
    import numpy as np

    from netdesign.model.proximity import Sites, refuse_past_the_limit  # scipy is slow to import

    if isinstance(sites, str | os.PathLike):
        sites = read(sites)
    require_graph(sites)
    count = len(sites) if nearest is None else whole_number(nearest, "nearest")
    factor = _amount(detour, "detour")
    if not factor:
        raise InputError("detour must be more than 0, such as 1.3")
    longest = math.inf if within is None else _amount(within, "within")
    price = None if cost_per_km is None else _amount(cost_per_km, "cost_per_km")
    nodes, numbers = list(sites), {node: number for number, node in enumerate(sites)}
    for hub in (hubs := node_tuple(to, "to")):
        if hub not in numbers:
            raise InputError(f"unknown node {hub!r}{suggestion(hub, nodes)}")
    placed = {node: position(data) for node, data in sites.nodes(data=True)}
    if unplaced := [node for node, point in placed.items() if point is None]:
        raise InputError(
            f"links are proposed by where the sites are, but {listing(unplaced)} "
            f"{'have' if unplaced[1:] else 'has'} no position: give latitude and longitude, or pos"
        )
    points, graph = list(filter(None, placed.values())), sites.copy()
    if len(points) < 2:
        return graph
    degrees = in_degrees(graph.graph, points)
    if degrees and "coordinates" not in graph.graph:
        warn(
            "the positions are taken as longitude and latitude: set graph.graph['coordinates'] to "
            "'geographical' if they are, or to 'pixel' for a plane"
        )
    graph.graph["coordinates"] = "geographical" if degrees else "pixel"
    near = Sites(points, degrees, longest / factor)
    found = [near.nearest(count), near.towards([numbers[hub] for hub in hubs]), near.triangulated()]
    low, high = np.sort(np.concatenate(found), 1).T
    pairs = np.unique((low * len(nodes) + high)[low != high])
    ways = (1, -1) if graph.is_directed() else (1,)
    refuse_past_the_limit(len(pairs) * len(ways))
    distance = great_circle if degrees else math.dist
    for pair in pairs.tolist():
        first, second = divmod(pair, len(nodes))
        length = factor * distance(points[first], points[second])
        data = {"length": length} if price is None else {"length": length, "cost": length * price}
        for tail, head in ((nodes[first], nodes[second])[::way] for way in ways):
            if length <= longest and not graph.has_edge(tail, head):
                graph.add_edge(tail, head, **data)
    refuse_past_the_limit(graph.number_of_edges())
    return graph


def _amount(value: Number, name: str) -> float:
    if exact(value, name) < 0:
        raise InputError(f"{name} must not be negative, but is {value!r}")
    return float(value)
