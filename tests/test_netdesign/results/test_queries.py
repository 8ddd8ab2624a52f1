"""Every query against full enumeration, and the optimum against an integer programme."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from brute import KINDS, every, hub_pairs, links_of, listed, random_constraint, random_graph, some
from scipy import optimize, sparse, stats

import netdesign as nd


def problems(rng, rounds=120):
    """(links, designs, members) of sets that are not empty."""
    yield [(0, 1)], every(nx.path_graph(2), nd.AtMost(0)), {frozenset()}
    for _ in range(rounds):
        graph = random_graph(rng, rng.choice(KINDS))
        designs = every(graph, random_constraint(rng, graph))
        if designs:
            yield links_of(graph), designs, listed(designs)


def test_costs(rng):
    for links, designs, members in problems(rng):
        tenths = {link: rng.randint(-2, 3) for link in links}
        weight = {link: value / 10 for link, value in tenths.items()}
        costs = {s: sum(map(tenths.get, s)) / 10 for s in members}
        ranked = list(designs.by_cost(weight))
        assert {frozenset(d.links): d.cost for d in ranked} == costs
        assert [d.cost for d in ranked] == sorted(costs.values())
        assert designs.cheapest(weight).cost == ranked[0].cost
        for link, (including, lacking) in designs.link_costs(weight).items():
            assert including == min((costs[s] for s in members if link in s), default=None)
            assert lacking == min((costs[s] for s in members if link not in s), default=None)


def test_shares_and_ranks(rng):
    for links, designs, members in problems(rng):
        uses = {link: sum(link in s for s in members) for link in links}
        assert designs.frequencies() == pytest.approx(
            {k: v / len(members) for k, v in uses.items()}
        )
        assert designs.always_used() == [link for link in links if uses[link] == len(members)]
        assert designs.never_used() == [link for link in links if not uses[link]]
        assert designs.count_by_size() == Counter(map(len, members))
        assert designs[:] == list(designs) and designs[-1] == list(designs)[-1]


def test_chances(rng):
    def chance(members, p):
        return sum(math.prod(p[k] if k in s else 1 - p[k] for k in p) for s in members)

    for links, designs, members in problems(rng):
        p = {link: rng.choice([0, 1, rng.random(), rng.random()]) for link in links}
        assert designs.probability(p) == pytest.approx(chance(members, p))
        assert designs.failure_probability(p) == pytest.approx(1 - chance(members, p))
        slopes = {k: chance(members, p | {k: 1}) - chance(members, p | {k: 0}) for k in links}
        assert designs.importance(p) == pytest.approx(slopes)


def test_tiny_chances_of_failure_keep_their_digits():
    graph, q = nx.MultiGraph([(0, 1)] * 4), 1e-6
    assert nd.unreliability(graph, nd.SpanningConnected(), 0.999999) == pytest.approx(
        q**4, 1e-12, 0
    )
    assert nd.solve(graph).importance(0.999999)[0, 1, 0] == pytest.approx(q**3, 1e-12, 0)
    assert nd.reliability(nx.cycle_graph(4), nd.Hops([(0, 1)], 2), 0.9) == pytest.approx(0.9)


def test_samples_are_uniform():
    designs = nd.solve(nx.wheel_graph(5))
    seen = Counter(designs.sample(200 * designs.count(), seed=1))
    assert set(seen) == set(designs)
    assert stats.chisquare(list(seen.values())).pvalue > 0.01


def test_samples_are_uniform_among_very_many():
    designs = nd.solve(nd.datasets.sndlib("pioro40"))
    drawn = designs.sample(4000, seed=2)
    for link, share in designs.frequencies().items():
        assert stats.binomtest(sum(link in d.links for d in drawn), 4000, share).pvalue > 1e-5
    assert designs.sample(5, seed=2) == drawn[:5]
    assert designs.sample(5) != designs.sample(5)


def test_diverse_designs_are_affordable_and_distinct(rng):
    for links, designs, members in problems(rng, 60):
        weight = {link: rng.randint(-1, 9) for link in links}
        best = designs.cheapest(weight).cost
        affordable = {
            s for s in members if sum(map(weight.get, s)) <= best + Fraction(abs(best), 2)
        }
        found = designs.diverse(4, weight, within=0.5)
        chosen = {frozenset(design.links) for design in found}
        assert found[0].cost == best and chosen <= affordable
        assert len(found) == len(chosen) == min(4, len(affordable))


def test_diverse_designs_differ_far_more_than_the_next_cheapest():
    def closest(found):
        return min(len(set(a.links) ^ set(b.links)) for a, b in combinations(found, 2))

    designs = nd.solve(nd.datasets.sndlib("germany50"))
    found = designs.diverse(5, "length")
    assert max(design.cost for design in found) <= 1.1 * found[0].cost
    assert closest(found) >= 8 * closest(islice(designs.by_cost("length"), 5))


def test_maximize_keeps_its_guarantee(rng):
    for links, designs, members in problems(rng):
        worth = {link: rng.randint(1, 9) for link in links}
        covers = {link: {link, *some(rng, range(4), 3)} for link in links}
        coverage = nd.Coverage(covers, worth | dict.fromkeys(range(4), 5))
        for function in (coverage, lambda chosen, w=worth: math.sqrt(sum(map(w.get, chosen)))):
            found, optimum = designs.maximize(function), max(map(function, members))
            assert frozenset(found.links) in members and found.value == function(found.links)
            assert found.guarantee * optimum - 1e-9 <= found.value <= optimum
            assert optimum <= found.upper_bound + 1e-9


def test_the_guarantee_is_one_less_the_curvature():
    designs = every(nx.path_graph(3), nd.AtMost(1))
    assert designs.maximize(len).guarantee == 1
    assert designs.maximize(nd.Coverage({(0, 1): {1, 2}, (2, 1): {2, 3, 4}})).guarantee == 0.5
    with pytest.raises(ValueError, match="not submodular"):
        designs.maximize(lambda links: len(links) ** 2)


def test_the_empty_set():
    nothing = nd.solve(nx.path_graph(3), nd.AtMost(1))
    assert list(nothing) == list(nothing.by_cost(1)) == nothing.sample(0) == []
    assert (nothing.probability(0.5), nothing.failure_probability(0.5)) == (0, 1)
    assert nothing.importance(0.5) == {(0, 1): 0, (1, 2): 0} and nothing.count_by_size() == {}
    for question in (
        lambda: nothing.cheapest(1),
        lambda: nothing.sample(1),
        lambda: nothing.diverse(2, 1),
        lambda: nothing.maximize(len),
        lambda: nothing[0],
        nothing.frequencies,
    ):
        with pytest.raises(nd.Infeasible):
            question()


@pytest.mark.parametrize("bad", [None, math.nan, math.inf, "7"])
def test_bad_weights_name_their_links(bad):
    graph = nx.Graph([("a", "b", {"w": 1}), ("b", "c", {"w": bad})])
    designs = nd.solve(graph)
    for question in (designs.cheapest, designs.by_cost, designs.probability):
        with pytest.raises(ValueError, match="'w'.*'b', 'c'"):
            question("w")


def test_availability_out_of_range():
    with pytest.raises(ValueError, match=r"1\.5 on \(1, 2\)"):
        nd.solve(nx.path_graph(3)).importance({(0, 1): 1, (1, 2): 1.5})


def integer_optimum(graph, flows):
    """The least length such that each (source, target, units, most hops) can be routed."""
    nodes, links = list(graph), list(graph.edges)
    m, count = len(links), len(flows)
    arcs = nx.incidence_matrix(graph, nodes, links, oriented=True).toarray()

    def rows(on_links, on_each_flow):
        return sparse.hstack([on_links, sparse.block_diag([on_each_flow] * count)])

    supplies = [k * ((v == t) - (v == s)) for s, t, k, _ in flows for v in nodes]
    balance = rows(np.zeros((count * len(nodes), m)), np.hstack([arcs, -arcs]))
    capacity = rows(np.vstack([-np.eye(m)] * count), np.hstack([np.eye(m)] * 2))
    hops = rows(np.zeros((count, m)), np.ones((1, 2 * m)))
    costs = [graph.edges[link]["length"] for link in links] + [0] * (2 * m * count)
    return optimize.milp(
        costs,
        integrality=np.ones(len(costs)),
        bounds=optimize.Bounds(0, 1),
        constraints=[
            optimize.LinearConstraint(balance, lb=supplies),
            optimize.LinearConstraint(balance, ub=supplies),  # scipy 1.9 misreads a list of three
            optimize.LinearConstraint(capacity, ub=0),
            optimize.LinearConstraint(hops, ub=[flow[3] for flow in flows]),
        ],
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize(("k", "h"), [(1, 3), (2, math.inf)])
def test_the_optimum_against_an_integer_programme(k, h):
    graph = nd.datasets.sndlib("nobel-germany")
    pairs = hub_pairs(graph, 6)
    spanning = [(u, v, 1, math.inf) for u, v in nd.star(pairs[0][0], graph)]
    optimum = integer_optimum(graph, [(u, v, k, h) for u, v in pairs] + spanning)
    designs = nd.solve(graph, nd.Hops(pairs, h) if k == 1 else nd.EdgeConnected(pairs, k))
    assert designs.cheapest("length").cost == pytest.approx(optimum)
    assert optimum > nd.solve(graph).cheapest("length").cost + 1
