import csv
import gzip
import sys
from contextlib import suppress
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import netdesign as nd
from netdesign.io.readers import content

FIXTURES = Path(__file__).parents[2] / "fixtures"
SAMPLES = sorted(path.name for path in FIXTURES.iterdir() if path.suffix != ".nds")
pytestmark = pytest.mark.filterwarnings("ignore:.*(self-loops|Windows-1252|no constraint or cost)")


def text_of(name):
    return (FIXTURES / name).read_text("utf-8")


def facts(graph):
    return type(graph), list(graph.nodes(data=True)), list(graph.edges(data=True))


def test_sndlib():
    native, xml = nd.read(FIXTURES / "harbour.txt"), nd.read(FIXTURES / "harbour.xml")
    assert facts(native) == facts(xml) and native.graph == xml.graph
    costs = {data["id"]: data["cost"] for *_, data in native.edges(data=True)}
    assert costs == {"L1": 90, "L2": 135, "7": 0, "L4": 100, "L5": 95}
    assert native.edges["Alder", "Birch", 0]["length"] == pytest.approx(91.65, abs=0.05)
    assert native.graph["demands"] == [("Alder", "7", 195), ("Birch", "Dock.2", 40)]
    assert nd.read(FIXTURES / "harbour.txt", merge=True).number_of_edges() == 4


def test_pixels_give_straight_lengths(read):
    graph = read("NODES (\nA ( 0 0 )\nB ( 300 400 )\n)\nLINKS (\nL ( A B ) 0 0 0 0 ( )\n)\n")
    assert graph.edges["A", "B"]["length"] == 500


def test_topology_zoo_oddities():
    gml, graphml = nd.read(FIXTURES / "islands.gml"), nd.read(FIXTURES / "islands.graphml")
    assert facts(gml) == facts(graphml)
    assert list(gml) == ["Tórshavn", "None (1)", "None (2)", "R&D & Lab", "Lonely"]
    assert (gml.number_of_edges(), nx.number_of_selfloops(gml)) == (5, 1)
    assert [length is None for *_, length in gml.edges(data="length")].count(True) == 2


def test_steiner_and_dimacs(read):
    graph = nd.read(FIXTURES / "square.gr")
    assert len(graph) == 5 and graph.graph["terminals"] == [1, 4]
    trees = nd.solve(graph, candidates=nd.SteinerTree(graph.graph["terminals"]))
    assert trees.cheapest("weight").cost == 7
    assert facts(read("33D32945 STP File\n" + text_of("square.gr"))) == facts(graph)
    contest = nd.read(FIXTURES / "paths.col")
    assert (len(contest), contest.graph) == (4, {"max_length": 2, "terminals": [1, 3]})


def test_node_link_json(read):
    graph = read(text_of("triangle.json").replace("links", "edges"))
    assert facts(graph) == facts(nd.read(FIXTURES / "triangle.json"))
    assert graph.edges["b", 3] == {"w": 2}


def test_names_stay_as_typed():
    graph = nd.read(FIXTURES / "lines.csv")
    assert list(graph) == ["Köln", "NA", "007", "1e3"]
    assert nd.solve(graph).cheapest("Length").cost == 23.75


SAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: text.encode("cp1252"),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "loose": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_as_people_save_them(name, saving, read):
    assert facts(read(SAVINGS[saving](text_of(name)))) == facts(nd.read(FIXTURES / name))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", " , "),
        lambda text: "Lines of the grid,,,,,\n,,,,,\n" + text + ",,,,,\n",
        lambda text: text.replace("From Bus,To Bus,Length", "FROM BUS,to bus,LENGTH"),
        lambda text: text.replace("1250.75", '"1,250.75"'),
        lambda text: text.replace("12.5", "１２．５"),
        lambda text: "sep=,\n" + text,
    ],
)
def test_as_spreadsheets_save_them(change, read):
    assert facts(read(change(text_of("lines.csv")))) == facts(nd.read(FIXTURES / "lines.csv"))


@pytest.mark.parametrize(
    ("place", "row"), [(1, ",-,-,km,MW,MW"), (1, ",,,(km),,"), (5, "Total,7,9,1274.5,600,720")]
)
def test_rows_of_units_and_totals_are_not_links(place, row, read):
    lines = text_of("lines.csv").splitlines()
    with pytest.warns(UserWarning, match=f"line {place + 1}"):
        graph = read("\n".join([*lines[:place], row, *lines[place:]]))
    assert facts(graph) == facts(nd.read(FIXTURES / "lines.csv"))


def test_workbooks(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Lines")
    for row in [["Grid"], [], *csv.reader(text_of("lines.csv").splitlines())]:
        sheet.append(row)
    book.save(tmp_path / "grid.xlsx")
    assert facts(nd.read(tmp_path / "grid.xlsx")) == facts(nd.read(FIXTURES / "lines.csv"))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match='pip install "openpyxl"'):
        nd.read(tmp_path / "grid.xlsx")


@pytest.mark.parametrize("header", ["source,target", "A,B", "station1,station2", "from_id,to_id"])
def test_end_columns(header, read):
    assert list(read(f"id,{header},km\n1,x,y,5\n2,y,z,6\n").edges) == [("x", "y"), ("y", "z")]


def test_plain_edge_lists(read):
    assert list(read("# a ring\n1 2 0.5\n2 3 4\n").edges(data="weight")) == [
        ("1", "2", 0.5),
        ("2", "3", 4),
    ]
    assert read("A B\nB C\nC A\n").number_of_edges() == 3


def test_unclear_columns_are_listed(read):
    table = "left,right,km\nx,y,5\n"
    with pytest.raises(nd.FileFormatError, match="'left', 'right', 'km'.*source= and target="):
        read(table)
    assert list(read(table, source="Left", target="right").edges) == [("x", "y")]


def test_links_listed_in_both_directions(read):
    table = "from,to\na,b\nb,a\nb,c\nc,b\n"
    with pytest.raises(nd.FileFormatError, match="directed=True.*merge=True.*directed=False"):
        read(table)
    kinds = [read(table, **o) for o in ({"directed": True}, {"merge": True}, {"directed": False})]
    assert [(type(g), g.size()) for g in kinds] == [
        (nx.DiGraph, 4),
        (nx.Graph, 2),
        (nx.MultiGraph, 4),
    ]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "empty"),
        ("source,target,km\na,b,1\nb\n", "line 3"),
        ("source,target\na,b\n,c\n", "line 3.*no source"),
        ("NODES (\nA ( 0 0 )\n)\nLINKS (\n)\nDEMANDS (\n)\n", "demand matrix"),
        ("graph [\nnode [ id 0 ]\nedge [ source 0 target 9 ] ]", "line 3.*9"),
        ("p edge 2 2\ne 1 2\n", "declares 2 links but has 1"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "local.txt">]><graphml>&a;</graphml>', "entities"),
        pytest.param("<graphml>" + "<a>" * 5000, "nested", id="deep xml"),
        pytest.param("graph [" + " a [" * 5000, "nested", id="deep gml"),
        pytest.param('{"nodes":' + "[" * 5000, "nested", id="deep json"),
        ("from,to\nKöln,a\n".encode() + b"a,\xf6\n", "line 3.*mixes"),
        ("p edge 99999999999 0\n", "limit"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_refusals(data, words, read):
    with pytest.raises(nd.FileFormatError, match=f"input.txt.*{words}"):
        read(data)


def test_the_size_limit_counts_unpacked_bytes(read, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 1 << 20)
    with pytest.raises(nd.FileFormatError, match="limit of 1 MiB"):
        read(gzip.compress(b"a b\n" * 300_000))


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere.gml"):
        nd.read(tmp_path / "nowhere.gml")


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "lines.csv"])
def test_a_cut_off_file_never_gives_a_smaller_graph(name, read):
    text, whole = text_of(name), nd.read(FIXTURES / name)
    for length in range(40, len(text)):
        with suppress(nd.FileFormatError):
            graph = read(text[:length])
            assert (len(graph), graph.size()) == (len(whole), whole.size()), text[:length]


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_graph_or_our_own_error(name, read, rng):
    pieces = [b"", b"\n", b'"', b"[", b"]", b"(", b")", b"<", b"-1", b"1e999", b"\xff", b",", b"{}"]
    refused = 0
    for _ in range(300):
        data = bytearray((FIXTURES / name).read_bytes())
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data))
            data[start : start + rng.randint(0, 6)] = rng.choice(pieces)
        try:
            assert isinstance(read(bytes(data)), nx.Graph)
        except nd.FileFormatError:
            refused += 1
    assert refused


@pytest.mark.parametrize("ending", ["csv", "graphml", "json"])
def test_written_designs_read_back(ending, tmp_path):
    names = ["=1+1", "<script>", 'a,"b"', "Köln"]
    graph = nx.MultiGraph()
    nx.add_cycle(graph, names, km=-2.5)
    graph.add_edge(*names[:2], km=-1)
    design = nd.solve(graph).cheapest("km")
    design.write(tmp_path / f"design.{ending}")
    back = nd.read(tmp_path / f"design.{ending}")
    assert nx.utils.edges_equal(back.edges(data="km"), graph.edges(data="km"))
    if ending == "csv":
        rows = csv.reader((tmp_path / "design.csv").read_text("utf-8-sig").splitlines())
        assert not any(cell.startswith("=") for row in rows for cell in row)
