import json

import networkx as nx
import pytest

from netdesign.cli import main


@pytest.fixture
def line(tmp_path):
    graph = nx.path_graph("abc")
    nx.set_edge_attributes(graph, 0.9, "availability")
    nx.set_edge_attributes(graph, 876, "length")
    nx.set_node_attributes(graph, 10, "homes")
    graph.nodes["b"]["availability"] = 0.5
    nx.write_gml(graph, tmp_path / "line.gml")
    return str(tmp_path / "line.gml")


def answer(capsys, *words):
    assert main(["availability", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_attributes_of_links_and_nodes_are_used(line, capsys):
    result = answer(capsys, line, "--to", "a", "--loads", "homes")
    assert result["network"]["availability"] == pytest.approx(0.405)
    sites = {site["site"]: site["minutes_down_a_year"] / 525_600 for site in result["sites"]}
    assert list(sites) == ["c", "b", "a"] and sites == pytest.approx(
        {"c": 0.595, "b": 0.55, "a": 0}
    )
    outages = {row["load"]: row["chance"] for row in result["outages"]}
    assert outages == pytest.approx({0: 0.405, 10: 0.045, 20: 0.55})


def test_cuts_and_groups(line, capsys):
    words = [
        "--cuts",
        "1",
        "--repair",
        "10",
        "--node-availability",
        "1",
        "--group",
        "0.5",
        "a,b",
        "b,c",
    ]
    result = answer(capsys, line, *words)
    assert (result["hubs"], result["network"]["availability"]) == (["b"], 0.125)


def test_the_table_says_what_was_assumed(capsys):
    assert main(["availability", "sndlib:polska", "--hubs", "Gdansk", "--outages"]) == 0
    rows = [row.split() for row in capsys.readouterr().out.splitlines()]
    assert rows[0][:3] == ["Links", "0.99,", "assumed;"]
    assert ["Gdansk", "1.000000000000", "0"] in rows


@pytest.mark.parametrize(
    "words, message",
    [
        ("--availability 99.9", "percentage"),
        ("--cuts 1", "go together"),
        ("--group a,b b,c", "takes a number"),
        ("--hubs 9", "from 1 to 3"),
        ("--to z", "unknown node 'z'"),
    ],
)
def test_bad_options(line, capsys, words, message):
    assert main(["availability", line, *words.split()]) == 2
    assert message in capsys.readouterr().err
