import json
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import netdesign as nd

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes(write, kind, rng, tmp_path):
    graph = kind()
    graph.add_nodes_from(["Far Holm", "Köln", "c", "d", "lone"])
    for _ in range(9):
        graph.add_edge(*rng.sample(list(graph)[:4], 2), weight=rng.random())
    write(graph, tmp_path / "file")
    back = nd.read(tmp_path / "file")
    assert (list(back), back.is_directed()) == (list(graph), graph.is_directed())
    assert sorted(back.edges(data="weight")) == sorted(graph.edges(data="weight"))
    assert "coordinates" not in back.graph


def test_pajeks_other_sections(read):
    start = '*Vertices 3\n1 "a"\n2 "a"\n'
    assert list(read(start + "*Arcs\n*Edgeslist\n1 2 3").edges) == [
        ("a (1)", "a (2)"),
        ("a (1)", 3),
    ]
    assert list(read("*Vertices 2\n*Matrix\n0 4\n0 0").edges(data="weight")) == [(1, 2, 4)]
    mixed = "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3"
    with pytest.raises(nd.FileFormatError, match="line 5.*mixed"):
        read(mixed)
    assert list(read(mixed, directed=True).edges) == [(1, 2), (2, 3), (3, 2)]


def test_matpower(heard):
    text = (CASES / "case6feeder.m").read_text("utf-8")
    graph, said = heard(text)
    assert (graph.graph["roots"], graph.nodes[4]["load"], said) == ([1], 0.3, "")
    assert graph.edges[4, 6]["status"] == 0
    typed = text.replace("\t0.05\t", ", ... more\n 0.05, ").replace(
        ";\n\t5\t6", "; % ]\n%1 6;\n5 6"
    )
    again, said = heard(typed + "%{\nmpc.bus = [\n%}\nmpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;\n")
    assert nx.utils.graphs_equal(again, graph) and "is not run" in said


def test_dimacs_flows():
    least, most = nd.read(CASES / "depots.min"), nd.read(CASES / "pipes.max")
    assert least.edges[1, 3] == {"lower": 1, "capacity": 4, "cost": 8}
    assert least.nodes[5] == {"supply": -7}
    assert nx.maximum_flow_value(most, *most.graph["terminals"]) == 19
    assert type(nd.read(CASES / "streets.gr", merge=True)) is nx.Graph


@pytest.mark.parametrize("name", ["Fordham_net.tntp", "case6feeder.m", "mesh.mtx", "depots.min"])
def test_a_missing_row_is_noticed(name, read):
    with pytest.raises(nd.FileFormatError, match="cut off"):
        read((CASES / name).read_text("utf-8").rstrip().rpartition("\n")[0])


def test_gnpy_in_metres_and_one_way(heard):
    document = json.loads((CASES / "gnpy_line.json").read_text("utf-8"))
    document["elements"][6]["params"] = {"length": 65000, "length_units": "m"}
    document["connections"] = document["connections"][:-4]
    graph, said = heard(json.dumps(document))
    assert list(graph.edges(data="length")) == [("Lorne", "Mabry", 65), ("Mabry", "Nairo", 150)]
    assert "none in return" in said


def test_gnpys_defaults(heard, workbook):
    nodes = [["City", "Type"], ["a", None], ["b", None], ["c", "FUSED"], ["d", "ROADM"]]
    links = [["Node A", "Node Z", "Distance (km)"], ["b", "a", 5], ["b", "c", None], ["d", "c", 7]]
    graph, said = heard(workbook(Nodes=nodes, Links=links))
    assert list(graph.edges(data="length")) == [("a", "d", 92)] and "80 km" in said


def test_yeds_gml(read):
    nodes = 'node [ id 0 isGroup 1 ] node [ id 1 label "a" ] node [ id 2 label "b" ]'
    for drawn, right in (("", nx.Graph), ('sourceArrow "standard"', nx.DiGraph)):
        edge = f'edge [ source "1" target 2 graphics [ {drawn} ] ]'
        graph = read(f'Creator "yFiles"\ngraph [ directed 1 {nodes} {edge} ]')
        assert (type(graph), len(graph), graph.has_edge("b", "a")) == (right, 2, True)


@pytest.mark.parametrize("ends", [("a", "b"), (0, 1), ({"index": 0}, {"index": 1})])
def test_d3s_ways_to_name_an_end(ends, read):
    link = {"source": ends[0], "target": ends[1], "cost": "2.5", "circuit": "12"}
    graph = read(json.dumps({"nodes": [{"name": "a"}, {"name": "b"}], "links": [link]}))
    assert list(graph.edges(data=True)) == [("a", "b", {"cost": 2.5, "circuit": "12"})]


def test_degrees_come_before_a_layout(read):
    nodes = [{"id": v, "pos": [x, x], "lon": 0, "lat": x} for x, v in enumerate("ab")]
    links = [{"source": "a", "target": v} for v in "bc"]
    graph = read(json.dumps({"nodes": [*nodes, {"id": "c", "pos": [0.5, 0]}], "links": links}))
    assert [km for *_, km in graph.edges(data="length")] == [pytest.approx(111.195, rel=1e-4), None]


def test_parallel_links_are_written_with_distinct_ids(tmp_path):
    graph = nx.MultiGraph([(1, 2), (1, 2), (2, 3)])
    max(nd.solve(graph), key=len).write(tmp_path / "design.graphml")
    edges = ElementTree.parse(tmp_path / "design.graphml").findall(".//{*}edge")
    assert len({edge.get("id") for edge in edges}) == len(edges) == 3


def test_a_length_with_its_unit_in_any_format(read):
    graph = read('{"nodes": [{"id": 0}, {"id": 1}], "edges": [{"from": 0, "to": 1, "dist_m": 50}]}')
    assert graph.edges[0, 1] == {"dist_m": 50, "length": 0.05}


def test_a_pajek_project(heard, read):
    project = "*Network a\n*Vertices 3\n*Edges\n1 2\n*Partition p\n*Vertices 3\n1\n2\n1\n"
    graph, said = heard(project)
    assert (len(graph), list(graph.edges)) == (3, [(1, 2)]) and "partitions" in said
    with pytest.raises(nd.FileFormatError, match="more than one network"):
        read(project * 2)


def test_a_small_file_takes_little_memory(read):
    read("a b\n")
    tracemalloc.start()
    read("a b\n")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20
