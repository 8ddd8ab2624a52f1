"""What constraints mean, by networkx and one check for each failure, with no compiled cut."""

from fractions import Fraction
from itertools import combinations

import networkx as nx

import netdesign as nd
from netdesign.constraints.base import All, Either, Not
from netdesign.model.weights import link_values


def _paths(network, design, source, target, hops=None, limit=None, weight=None):
    values = weight is not None and [Fraction(str(v)) for v in link_values(network, weight)]
    for path in nx.all_simple_edge_paths(design, source, target, cutoff=hops):
        if weight is None or sum(values[arc[2]] for arc in path) <= Fraction(str(limit)):
            yield path


def _disjoint(parts, k):
    return any(len(set().union(*c)) == sum(map(len, c)) for c in combinations(parts, k))


def _up_to(things, most):
    return [c for size in range((most or 0) + 1) for c in combinations(things, size)]


def _homed(network, design, sites, hubs, k, short):
    routes = (
        [path for hub in hubs for path in _paths(network, design, site, hub, **short)]
        for site in sites.difference(hubs)
    )
    return all(_disjoint([{a[1] for a in p} for p in paths], k) for paths in routes)


def _survives(network, rule, links):
    losses = _up_to(links, rule.links) + [network.link_numbers(g) for g in rule.groups or ()]
    for failed in _up_to(network.nodes, rule.nodes) + list(rule.sites or ()):
        case = rule.constraint._excusing(network, set(failed)) if failed else rule.constraint
        left = links.difference(*(network.incident[network.node_number(v)] for v in failed))
        if not all(meets(network, case, left.difference(lost)) for lost in losses):
            return False
    return True


def meets(network, rule, links):
    """Whether the design with these link numbers does. A shape's own `_holds` is its definition."""
    match rule:
        case All():
            return all(meets(network, member, links) for member in rule.members)
        case Either():
            return any(meets(network, member, links) for member in rule.members)
        case Not():
            return not meets(network, rule.member, links)
        case nd.Survives():
            return _survives(network, rule, links)
    design, number = network.skeleton(links), network.node_number
    pairs = [(number(u), number(v)) for u, v in getattr(rule, "pairs", ())]
    short = {name: getattr(rule, name, None) for name in ("hops", "limit", "weight")}
    match rule:
        case nd.SpanningConnected() | nd.Connected():
            nodes = set(map(number, getattr(rule, "terminals", network.nodes)))
            return all(nodes <= nx.descendants(design, v) | {v} for v in nodes)
        case nd.Hops() | nd.Distance():
            short["hops"] = getattr(rule, "h", None)
            return all(any(_paths(network, design, *pair, **short)) for pair in pairs)
        case nd.EdgeConnected() | nd.VertexConnected():
            inner = slice(1, None if isinstance(rule, nd.VertexConnected) else 0)
            routes = (_paths(network, design, *pair, **short) for pair in pairs)
            return all(
                _disjoint([{a[2] for a in p} | {(a[0],) for a in p[inner]} for p in paths], rule.k)
                for paths in routes
            )
        case nd.Homed():
            hubs, sites = list(map(number, rule.hubs)), set(map(number, rule.sites))
            sites = {site for site in sites if design.degree[site] or not rule.optional}
            choices = [hubs] if rule.choose is None else _up_to(hubs, rule.choose)
            return any(_homed(network, design, sites, hubs, rule.k, short) for hubs in choices)
        case nd.BoundedRings() if rule.weight is not None:
            values = [Fraction(str(v)) for v in link_values(network, rule.weight)]
            return all(
                any(
                    sum(values[arc[2]] for arc in path) + values[link] <= Fraction(str(rule.l))
                    for path in _paths(network, design, *network.ends[link][::-1])
                    if path[0][2] != link
                )
                for link in links
            )
    with nd.limits():
        return rule._holds(network, links)
