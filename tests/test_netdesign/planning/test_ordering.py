"""Link orders: complete, narrow where a narrow one is known, and blind to the listing."""

import networkx as nx
import pytest

import netdesign as nd
from netdesign.planning.cores import Core, widths_along
from netdesign.planning.ordering import OrderSearch, frontier_widths


def best_order(graph, threads=1):
    network = nd.Network(graph)
    with nd.limits(threads=threads):
        sweep = OrderSearch(network, {}).first()
    assert sorted(sweep) == list(range(len(network.links)))
    return [frozenset(network.links[i][:2]) for i in sweep], max(frontier_widths(network, sweep))


def overgrown(rng, graph):
    """The graph with its links drawn out into chains, and with trees and rings hung on it."""
    grown, names = nx.Graph(), iter(range(1000, 10**6))
    for u, v in graph.edges:
        nx.add_path(grown, [u, *(next(names) for _ in range(rng.randint(0, 4))), v])
    for _ in range(len(grown) // 2):
        grown.add_edge(rng.choice(list(grown)), next(names))
    for node in rng.sample(list(grown), 5):
        nx.add_cycle(grown, [node, next(names), next(names)])
    return grown


def test_chains_and_trees_add_little_width(rng):
    assert best_order(overgrown(rng, nx.grid_2d_graph(8, 12)))[1] <= 8 + 3


def test_blocks_are_taken_one_at_a_time():
    flower = nx.disjoint_union_all([nx.grid_2d_graph(7, 7)] * 5)
    flower.add_edges_from(("stem", 49 * petal + 24) for petal in range(5))
    assert best_order(flower)[1] <= 7 + 2


def test_the_order_depends_on_neither_the_listing_nor_the_threads(rng):
    links = list(overgrown(rng, nx.grid_2d_graph(8, 8)).edges)
    shuffled = [rng.sample(link, 2) for link in rng.sample(links, len(links))]
    assert best_order(nx.Graph(links)) == best_order(nx.Graph(shuffled), threads=3)


def restored(graph):
    core = Core([sorted(graph[node]) for node in range(len(graph))])
    links = core.restored(core.blocks)
    assert sorted(map(sorted, links)) == sorted(map(sorted, graph.edges))
    return links


def test_every_link_comes_back_once(rng):
    for _ in range(200):
        parts = [nx.gnm_random_graph(7, rng.randint(0, 16), rng.randrange(10**6)) for _ in range(4)]
        graph = nx.disjoint_union_all(parts)
        graph.add_edges_from(rng.sample(range(28), 2) for _ in range(rng.randint(0, 5)))
        restored(graph)


@pytest.mark.parametrize(
    ("graph", "width"),
    [(nx.ladder_graph(2000), 5), (nx.balanced_tree(2, 10), 10), (nx.cycle_graph(3000), 3)],
)
def test_deep_nesting_stays_narrow(graph, width):
    assert max(widths_along(restored(graph))) <= width


def test_a_route_crosses_a_grid_by_rows_rather_than_diagonals(rng):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10))
    rows = nd.solve(grid, candidates=nd.Path(0, 99), order=sorted(grid.edges))
    name = rng.sample(range(100), 100)
    renamed = nx.relabel_nodes(grid, dict(enumerate(name)))
    found = nd.solve(renamed, candidates=nd.Path(name[0], name[99]))
    assert found.count() == rows.count() == 41044208702632496804  # OEIS A007764
    assert found.zdd.node_count < 1.4 * rows.zdd.node_count


@pytest.mark.parametrize(
    "shape", [nd.Path(0, 80), nd.Path(10, 70) & nd.AtMost(30), nd.SteinerTree([0, 40, 80])]
)
def test_a_solve_chooses_one_order_however_the_graph_is_listed(shape, rng):
    links = list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9)).edges)
    shuffled = [rng.sample(link, 2) for link in rng.sample(links, len(links))]
    first, second = (
        nd.solve(nx.Graph(listing), candidates=shape, threads=threads).order
        for listing, threads in ((links, 1), (shuffled, 3))
    )
    assert list(map(frozenset, first)) == list(map(frozenset, second))
