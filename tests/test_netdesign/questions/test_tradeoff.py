import pickle
import pickletools
import random
from functools import partial
from itertools import combinations

import networkx as nx
import pytest
from brute import KINDS, expected, links_of, random_constraint, random_graph
from chance import failure, named, random_risks, states

import netdesign as nd
from netdesign.model.network import Network
from netdesign.model.risks import Risks
from netdesign.optimising.problem import Problem
from netdesign.optimising.reliability import reliable
from netdesign.optimising.reliability.goal import Goal
from netdesign.questions.availability import choosing
from zdd_core import WorkLimitError, exact, limits

pytestmark = pytest.mark.filterwarnings("ignore:a further working link")


def close(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


def true_front(rated):
    front = []
    for cost, down in sorted(rated.values()):
        if not front or down < front[-1][1] * (1 - 1e-13):
            front.append((cost, down))
    return front


@pytest.fixture(params=["built", "checked"])
def route(request, monkeypatch):
    """With the set of all designs, and as if that did not fit."""
    if request.param == "checked":
        monkeypatch.setattr(Goal, "build_designs", lambda goal: None)


@pytest.mark.parametrize("kind", KINDS)
def test_against_exhaustive_search(kind, route, rng):
    for _ in range(20):
        graph = random_graph(rng, kind, 6)
        constraint = rng.choice([nd.AnySubgraph(), random_constraint(rng, graph)])
        name = rng.choice([None, "SpanningConnected", "Connected", "Hops"])
        service, weight = random_constraint(rng, graph, name), rng.choice(["w", "signed"])
        links, risks = random_risks(rng, graph)
        options = {"service": service, "candidates": nd.AnySubgraph(), **risks}
        judged = states(graph, links, **risks), expected(graph, service), named(graph, service)
        rated = {
            design: (sum(exact(graph.edges[e][weight]) for e in design), failure(*judged, design))
            for design in expected(graph, constraint)
        }
        if not rated:
            with pytest.raises(nd.Infeasible):
                nd.tradeoff(graph, constraint, weight, links, **options)
            continue
        front, truth = nd.tradeoff(graph, constraint, weight, links, **options), true_front(rated)
        assert front.exact
        assert [(d.cost, d.unreliability) for d in front] == [
            (float(c), close(u)) for c, u in truth
        ]
        budget = rng.choice(list(rated.values()))[0]
        best = nd.most_reliable(graph, constraint, weight, budget, links, **options)
        cost, down = [point for point in truth if point[0] <= budget][-1]
        assert (best.cost, best.unreliability) == (float(cost), close(down))
        for design in [*front, best]:
            cost, down = rated[frozenset(design.links)]
            assert (design.cost, design.unreliability) == (float(cost), close(down))
            assert (design.optimal, design.bound, design.gap) == (True, design.unreliability, 0)
        with pytest.raises(nd.Infeasible, match="the cheapest costs"):
            nd.most_reliable(graph, constraint, weight, truth[0][0] - 1, links, **options)


def test_a_real_front_against_every_design(route):
    graph = nd.datasets.sndlib("polska")
    rule = nd.Homed(graph, ["Warsaw", "Poznan"], 2, hops=5) & nd.Require([("Gdansk", "Warsaw")])
    rated = {
        design: (design.cost, nd.unreliability(design.graph(), nd.SpanningConnected(), 0.99))
        for design in nd.solve(graph, rule).by_cost("length")
    }
    front = nd.tradeoff(graph, rule, "length", 0.99)
    assert [(d.cost, d.unreliability) for d in front] == [
        (c, close(u)) for c, u in true_front(rated)
    ]


def points(front):
    return [(design.cost, close(design.unreliability)) for design in front]


def in_short_turns(monkeypatch):
    """Every search is stopped again and again, and the bounds are sharpened in between."""

    def finishes(task, work):
        name = getattr(task, "func", task).__name__
        if name not in ("run", "sharpen") or not hasattr(task, "func"):
            task()
            return True
        try:
            with limits(work=1):
                task()
        except WorkLimitError:
            return False
        return True

    monkeypatch.setattr(reliable, "finishes", finishes)
    monkeypatch.setattr(reliable, "_FIRST_TURN", 50_000)
    monkeypatch.setattr(reliable, "_LONGEST_TURN", 50_000)
    monkeypatch.setattr(reliable, "_FIRST_FREED", 5)


@pytest.mark.parametrize("seed", range(4))
def test_stopping_and_sharpening_change_nothing(seed, route, monkeypatch):
    rng = random.Random(seed)
    graph = nx.random_regular_graph(4, 9, seed=seed)
    costs = {link: rng.choice([rng.randint(-20, 400), rng.random() * 400]) for link in graph.edges}
    up = {link: rng.choice([0.9, 0.99, 0.999]) for link in graph.edges}
    risks = {"nodes": {1: 0.99, 5: 0.9}, "groups": [(rng.sample(list(graph.edges), 3), 0.99)]}
    risks["service"] = [nd.SpanningConnected(), nd.Homed(range(6), [0, 8])][seed % 2]
    rule = nd.Hops(nd.star(0, graph), 3)
    truth = nd.tradeoff(graph, rule, costs, up, **risks)
    in_short_turns(monkeypatch)
    front = nd.tradeoff(graph, rule, costs, up, **risks)
    assert front.exact and [(d.cost, d.unreliability) for d in front] == points(truth)
    middle = truth[len(truth) // 2]
    best = nd.most_reliable(graph, rule, costs, middle.cost + 1e-9, up, **risks)
    assert best.optimal and [(best.cost, best.unreliability)] == points([middle])


@pytest.mark.parametrize("levels", [0, 100])
def test_at_a_limit_the_bounds_are_true(levels, monkeypatch):
    graph = nd.datasets.sndlib("geant")
    truth = nd.tradeoff(graph, None, "length", 0.99)

    def stopped_early(search):
        search._build()
        search._seed()
        for _ in range(levels):
            search._whole.search.sharpen(search._budget)
        for _ in range(2):
            search._improve()
        raise nd.TimeLimitError("Out of time")

    monkeypatch.setattr(reliable.ReliableSearch, "solve", stopped_early)
    with pytest.warns(UserWarning, match="not proved exact"):
        front = nd.tradeoff(graph, None, "length", 0.99, timeout=100)
    assert not front.exact and front.plot().get_yscale() == "log"
    for design in front:
        best = [other for other in truth if other.cost <= design.cost][-1]
        assert 0 < design.bound <= best.unreliability * (1 + 1e-12)
        assert design.unreliability == close(
            nd.unreliability(design.graph(), nd.SpanningConnected(), 0.99)
        )
    for best in truth[5 :: len(truth) // 4]:
        with pytest.warns(UserWarning, match="best design found"):
            design = nd.most_reliable(graph, None, "length", best.cost + 1e-6, 0.99)
        assert not design.optimal and 0 < design.gap < 1 and design.cost <= best.cost + 1e-6
        assert 0 < design.bound <= best.unreliability <= design.unreliability * (1 + 1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_that_needs_no_diagram_is_true(kind, rng):
    positive = 0
    for _ in range(40):
        graph = random_graph(rng, kind, 6)
        service = random_constraint(rng, graph, rng.choice([None, "SpanningConnected", "Hops"]))
        links, risks = random_risks(rng, graph)
        options = {"service": service, "candidates": nd.AnySubgraph(), **risks}
        network = Network(graph)
        record = Problem.of(network, [], {}, [1] * len(links))
        with nd.limits():
            bound = Goal(record, service, Risks.of(network, links, **risks)).least_failure()
        assert bound <= nd.tradeoff(graph, None, 1, links, **options)[-1].unreliability
        positive += bound > 0
    assert positive > 10


def test_without_a_timeout_a_hopeless_proof_is_given_up(monkeypatch):
    monkeypatch.setattr(choosing, "_PATIENCE", 0.3)
    graph = nd.datasets.sndlib("germany50")
    with pytest.warns(UserWarning, match="give a timeout.*not proved exact"):
        front = nd.tradeoff(graph, None, "length", 0.999)
    tree = nx.minimum_spanning_tree(graph, "length")
    assert not front.exact and front[0].cost == pytest.approx(tree.size("length"))


def test_traffic_as_the_rule_and_as_the_service():
    graph = nx.wheel_graph(5)
    costs = {link: 3 + place for place, link in enumerate(graph.edges)}
    traffic, lighter = nd.Carries([(1, 3, 2), (2, 4, 1)], 1), nd.Carries([(1, 3, 2)], 1)
    enough = {frozenset(design) for design in subsets(graph) if lighter.holds(graph, design)}
    chances = states(graph, dict.fromkeys(graph.edges, 0.9), {0: 0.95}, [])
    rated = {
        design: (sum(map(costs.get, design)), failure(chances, enough, {1, 3}, design))
        for design in enough
        if traffic.holds(graph, design)
    }
    options = {"service": lighter, "nodes": {0: 0.95}, "candidates": nd.AnySubgraph()}
    front = nd.tradeoff(graph, traffic, costs, 0.9, **options)
    assert [(cost, float(down)) for cost, down in true_front(rated)] == points(front)


def subsets(graph):
    return (c for size in range(graph.size() + 1) for c in combinations(graph.edges, size))


def test_with_no_design_the_error_gives_the_reason():
    rule = nd.Homed([3], [0, 1], 2)
    for ask in (nd.tradeoff, partial(nd.most_reliable, budget=9)):
        with pytest.raises(nd.Infeasible, match="3 has only 1 separate path"):
            ask(nx.path_graph(4), rule, 1, availability=0.9)
        with pytest.raises(nd.Infeasible, match=r"AtMost\(2\)"):
            ask(nx.path_graph(4), nd.AtMost(2), 1, availability=0.9)


def test_with_no_design_yet_the_limit_is_raised():
    with pytest.raises(nd.TimeLimitError):
        nd.tradeoff(nd.datasets.sndlib("germany50"), None, "length", 0.99, timeout=1e-6)


def test_a_front_pickles_by_public_names():
    front = nd.tradeoff(nx.wheel_graph(5), None, dict.fromkeys(links_of(nx.wheel_graph(5)), 2), 0.9)
    copy = pickle.loads(pickle.dumps(front))
    assert list(copy) == list(front) and repr(copy) == repr(front) and copy.exact
    names = [
        name for op, name, _ in pickletools.genops(pickle.dumps(front, 2)) if op.name == "GLOBAL"
    ]
    assert {name.split()[0] for name in names if "netdesign" in name} == {"netdesign"}


def test_the_plot_shows_minutes_a_year_and_a_design_that_never_fails():
    ring = nx.cycle_graph(3)
    up = {(0, 1): 1, (1, 2): 1, (0, 2): 0.999}
    ax = nd.tradeoff(ring, None, {(0, 1): 5, (1, 2): 2, (0, 2): 1}, up).plot(title="$5^$")
    ax.figure.canvas.draw()
    failing, never = ax.lines[:2]
    assert failing.get_xydata().tolist() == [[3, close(525.6)]]
    assert (never.get_label(), never.get_xdata()[0]) == ("never down", 7)
