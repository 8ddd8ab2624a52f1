"""What a problem's constraint tells of its network: which links exist, and which sites are hubs."""

from collections import Counter

from netdesign.constraints import Constraint, Require
from netdesign.constraints.stated import stated
from netdesign.model.network import Network, Node


def existing_links(network: Network, constraint: Constraint | None) -> set[int]:
    """The numbers of the links that a `Require` names."""
    parts = [part for part in stated(constraint) if isinstance(part, Require)]
    return {link for part in parts for link in network.link_numbers(part.links)}


def anchors_of(constraint: Constraint | None) -> list[Node]:
    """The sites that others hang on: hubs and roots, or else the centres of stars of pairs."""
    parts = list(stated(constraint))
    roots = [node for part in parts for node in _roots(part)]
    return list(dict.fromkeys(roots or [node for part in parts for node in _centres(part)]))


def hubs_of(network: Network, constraint: Constraint | None) -> list[Node]:
    """The sites to mark on a map. Marking all that the constraints name may mark too many."""
    rooted = any(_roots(part) for part in stated(constraint))
    if not rooted and 0 < len(network.hubs) < len(network.nodes):
        return [network.nodes[node] for node in network.hubs]
    return anchors_of(constraint)


def _centres(part: Constraint) -> list[Node]:
    """The sites that it pairs with most of its other sites, where it does not so pair them all."""
    pairs = {frozenset(pair): pair for pair in getattr(part, "pairs", ())}
    partners = Counter(node for pair in pairs.values() for node in pair)
    fewest = min(partners.values(), default=0)
    return [node for node, n in partners.items() if n > fewest and 2 * n >= len(partners)]


def _roots(part: Constraint) -> list[Node]:
    root = getattr(part, "root", None)
    return [*getattr(part, "hubs", ()), *getattr(part, "roots", ()), *([root] * (root is not None))]
