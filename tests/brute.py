"""Random small problems, and their answers by listing every subset."""

import os
from itertools import chain, combinations

import networkx as nx
from oracle import meets

import netdesign as nd

SANITIZED = "libasan" in os.environ.get("LD_PRELOAD", "")
KINDS = [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph]


def subsets(things):
    things = list(things)
    sizes = range(len(things) + 1)
    return [frozenset(s) for s in chain.from_iterable(combinations(things, k) for k in sizes)]


def random_family(rng, n):
    density = rng.choice([0, 0.03, 0.1, 0.3, 0.7, 1])
    return {member for member in subsets(range(n)) if rng.random() < density}


def random_graph(rng, kind=nx.Graph, links=7):
    """Nodes of mixed types; some graphs are disconnected or have isolated nodes."""
    nodes = rng.sample(
        ["a", "b", 0, 1, (1, 2), 2.5, frozenset("x")], rng.choice([2, 3, 4, 4, 5, 6])
    )
    graph = kind()
    graph.add_nodes_from((v, {"pos": (i, i * i * (-1) ** (i // 3))}) for i, v in enumerate(nodes))
    for _ in range(rng.choice([2, links - 1, links, links, links])):
        graph.add_edge(*rng.sample(nodes, 2), w=rng.randint(0, 5), signed=rng.randint(-3, 4) / 10)
    return graph


def links_of(graph):
    return list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)


def some(rng, things, most):
    things = list(things)
    return rng.sample(things, rng.randint(0, min(most, len(things))))


def random_pairs(rng, graph):
    return [tuple(rng.sample(list(graph), 2)) for _ in range(rng.choice([0, 1, 1, 2, 3]))]


def _failures(rng, graph):
    if rng.random() < 0.5:
        return {"links": rng.randint(0, 2)}
    return {"groups": [some(rng, links_of(graph), 2) for _ in range(rng.randint(0, 3))]}


def _loads(rng, graph, *bounds):
    """Plain, whole, signed and decimal, or too long for a word; with bounds that tend to bind."""
    unit, lowest = rng.choice([(1, 0), (1, 1), (0.1, -2), (10**5 + 1, 0), (10**25 + 1, -1)])
    loads = {node: rng.randint(lowest, 4) * unit + (unit > 1) * rng.randint(0, 1) for node in graph}
    if rng.random() < 0.3:
        loads, unit = 1, 0.5
    ends = sorted(rng.randint(-1, 10) * unit for _ in bounds)
    return {"loads": loads} | {
        b: end for b, end in zip(bounds, ends, strict=True) if rng.random() < 0.7
    }


def _roots(rng, graph):
    return rng.sample(list(graph), min(len(graph), rng.choice([0, 1, 2, 2, 2, 3, 3])))


def _feeders(rng, graph):
    options = _loads(rng, graph, "branch", "most")
    options["branch"] = abs(options["branch"]) if "branch" in options else None
    roots = rng.sample(list(graph), rng.choice([1, 1, 2]))
    return nd.Forest(roots, spanning=rng.random() < 0.5, **options)


def _direction(rng, graph):
    return rng.choice([None, "in", "out"]) if graph.is_directed() else None


MAKERS = {
    "AnySubgraph": lambda r, g: nd.AnySubgraph(),
    "SpanningConnected": lambda r, g: nd.SpanningConnected(),
    "Connected": lambda r, g: nd.Connected(some(r, g, 4)),
    "SpanningTree": lambda r, g: nd.SpanningTree(
        r.choice(list(g) + [None] * 4 * (not g.is_directed()))
    ),
    "Forest": lambda r, g: nd.Forest(_roots(r, g), **_loads(r, g, "most")),
    "PartialForest": lambda r, g: nd.Forest(_roots(r, g), spanning=False),
    "Feeders": _feeders,
    "RootedSteinerTree": lambda r, g: nd.SteinerTree(some(r, g, 3), r.choice(list(g))),
    "LongRings": lambda r, g: nd.BoundedRings(
        *r.choice([(r.randint(0, 12), "w"), (r.randint(-2, 6) / 10, "signed"), (1, 1 / 3)])
    ),
    "Partition": lambda r, g: nd.Partition(
        r.choice([None, 0, 1, 2, 2, 2, 3, 3, 4]), **_loads(r, g, "least", "most")
    ),
    "Component": lambda r, g: nd.Component(some(r, g, 3)),
    "Induced": lambda r, g: nd.Induced(),
    "Bipartite": lambda r, g: nd.Bipartite(),
    "SteinerTree": lambda r, g: nd.SteinerTree(some(r, g, 3)),
    "Path": lambda r, g: nd.Path(*r.sample(list(g), 2)),
    "NoCrossings": lambda r, g: nd.NoCrossings(),
    "Cycle": lambda r, g: nd.Cycle(),
    "Hops": lambda r, g: nd.Hops(random_pairs(r, g), r.randint(0, 5)),
    "EdgeConnected": lambda r, g: nd.EdgeConnected(random_pairs(r, g), r.randint(0, 3)),
    "VertexConnected": lambda r, g: nd.VertexConnected(random_pairs(r, g), r.randint(0, 3)),
    "BoundedRings": lambda r, g: nd.BoundedRings(r.randint(0, 6)),
    "Distance": lambda r, g: nd.Distance(random_pairs(r, g), r.randint(0, 9), "w"),
    "SignedDistance": lambda r, g: nd.Distance(random_pairs(r, g), r.randint(-2, 4) / 10, "signed"),
    "Require": lambda r, g: nd.Require(some(r, links_of(g), 4)),
    "Forbid": lambda r, g: nd.Forbid(some(r, links_of(g), 2)),
    "AtMost": lambda r, g: nd.AtMost(r.randint(0, 5), r.choice([None, some(r, links_of(g), 5)])),
    "AtLeast": lambda r, g: nd.AtLeast(r.randint(0, 4), r.choice([None, some(r, links_of(g), 5)])),
    "Degree": lambda r, g: nd.Degree(
        r.randint(0, 2), r.choice([None, 2, 3]), r.choice([None, some(r, g, 3)]), _direction(r, g)
    ),
    "Budget": lambda r, g: nd.Budget(r.randint(-2, 8) / 10, "signed"),
    "LeastBudget": lambda r, g: nd.Budget(
        r.choice([None, 0.4, 0.7]), "signed", r.randint(-2, 4) / 10
    ),
    "Survives": lambda r, g: nd.Survives(random_constraint(r, g), **_failures(r, g)),
    "And": lambda r, g: random_constraint(r, g) & random_constraint(r, g),
    "Or": lambda r, g: random_constraint(r, g) | random_constraint(r, g),
    "Not": lambda r, g: ~random_constraint(r, g),
}


UNDIRECTED = {"SteinerTree", "Partition", "Component", "Induced", "Bipartite"}


def makers_for(graph):
    return [name for name in MAKERS if not (graph.is_directed() and name in UNDIRECTED)]


def random_constraint(rng, graph, name=None):
    return MAKERS[name or rng.choice(makers_for(graph))](rng, graph)


def expected(graph, constraint):
    network = nd.Network(graph)
    return {
        frozenset(network.links[i] for i in chosen)
        for chosen in subsets(range(len(network.links)))
        if meets(network, constraint, chosen)
    }


def listed(designs):
    members = [frozenset(design.links) for design in designs]
    assert len(members) == len(set(members)) == designs.count()
    return set(members)


def every(graph, constraint, **options):
    return nd.solve(graph, constraint, candidates=nd.AnySubgraph(), **options)


def hub_pairs(graph, n=10):
    root, *sites = nd.hubs(graph, n)
    return nd.star(root, sites)
