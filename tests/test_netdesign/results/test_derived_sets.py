"""Sets made from sets, and both ends of the ranking, against plain listings."""

import pickle

import networkx as nx
import pytest
from brute import KINDS, every, links_of, listed, random_constraint, random_graph, subsets

import netdesign as nd


@pytest.mark.parametrize("kind", KINDS)
def test_derived_sets(kind, rng):
    for _ in range(20):
        graph = random_graph(rng, kind, links=6)
        links = frozenset(links_of(graph))
        designs = every(graph, random_constraint(rng, graph))
        others = every(
            graph, random_constraint(rng, graph), order=rng.sample(links_of(graph), len(links))
        )
        mine, theirs = listed(designs), listed(others)
        cuts = {s for s in subsets(links) if all(s & member for member in mine)}
        assert listed(designs.minimal_cuts()) == {s for s in cuts if not any(t < s for t in cuts)}
        assert listed(designs.minimal()) == {s for s in mine if not any(t < s for t in mine)}
        assert listed(designs.maximal()) == {s for s in mine if not any(t > s for t in mine)}
        assert listed(designs.complements()) == {links - s for s in mine}
        assert listed(designs.add_one()) == {s | {a} for s in mine for a in links - s}
        assert listed(designs.remove_one()) == {s - {r} for s in mine for r in s}
        swapped = {s ^ {a, r} for s in mine for r in s for a in links - s}
        assert listed(designs.swap_one()) == swapped
        assert listed(designs.containing(others)) == {s for s in mine for t in theirs if s >= t}
        assert listed(designs.inside(others)) == {s for s in mine for t in theirs if s <= t}
        assert listed(designs.join(others)) == {s | t for s in mine for t in theirs}
        assert listed(designs.meet(others)) == {s & t for s in mine for t in theirs}


@pytest.mark.parametrize("kind", KINDS)
def test_the_costliest_come_first_in_reverse(kind, rng):
    for _ in range(15):
        graph = random_graph(rng, kind, links=6)
        designs = every(graph, random_constraint(rng, graph))
        ranked = list(designs.by_cost("signed", reverse=True))
        assert {frozenset(design) for design in ranked} == listed(designs)
        assert [d.cost for d in ranked] == [d.cost for d in designs.by_cost("signed")][::-1]
        assert all(d.cost == pytest.approx(d.graph().size("signed")) for d in ranked)
        if designs:
            assert designs.costliest("signed").cost == ranked[0].cost
            assert designs.costliest("signed").costliest and not designs.cheapest(1).costliest
        else:
            with pytest.raises(nd.Infeasible):
                designs.costliest("signed")


def test_either_end_of_the_ranking_is_proved():
    paths = every(nx.cycle_graph(5), nd.Path(0, 1))
    for design, cost in ((paths.cheapest(2), 2), (paths.costliest(2), 8)):
        design = pickle.loads(pickle.dumps(design))
        assert (design.cost, design.bound, design.optimal, design.gap) == (cost, cost, True, 0)
        assert (design.constraint, design.weight) == (paths.constraint, 2)


def test_designs_know_their_constraint():
    paths = every(nx.cycle_graph(5), nd.Path(0, 1))
    handed = [*paths, paths[0], *paths.sample(1), *paths.by_cost(1), *paths.diverse(1, 1)]
    handed.append(paths.maximize(len))
    assert {design.constraint for design in handed} == {paths.constraint}
    assert paths.add_one()[0].constraint is None


def test_a_set_counts_failures_of_nodes_and_groups():
    line = nx.path_graph(3)
    joined = every(line, nd.Connected([0, 2]))
    risks = {"nodes": {0: 0.5, 1: 0.8}, "groups": [(line.edges, 0.7)]}
    assert joined.probability(0.9, **risks) == pytest.approx(0.81 * 0.5 * 0.8 * 0.7)
    assert joined.failure_probability(1, nodes={0: 0.75}) == 0.25
    slopes = joined.importance(1, **risks)
    assert (slopes[0], slopes["group", 0], slopes[0, 1]) == pytest.approx((0.56, 0.4, 0.28))
