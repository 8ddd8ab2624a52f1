"""Simplify a conjunction: drop what its other members imply."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from netdesign.constraints import (
    BoundedRings,
    Constraint,
    EdgeConnected,
    Hops,
    SpanningConnected,
    VertexConnected,
)
from netdesign.constraints.base import All
from netdesign.constraints.connectivity import terminal_sets
from netdesign.model.network import Network
from netdesign.model.pairs import star


def simplified(network: Network, members: Sequence[Constraint]) -> All:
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
                for pair in member._numbered(network)
            ]
            doubled = {node: i for i, nodes in enumerate(terminal_sets(pairs)) for node in nodes}

    def needed(member: Constraint) -> Iterator[Constraint]:
        if spanning and isinstance(member, BoundedRings) and member.l > longest > 0:
            if not network.directed:
                yield EdgeConnected(star(network.nodes[0], network.nodes), 2)
        elif not isinstance(member, Hops) or member.h < 2 * longest // 3:
            yield member
        elif not (spanning and member.h >= longest):
            classes = [[doubled.get(network.node_number(v)) for v in pair] for pair in member.pairs]
            pairs = [
                p for p, (a, b) in zip(member.pairs, classes, strict=True) if a is None or a != b
            ]
            if pairs:
                yield replace(member, pairs=pairs)

    return All(tuple(kept for member in dict.fromkeys(members) for kept in needed(member)))
