"""Two scenarios, as sets of links and on one map."""

import re

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from brute import KINDS, random_graph

import netdesign as nd


@pytest.mark.parametrize("kind", KINDS)
def test_the_changes_are_the_differences_of_the_sets(kind, rng):
    for _ in range(10):
        designs = nd.solve(random_graph(rng, kind), candidates=nd.AnySubgraph())
        before, after = designs.sample(2, rng.random())
        change = nd.compare(before, after)
        old, new = set(before), set(after)
        assert (change.added, change.removed, change.kept) == (new - old, old - new, old & new)


def test_scenarios_on_different_graphs():
    before = nd.cheapest(nx.Graph([("a", "b"), ("b", "<c>")]))
    after = nd.cheapest(nx.Graph([("d", "b"), ("b", "a"), ("d", "e")]))
    change = nd.compare(before, after)
    assert (change.kept, change.removed) == ({("b", "a")}, {("b", "<c>")})
    assert change.added == {("d", "b"), ("d", "e")}
    page = change._repr_html_()
    assert sorted(re.findall(r'data-look="(\w+)"', page)) == ["added", "added", "dropped", "kept"]
    assert "<c>" not in page and "2 links added, 1 removed, 1 kept" in page
    ax = change.plot()
    assert sorted(patch.get_linestyle() for patch in ax.patches) == ["-", "-", "-", "--"]
    assert [text.get_text() for text in ax.get_legend().texts] == ["Added", "Kept", "Dropped"]
    plt.close("all")
    with pytest.raises(nd.InputError, match="Graph and a DiGraph"):
        nd.compare(before, nd.cheapest(nx.cycle_graph(2, nx.DiGraph)))
    with pytest.raises(nd.InputTypeError, match="Design"):
        nd.compare(before, [("a", "b")])
