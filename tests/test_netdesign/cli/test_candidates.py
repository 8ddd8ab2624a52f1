"""`--candidates` gives the counts that the library gives, and says what it leaves unused."""

import json

import networkx as nx
import pytest

import netdesign as nd
from netdesign.cli import main

LINKS = ["AB", "BC", "CD", "DA", "AC", "DE", "CE"]
LOADS = {"A": 0.1, "B": 0.2, "C": 0.3, "D": 0.1, "E": 0.2}


@pytest.fixture
def solve(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text(
        "from,to\n" + "".join(f"{u},{v}\n" for u, v in LINKS), "utf-8"
    )
    rows = "".join(f"{node},{load}\n" for node, load in LOADS.items())
    (tmp_path / "sites.csv").write_text("name,kw\n" + rows, "utf-8")

    def run(line):
        status = main(f"solve links.csv --nodes sites.csv --json --candidates {line}".split())
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("forest --terminals A,E", nd.Forest(["A", "E"])),
        (
            "forest --terminals A,E --loads kw --most-load 0.6",
            nd.Forest(["A", "E"], loads=LOADS, most=0.6),
        ),
        ("partition", nd.Partition()),
        ("partition --districts 2 --least-load 2", nd.Partition(2, least=2)),
        ("path", nd.Path()),
        ("path --terminals A", nd.Path("A")),
        ("path --terminals A,E", nd.Path("A", "E")),
        ("path --terminals A,B,E", nd.Path("A", "E", through=["B"])),
        ("cycle --terminals B,E", nd.Cycle(through=["B", "E"])),
        ("induced", nd.Induced()),
        ("bipartite", nd.Bipartite()),
        ("spanning-tree --directed --terminals A", nd.SpanningTree("A")),
    ],
)
def test_shapes(solve, line, shape):
    status, out, err = solve(line)
    graph = (nx.DiGraph if "--directed" in line else nx.Graph)(LINKS)
    count = nd.solve(graph, candidates=shape).count()
    assert (status, err, json.loads(out)["count"]) == (0, "", str(count))


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("any --terminals A,B", 0, "the sites of --terminals are ignored"),
        ("spanning --hubs 2", 0, "the sites of --hubs are ignored"),
        ("spanning-tree --directed --terminals A,B", 0, "after the root"),
        ("spanning-tree --directed", 2, "needs a root"),
        ("forest", 2, "needs sites"),
        ("any --districts 2", 2, "--districts needs --candidates partition"),
        ("partition --loads kw", 2, "needs a bound"),
        ("partition --loads kv --most-load 1", 2, "no node has the load 'kv'"),
    ],
)
def test_what_it_says(solve, line, status, words):
    found, _, err = solve(line)
    assert found == status and words in err


def test_sites_that_a_constraint_uses_draw_no_warning(solve):
    assert solve("any --terminals A,B --hops 1")[2] == ""
