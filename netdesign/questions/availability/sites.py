"""What each site sees: its own availability, and how much load goes down at once."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from netdesign.errors import listing
from netdesign.model.network import Network, Node
from netdesign.model.pairs import node_tuple
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Odds, Prices, Weight, node_values
from netdesign.planning.running import Settings
from netdesign.planning.serving import Serving
from zdd_core import InputError


def site_availability(
    graph: Any,
    hubs: Iterable[Node],
    availability: Weight,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> dict[Node, float]:
    """For each site, the chance that it works and reaches a working hub.

    Parameters
    ----------
    graph : networkx graph
        The network as built, such as `design.graph()`. If it is directed, routes follow the arcs.
    hubs, availability, nodes, groups, threads, memory, timeout, progress

    Returns
    -------
    dict
        From each node to its chance.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.site_availability(nx.path_graph(3), [0], 0.5)
    {0: 1.0, 1: 0.5, 2: 0.25}
    """
    settings = Settings(threads, memory, timeout, progress)
    odds = site_odds(graph, hubs, availability, nodes, groups, settings)
    return {node: up for node, (up, _) in odds.items()}


def site_unavailability(
    graph: Any,
    hubs: Iterable[Node],
    availability: Weight,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> dict[Node, float]:
    """For each site, the chance that it is down or cut off from every hub, accurate however small.

    Parameters
    ----------
    graph : networkx graph
        The network as built, such as `design.graph()`. If it is directed, routes follow the arcs.
    hubs, availability, nodes, groups, threads, memory, timeout, progress

    Returns
    -------
    dict
        From each node to its chance. Multiply by 525,600 for minutes a year.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.site_unavailability(nx.path_graph(3), [0], 0.5)
    {0: 0.0, 1: 0.5, 2: 0.75}
    """
    settings = Settings(threads, memory, timeout, progress)
    odds = site_odds(graph, hubs, availability, nodes, groups, settings)
    return {node: down for node, (_, down) in odds.items()}


def outage_sizes(
    graph: Any,
    hubs: Iterable[Node],
    availability: Weight,
    loads: Weight = 1,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> dict[Any, float]:
    """How likely an outage of each size is: the load that is cut off from every hub at once.

    Parameters
    ----------
    graph : networkx graph
        The network as built, such as `design.graph()`.
    hubs, availability
    loads : Weight
        Each node's load, such as its customers. A failed node's own load counts as cut off.
    nodes, groups, threads, memory, timeout, progress

    Returns
    -------
    dict
        From each total that can occur, smallest first, to its chance.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.outage_sizes(nx.path_graph(3), [0], 0.5, {0: 0, 1: 10, 2: 5})
    {0: 0.25, 5: 0.25, 15: 0.5}
    """
    with Settings(threads, memory, timeout, progress).running("reading the graph"):
        network = Network(graph)
        values = node_values(network, loads, "load")
        if negative := [node for node, v in zip(network.nodes, values, strict=True) if v < 0]:
            raise InputError(f"the load is negative on node {listing(negative)}")
        amounts = Prices.from_values(values)
        outages = _serving(network, hubs, availability, nodes, groups).outages(amounts.units)
    sizes: dict[Any, float] = {}
    for units, chance in outages.items():
        size = amounts.value(units)  # two exact totals may round to one float
        sizes[size] = sizes.get(size, 0.0) + chance
    return sizes


def site_odds(
    graph: Any,
    hubs: Iterable[Node],
    availability: Weight,
    nodes: Weight | None,
    groups: Groups | None,
    settings: Settings,
) -> dict[Node, Odds]:
    with settings.running("reading the graph"):
        network = Network(graph)
        sites = _serving(network, hubs, availability, nodes, groups).sites()
    return dict(zip(network.nodes, sites, strict=True))


def _serving(
    network: Network,
    hubs: Iterable[Node],
    availability: Weight,
    nodes: Weight | None,
    groups: Groups | None,
) -> Serving:
    numbers = set(map(network.node_number, node_tuple(hubs, "hubs")))
    if not numbers:
        raise InputError("hubs must name at least one node")
    return Serving(network, numbers, Risks.of(network, availability, nodes, groups))
