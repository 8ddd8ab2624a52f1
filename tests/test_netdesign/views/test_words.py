"""Constraints and numbers as a planner reads them."""

import dataclasses
import re

import networkx as nx
import pytest
from brute import KINDS, random_constraint, random_graph

import netdesign as nd
from netdesign.views.amounts import Measure, percent, plain, uptime
from netdesign.views.words import sentence

GRAPH = nx.complete_graph("ABCDEFGH")
GRAPH.graph["units"] = {"cost": "£", "demand": "MW"}
NETWORK = nd.Network(GRAPH)
AB, CD = ("A", "B"), ("C", "D")
ALL_BUT_AB = [pair for pair in nd.all_pairs(GRAPH) if "A" in pair or "B" in pair]


def cool_enough(design):
    """No cable overheats."""


SAID = {
    nd.AnySubgraph(): "Any choice of links will do.",
    nd.SpanningConnected(): "Every site is connected.",
    nd.Connected(["A", "C"]): "Each of A and C can reach the others.",
    nd.Require([AB, CD]): "The design keeps these 2 links: A – B and C – D.",
    nd.Forbid([AB]): "The design does without the link A – B.",
    nd.AtMost(9): "The design has at most 9 links.",
    nd.AtLeast(1, [AB, CD]): "The design has at least 1 of these 2 links: A – B and C – D.",
    nd.Degree(2, 3): "Every site has from 2 to 3 links.",
    nd.Degree(max=1, nodes=["A"], direction="in"): "The site A has at most 1 link coming in.",
    nd.Budget(2.5e6, "cost"): "The total cost is at most £2,500,000.",
    nd.Budget(9, "length", least=4): "The total length is from 4 km to 9 km.",
    nd.Hops([AB], 1): "The site A is joined to B by a route of at most 1 link.",
    nd.Hops(nd.star("C", GRAPH), 2): (
        "The site C is joined to every other site by a route of at most 2 links."
    ),
    nd.Hops(nd.star("C", ["A", "B", "D", "E", "F", "G"]), 2): (
        "The site C is joined to every other site but H by a route of at most 2 links."
    ),
    nd.Distance(ALL_BUT_AB, 80, "length"): (
        "Each of A and B is joined to every other site by a route of at most 80 km."
    ),
    nd.EdgeConnected(nd.all_pairs(GRAPH), 2): (
        "Every two sites are joined by 2 routes that share no link."
    ),
    nd.VertexConnected(nd.all_pairs(["A", "B", "C"]), 2): (
        "Every two of A, B and C are joined by 2 routes that share only their ends."
    ),
    nd.BoundedRings(5): "Every link lies on a ring of at most 5 links.",
    nd.Survives(nd.SpanningConnected()): (
        "Even after the loss of any one link, every site is connected."
    ),
    nd.Survives(nd.SpanningConnected(), groups=[[AB, CD]]): (
        "Even after the loss of any one group of links that fail together (A – B and C – D), "
        "every site is connected."
    ),
    nd.Survives(nd.Cycle(), links=2, nodes=1): (
        "Even after the loss of any 2 links and any one site, the design is a single ring "
        "(failed sites aside)."
    ),
    nd.Survives(nd.SpanningConnected(), sites=[AB, ["C"]]): (
        "Even after the loss of any one group of sites that fail together (A and B; C), every "
        "site is connected (failed sites aside)."
    ),
    nd.Homed(GRAPH, AB, 2, limit=300, weight="length"): (
        "Every site but the hubs reaches 2 different hubs (A and B) by 2 routes that share only "
        "that site, each of at most 300 km."
    ),
    nd.Homed(CD, AB, hops=3): "Each of C and D has a route of at most 3 links to a hub (A or B).",
    nd.EdgeConnected([AB], 2, hops=4): (
        "The site A is joined to B by 2 routes that share no link, each of at most 4 links."
    ),
    nd.Carries([(*AB, 10), (*CD, 2.5)], "capacity"): (
        "All the traffic (2 demands, 12.5 in all) can be carried at once, with no link over its "
        "capacity."
    ),
    nd.Passes(cool_enough): "The design passes the planner's own test: “No cable overheats”.",
    nd.Passes(lambda design: True): "The design passes the planner's own test.",
    nd.Cycle(through=AB): "The design is a single ring through each of A and B.",
    nd.Path(t="C"): "The design is a single route to C.",
    nd.SpanningTree(): "The design is one tree, with no rings, that reaches every site.",
    nd.SteinerTree(AB): "The design is one tree, with no rings, that reaches each of A and B.",
    nd.Forest(AB, loads="demand", most=40): (
        "Every site is fed from exactly one source (A or B), with no rings, and each tree's total "
        "demand is at most 40 MW."
    ),
    nd.Partition(2, least=3): (
        "The sites form 2 connected areas, with every link inside an area, and each area has at "
        "least 3 sites."
    ),
    nd.NoCrossings(): "No two links cross.",
    nd.Forest(AB, branch=4, spanning=False): (
        "Every site that the design reaches is fed from exactly one source (A or B), with no "
        "rings, and each feeder has at most 4 sites."
    ),
    nd.SteinerTree([], "A"): "The design is one tree from A, with no rings.",
    nd.BoundedRings(9, 2): "Every link lies on a ring of at most 9 in weight.",
    nd.Homed(AB, AB, optional=True, choose=1): (
        "Each of A and B that is no hub, if the design reaches it, reaches a hub (at most 1 "
        "chosen from A and B) by a route."
    ),
    nd.Component(AB): "The design is one connected piece that reaches each of A and B.",
    nd.Induced(): "The design is connected, and has every link between the sites that it reaches.",
    nd.Bipartite(): "No ring has an odd number of links.",
    nd.Path("A", "B"): "The design is a single route from A to B.",
    nd.Cycle(): "The design is a single ring.",
    ~nd.Bipartite(): "It is not the case that no ring has an odd number of links.",
    nd.Cycle() | (nd.AtMost(2) & nd.Bipartite()): (
        "At least one of these holds: (1) the design is a single ring; (2) [all of these hold: "
        "(1) the design has at most 2 links; (2) no ring has an odd number of links]."
    ),
}


@pytest.mark.parametrize("constraint", SAID, ids=lambda constraint: type(constraint).__name__)
def test_what_is_said(constraint):
    assert sentence(NETWORK, constraint) == SAID[constraint]


def test_every_exported_constraint_has_words():
    kinds = {getattr(nd, name) for name in nd.__all__}
    kinds = {k for k in kinds if isinstance(k, type) and nd.Constraint in k.__mro__[1:]}
    assert kinds - set(map(type, SAID)) == set()


@pytest.mark.parametrize("kind", KINDS)
def test_no_sentence_holds_python(kind, rng):
    for _ in range(300):
        graph = nx.convert_node_labels_to_integers(random_graph(rng, kind))
        text = sentence(nd.Network(graph), random_constraint(rng, graph))
        assert not re.search(r"None|[a-z]\(|[a-z][A-Z]|[=<{]|\de-?\d|  |planner's own:", text), text


def test_a_constraint_of_the_users_own():
    @dataclasses.dataclass(frozen=True)
    class NoRiverCrossing(nd.Constraint):
        _holds = _parts = None

    said = "The design meets a rule of the planner's own: “no river crossing”."
    assert sentence(NETWORK, NoRiverCrossing()) == said


def test_numbers_have_no_exponent():
    assert [plain(v) for v in (1e21, 2.5e-9, 0)] == [f"{10**21:,}", "0.0000000025", "0"]
    assert [uptime(v) for v in (0, 1, 1e-18)] == ["100%", "0%", "99.9999999999999999%"]
    assert [percent(v) for v in (0, 1e-9, 0.25, 1 - 1e-9)] == [
        "0%",
        "under 0.1%",
        "25%",
        "over 99.9%",
    ]
    assert [Measure(NETWORK, "cost")(v) for v in (-1234.5, 7)] == ["−£1,234.50", "£7"]
    assert Measure(nd.Network(nx.Graph(coordinates="pixel")), "length")(3) == "3"
