"""What each format's own description says, and the formats that are refused by name."""

import json
import math
import pickle
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import pytest

import netdesign as nd

CASES = Path(__file__).parent / "cases"
FIXTURES = Path(__file__).parents[2] / "fixtures"
pytestmark = pytest.mark.filterwarnings("error")


def weights(graph):
    return {(u, v): weight for u, v, weight in graph.edges(data="weight")}


def tsplib(size, metric, body, kind="TSP"):
    return (
        f"NAME : t\nTYPE : {kind}\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE : {metric}\n{body}\nEOF\n"
    )


@pytest.mark.parametrize(
    ("metric", "first", "second", "weight"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # a half is rounded up
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "3 -4.4", 7),
        ("MAX_3D", "0 0 0", "3 4 6.5", 7),
        ("EUC_3D", "0 0 0", "2e0 3 6", 7),
        ("ATT", "0 0", "30 11", 11),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0.00 -0.30", "0.00 1.30", 223),  # two degrees of 111.3 km, cut off, plus one
    ],
)
def test_tsplib_distances(metric, first, second, weight, read):
    graph = read(tsplib(2, metric, f"NODE_COORD_SECTION\n1 {first}\n2 {second}"))
    assert weights(graph) == {(1, 2): weight}


@pytest.mark.parametrize(
    ("form", "cells"),
    [
        ("FULL_MATRIX", "9 1 2 0 1 9 4 5 2 4 9 6 0 5 6 9"),
        ("UPPER_ROW", "1 2 0 4 5 6"),
        ("LOWER_COL", "1 2 0 4 5 6"),
        ("LOWER_ROW", "1 2 4 0 5 6"),
        ("UPPER_COL", "1 2 4 0 5 6"),
        ("UPPER_DIAG_ROW", "9 1 2 0 9 4 5 9 6 9"),
        ("LOWER_DIAG_COL", "9 1 2 0 9 4 5 9 6 9"),
        ("LOWER_DIAG_ROW", "9 1 9 2 4 9 0 5 6 9"),
        ("UPPER_DIAG_COL", "9 1 9 2 4 9 0 5 6 9"),
    ],
)
def test_tsplib_matrices(form, cells, read):
    body = f"EDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{cells}"
    right = dict(zip(combinations(range(1, 5), 2), (1, 2, 0, 4, 5, 6), strict=True))
    assert weights(read(tsplib(4, "EXPLICIT", body))) == right
    with pytest.raises(nd.FileFormatError, match="cut off"):
        read(tsplib(4, "EXPLICIT", body[:-2]))


def test_tsplibs_other_problems(read):
    body = "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n99 1 2\n3 99 4\n5 6 99"
    right = dict(zip(permutations((1, 2, 3), 2), range(1, 7), strict=True))
    assert weights(read(tsplib(3, "EXPLICIT", body, "ATSP"))) == right
    body = "CAPACITY: 9\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 7\n"
    graph = read(tsplib(2, "EUC_2D", body + "DEPOT_SECTION\n1\n-1", "CVRP"))
    assert (graph.graph["roots"], graph.graph["capacity"], graph.nodes[2]["load"]) == ([1], 9, 7)
    for form, links in (("EDGE_LIST", "1 2\n1 3\n-1"), ("ADJ_LIST", "1 2 3 -1\n2 1 -1\n-1")):
        body = f"DIMENSION: 4\nEDGE_DATA_FORMAT: {form}\nEDGE_DATA_SECTION\n{links}\n"
        assert list(read(body).edges) == [(1, 2), (1, 3)]
    with pytest.raises(nd.FileFormatError, match="limit"):
        read(tsplib(85900, "EUC_2D", "NODE_COORD_SECTION\n1 0 0"))


def test_or_library(heard):
    links = "1 2 5\n2 3 6\n3 4 7\n4 1 8\n1 3 9\n"
    for terminals in ("3\n1 2 4", "3\n1\n2\n4", "1\n4"):
        graph, said = heard(f"4 5\n{links}{terminals}\n")
        assert (graph.size("weight"), graph.graph["terminals"]) == (35, terminals.split()[1:])
        assert not said
    with pytest.raises(nd.FileFormatError, match="declares 3 terminals"):
        heard(f"4 5\n{links}3\n1 2\n")
    graph, said = heard(f"4 5 2\n{links}")
    assert graph.size("weight") == 35 and "header=False" in said
    assert heard(f"4 5 2\n{links}", header=False)[0].size("weight") == 37
    assert "do not fit" in heard(f"4 9 2\n{links}")[1]


@pytest.mark.parametrize("ending", ["txt", "xml"])
def test_sndlibs_demands_and_installed_capacity(ending, heard):
    text = (FIXTURES / f"harbour.{ending}").read_text("utf-8")
    text = text.replace("1 195.00", "4 195.00").replace("1.50 0.00 (", "1.50 0 (")
    text = text.replace("<demandValue>195", "<routingUnit>4</routingUnit><demandValue>195")
    module = "<addModule><capacity>9</capacity><cost>9</cost></addModule>"
    text = text.replace("(  )", "( 9 9 )").replace(
        "</preInstalledModule>", f"</preInstalledModule>{module}"
    )
    graph, said = heard(text)
    assert [amount for *_, amount in graph.graph["demands"]] == [780, 40]
    assert graph.graph["max_path_lengths"] == [None, 2] and "admissible paths" in said
    assert graph.graph["admissible_paths"] == [[["L1", "L2"], ["L4", "7"]], []]
    links = {data["id"]: data for *_, data in graph.edges(data=True)}
    assert [(links[i]["cost"], links[i]["capacity"]) for i in ("7", "L4")] == [(0, 622), (100, 155)]
    assert (links["7"]["modules"], links["L4"]["routing_cost"]) == ([(9, 9)], 1.5)


@pytest.mark.parametrize(("rating", "carries"), [("0", True), ("Inf", True), ("4", False)])
def test_matpowers_ratings(rating, carries, read):
    buses = "mpc.bus = [1 3 0 0 0 0 1 1 0 12 1 Inf -Inf; 2 1 5 0 0 0 1 1 0 12 1 1 1];"
    graph = read(f"{buses}\nmpc.branch = [1 2 .1 .1 0 {rating} 0 0 0 0 1];")
    assert nd.Carries([(1, 2, 5000)], "rate_a").holds(graph, graph.edges) == carries
    assert graph.nodes[1]["vmin"] == -math.inf


def gexf(*edges, declared=""):
    nodes = "".join(f'<node id="{name}"/>' for name in "abc")
    parts = f"{declared}<nodes>{nodes}</nodes><edges>{''.join(edges)}</edges>"
    return f"<gexf><graph>{parts}</graph></gexf>"


def test_a_missing_weight_is_one(read):
    plain = '<edge source="b" target="c"/>'
    assert read(gexf('<edge source="a" target="b" weight="3"/>', plain)).size("weight") == 4
    assert weights(read(gexf(plain))) == {("b", "c"): 1}
    assert weights(read("*Vertices 3\n*Edgeslist\n1 2 3")) == {(1, 2): 1, (1, 3): 1}
    assert weights(read("*Vertices 2\n*Edges\n1 2 cost 5")) == {(1, 2): None}


def test_values_that_change_with_time(heard):
    declared = (
        '<attributes class="edge"><attribute id="weight" title="Weight" type="float"/></attributes>'
    )
    values = "".join(f'<attvalue for="weight" value="{n}" start="{n}"/>' for n in (2, 5))
    edge = f'<edge source="a" target="b"><attvalues>{values}</attvalues></edge>'
    graph, said = heard(gexf(edge, declared=declared))
    assert graph.size("weight") == 5 and "'weight' changes with time" in said
    graph, said = heard("*Vertices 2\n*Edges\n1 2 4 [1-3, 7-*]")
    assert graph.edges[1, 2] == {"weight": 4, "times": "[1-3, 7-*]"} and "with time" in said


def test_pajeks_two_modes_and_relations(read):
    graph = read("*Vertices 5 2\n*Matrix\n1 0 2\n0 3 0")
    assert weights(graph) == {(1, 3): 1, (1, 5): 2, (2, 4): 3} and not graph.is_directed()
    assert [side for _, side in graph.nodes(data="bipartite")] == [0, 0, 1, 1, 1]
    for links in (
        '*Matrix :1 "road"\n0 1\n1 0\n*Matrix :2 "sea lane"\n0 2\n2 0',
        '*Edges :1 "road"\n1 2\n*Edges :2 "sea lane"\n1 2 2',
        '*Edges :1 "road"\n*Edges :2 "sea lane"\n*Edges\n1: 1 2\n2: 1 2 2',
    ):
        found = [data for *_, data in read(f"*Vertices 2\n{links}").edges(data=True)]
        assert found == [{"weight": 1, "relation": "road"}, {"weight": 2, "relation": "sea lane"}]


def test_gnpys_yang_form(read):
    text = (CASES / "gnpy_line.json").read_text("utf-8")
    document = json.loads(text, parse_float=str, parse_int=str)
    for element in document["elements"]:
        element["type"] = f"gnpy-network-topology:{element['type']}"
    wrapped = {"gnpy-network-topology:topology": document}
    for form in (wrapped, {"gnpy-api:api": wrapped}):
        assert nx.utils.graphs_equal(read(json.dumps(form)), read(text))


@pytest.mark.parametrize("count", [1, 2])
def test_steinlibs_root_is_a_terminal(count, read):
    links = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 4\nE 2 3 5\nEND\n"
    graph = read(f"{links}SECTION Terminals\nTerminals {count}\nRoot 1\nT 3\nEND\nEOF")
    assert (graph.graph["terminals"], graph.graph["root"]) == ([1, 3], 1)


@pytest.mark.parametrize(
    "header",
    [
        "\tinit_node\tterm_node\tlength\tfree_flow_time\tcapacity\t;",
        " Init node \tTerm node \tLength (ft)\tFree Flow Time (min) \tCapacity (veh/h)\t;",
        " Init node Term node Length (ft) Free Flow Time Capacity ;",
        " tail  head  length  fftt  capacity",
    ],
)
def test_tntps_header(header, read):
    graph = read(f"<NUMBER OF LINKS> 1\n<END OF METADATA>\n~{header}\n~ a remark\n1 2 7 8 900 ;")
    assert graph.edges[1, 2] == {"length": 7, "free_flow_time": 8, "capacity": 900}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ((CASES / "ring_feeder.json").read_text("utf-8"), "pandapower.*create_nxgraph"),
        ("; a net\n[PIPES]\n;ID Node1 Node2\n1 2 3\n", "EPANET.*to_graph"),
        ("0,   100.00          / PSS/E-30.0    MON\nx\ny\n1,'A',132.0\n", "PSS/E"),
        ("0, 100.0, 33, 0, 0, 60.0\nx\ny\n1,'A',132.0\n0\n", "PSS/E"),
        ("@!IC,SBASE,REV\n0, 100.00, 35\n", "PSS/E"),
        ("---\nlinks:\n  - [a, b]\n  - [b, c]\n", "YAML"),
        ("- from: a\n  to: b\n- from: b\n  to: c\n", "YAML"),
        ("# a farm\nname: x\nx: [1, 2,\n  3]\n", "YAML"),
        (pickle.dumps({"bus": 1 << 20}), "not a text file"),
        (b"\x89HDF\r\n\x1a\n" + b"\0\0\0\0\0\x08\xd8\xff" * 60, "not a text file"),
    ],
)
def test_refused_by_name(content, words, read):
    with pytest.raises(nd.FileFormatError, match=words) as caught:
        read(content)
    message = str(caught.value).rpartition("input.txt")[2]
    assert "column" not in message and "encoding" not in message


def test_titles_with_colons_are_not_yaml(read):
    assert read("Project: north\nDate: May\nfrom,to\nA,B\n").size() == 1
