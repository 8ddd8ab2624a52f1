"""Named constraints, and deeply nested ones."""

import pickle
from dataclasses import dataclass

import networkx as nx
import pytest
from brute import KINDS, every, random_constraint, random_graph

import netdesign as nd
from netdesign.planning.planner import Plan
from netdesign.questions.requirements import requirements_of
from netdesign.views.words import sentence

RING = nx.cycle_graph(5)
NETWORK = nd.Network(RING)
POLICY = (nd.Hops([(0, 1), (0, 2)], 1) & nd.Degree(max=2)).named("Policy 4")


@pytest.mark.parametrize("kind", KINDS)
def test_a_name_changes_no_plan(kind, rng):
    for _ in range(30):
        graph = random_graph(rng, kind, links=6)
        a, b, c = (random_constraint(rng, graph) for _ in range(3))
        plain, named = a & b & (c | a), (a.named("A") & b).named("AB") & (c | a.named("A"))
        plans = [Plan(nd.Network(graph), rule).constraint.members for rule in (plain, named)]
        assert plans[0] == plans[1] and list(map(type, plans[0])) == list(map(type, plans[1]))
        assert every(graph, plain).order == every(graph, named).order


def test_a_named_group_stays_one_line():
    choice = (nd.AtMost(4) | nd.Cycle()).named("Lean")
    rule = pickle.loads(pickle.dumps(POLICY & (choice | nd.AtLeast(5)) & nd.Survives(POLICY)))
    assert [sentence(NETWORK, part) for part in requirements_of(NETWORK, rule, 1)[0]] == [
        "Policy 4",
        "At least one of these holds: (1) Lean; (2) the design has at least 5 links.",
        "Even after the loss of any one link, Policy 4.",
    ]
    assert repr(eval(repr(rule), vars(nd))) == repr(rule)


def test_an_explanation_gives_the_name_and_the_reason():
    assert str(nd.explain(RING, POLICY & nd.AtLeast(1))).splitlines() == [
        "No design meets this condition:",
        "  Policy 4",
        "0 and 2 are 2 hops apart even with every link.",
    ]
    with pytest.raises(nd.Infeasible, match="within Capital plan: .* costs 4"):
        nd.cheapest(RING, nd.Budget(3, 1).named("Capital plan"))


@dataclass(frozen=True)
class Few(nd.Constraint):
    most: int

    def _holds(self, network, links):
        return len(links) <= self.most

    def _parts(self, frame):
        return nd.AtMost(self.most)._parts(frame)


def test_a_constraint_of_the_users_own_can_be_named():
    rule = Few(4).named("Few links")
    assert nd.solve(RING, rule).count() == 5 and nd.cheapest(RING, rule).cost == 4
    assert "  Few links" in str(nd.explain(RING, rule & nd.Cycle(through=RING)))


@pytest.mark.parametrize("text", ["", " ", "two\nlines", None, 3])
def test_a_name_is_one_line_of_text(text):
    with pytest.raises(nd.Error, match="name must be"):
        nd.Cycle().named(text)


WRAPS = [
    lambda rule: (rule | nd.AtLeast(2)) & nd.AtMost(4),
    lambda rule: ~(rule & nd.AtMost(1)),
    lambda rule: (rule & nd.AtMost(4)).named("Again"),
    lambda rule: nd.Survives(rule, links=0),
]
USES = [
    hash,
    pickle.dumps,
    lambda rule: rule == rule & nd.AnySubgraph(),
    lambda rule: rule.holds(RING, RING.edges),
    lambda rule: nd.solve(RING, rule, method="equations")._repr_html_(),
    lambda rule: nd.solve(RING).where(rule),
    lambda rule: nd.cheapest(RING, rule),
    lambda rule: nd.explain(RING, rule),
]


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("depth", [120, 138, 2000])
def test_deep_nesting_works_or_is_refused(wrap, depth):
    refusals = []
    for use in [repr, *USES]:
        try:
            rule = nd.AtLeast(1)
            while rule._depth < depth:
                rule = wrap(rule)
            use(rule)
        except nd.InputError as error:
            refusals.append(str(error))
    assert bool(refusals) == (depth > 1000) and all("too deep" in text for text in refusals)
