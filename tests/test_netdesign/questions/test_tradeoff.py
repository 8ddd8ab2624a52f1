import pickle
import pickletools

import networkx as nx
import pytest
from brute import KINDS, expected, links_of, random_constraint, random_graph
from chance import failure, named, random_risks, states

import netdesign as nd
from netdesign.planning import reliable
from zdd_core import exact, limits

pytestmark = pytest.mark.filterwarnings("ignore:a further working link")


def close(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


def true_front(rated):
    front = []
    for cost, down in sorted(rated.values()):
        if not front or down < front[-1][1] * (1 - 1e-13):
            front.append((cost, down))
    return front


@pytest.mark.parametrize("first_work", [reliable._FIRST_WORK, 1], ids=["whole", "in_turns"])
@pytest.mark.parametrize("kind", KINDS)
def test_against_exhaustive_search(kind, first_work, rng, monkeypatch):
    monkeypatch.setattr(reliable, "_FIRST_WORK", first_work)
    monkeypatch.setattr(reliable, "_FIRST_ROUNDS", 1)
    monkeypatch.setattr(reliable, "_FIRST_FREED", 3)
    for _ in range(25 if first_work > 1 else 10):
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


def test_a_real_front_against_every_design():
    graph = nd.datasets.sndlib("polska")
    rule = nd.EdgeConnected(nd.star("Warsaw", graph), 2)
    rated = {
        design: (design.cost, nd.unreliability(design.graph(), nd.SpanningConnected(), 0.99))
        for design in nd.solve(graph, rule).by_cost("length")
    }
    front = nd.tradeoff(graph, rule, "length", 0.99)
    assert [(d.cost, d.unreliability) for d in front] == [
        (c, close(u)) for c, u in true_front(rated)
    ]


def test_at_a_limit_the_bounds_are_true(monkeypatch):
    graph = nd.datasets.sndlib("geant")
    truth = nd.tradeoff(graph, None, "length", 0.99)
    monkeypatch.setattr(reliable, "_FIRST_WORK", 4000)
    monkeypatch.setattr(reliable, "_FIRST_ROUNDS", 1)
    monkeypatch.setattr(reliable, "_FIRST_FREED", 6)
    with limits(work=30_000), pytest.warns(UserWarning, match="not proved exact"):
        front = nd.tradeoff(graph, None, "length", 0.99)
    assert not front.exact and front.plot().get_yscale() == "log"
    for design in front:
        best = [other for other in truth if other.cost <= design.cost][-1]
        assert 0 < design.bound <= best.unreliability * (1 + 1e-12)
        assert design.unreliability == close(
            nd.unreliability(design.graph(), nd.SpanningConnected(), 0.99)
        )
    best = truth[len(truth) // 3]
    with limits(work=12_000), pytest.warns(UserWarning, match="best design found"):
        design = nd.most_reliable(graph, None, "length", best.cost + 1e-6, 0.99)
    assert not design.optimal and 0 < design.gap < 1 and design.cost <= best.cost + 1e-6
    assert 0 < design.bound <= best.unreliability <= design.unreliability * (1 + 1e-12)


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
