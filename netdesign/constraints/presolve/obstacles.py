"""Infeasibility that needs no search: one constraint's own obstacle, or a count of links."""

from collections.abc import Iterator, Sequence

from netdesign.constraints.base import Constraint
from netdesign.constraints.connectivity import Joining
from netdesign.constraints.homing import ToHubs
from netdesign.constraints.hooks import Stage
from netdesign.constraints.links import AtLeast, AtMost, Degree
from netdesign.constraints.paths import Cycle, Path, ShortRoute
from netdesign.constraints.presolve.implied import backbone, demand, greatest
from netdesign.constraints.stated import stated
from netdesign.constraints.trees import Forest, SpanningTree, SteinerTree
from netdesign.errors import counted
from netdesign.model.cuts import terminal_sets
from netdesign.model.network import Network
from zdd_core import polled


def plain_obstacle(network: Network, constraint: Constraint, links: frozenset[int]) -> str | None:
    """Why no design within these links meets the constraint, if that can be seen at once.

    A budget that is too low is left to a search, which can tell what the cheapest design costs.
    """
    links = greatest(network, constraint, links)
    members = list(stated(constraint))
    weaker = backbone(network, constraint._conjuncts())
    for rule in polled(dict.fromkeys([*members, *weaker])):
        slow = Stage.ROUTES <= rule._stage <= Stage.LOGIC or rule._stage == Stage.TESTS
        if not slow and (obstacle := rule._obstacle(network, links)):
            left = "" if len(links) == len(network.links) else " that is left"
            return f"{obstacle} even with every link{left}"
    required = {link for rule in members for link, present in rule._fixings(network) if present}
    shapes = [rule.shape for rule in members if isinstance(rule, ShortRoute)]
    return _by_counting(network, [*members, *shapes, *weaker], links, required)


def _by_counting(
    network: Network, rules: Sequence[Constraint], links: frozenset[int], required: set[int]
) -> str | None:
    """Compare the fewest and the most links that the rules allow: at each node, and in all."""
    fewest = [len(required.intersection(own)) for own in network.incident]
    most = [len(links.intersection(own)) for own in network.incident]
    for rule in polled(rules):
        for nodes, low, high in _degrees(network, rule):
            for node in nodes:
                fewest[node], most[node] = max(fewest[node], low), min(most[node], high)
    for name, low, high in zip(network.nodes, fewest, most, strict=True):
        if low > high:
            return f"{name!r} needs at least {counted(low, 'link')}, but can have only {high}"
    groups = [nodes for rule in rules for nodes in _joined(network, rule)]
    pieces = terminal_sets((nodes[0], node) for nodes in groups for node in nodes[1:])
    sizes = [size for rule in polled(rules) for size in _sizes(network, rule, links)]
    demands = (demand(network, rule) for rule in rules)
    cycles = max((paths - 1 for paths, sets in demands if paths and sets), default=0)
    joining = sum(len(piece) - 1 for piece in pieces) + cycles
    low = max(len(required), -(-sum(fewest) // 2), joining, *(low for low, _ in sizes))
    high = min(len(links), sum(most) // 2, *(high for _, high in sizes))
    if low > high:
        return f"the conditions need at least {counted(low, 'link')}, but allow only {high:,}"
    return None


def _joined(network: Network, rule: Constraint) -> list[list[int]]:
    """Sets of nodes that a design connects, whichever way its links point."""
    if isinstance(rule, SpanningTree) or rule._role().everyone and rule._role().plain:
        return [list(range(len(network.nodes)))]
    pairs = [rule._sites()] if isinstance(rule, Joining) else rule._role().pairs
    return [list(dict.fromkeys(map(network.node_number, nodes))) for nodes in pairs]


def _degrees(network: Network, rule: Constraint) -> Iterator[tuple[Sequence[int], int, int]]:
    """Nodes, with the fewest and the most links that each can have."""
    any_number, everyone = len(network.links), range(len(network.nodes))
    if isinstance(rule, Degree):
        most = any_number if rule.max is None or rule.direction else rule.max
        yield rule._numbered(network), rule.min, most
    elif isinstance(rule, ToHubs):
        yield rule.sites, rule.k, any_number
    elif isinstance(rule, Path | Cycle):
        yield everyone, 0, 2
        yield list(map(network.node_number, rule._sites())), 1 + isinstance(rule, Cycle), 2
    paths, sets = demand(network, rule)
    yield from ((sorted(nodes), paths, any_number) for nodes in sets)


def _sizes(network: Network, rule: Constraint, links: frozenset[int]) -> Iterator[tuple[int, int]]:
    """The fewest and the most links that a design can have."""
    nodes = len(network.nodes)
    if isinstance(rule, AtLeast):
        yield rule.k, len(links)
    elif isinstance(rule, AtMost):
        yield 0, rule.k + len(links.difference(rule._among(network)))
    elif isinstance(rule, ToHubs) and rule.k:
        yield len(rule.sites), len(links)
    elif isinstance(rule, Forest):
        fed = nodes - len(list(rule.roots))
        yield fed if rule.spanning else 0, fed
    elif isinstance(rule, SpanningTree | SteinerTree | Path):
        yield 0, max(nodes - 1, 0)
