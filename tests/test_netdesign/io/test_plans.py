"""Maps and workbooks of a design, as GDAL, openpyxl and the readers see them."""

import json
import sys
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pyogrio.raw
import pytest
from brute import KINDS

import netdesign as nd

FORMATS = ["geojson", "kml", "gpkg", "xlsx"]
NAMES = ["=1+1", "007", "<b>Ash & Elm</b>", "+44 20", "東京"]
PLACES = [(179.5, -17.25), (-179.5, -17.0), (179.0, -16.0), (178.0, -18.0), (178.0, -18.0)]
COURSE = ((179.5, -17.25), (179.4, -16.5), (179.0, -16.0))


def plan(kind=nx.Graph, coordinates="geographical"):
    """Every link is in the design, and the first exists."""
    graph = kind(coordinates=coordinates, units={"cost": "£"})
    for number, (name, place) in enumerate(zip(NAMES, PLACES, strict=True)):
        graph.add_node(name, pos=place, customers=1000 * number, note="@home")
    for u, v in [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)] + [(3, 4)] * graph.is_multigraph():
        data = {"length": 10.5 * u + v, "cost": 3 * 10**9 + u, "owner": "-x"}
        extra = {"course": COURSE, "fid": 7, "buried": True} if (u, v) == (0, 2) else {}
        graph.add_edge(NAMES[u], NAMES[v], **data, **extra)
    links = nd.Network(graph).links
    rule = nd.Require(links[:1]) & nd.AtLeast(len(links)) & nd.Homed(NAMES[:2], NAMES[2:3])
    return nd.cheapest(graph, rule, "cost", candidates=nd.AnySubgraph())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("format", FORMATS)
def test_a_plan_is_read_back(format, kind, tmp_path):
    design, path = plan(kind), tmp_path / f"plan.{format}"
    design.write(path)
    graph, again = design.graph(), nd.read(path)
    assert type(again) is kind and set(again) == set(NAMES) and again.size() == len(design)
    for name, data in graph.nodes(data=True):
        assert data.items() <= again.nodes[name].items()
    for link in design:
        assert graph.edges[link].items() <= again.edges[link].items()
    assert nd.links_with(again, "status", "existing") == list(design.links[:1])
    assert [name for name, role in again.nodes(data="role") if role == "hub"] == NAMES[2:3]
    # Written once more, it gains no column, and the marks are the new design's.
    nd.cheapest(again, nd.AtLeast(len(design)), candidates=nd.AnySubgraph()).write(path)
    twice = nd.read(path)
    assert all(twice.edges[link] == again.edges[link] | {"status": "new"} for link in design)


@pytest.mark.parametrize("format", FORMATS[:3])
def test_gdal_reads_the_maps(format, tmp_path):
    path = tmp_path / f"plan.{format}"
    plan().write(path)
    layers = [name for name, _ in pyogrio.list_layers(path)]
    expected = {"kml": ["Sites", "New links", "Existing links"], "gpkg": ["links", "sites"]}
    assert sorted(layers) == sorted(expected.get(format, ["plan"]))
    names, boxes = [], []
    for layer in layers:
        facts, _, _, columns = pyogrio.raw.read(path, layer=layer)
        assert facts["crs"] == "EPSG:4326"
        names += dict(zip(map(str.lower, facts["fields"]), map(list, columns), strict=True)).get(
            "name", []
        )
        boxes += map(tuple, pyogrio.read_bounds(path, layer=layer)[1].T)
    assert names[:5] == NAMES and len(boxes) == 10
    assert (179, -17.25, 179.5, -16) in boxes and (-180, -17.25, 180, -17) in boxes


def test_lines_follow_their_course_and_are_cut_at_the_antimeridian(tmp_path):
    graph = plan().graph()
    graph.edges[NAMES[0], NAMES[2]]["course"] = COURSE[::-1]
    nd.cheapest(graph, nd.AtLeast(5)).write(tmp_path / "plan.geojson", existing=[NAMES[3:]])
    lines = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"][5:]
    cut, winding = (line["geometry"]["coordinates"] for line in lines[:2])
    assert cut == [[[179.5, -17.25], [180, -17.125]], [[-180, -17.125], [-179.5, -17]]]
    assert winding == list(map(list, COURSE))
    assert [line["properties"]["status"] for line in lines] == ["new"] * 4 + ["existing"]


def test_the_workbook(tmp_path):
    design = plan()
    design.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Links", "Sites", "Routes"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if isinstance(cell.value, str)} == {"s"}
    summary = dict(book["Summary"].values)
    assert (summary["Total cost"], summary["Proved cheapest"]) == (design.cost, "yes")
    total = design.graph().size("length")
    assert (summary["Length to build"], summary["Length with the existing links"]) == (
        total - 1,
        total,
    )
    formats = {
        head.value: cell.number_format for head, cell in zip(*book["Links"][1:2], strict=True)
    }
    assert (formats["Cost"], formats["Length"]) == ('"£"#,##0', '#,##0.0" km"')
    assert list(book["Routes"].values) == [
        ("Site", "To", "Via", "Hops", "Length"),
        (NAMES[0], NAMES[2], None, 1, 2),
        (NAMES[1], NAMES[2], NAMES[0], 2, 3),
    ]


def test_a_workbook_lists_the_traffic_and_claims_no_false_proof(tmp_path):
    design = nd.cheapest(nx.cycle_graph(3), nd.Carries([(0, 1, 8)], 5))
    design.optimal, design.bound = False, 2
    design.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Routes"].values)[1:] == [("0", "1", None, 1, 5), ("0", "1", "2", 2, 3)]
    summary = dict(book["Summary"].values)
    assert (summary["Proved cheapest"], summary["No design comes under"]) == ("no", 2)


def test_attributes_keep_their_names(tmp_path):
    graph = plan().graph()
    nx.set_edge_attributes(graph, "leased", "status")
    nx.set_node_attributes(graph, "other", "name")
    nd.cheapest(graph).write(tmp_path / "plan.kml")
    fields = ElementTree.parse(tmp_path / "plan.kml").iterfind(".//{*}SimpleData")
    pairs = {(field.get("name"), field.text) for field in fields}
    assert {("status", "leased"), ("plan status", "new"), ("name (attribute)", "other")} <= pairs


def test_what_a_format_cannot_hold(tmp_path, monkeypatch):
    flat, graph = plan(coordinates="pixel"), plan().graph()
    for format in ("geojson", "kml"):
        with pytest.raises(nd.InputError, match="on a plane: write .gpkg"):
            flat.write(tmp_path / f"plan.{format}")
    with pytest.raises(nd.InputError, match="none has a position"):
        nd.cheapest(nx.path_graph(2)).write(tmp_path / "plan.gpkg")
    for format in ("kml", "xlsx"):
        with pytest.raises(nd.InputError, match="control characters"):
            nd.cheapest(nx.relabel_nodes(graph, {"007": "a\1"})).write(tmp_path / f"plan.{format}")
    assert not list(tmp_path.iterdir())
    for format in ("gpkg", "xlsx"):
        flat.write(tmp_path / f"flat.{format}")
        again = nd.read(tmp_path / f"flat.{format}")
        assert [again.nodes[name]["pos"] for name in NAMES] == PLACES
        assert again.graph["coordinates"] == "pixel"
    del graph.nodes["007"]["pos"]
    for format in FORMATS[:3]:
        with pytest.warns(UserWarning, match="no position is known for '007'"):
            nd.cheapest(graph).write(tmp_path / f"plan.{format}")
        assert nx.is_tree(nd.read(tmp_path / f"plan.{format}"))
    monkeypatch.setitem(sys.modules, "pyogrio.raw", None)
    with pytest.raises(nd.MissingPackageError, match=r"\[gis\]"):
        flat.write(tmp_path / "flat.gpkg")


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.html", "plan.nds"])
def test_a_file_that_is_read_only_is_kept(name, tmp_path):
    designs, path = nd.solve(nx.path_graph(3)), tmp_path / name
    path.write_text("approved", "utf-8")
    path.chmod(0o444)
    write = {".html": designs.report, ".nds": designs.save}.get(path.suffix, designs[0].write)
    with pytest.raises(nd.FileAccessError, match="read-only"):
        write(path)
    assert path.read_text("utf-8") == "approved" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("weight", ["length", 0.5, {(0, 1): 0.1, (2, 1): 0.2, (0, 2): 0.25}])
def test_a_saved_set_keeps_its_ceiling(weight, tmp_path):
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, 0.1, "length")
    near = nd.near_cheapest(graph, None, weight, 0.5)
    near.save(tmp_path / "near.nds")
    loaded = nd.load(tmp_path / "near.nds")
    assert loaded.ceiling(weight) == near.ceiling(weight) and loaded.ceiling(7) is None
    assert float(loaded.ceiling(weight)) == pytest.approx(1.5 * near.cheapest(weight).cost)
