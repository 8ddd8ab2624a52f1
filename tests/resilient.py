"""Random problems of resilience and traffic, and their definitions with nothing but networkx."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
from brute import links_of, random_pairs, some
from scipy.optimize import linprog

import netdesign as nd


def bounds(rng):
    return rng.choice(
        [
            {"hops": rng.randint(0, 3)},
            {"hops": rng.randint(2, 3)},
            {"limit": rng.randint(0, 9), "weight": "w"},
            {"limit": rng.randint(-1, 4) / 10, "weight": "signed"},
            {"hops": 2, "limit": rng.randint(3, 9), "weight": "w"},
        ]
    )


def homed(rng, graph, **options):
    hubs = rng.sample(list(graph), rng.randint(1, min(3, len(graph))))
    return nd.Homed(some(rng, graph, 3), hubs, rng.randint(1, len(hubs)), **options)


def carries(rng, graph):
    demands = [(*pair, rng.choice([0, 1, 1, 2, 2.5, 4])) for pair in random_pairs(rng, graph)]
    return nd.Carries(demands, rng.choice(["w", "w", 1, 2.5]))


class Heavy:
    def __init__(self, least):
        self.least = least

    def __call__(self, design):
        return design.graph().size("w") >= self.least


def excusable(rng, graph):
    return rng.choice(
        [
            nd.SpanningConnected(),
            nd.Connected(some(rng, graph, 3)),
            nd.Hops(random_pairs(rng, graph), rng.randint(1, 3)),
            nd.Distance(random_pairs(rng, graph), rng.randint(3, 9), "w"),
            nd.EdgeConnected(random_pairs(rng, graph), rng.randint(1, 2)),
            nd.VertexConnected(random_pairs(rng, graph), rng.randint(1, 2), hops=2),
            homed(rng, graph),
            homed(rng, graph, hops=2),
            carries(rng, graph),
            nd.Passes(Heavy(rng.randint(0, 5))),
        ]
    )


def surviving(rng, graph):
    nodes = rng.choice([{"nodes": rng.choice([0, 1, 1, 2])}, {"sites": [some(rng, graph, 2)]}, {}])
    links = rng.choice([{}, {}, {"links": 1}, {"groups": [some(rng, links_of(graph), 2)]}])
    inner = excusable(rng, graph)
    return nd.Survives(
        inner & excusable(rng, graph) if rng.random() < 0.2 else inner, **nodes, **links
    )


MAKERS = {
    "Homed": homed,
    "ShortHomed": lambda r, g: homed(r, g, **bounds(r)),
    "ShortEdge": lambda r, g: nd.EdgeConnected(random_pairs(r, g), r.randint(0, 3), **bounds(r)),
    "ShortVertex": lambda r, g: nd.VertexConnected(
        random_pairs(r, g), r.randint(1, 2), **bounds(r)
    ),
    "Carries": carries,
    "Passes": lambda r, g: nd.Passes(Heavy(r.randint(0, 12))),
    "SurvivesNodes": surviving,
}


def choosing(rng, graph, optional, chosen):
    hubs = rng.sample(list(graph), rng.randint(1 + chosen, min(4, len(graph))))
    k = rng.randint(1, min(2, len(hubs) - chosen))
    short = rng.choice([{}, {}, bounds(rng), {"limit": 2 / 3, "weight": 1 / 3}])
    sites, choose = rng.choice([graph, some(rng, graph, 4)]), rng.randint(k, k + 1)
    return nd.Homed(sites, hubs, k, optional=optional, choose=choose if chosen else None, **short)


CHOOSING = {  # these have no meaning inside Survives
    "OptionalHomed": lambda r, g: choosing(r, g, True, False),
    "ChosenHubs": lambda r, g: choosing(r, g, False, True),
    "OptionalChosenHubs": lambda r, g: choosing(r, g, True, True),
}


def _paths(design, source, target, hops=None, limit=None, weight=None):
    for path in nx.all_simple_edge_paths(design, source, target, cutoff=hops):
        total = sum(Fraction(str(design.edges[arc][weight])) for arc in path) if weight else 0
        if weight is None or total <= Fraction(str(limit)):
            yield path


def _disjoint(parts, k):
    return any(len(set().union(*c)) == sum(map(len, c)) for c in combinations(parts, k))


def _routable(design, demands, capacity):
    """A linear program over every simple path."""
    demands = [demand for demand in demands if demand[2]]
    paths = [(i, p) for i, (u, v, _) in enumerate(demands) for p in _paths(design, u, v)]
    if {i for i, _ in paths} != set(range(len(demands))) or not paths:
        return not demands
    links = list(design.edges(keys=True, data=True))
    uses = [[any(arc[2] == key for arc in path) for _, path in paths] for _, _, key, _ in links]
    serves = [[i == j for j, _ in paths] for i in range(len(demands))]
    room = [data.get(capacity, capacity) for *_, data in links]
    return linprog([0] * len(paths), uses, room, serves, [d[2] for d in demands]).success


class _Shown:
    def __init__(self, design):
        self.graph = lambda: design


def meets(design, rule):
    """`design` is a multigraph keyed by link; a node that it lacks has failed."""
    short = {name: getattr(rule, name, None) for name in ("hops", "limit", "weight")}
    pairs = [pair for pair in getattr(rule, "pairs", ()) if set(pair) <= set(design)]
    match rule:
        case nd.SpanningConnected() | nd.Connected():
            nodes = [node for node in getattr(rule, "terminals", design) if node in design]
            return all(nx.has_path(design, u, v) for u in nodes for v in nodes)
        case nd.Hops() | nd.Distance():
            short["hops"] = getattr(rule, "h", None)
            return all(any(_paths(design, *pair, **short)) for pair in pairs)
        case nd.EdgeConnected() | nd.VertexConnected():
            inner = slice(1, None if isinstance(rule, nd.VertexConnected) else 0)
            routes = (list(_paths(design, *pair, **short)) for pair in pairs)
            return all(
                _disjoint([{a[2] for a in p} | {(a[0],) for a in p[inner]} for p in paths], rule.k)
                for paths in routes
            )
        case nd.Homed():
            hubs = [hub for hub in rule.hubs if hub in design]
            return all(
                _disjoint(
                    [{a[1] for a in p} for hub in hubs for p in _paths(design, site, hub, **short)],
                    rule.k,
                )
                for site in rule.sites
                if site in design and site not in hubs
            )
        case nd.Carries():
            demands = [demand for demand in rule.demands if set(demand[:2]) <= set(design)]
            return _routable(design, demands, rule.capacity)
        case nd.Passes():
            return rule.test(_Shown(design))
        case nd.Survives():
            arcs = list(design.edges(keys=True))
            gone = [c for size in range((rule.nodes or 0) + 1) for c in combinations(design, size)]
            lost = [c for size in range((rule.links or 0) + 1) for c in combinations(arcs, size)]
            lost += [[arc for arc in arcs if arc[2] in group] for group in rule.groups or ()]
            return all(
                meets(nx.restricted_view(design, nodes, links), rule.constraint)
                for nodes in [*gone, *(rule.sites or ())]
                for links in lost
            )
    return all(meets(design, member) for member in rule.members)


def design_of(graph, links):
    design = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    design.add_nodes_from(graph)
    design.add_edges_from((*link[:2], link, graph.edges[link]) for link in links)
    return design
