"""What a problem's constraint tells of its network: which links exist, and which sites are hubs."""

from collections.abc import Iterable

import networkx as nx

from netdesign.constraints import Constraint
from netdesign.constraints.stated import stated
from netdesign.model.network import Network, Node


def existing_links(network: Network, constraint: Constraint | None) -> set[int]:
    """The numbers of the links that a `Require` names."""
    fixings = (fixing for part in stated(constraint) for fixing in part._fixings(network))
    return {link for link, present in fixings if present}


def anchors_of(constraint: Constraint | None) -> list[Node]:
    """The sites that others hang on: hubs and roots, or else the centres of stars of pairs."""
    roles = [part._role() for part in stated(constraint)]
    roots = [node for role in roles for node in role.roots]
    return list(dict.fromkeys(roots or [node for role in roles for node in role.centres]))


def hubs_of(network: Network, constraint: Constraint | None) -> list[Node]:
    """The sites to mark on a map. Marking all that the constraints name may mark too many."""
    rooted = any(part._role().roots for part in stated(constraint))
    if not rooted and 0 < len(network.hubs) < len(network.nodes):
        return [network.nodes[node] for node in network.hubs]
    return anchors_of(constraint)


def left_out(network: Network, links: Iterable[int]) -> set[int]:
    """The numbers of the nodes that the links do not reach."""
    return set(range(len(network.nodes))).difference(*(network.ends[link] for link in links))


def feeders_of(
    network: Network, constraint: Constraint | None, links: Iterable[int]
) -> dict[int, int]:
    """Each link's feeder, from 0, if the constraint limits what a feeder carries."""
    roles = [part._role() for part in stated(constraint)]
    roots = {network.node_number(root) for role in roles if role.feeders for root in role.roots}
    links = sorted(links) if roots else []
    fed = network.touched(links).to_undirected()
    fed.remove_nodes_from(roots)
    number = {v: place for place, piece in enumerate(nx.connected_components(fed)) for v in piece}
    return {link: number[v] for link in links for v in network.ends[link] if v in number}
