"""No cliffs: each requirement, and pairs of them, soon gets a valid design and a bound."""

from dataclasses import dataclass

import networkx as nx
import pytest

import netdesign as nd
from bench.everyday import region, requirements
from bench.planning import network, problem
from zdd_core import Condition

pytestmark = pytest.mark.filterwarnings("ignore:.*not proved")
ANY = {"candidates": nd.AnySubgraph()}
SPARSE, DENSE = region(60, 1), region(36, 1)
RULES = requirements(*SPARSE)
MESHES = [name for name in RULES if "tree" not in name][:13]


def check(graph, rule, effort=0.3):
    best = nd.cheapest(graph, rule, "cost", effort=effort, **ANY)
    assert rule.holds(graph, best.links)
    assert best.cost == sum(graph.edges[link]["cost"] for link in best.links)
    assert 0.3 * best.cost < best.bound <= best.cost
    return best


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("place", [SPARSE, DENSE], ids=["sparse", "dense"])
def test_each_requirement(name, place):
    check(place[0], requirements(*place)[name])


@pytest.mark.parametrize("name", MESHES)
def test_pairs_of_requirements(name):
    others = [other for other in MESHES if other not in ("ports", "risk-budget")]  # none conflict
    if name in ("ports", "risk-budget"):
        others = ["homed-slack"]
    check(SPARSE[0], RULES[name] & RULES[others[(MESHES.index(name) + 4) % len(others)]])


def test_a_limit_that_does_not_bind_changes_nothing():
    graph, hubs = region(150)
    plain, slack = (check(graph, requirements(graph, hubs)[n], 3) for n in ("homed", "homed-slack"))
    assert plain.optimal and slack.optimal and plain.cost == slack.cost


def test_a_hop_limit_raises_the_bound_far_above_plain_connectivity():
    """With no limit the optimum is 26,137; with it, 29,746."""
    graph = network("gabriel100")
    best = nd.cheapest(graph, problem(graph, "Reach"), "w", effort=3, method="mip", threads=1)
    assert 29_000 < best.bound <= 29_746 <= best.cost


def test_either_costs_the_less_of_its_sides():
    graph, hubs = SPARSE
    sides = nd.Homed(graph, hubs, 2), nd.EdgeConnected(nd.all_pairs(graph), 2)
    best = check(graph, sides[0] | sides[1], 5)
    assert best.optimal and best.cost == min(check(graph, side, 5).cost for side in sides)


def test_links_outside_the_core_are_priced_in():
    """Two far clusters: no site has a link to the other among its nearest."""
    places = [(x + 100 * (x > 11), x * x % 7) for x in range(24)]
    graph = nx.complete_graph(24)
    for u, v, data in graph.edges(data=True):
        data["cost"] = abs(places[u][0] - places[v][0]) + abs(places[u][1] - places[v][1])
    ring = nd.cheapest(graph, nd.Cycle(through=graph), "cost", method="mip", **ANY)
    assert ring.optimal and ring.cost == best_ring_of_near_links(graph)


def best_ring_of_near_links(graph):
    near = [(u, v) for u, v in graph.edges if v - u < 6]
    strip = graph.edge_subgraph(near)
    return nd.solve(strip, candidates=nd.Cycle(through=strip)).cheapest("cost").cost


@dataclass(frozen=True)
class Few(nd.Constraint):
    """A planner's own `AtMost`, with only the two methods that are required."""

    links: tuple
    most: int

    def _holds(self, network, links):
        return len(links.intersection(network.link_numbers(self.links))) <= self.most

    def _parts(self, frame):
        links = frame.network.link_numbers(self.links)
        left = self.most - len(frame.required_among(links))
        return [Condition.counting(frame.open_items(links), 0, left)]


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_planners_own_constraint_is_optimised_as_a_built_in_one(method):
    graph, homed = SPARSE[0], RULES["homed"]
    links = check(graph, homed, 5).links[:48:8]
    own, built_in = (
        nd.cheapest(graph, homed & rule, "cost", effort=5, method=method, **ANY)
        for rule in (Few(links, 2), nd.AtMost(2, links))
    )
    assert own.optimal and built_in.optimal and own.cost == built_in.cost


def test_a_planners_own_constraint_with_too_many_combinations():
    graph = nx.complete_graph(9)
    assert nd.cheapest(graph, Few(tuple(graph.edges), 12), 2, method="mip").cost == 16
