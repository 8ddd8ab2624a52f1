"""Designs that choose their sites, hubs and feeders, against brute force by each method."""

from fractions import Fraction

import networkx as nx
import pytest
import resilient
from brute import KINDS, MAKERS, every, expected, links_of, listed, random_graph, some

import netdesign as nd

ANY = nd.AnySubgraph()
METHODS = ["auto", "diagrams", "mip", "heuristic"]
RULES = {name: MAKERS[name] for name in ("Feeders", "RootedSteinerTree", "LongRings")}
RULES |= resilient.CHOOSING | {
    "AnyTree": lambda r, g: nd.SteinerTree([], next(iter(g)) if g.is_directed() else None)
}


def total(values, things):
    return sum(Fraction(str(values.get(thing, 0))) for thing in things)


def reached(design):
    return {node for link in design for node in link[:2]}


def problems(name, rng, count):
    for turn in range(count):
        graph = random_graph(rng, KINDS[turn % len(KINDS)] if turn % 3 else nx.Graph)
        rule = RULES[name](rng, graph)
        if rng.random() < 0.3:
            rule &= rng.choice([nd.Require, nd.Forbid])(some(rng, links_of(graph), 2))
        weight = rng.choice(["w", "w", "signed"])
        costs = {link: graph.edges[link][weight] for link in links_of(graph)}
        yield graph, rule, costs, expected(graph, rule), METHODS[turn // 2 % len(METHODS)]


@pytest.mark.parametrize("name", RULES)
def test_the_cheapest_with_prizes_is_that_of_brute_force(name, rng):
    for graph, rule, costs, designs, method in problems(name, rng, COUNT):
        assert listed(every(graph, rule)) == designs, rule
        prizes = {node: rng.randint(-6, 2) for node in some(rng, graph, 6)}
        options = {"node_weight": prizes, "candidates": ANY, "method": method, "threads": 1}
        if not designs:
            with pytest.raises(nd.Infeasible):
                nd.cheapest(graph, rule, costs, **options)
            continue
        best = nd.cheapest(graph, rule, costs, **options)
        each = {d: float(total(costs, d) + total(prizes, reached(d))) for d in designs}
        assert best.bound <= min(each.values()) <= best.cost == each[frozenset(best)], rule
        assert best.optimal or method == "heuristic", rule
        assert best.optimal == (best.bound == best.cost), rule


@pytest.mark.parametrize("name", RULES)
def test_the_most_valuable_is_that_of_brute_force(name, rng):
    for graph, rule, costs, designs, method in problems(name, rng, COUNT // 2):
        values = {node: rng.randint(-1, 5) / 2 for node in some(rng, graph, 6)}
        budget = total(costs, some(rng, costs, 6))
        each = {d: (total(values, reached(d)), -total(costs, d)) for d in designs}
        within = [score for score in each.values() if -score[1] <= budget]
        question = graph, rule, costs, budget, values
        if not within:
            with pytest.raises(nd.Infeasible):
                nd.most_valuable(*question, method=method, threads=1)
            continue
        best = nd.most_valuable(*question, method=method, threads=1)
        score = each[frozenset(best)]
        assert score in within and (best.value, -best.cost) == tuple(map(float, score)), rule
        assert best.bound >= max(within)[0], rule
        assert (best.optimal and score == max(within)) or method == "heuristic", rule


import os

COUNT = int(os.environ.get("N", 16))
