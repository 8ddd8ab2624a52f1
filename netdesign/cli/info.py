"""`netdesign info`: what a network is like, and how hard it looks."""

import argparse
import json
from collections import Counter
from typing import Any

import networkx as nx

from netdesign.cli.networks import add_network, open_network, usable_weights
from netdesign.cli.shell import Exit
from netdesign.errors import listing
from netdesign.io.writers import plain
from netdesign.model.network import Network
from netdesign.model.pairs import hubs
from netdesign.planning.ordering import OrderSearch, frontier_widths
from zdd_core import limits

_MEASURED_NODES = 300  # exact connectivity takes many flows
_SEARCH = (
    ". netdesign cheapest, nd.cheapest and nd.near_cheapest find the best designs without the set "
    "of all. They prove plain 2-connectivity up to 500 sites, and bounded routes up to about 50 to "
    "100; beyond that they give a valid design and a bound"
)
_OUTLOOKS = [
    (5, "easy: most problems take under a second"),
    (7, "moderate: seconds, and more for loose hop or ring bounds"),
    (10, "hard: seconds to minutes, and gigabytes for loose bounds" + _SEARCH),
    (14, "very hard: plain connectivity and tight bounds only" + _SEARCH),
]


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "info",
        help="describe a network",
        description="How the file was read, size, connectivity, bridges, usable weights and how "
        "hard the network looks.",
        epilog="examples:\n  netdesign info sndlib:germany50\n"
        "  netdesign info links.csv --source 'From Bus' --target 'To Bus'",
        keeps_abbreviations=True,
    )
    add_network(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=_run)


def _edge_connectivity(network: Network, bridged: bool) -> int | None:
    """Of a connected network, parallel links counted and directions ignored."""
    if bridged or len(network.nodes) < 2:
        return int(bridged)
    if len(network.nodes) > _MEASURED_NODES:
        return None
    weighted: Any = nx.Graph()
    bundles = Counter(tuple(sorted(ends)) for ends in network.ends)
    weighted.add_weighted_edges_from((*ends, count) for ends, count in bundles.items())
    return int(nx.stoer_wagner(weighted)[0])


def _facts(graph: Any, read_as: str | None) -> dict[str, Any]:
    network = Network(graph, quiet=True)
    simple: Any = nx.Graph(network.ends)
    simple.add_nodes_from(range(len(network.nodes)))
    bundles = Counter(frozenset(ends) for ends in network.ends)
    single = {frozenset(ends) for ends in nx.bridges(simple) if bundles[frozenset(ends)] == 1}
    components = nx.number_connected_components(simple)
    with limits():
        width = max(frontier_widths(network, OrderSearch(network, {}).first()), default=0)
    facts = {
        "name": graph.graph.get("name"),
        "read_as": read_as,
        "directed": network.directed,
        "nodes": len(network.nodes),
        "links": graph.number_of_edges(),
        "self_loops": nx.number_of_selfloops(graph),
        "distinct_pairs": len(bundles),
        "components": components,
        "edge_connectivity": _edge_connectivity(network, bool(single)) if components == 1 else 0,
        "bridges": [network.links[i] for i, e in enumerate(network.ends) if frozenset(e) in single],
        "cut_vertices": [network.nodes[node] for node in sorted(nx.articulation_points(simple))],
        "weights": usable_weights(network),
        "hubs": hubs(graph, 5),
        "terminals": graph.graph.get("terminals"),
        "demands": len(demands) if isinstance(demands := graph.graph.get("demands"), list) else 0,
        "frontier_width": width,
        "outlook": next(
            (text for most, text in _OUTLOOKS if width <= most),
            "out of reach as a whole: require or forbid most links" + _SEARCH,
        ),
    }
    if network.directed and network.nodes:
        facts["strongly_connected"] = nx.is_strongly_connected(graph)
    return facts


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    facts = _facts(graph, "; ".join(args.draft.notes) if args.draft else None)
    if args.json:
        print(json.dumps(plain(facts)))
        return Exit.SUCCESS
    for name, value in facts.items():
        if name in ("weights", "hubs"):
            value = listing(value, 20) or "none"
        elif isinstance(value, list):
            value = f"{len(value)}: {listing(value)}" if value else "none"
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        elif name == "edge_connectivity" and value is None:
            value = "2 or more"
        if value is not None and (value or name not in ("self_loops", "demands")):
            print(f"{name.replace('_', ' ').capitalize():19}{value}")
    return Exit.SUCCESS
