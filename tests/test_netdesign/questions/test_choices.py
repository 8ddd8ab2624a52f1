"""Designs that choose their sites, hubs and feeders, against brute force by each method."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
import resilient
from brute import KINDS, MAKERS, every, expected, links_of, listed, random_graph, some

import netdesign as nd
from netdesign.optimising.problem import Problem
from netdesign.optimising.search import Search
from netdesign.optimising.steering import Steering
from netdesign.views.report.case import cost_bound

COUNT = 16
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


def towns(rng, count, **options):
    sites = nx.Graph()
    for town in range(count):
        sites.add_node(town, pos=(1000 * rng.random(), 1000 * rng.random()), load=rng.randint(1, 4))
    graph = nd.candidate_links(sites, **options)
    nx.set_edge_attributes(
        graph, {(u, v): round(km) for u, v, km in graph.edges(data="length")}, "w"
    )
    return graph


def by_rows(graph, rule, costs, prizes=()):
    """The least cost with no heuristic, whose design would hide a row that cuts it off."""
    with nd.limits(threads=1):
        network = nd.Network(graph)
        problem = Problem.of(
            network, rule._conjuncts(), {}, [*map(costs.get, network.links)], prizes
        )
        found = Search(problem, Steering(method="mip"), heuristics=False).solve()
    return None if found.best is None else found.cost


@pytest.mark.parametrize("name", RULES)
def test_the_rows_keep_the_cheapest_design(name, rng):
    for graph, rule, costs, designs, _ in problems(name, rng, COUNT):
        costs = {link: round(10 * cost) for link, cost in costs.items()}
        prizes = {node: rng.choice([0, rng.randint(-60, 20)]) for node in graph}
        each = (total(costs, design) + total(prizes, reached(design)) for design in designs)
        assert by_rows(graph, rule, costs, [*prizes.values()]) == min(each, default=None), rule


@pytest.mark.parametrize(("loads", "branch"), [(1, 3), ("load", 7), ("load", 7.001)])
def test_the_cuts_on_loads_keep_the_cheapest_forest(loads, branch, rng):
    for spanning in (True, False):
        graph = towns(rng, 11, nearest=0, to=[0])
        if branch == 7.001:  # too many levels to index
            graph.nodes[5]["load"] += 0.001
        rule = nd.Forest([0], loads=loads, branch=branch, spanning=spanning)
        costs = {(u, v): w - 300 * (not spanning) for u, v, w in graph.edges(data="w")}
        assert by_rows(graph, rule, costs) == every(graph, rule).cheapest(costs).cost


def test_a_node_with_no_load_ends_the_cutting():
    rule = nd.Forest([0], loads={0: 1, 1: 0, 2: 1, 3: 3}, branch=3)
    assert by_rows(nx.star_graph(3), rule, {(0, 1): 3, (0, 2): 1, (0, 3): 1}) == 5


@pytest.mark.parametrize("k", [1, 2])
def test_the_hubs_are_the_best_of_all_choices(k, rng):
    graph, hubs = towns(rng, 12), range(4)
    best = nd.cheapest(graph, nd.Homed(graph, hubs, k, choose=2), "w", candidates=ANY, method="mip")
    fixed = [nd.Homed(graph, pair, k) for pair in combinations(hubs, 2)]
    assert best.cost == min(nd.cheapest(graph, rule, "w", candidates=ANY).cost for rule in fixed)
    assert len(best.hubs) == 2 and nd.Homed(graph, best.hubs, k).holds(graph, best.links)
    assert {hub for _, hub in best.routes()} <= set(best.hubs)
    assert {site for site, _ in best.routes()} == set(graph) - set(best.hubs)


def test_a_search_for_value_is_steered(rng):
    graph = towns(rng, 60)
    question = graph, nd.Homed(graph, [0, 1], 2, optional=True), "w", 4000, "load"
    with pytest.warns(UserWarning, match="effort is spent.*not proved the most valuable"):
        first, second = (nd.most_valuable(*question, effort=0.1, seed=3) for _ in range(2))
    assert first == second and not first.optimal and first.cost <= 4000
    assert first.gap == (first.bound - first.value) / first.value
    assert (first.history[-1].cost, first.history[-1].bound) == (first.cost, first.bound)
    again = nd.most_valuable(*question, effort=0.01, start=first, method="heuristic")
    assert again.value >= first.value and again.history[0].source == "start"
    assert nd.most_valuable(*question, gap=0.5).gap <= 0.5


def test_a_plan_shows_what_it_chose(tmp_path):
    graph = nx.path_graph("abhcde")
    nx.set_node_attributes(graph, {v: (place, 0) for place, v in enumerate(graph)}, "pos")
    graph.graph["coordinates"] = "geographical"
    values = {"a": 5, "c": 2, "e": 1}
    fed = nd.most_valuable(graph, nd.Forest(["h"], branch=2, spanning=False), 1, 3, values)
    homed = nd.most_valuable(graph, nd.Homed(graph, [*"eh"], optional=True, choose=1), 1, 3, values)
    assert fed == homed and homed.hubs == fed.hubs == ("h",) and cost_bound(fed) is None
    assert set(homed.routes()) == {(site, "h") for site in "abc"}
    for design in fed, homed:
        design.report(tmp_path / "plan.html")
        for page in (tmp_path / "plan.html").read_text("utf-8"), design._repr_html_():
            assert "Site left out" in page and page.count('class="nd-hub"') == 1
            assert ('data-look="feeder1"' in page) == (
                design is fed
            ) and "proved cheapest" not in page
    assert len({patch.get_edgecolor() for patch in fed.plot().patches}) == 3
    fed.write(tmp_path / "plan.geojson")
    plan = nd.read(tmp_path / "plan.geojson")
    assert [plan.edges[link]["feeder"] for link in ("ab", "bh", "hc")] == [1, 1, 2]
    assert [v for v, reached in plan.nodes(data="reached") if reached == "no"] == ["d", "e"]
    assert cost_bound(nd.cheapest(graph, None, 1, node_weight={"a": -3})) is None


STAR = nx.Graph(["ra", "ab", "bc", "ca", "rd"])
STAR.nodes["r"]["homes"] = 4


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (nd.Forest(["r"], branch=2), "is 3, too much for 1 feeder of at most 2"),
        (nd.Forest(["r"], loads=3, branch=2), "'a' alone has a load of 3"),
        (nd.Forest(["r"], branch=1, spanning=False) & nd.Require([("a", "b")]), "for 1 feeder"),
        (nd.Homed(STAR, [*"bcd"], hops=1, choose=1), "No choice of 1 hub serves"),
        (nd.Homed(["d"], [*"bc"], 2, optional=True) & nd.Require([("r", "d")]), "cannot be homed"),
        (nd.BoundedRings(7, 2.5) & nd.Require([("a", "b")]), "no ring shorter than 7.5"),
    ],
)
def test_a_conflict_has_its_reason(rule, reason):
    assert reason in repr(nd.explain(STAR, rule, candidates=ANY))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nd.Survives(~nd.Homed(["a"], ["r"], optional=True) | ANY), "optional=.*Survives"),
        (lambda: nd.Survives(nd.Homed(["a"], ["r"], choose=1), nodes=1), "choose=.*Survives"),
        (lambda: nd.Homed(["a"], ["r", "d"], 2, choose=1), "choose=2 or more"),
        (lambda: nd.Homed(["a"], ["r"], optional="no"), "True or False"),
        (lambda: nd.BoundedRings(2.5), "ring size"),
        (lambda: every(STAR, nd.BoundedRings(2.5, "km")), "'km' is missing"),
        (lambda: every(STAR, nd.Forest(["r"], loads={"a": 1}, branch=2)), "missing on node 'b'"),
        (lambda: every(nx.DiGraph(STAR), nd.SteinerTree(["a"])), "root="),
        (lambda: nd.most_valuable(STAR, None, 1, 2, "people"), "no node has the value 'people'"),
        (lambda: nd.most_valuable(STAR, None, 1, 2, "homes"), "value is missing on node 'a'"),
        (lambda: nd.cheapest(STAR, node_weight="homes"), "weight is missing on node 'a'"),
        (lambda: nd.most_valuable(STAR, None, 1, None, 1), "budget"),
        (lambda: nd.most_valuable(STAR, nd.SpanningTree(), 1, 2, 1), "no design"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(nd.Error, match=words):
        call()
