"""The warning that the default candidates were probably not meant, and the advice at a limit."""

import re
import warnings

import networkx as nx
import pytest

import netdesign as nd

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
ARCS = GRID.to_directed()


@pytest.mark.parametrize(
    ("graph", "constraint"),
    [
        (GRID, nd.Path(0, 8)),
        (GRID, nd.Cycle()),
        (GRID, nd.SteinerTree([0, 8]) & nd.AtMost(8)),
        (GRID, nd.Connected([0, 8])),
        (GRID, nd.Forest([0, 8], most=5)),
        (GRID, nd.Partition(2) | nd.Partition(3)),
        (GRID, nd.Induced()),
        (GRID, nd.Bipartite()),
        (GRID, nd.Degree(max=1)),
        (ARCS, nd.SpanningTree(0)),
        (ARCS, nd.Forest([0])),
    ],
)
def test_the_warning_shows_a_call_that_works(graph, constraint):
    with pytest.warns(UserWarning, match="probably meant") as caught:
        spanning = nd.solve(graph, constraint)
    assert [warning.filename for warning in caught] == [__file__]
    call = re.search(r"meant (.*)\. To keep", str(caught[0].message))[1]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        meant = eval(call, {"nd": nd, "graph": graph})
        assert spanning == nd.solve(graph, constraint, candidates=nd.SpanningConnected())
        assert spanning != meant == nd.solve(graph, candidates=constraint)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "constraint",
    [
        None,
        nd.EdgeConnected([(0, 8)], 2),
        nd.SpanningTree(0),
        nd.Forest([0]),
        nd.SteinerTree(GRID),
        nd.Path(0, 8) & nd.SpanningConnected(),
        ~nd.Cycle(),
        nd.Degree(max=3),
        nd.Degree(max=1, nodes=[0]),
        nd.Survives(nd.Connected([0, 8])),
    ],
)
def test_no_warning_where_spanning_makes_sense(constraint):
    assert nd.solve(GRID, constraint)


def test_explain_warns_too():
    with pytest.warns(UserWarning, match="Cycle need not connect every node"):
        assert not nd.explain(GRID, nd.Cycle()).feasible


@pytest.mark.parametrize(
    ("side", "limit", "kind", "words"),
    [
        (12, {"memory": "2MB"}, nd.MemoryLimitError, "Out of memory"),
        (14, {"timeout": 0.05}, nd.TimeLimitError, "Out of time"),
        (125, {}, nd.SizeLimitError, "wider than"),
    ],
)
def test_a_limit_names_the_search_for_the_best(side, limit, kind, words):
    graph = nx.grid_2d_graph(side, side)
    with pytest.raises(kind, match=rf"{words}.*nd\.cheapest or nd\.near_cheapest"):
        nd.solve(graph, order=list(graph.edges), threads=1, **limit)


def test_the_search_warns_too():
    with pytest.warns(UserWarning, match=r"probably meant .*candidates=nd.AnySubgraph\(\)"):
        assert nd.cheapest(GRID, nd.Path(0, 8)).cost == 8


def test_the_counts_that_the_default_hides():
    for shape, spanning, meant in ((nd.Path(0, 8), 2, 12), (nd.Cycle(), 0, 13)):
        with pytest.warns(UserWarning):
            assert nd.solve(GRID, shape).count() == spanning
        assert nd.solve(GRID, candidates=shape).count() == meant


def test_the_suggested_call_keeps_a_node_that_is_a_tuple():
    with pytest.warns(UserWarning, match=r"nd.Path\(\(0, 0\), \(2, 2\)"):
        nd.solve(nx.grid_2d_graph(3, 3), nd.Path((0, 0), (2, 2)))


@pytest.mark.parametrize(
    "rule",
    [
        nd.EdgeConnected([(0, 1)], 2),
        nd.VertexConnected([(0, 1)], 2).named("Protected"),
        nd.Hops([(0, 1)], 2) | nd.Distance([(0, 2)], 2, 1),
        nd.Carries([(0, 1, 1)], 5),
        nd.Survives(nd.Homed([0], [1, 3])),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_search_warns_of_nodes_that_nobody_named(rule):
    with pytest.warns(UserWarning, match="probably meant") as caught:
        spanning = nd.cheapest(GRID, rule)
    call = re.search(r"meant (.*)\. To keep", str(caught[0].message))[1]
    assert eval(call, {"nd": nd, "graph": GRID, "weight": 1}).cost < spanning.cost
    assert nd.solve(GRID, rule).cheapest(1).cost == spanning.cost
    for everyone in nd.Hops(nd.star(4, GRID), 4), nd.Survives(nd.SpanningConnected()):
        assert nd.cheapest(GRID, rule & everyone).cost >= spanning.cost
