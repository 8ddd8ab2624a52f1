"""What every constraint class owes, whichever classes there are."""

import importlib
import inspect
import io
import pickle
import pkgutil

import pytest
import resilient
from brute import (
    KINDS,
    MAKERS,
    every,
    expected,
    links_of,
    listed,
    makers_for,
    random_graph,
    subsets,
)

import netdesign as nd
from netdesign.constraints.base import All, Either, Not
from netdesign.constraints.handlers.formulation import Formulation
from netdesign.constraints.presolve import greatest, plain_obstacle
from netdesign.model.highs import SimplexProgram
from netdesign.views.words import sentence

for module in pkgutil.walk_packages(nd.constraints.__path__, "netdesign.constraints."):
    importlib.import_module(module.name)


def heirs(kind):
    own = [heir for heir in kind.__subclasses__() if heir.__module__.startswith("netdesign")]
    return {*own, *(later for heir in own for later in heirs(heir))}


EXPORTED = [getattr(nd, name) for name in nd.__all__]
CLASSES = sorted(
    (
        kind
        for kind in heirs(nd.Constraint)
        if kind in EXPORTED or not (heirs(kind) or kind._derived)
    ),
    key=lambda kind: kind.__name__,
)
WITHOUT_ROWS = {Either, Not, nd.Bipartite, nd.Induced, nd.Passes}
each_class = pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)


def examples(kind, rng, count=8):
    """Graphs of each kind, with a constraint of this class from whichever maker gives one."""
    found = []
    for turn in range(5 * count):
        graph = random_graph(rng, KINDS[turn % len(KINDS)], links=5)
        makers = [*(MAKERS[name] for name in makers_for(graph)), *resilient.MAKERS.values()]
        makers += resilient.CHOOSING.values()
        if rules := [rule for make in makers if type(rule := make(rng, graph)) is kind]:
            found.append((graph, rng.choice(rules)))
        if len(found) == count:
            return found
    pytest.fail(f"tests/brute.py has no maker for {kind.__name__}")


class PublicUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("netdesign") or (module == "netdesign" and name in nd.__all__)
        return super().find_class(module, name)


@each_class
def test_it_is_exported_or_made_by_an_operator(kind):
    assert kind in EXPORTED or kind in (All, Either, Not)


@each_class
def test_it_is_worded(kind, rng):
    assert kind._words is not nd.Constraint._words
    for graph, rule in examples(kind, rng):
        assert sentence(nd.Network(graph), rule).endswith(".")
        assert sentence(nd.Network(graph), rule.named("eIRCOM's rule")) == "eIRCOM's rule"


@each_class
def test_it_is_pickled_by_its_public_path(kind, rng):
    for _, rule in examples(kind, rng, 4):
        for shown in rule, rule.named("Rule 7"):
            protocol = rng.randint(2, pickle.HIGHEST_PROTOCOL)
            copy = PublicUnpickler(io.BytesIO(pickle.dumps(shown, protocol))).load()
            assert copy._title == shown._title and type(copy) is kind
            assert copy == rule or "Passes" in repr(rule)  # whose test is a new object


@each_class
def test_it_is_right_against_brute_force(kind, rng):
    for graph, rule in examples(kind, rng):
        network, members = nd.Network(graph), expected(graph, rule)
        assert listed(every(graph, rule)) == members, rule
        assert listed(every(graph, rule.named("Rule 7"), method="equations")) == members, rule
        valid = {frozenset(network.link_numbers(design)) for design in members}
        with nd.limits():
            check = rule._violations(network)
            for links in subsets(range(len(network.links))):
                within = [design for design in valid if design <= links]
                assert rule._holds(network, links) == (links in valid), rule
                assert (next(check(links), None) is None) == (links in valid), rule
                usable = greatest(network, rule, links)
                assert usable <= links and all(design <= usable for design in within), rule
                if within:
                    assert rule._obstacle(network, links) is None, rule
                    assert plain_obstacle(network, rule, links) is None, rule
                    assert not rule._has_greatest or usable in valid, rule
                if cap := rule._cap(network):
                    kept = sum(cap.prices.units[link] for link in links) <= cap.limit
                    assert (kept and All(cap.rest)._holds(network, links)) == (links in valid)


@each_class
@pytest.mark.parametrize("method", ["auto", "diagrams", "mip", "heuristic"])
def test_its_cheapest_design_is_right_by_each_method(kind, method, rng):
    for graph, rule in examples(kind, rng, 6):
        weights = {link: rng.randint(-3, 12) for link in links_of(graph)}
        costs = {design: sum(map(weights.get, design)) for design in expected(graph, rule)}
        options = {"candidates": nd.AnySubgraph(), "method": method}
        if not costs:
            with pytest.raises(nd.Infeasible):
                nd.cheapest(graph, rule, weights, **options)
            continue
        best = nd.cheapest(graph, rule, weights, **options)
        assert best.bound <= min(costs.values()) <= best.cost == costs[frozenset(best.links)], rule
        assert best.optimal or method == "heuristic", rule


@each_class
def test_it_has_rows_or_says_that_it_has_none(kind, rng):
    with nd.limits():
        given = [rule._handlers(nd.Network(graph)) for graph, rule in examples(kind, rng)]
    has_rows = any(all(handler.has_rows for handler in handlers) for handlers in given)
    assert has_rows != (kind in WITHOUT_ROWS)


@each_class
def test_its_rows_keep_every_design(kind, rng):
    """With each design in turn as the only one, the linear program must have a solution."""
    for graph, rule in examples(kind, rng, 5):
        network, members = nd.Network(graph), sorted(expected(graph, rule), key=repr)
        for design in rng.sample(members, min(4, len(members))):
            with nd.limits():
                program = SimplexProgram([1] * (len(network.links) + len(network.nodes)))
                program.price()
                model = Formulation(program, network)
                for handler in rule._handlers(network):
                    handler.first_rows(model)
                    handler.binding_rows(model)
                    handler.lazy_rows(model)
                lower, upper = program.lower.copy(), program.upper.copy()
                upper[: len(network.links)] = lower[: len(network.links)] = [
                    link in design for link in network.links
                ]
                program.restrict(lower, upper)
                while (status := program.solve(10**9)[0]) == "unfinished" or (
                    status == "solved" and model.separate(program.values)
                ):
                    pass
            assert status == "solved", (rule, design)


def test_the_source_of_every_public_class_is_found():
    classes = [v for v in EXPORTED if isinstance(v, type) and v.__module__ == "netdesign"]
    assert nd.Design in classes and nd.Infeasible in classes
    for kind in [*classes, nd.InputError]:
        assert f"class {kind.__name__}" in inspect.getsource(kind)
        assert PublicUnpickler(io.BytesIO(pickle.dumps(kind))).load() is kind
