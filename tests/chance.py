"""Random risks, and exact chances by listing every state."""

from collections import defaultdict
from fractions import Fraction

from brute import links_of, some

import netdesign as nd

CHANCES = [0, 1, 1, 0.5, 0.9, 0.9, 0.25, 0.999, 0.7]


def random_risks(rng, graph):
    """The availability of the links, and the keywords for nodes and overlapping groups."""
    links = links_of(graph)
    nodes = {node: rng.choice(CHANCES[1:] * 3 + [0]) for node in some(rng, graph, 4)}
    groups = [(some(rng, links, 3), rng.choice(CHANCES)) for _ in range(rng.choice([0, 0, 1, 3]))]
    return {link: rng.choice(CHANCES) for link in links}, {"nodes": nodes, "groups": groups}


def states(graph, availability, nodes, groups):
    """The chance of each (working links, failed nodes)."""
    links = links_of(graph)
    risks = [([link], [], availability[link]) for link in links]
    risks += [([e for e in links if node in e[:2]], [node], up) for node, up in nodes.items()]
    risks += [(members, [], up) for members, up in groups]
    chances = {(frozenset(links), frozenset()): Fraction(1)}
    for lost, failed, up in risks:
        before, chances, up = chances, defaultdict(Fraction), Fraction(str(up))
        for (working, down), chance in before.items():
            chances[working, down] += chance * up
            chances[working.difference(lost), down.union(failed)] += chance * (1 - up)
    return {state: chance for state, chance in chances.items() if chance}


def named(graph, constraint):
    if isinstance(constraint, nd.SpanningConnected):
        return set(graph)
    inner = list(getattr(constraint, "members", ()))
    inner += [constraint.constraint] if isinstance(constraint, nd.Survives) else []
    return set(constraint._sites()).union(*(named(graph, part) for part in inner))


def failure(chances, working_sets, needed, design=None):
    """The chance that a needed node fails or that what works of the design is not such a set."""
    return sum(
        chance
        for (working, down), chance in chances.items()
        if down & needed or (working if design is None else working & design) not in working_sets
    )
