"""Both sides of each row of docs/graphillion.md give the same answer."""

import re
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import pytest
from graphillion import DiGraphSet, GraphSet

import netdesign as nd
from netdesign.constraints import regions

PAGE = (Path(__file__).parents[1] / "docs" / "graphillion.md").read_text("utf-8")
TABLES = re.findall(r"^\| `?([\w.]+).*\n\|---.*\n((?:\|.*\n)+)", PAGE, re.M)
ROWS = [
    (head, *row[3:-3].replace("\\|", "|").split("` | `"))
    for head, body in TABLES
    for row in body.splitlines()
]
GraphSet.omp_set_num_threads(1)


def plain(answer, directed):
    """Sets, rankings and designs of either library, in a form that can be compared."""
    if isinstance(answer, GraphSet | DiGraphSet | nd.DesignSet):
        return {plain(member, directed) for member in answer}
    if isinstance(answer, Iterator):
        return [plain(member, directed) for member in answer]
    if isinstance(answer, list | nd.Design):
        return frozenset(link if directed else frozenset(link) for link in answer)
    return pytest.approx(answer)


def network(rng, directed, chords):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3), 1)
    graph.add_edges_from(rng.sample(sorted(nx.non_edges(graph)), chords))
    return graph.to_directed() if directed else graph


def test_every_row_is_read():
    assert len(ROWS) == PAGE.count("\n| `") - 2 > 0


@pytest.mark.parametrize(("head", "theirs", "ours"), ROWS, ids=[row[1] for row in ROWS])
def test_row(head, theirs, ours, rng):
    directed = head == "DiGraphSet."
    if head != "Graphillion":
        theirs, ours = head + theirs, f"solve(G, candidates={ours})"
    for chords in (0, 1):
        graph = network(rng, directed, chords)
        links = list(graph.edges)
        (DiGraphSet if directed else GraphSet).set_universe(links)
        tied = "_iter" not in theirs  # a ranking needs costs that leave no ties
        costs = {link: rng.randint(1, 7) if tied else 2**i for i, link in enumerate(links)}
        names = vars(regions) | vars(nd) | {"GraphSet": GraphSet, "DiGraphSet": DiGraphSet}
        names |= {"G": graph, "links": links[:2], "costs": costs}
        names |= {"loads": {v: v for v in graph}, "chances": {e: rng.random() for e in links}}
        their_sets, our_sets = {}, {}
        if head == "Graphillion":
            their_sets = {"a": GraphSet.paths(1), "b": GraphSet.paths(1, 9) | GraphSet.cycles()}
            shapes = {"a": nd.Path(1), "b": nd.Path(1, 9) | nd.Cycle()}
            our_sets = {name: nd.solve(graph, candidates=c) for name, c in shapes.items()}
        found = eval(ours, names | our_sets)
        assert plain(eval(theirs, names | their_sets), directed) == (
            found if isinstance(found, int | float) else plain(found, directed)
        )
