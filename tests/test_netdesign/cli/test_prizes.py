"""The flags that choose sites, hubs and feeders give what the library gives."""

import json
from pathlib import Path

import pytest

import netdesign as nd
from netdesign.cli import main

HAMLETS = Path(__file__).parents[1] / "io" / "cases" / "hamlets.stp"
LINKS = "from,to,cost\nA,B,3\nB,C,4\nC,D,3\nD,A,5\nA,C,1\nB,D,1\nD,E,2\nC,E,6\n"
SITES = "name,x,y,kw\nA,0,0,1\nB,900,0,2\nC,900,900,3\nD,0,900,1\nE,400,1500,2\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS, "utf-8")
    Path("sites.csv").write_text(SITES, "utf-8")

    def run(line, network=("links.csv", "--nodes", "sites.csv")):
        status = main(["cheapest", *network, "--json", *line.split()])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


@pytest.mark.parametrize(
    ("line", "rule", "nodes"),
    [
        ("--no-crossings", nd.NoCrossings() & nd.SpanningConnected(), None),
        (
            "--rings 11.5 --rings-by cost",
            nd.BoundedRings(11.5, "cost") & nd.SpanningConnected(),
            None,
        ),
        (
            "--candidates forest --terminals A --loads kw --branch 3",
            nd.Forest(["A"], loads="kw", branch=3),
            None,
        ),
        (
            "--candidates forest --terminals A --optional --branch 1 --prizes 4",
            nd.Forest(["A"], branch=1, spanning=False),
            -4,
        ),
        (
            "--homed 1 --to A --optional --prizes 3 --node-weight 0.5",
            nd.Homed([*"BCDE"], ["A"], optional=True),
            -2.5,
        ),
    ],
)
def test_a_flag_is_its_constraint(run, line, rule, nodes):
    graph = nd.read("links.csv", nodes="sites.csv")
    assert (
        run(line)["cost"]
        == nd.cheapest(graph, None, "cost", node_weight=nodes, candidates=rule).cost
    )


def test_hubs_and_values(run):
    assert run("--homed 1 --to A,B,C,D --choose 1 --distance 5 --distance-by cost")["hubs"] in (
        ["B"],
        ["C"],
        ["D"],
    )
    found = run("--homed 1 --to A --optional --budget 4 --value kw")
    assert (found["value"], found["bound"], found["left_out"]) == (6, 6, ["D", "E"])


def test_a_files_prizes_apply(run):
    found = run("", [str(HAMLETS)])
    assert (found["cost"], found["prizes_left_out"], found["optimal"]) == (7 - 24, 2, True)
    assert run("--prizes 0 --candidates steiner-tree", [str(HAMLETS)])["cost"] == 14


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--choose 2", "--choose needs --homed"),
        ("--optional", "--optional needs"),
        ("--branch 2", "--branch needs --candidates forest"),
        ("--rings-by cost", "needs --rings"),
        ("--value kw", "needs a --budget"),
        ("--value kw --budget 3 --prizes kw", "cannot go with"),
        ("--prizes kw --within 2%", "ranked by its links alone"),
        ("--prizes gold", "no node has the prize 'gold'"),
    ],
)
def test_a_flag_that_cannot_apply_is_an_error(run, line, words):
    assert words in run(line)
