"""The level rows lose no design, and the first-order method's bounds are true and near HiGHS's."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import netdesign as nd
from netdesign.model.first_order import FirstOrderProgram
from netdesign.model.highs import SimplexProgram
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.branch_and_cut import formulated
from netdesign.optimising.relaxations.cutting import CuttingPlanes

NODES, SOME = range(9), range(7)
RING = nd.EdgeConnected(nd.all_pairs(NODES), 2)
RULES = {
    "reach": RING & nd.Hops(nd.star(0, NODES), 3),
    "some sites": RING & nd.Hops(nd.star(0, SOME), 2),
    "others left out": nd.Hops(nd.star(0, SOME), 2),
    "span": nd.Hops(nd.all_pairs(SOME), 3),
    "two short paths": nd.EdgeConnected(nd.star(0, SOME), 2, hops=3),
    "homed": nd.Homed(NODES, [0, 1, 2], 2, hops=3),
    "homed once": nd.Homed(NODES, [0, 1], hops=2),
    "site loss": nd.Survives(nd.Homed(NODES, [0, 1, 2], hops=3), nodes=1),
    "link loss": nd.Survives(nd.Homed(NODES, [0, 1], hops=3), links=1),
    "one ring": nd.Cycle(through=SOME) & nd.Hops(nd.star(0, SOME), 4),
}


def cases(rule, rng):
    """Each problem with all its designs."""
    for _ in range(3):
        designs = []
        while not designs:
            graph = nx.MultiGraph(nx.gnm_random_graph(9, 18, seed=rng.randrange(10**9)))
            graph.add_edge(*rng.choice(list(graph.edges())))
            designs = nd.solve(graph, candidates=rule)
        for *_, data in graph.edges(data=True):
            data["w"] = rng.randint(1, 30)
        units = [w for *_, w in graph.edges(data="w")]
        designs = nd.solve(graph, candidates=rule)
        with nd.limits():
            yield Problem.of(nd.Network(graph), rule._conjuncts(), {}, units), designs


def weak(posed):
    return [handler for own in posed.rules.handlers for handler in own if not handler.tight]


@pytest.mark.parametrize("name", RULES)
def test_the_rows_keep_every_design(name, rng):
    for posed, designs in cases(RULES[name], rng):
        model = formulated(posed, SimplexProgram)
        program, columns = model.program, model.program.columns
        for handler in weak(posed):
            handler.large_rows(model)
        assert program.columns > columns
        sparse = [designs.cheapest({i: rng.random() for i in posed.network.links}) for _ in "abc"]
        for design in [*sparse, *designs.sample(3, seed=1)]:
            lower, upper = program.lower.copy(), program.upper.copy()
            built = [link in design.links for link in posed.network.links]
            lower[: len(built)] = upper[: len(built)] = built
            program.restrict(lower, upper)
            while (status := program.solve(10**9)[0]) == "unfinished" or (
                status == "solved" and model.separate(program.values)
            ):
                pass
            assert status == "solved", design.links


@pytest.mark.parametrize("name", RULES)
def test_the_bound_and_the_settled_links_are_true(name, rng):
    for posed, designs in cases(RULES[name], rng):
        best, settled = designs.cheapest("w"), {}
        incumbent = Incumbent(0, best.cost)
        planes = CuttingPlanes(posed, incumbent, weak(posed), lambda _, s, to=settled: to.update(s))
        while not planes.stalled and len(planes.bounds) < 8:
            planes.step()
        assert 0.5 * best.cost < incumbent.bound <= best.cost
        assert all((posed.network.links[i] in best.links) == v for i, v in settled.items())


def test_the_first_order_method_comes_near_the_simplex_method(rng):
    for _ in range(5):
        costs = [rng.randint(-50, 1000) for _ in range(60)]
        rows = np.array([[rng.choice([0, 0, 0, 1, 3, -1]) for _ in costs] for _ in range(40)])
        rows[0] *= 5000
        sides = rows.sum(axis=1) // 2
        least = linprog(costs, -rows, -sides, bounds=(0, 1)).fun
        with nd.limits():
            program = FirstOrderProgram(costs)
            program.price()
            program.active[:], program.iterations = True, 5000
            for row, side in zip(rows, sides, strict=True):
                program.row(np.flatnonzero(row), row[row != 0], side)
            assert least - 5 <= program.solve(10**9)[1].bound <= least + 1
