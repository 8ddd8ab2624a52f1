"""Simplify a conjunction: drop what its other members imply, and find what they all do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeGuard

from netdesign.constraints import (
    AnySubgraph,
    BoundedRings,
    Connected,
    Constraint,
    Cycle,
    Degree,
    EdgeConnected,
    Forbid,
    Forest,
    Hops,
    Path,
    SpanningConnected,
    SpanningTree,
    SteinerTree,
    VertexConnected,
)
from netdesign.constraints.base import All
from netdesign.constraints.connectivity import Reaching
from netdesign.constraints.pairwise import PairConstraint
from netdesign.constraints.presolve.bounding import with_bounds_inside
from netdesign.model.cuts import terminal_sets
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair, star
from zdd_core import polled


def simplified(network: Network, members: Sequence[Constraint]) -> All:
    """The same designs, by members that cost less to build."""
    members = _without_loose_bounds(network, members)
    members = with_bounds_inside(network, _with_sites_inside(network, members))
    return All(tuple(_without_needless_connectivity(network, members)))


def greatest(network: Network, constraint: Constraint, links: frozenset[int]) -> frozenset[int]:
    """Those of the links that no member rules out, alone or after another has ruled out some."""
    members, before = sorted(constraint._conjuncts(), key=lambda member: member._stage), None
    while links != before:
        before = links
        for member in polled(members):
            links = member._usable(network, links)
    return links


def backbone(network: Network, members: Sequence[Constraint]) -> list[Constraint]:
    """The cheap constraints that the members imply, less the connectivity that others cover."""
    weaker = list(dict.fromkeys(All(tuple(members))._relaxed(network)))
    if network.directed:
        return weaker
    joined: list[tuple[int, list[int]]] = []
    others = []
    for rule in weaker:
        if isinstance(rule, EdgeConnected):
            joined += [(rule.k, nodes) for nodes in terminal_sets(rule._essential(network))]
        elif isinstance(rule, Reaching):
            joined.append((1, list(map(network.node_number, rule._terminals(network)))))
        else:
            others.append(rule)
    if any(isinstance(member, BoundedRings) for member in members):  # no link is a bridge
        joined = [(max(k, 2), nodes) for k, nodes in joined if k]
    kept: list[tuple[int, set[int]]] = []
    for k, nodes in sorted(joined, key=lambda need: (-need[0], -len(need[1]))):
        if k and len(nodes) > 1 and not any(known.issuperset(nodes) for _, known in kept):
            kept.append((k, set(nodes)))
            names = [network.nodes[node] for node in nodes]
            others.append(EdgeConnected(star(names[0], names), k) if k > 1 else Connected(names))
    return others


def regrouped(atoms: Sequence[Constraint]) -> All:
    """Atoms that differ only in their pair, as one constraint again."""
    pairs: dict[PairConstraint, list[Pair]] = {}
    for atom in atoms:
        if isinstance(atom, PairConstraint):
            pairs.setdefault(atom._among(()), []).extend(atom.pairs)
    grouped = [kind._among(tuple(its)) for kind, its in pairs.items()]
    return All((*grouped, *(atom for atom in atoms if not isinstance(atom, PairConstraint))))


def _joined_by(network: Network, member: Constraint, most_paths: int) -> Sequence[Node] | None:
    """The nodes that the member joins, if that is all that it asks of a connected shape in which
    they would have `most_paths` disjoint paths."""
    if isinstance(member, Reaching):
        nodes = member._terminals(network)
        return nodes if len(nodes) > 1 else ()
    if _is_plain(member) and 0 < member.k <= most_paths:
        return list(member._sites())
    return None


def _is_plain(member: Constraint) -> TypeGuard[EdgeConnected | VertexConnected]:
    """Whether it asks for disjoint paths of any length."""
    return isinstance(member, EdgeConnected | VertexConnected) and not member.bounded


def _is_connected_shape(member: Constraint) -> bool:
    if isinstance(member, Forest):
        return member.spanning and len(list(member.roots)) == 1
    return isinstance(member, Path | Cycle | SteinerTree | SpanningTree)


def _with_sites_inside(network: Network, members: Sequence[Constraint]) -> Sequence[Constraint]:
    """A connected shape joins whatever it visits, so it need only be sent through those nodes."""
    shape = next(filter(_is_connected_shape, members), None)
    if shape is None:
        return members
    one_way = network.directed and not isinstance(shape, Cycle)
    paths = 0 if one_way else 2 if isinstance(shape, Cycle) and not network.directed else 1
    sites: list[Node] = []
    kept: list[Constraint] = []
    for member in (member for member in members if member is not shape):
        joined = _joined_by(network, member, paths)
        if joined and one_way:
            return [~AnySubgraph()]
        sites += joined or ()
        if isinstance(member, Degree) and isinstance(shape, Path | Cycle):
            sites += [network.nodes[node] for node in member._numbered(network) if member.min]
            kept += _degree_on_route(network, member, shape)
        elif joined is None:
            kept.append(member)
    if isinstance(shape, Path | Cycle):
        shape = replace(shape, through=[*shape.through, *sites])
    elif isinstance(shape, SteinerTree):
        shape = replace(shape, terminals=[*shape.terminals, *sites])
    return [shape, *kept]


def _degree_on_route(network: Network, degree: Degree, shape: Path | Cycle) -> list[Constraint]:
    """What is left of the bound once the shape visits the nodes that need a link."""
    if degree.direction is not None:
        return [degree]
    nodes = set(degree._numbered(network))
    ends = shape._ends(network) if isinstance(shape, Path) else ()
    inner = set() if None in ends else nodes.difference(ends)  # these have two links or none
    if degree.max is not None and degree.max < 2:
        shut = {
            link for node in (inner if degree.max else nodes) for link in network.incident[node]
        }
        return [Forbid([network.links[link] for link in sorted(shut)]), degree]
    return [] if degree.min <= (2 if inner == nodes else 1) else [degree]


def _without_needless_connectivity(
    network: Network, members: Sequence[Constraint]
) -> Sequence[Constraint]:
    """Drop plain connectivity, and least degrees, where another member asks for as many paths."""
    if network.directed:
        return members
    kept = dict(enumerate(members))
    demands = {place: demand(network, member) for place, member in kept.items()}
    for place, member in enumerate(members):
        if isinstance(member, Degree) and member.max is None:
            k, needed = member.min, [{node} for node in member._numbered(network)]
        elif demands[place][0] and (_is_plain(member) or isinstance(member, Reaching)):
            k, needed = demands[place]
        else:
            continue
        if k > 1 and isinstance(member, VertexConnected):
            continue
        others = [demands[other] for other in kept if other != place]
        classes = [nodes for paths, sets in others if paths >= k for nodes in sets]
        if all(any(nodes <= known for known in classes) for nodes in polled(needed)):
            del kept[place]
    return list(kept.values())


def demand(network: Network, member: Constraint) -> tuple[int, list[set[int]]]:
    """A number, and sets of nodes that the member joins by so many link-disjoint paths.

    Bounded routes are left out: they cost far less among designs that are connected already.
    """
    if _is_plain(member):
        return member.k, list(map(set, terminal_sets(member._essential(network))))
    if isinstance(member, Reaching) and len(nodes := member._terminals(network)) > 1:
        return 1, [set(map(network.node_number, nodes))]
    return 0, []


def _without_loose_bounds(network: Network, members: Sequence[Constraint]) -> list[Constraint]:
    """Drop the hop and ring bounds that connectivity alone guarantees.

    A connected pair is at most n−1 hops apart. In a simple undirected graph a 2-edge-connected
    pair is at most 2(n−1)/3 apart, since no two breadth-first layers in a row between them can
    both be single nodes. A connected design with rings of any size is 2-edge-connected.
    """
    longest = len(network.nodes) - 1
    spanning = any(isinstance(member, SpanningConnected) for member in members)
    doubled: dict[int, int] = {}  # node → its class of 2-edge-connected nodes
    if not network.directed and not network.multi:
        if spanning and any(isinstance(member, BoundedRings) for member in members):
            doubled = dict.fromkeys(range(len(network.nodes)), 0)
        else:
            pairs = [
                pair
                for member in members
                if isinstance(member, EdgeConnected | VertexConnected) and member.k > 1
                for pair in member._essential(network)
            ]
            doubled = {node: i for i, nodes in enumerate(terminal_sets(pairs)) for node in nodes}

    def needed(member: Constraint) -> Iterator[Constraint]:
        by_hops = isinstance(member, BoundedRings) and member.weight is None
        if spanning and by_hops and member.l > longest > 0:  # type: ignore[attr-defined]
            if not network.directed:
                yield EdgeConnected(star(network.nodes[0], network.nodes), 2)
        elif not isinstance(member, Hops) or member.h < 2 * longest // 3:
            yield member
        elif not (spanning and member.h >= longest):
            if isinstance(member.pairs, Clique):  # as a whole, or its pairs would be listed
                sides = {doubled.get(network.node_number(v)) for v in member.pairs.nodes}
                yield from [member] if len(sides) > 1 or None in sides else []
                return
            classes = [[doubled.get(network.node_number(v)) for v in pair] for pair in member.pairs]
            pairs = [
                p for p, (a, b) in zip(member.pairs, classes, strict=True) if a is None or a != b
            ]
            if pairs:
                yield replace(member, pairs=pairs)

    return [kept for member in dict.fromkeys(members) for kept in needed(member)]
