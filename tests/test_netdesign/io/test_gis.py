"""Maps in GIS formats and projections, shared vertices, folders, and designs read back."""

import gzip
import io
import json
import shutil
import struct
import sys
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pyogrio import raw

import netdesign as nd

CASES = Path(__file__).parent / "cases"
DEGREE = 111.195  # km
pytestmark = pytest.mark.filterwarnings("error")


def feature(points, **properties):
    kind = "LineString" if isinstance(points[0], list | tuple) else "Point"
    geometry = {"type": kind, "coordinates": points}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def layer(path, name, shapes, crs="EPSG:4326", encoding=None, **columns):
    """Write points, or lines of points. None is a blank."""
    lines = isinstance(shapes[0][0], tuple)
    packed = [
        struct.pack(f">BII{2 * len(s)}d", 0, 2, len(s), *sum(s, ()))
        if lines
        else struct.pack(">BI2d", 0, 1, *s)
        for s in shapes
    ]
    filled = [[c[0] if value is None else value for value in c] for c in columns.values()]
    raw.write(
        str(path),
        np.array(packed, object),
        [np.array(c, object if isinstance(c[0], str) else None) for c in filled],
        [column.rstrip("_") for column in columns],
        field_mask=[np.array([value is None for value in c]) for c in columns.values()],
        layer=name,
        geometry_type="LineString" if lines else "Point",
        crs=crs,
        encoding=encoding,
    )
    return path


LINES = [((0, 0), (1, 0)), ((1, 0), (1, 0.5), (1, 1))]


@pytest.mark.parametrize("ending", ["shp", "gpkg", "fgb"])
def test_the_same_as_geojson(ending, read, tmp_path):
    graph = nd.read(layer(tmp_path / f"a.{ending}", "a", LINES, Cost=[7, None], by=["Zoë", "X"]))
    plain = read(collection(feature(LINES[0], cost=7, by="Zoë"), feature(LINES[1], by="X")))
    links = [
        sorted((d for *_, d in g.edges(data=True)), key=lambda d: d["by"]) for g in (graph, plain)
    ]
    assert links[0] == links[1] and type(links[0][1]["cost"]) is int
    assert nx.is_isomorphic(graph, plain, node_match=dict.__eq__)


def test_a_projection_against_a_published_point(read, tmp_path):
    # UTM's central meridian of zone 32 is 9° east, where its scale is 0.9996.
    line, metres = ((500_000, 0), (500_000, 110_530)), "name,x,y\nA,500000,0\nB,500000,110530"
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    for graph in (
        nd.read(layer(tmp_path / "a.shp", "a", [line], "EPSG:32632")),
        read(collection(feature(line), crs=named)),
        read(collection(feature(line)), crs=32632),
        read(collection(feature(line)), metres, crs=32632),
        read(metres, crs="EPSG:32632"),
        read("from,to\nA,B", metres, crs="EPSG:32632"),
    ):
        places = [value for _, pos in graph.nodes(data="pos") for value in pos]
        assert places == pytest.approx([9, 0, 9, 1], abs=1e-5)
        assert graph.graph["coordinates"] == "geographical"
    (tmp_path / "a.prj").unlink()
    with pytest.raises(nd.FileFormatError, match="no coordinate system: give crs="):
        nd.read(tmp_path / "a.shp")
    assert nd.read(tmp_path / "a.shp", crs=32632).size("length") == pytest.approx(DEGREE, rel=1e-4)


def test_layers(tmp_path):
    path = layer(tmp_path / "a.gpkg", "ducts", LINES[:1])
    layer(path, "towns", [(0, 0), (111_319.4908, 0)], "EPSG:3857", name_=["A", "B"])
    assert list(nd.read(path).edges) == [("A", "B")]
    layer(path, "roads", LINES[1:])
    with pytest.warns(UserWarning, match="'ducts', 'roads'.*layer="):
        assert [name for *_, name in nd.read(path).edges(data="layer")] == ["ducts", "roads"]
    assert list(nd.read(path, layer=["towns", "ducts"]).edges) == [("A", "B")]
    assert nx.is_empty(towns := nd.read(path, layer="towns")) and list(towns) == ["A", "B"]
    with pytest.raises(nd.FileFormatError, match="no layer 'rail'.*'ducts'"):
        nd.read(path, layer="rail")


def test_as_they_are_sent(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for part in CASES.glob("poles.*"):
            archive.writestr(f"../export/{part.name.upper()}", part.read_bytes())
    assert nx.utils.graphs_equal(read(stream.getvalue()), nd.read(CASES / "poles.shp"))
    packed = gzip.compress((CASES / "roads.gpkg").read_bytes())
    assert nx.utils.graphs_equal(read(packed), nd.read(CASES / "roads.gpkg"))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_with_no_code_page(encoding, tmp_path, recwarn):
    path = layer(tmp_path / "a.shp", "a", [(7, 51)], encoding=encoding, name_=["Köln"])
    path.with_suffix(".cpg").unlink()
    assert list(nd.read(path)) == ["Köln"]
    assert len(recwarn) == (encoding != "utf-8")


@pytest.mark.parametrize("name", ["poles.shp", "poles.shx", "poles.dbf", "roads.gpkg"])
@pytest.mark.filterwarnings("ignore")
def test_a_cut_off_map(name, tmp_path):
    for part in (*CASES.glob("poles.*"), CASES / "roads.gpkg"):
        shutil.copy(part, tmp_path)
    data = (CASES / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) * 3 // 4])
    with pytest.raises(nd.FileFormatError, match="cut off"):
        nd.read(tmp_path / (name if "roads" in name else "poles.shp"))


def test_layer_is_not_passed_over(read):
    with pytest.raises(nd.FileFormatError, match="layer= goes with"):
        read("from,to\nA,B", layer="ducts")


def test_a_shapefiles_parts(tmp_path):
    with pytest.raises(nd.FileFormatError, match="read poles.shp"):
        nd.read(CASES / "poles.dbf")
    with pytest.raises(nd.FileFormatError, match="needs poles.shx"):
        nd.read(shutil.copy(CASES / "poles.shp", tmp_path))


@pytest.mark.parametrize("name", ["roads.gpkg", "heat_utm.geojson"])
def test_a_missing_extra(name, monkeypatch):
    for module in ("pyogrio", "pyogrio.errors", "pyproj"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r'pip install "\.\[gis\]"'):
        nd.read(CASES / name)


def test_split_gives_the_graph_of_the_vertices(heard, rng):
    """Random walks on a grid: with its bends smoothed away, the graph of their steps."""
    for _ in range(30):
        grid, walks = nx.grid_2d_graph(5, 5), []
        for _ in range(4):
            walk = [rng.choice(list(grid))]
            while len(walk) < 9 and grid[walk[-1]]:
                walk.append(rng.choice(list(grid[walk[-1]])))
                grid.remove_edge(*walk[-2:])
            walks += [walk] * (len(walk) > 1)
        steps = nx.Graph(step for walk in walks for step in nx.utils.pairwise(walk))
        nodes = {v for v in steps if steps.degree[v] != 2} | {w[i] for w in walks for i in (0, -1)}
        graph, _ = heard(collection(*map(feature, walks)), split=True)
        found = {pos: graph.degree[v] for v, pos in graph.nodes(data="pos")}
        assert found == {v: steps.degree[v] for v in nodes}
        assert sum(len(course) - 1 for *_, course in graph.edges(data="course")) == steps.size()


def test_a_roundabout(heard):
    ring = feature([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], cost=4)
    roads = feature([(-1, 0), (0, 0)]), feature([(1, 1), (2, 2)])
    assert "split=True" in heard(collection(ring, *roads))[1]
    graph, said = heard(collection(ring, *roads), split=True)
    assert sorted(degree for _, degree in graph.degree) == [1, 1, 3, 3]
    assert "all of the line's attributes" in said


def test_from_and_to_name_a_cut_lines_ends(read):
    main = feature([(0, 0), (1, 0), (2, 0)], **{"from": "A", "to": "B"})
    graph = read(collection(main, feature((1, 0), name="M")), split=True)
    assert set(graph["M"]) == {"A", "B"}


@pytest.mark.parametrize("member", ["nodes", "networks", "links", "elements"])
def test_foreign_members(member, read):
    assert read(collection(feature(LINES[0]), **{member: [{"id": 1}]})).size() == 1


def placemark(points, name="", more=""):
    kind = "LineString" if " " in points else "Point"
    shape = f"<{kind}><coordinates>{points}</coordinates></{kind}>" if points else ""
    return f"<Placemark><name>{name}</name>{more}{shape}</Placemark>"


def folder(name, *parts):
    return f"<Folder><name>{name}</name>{''.join(parts)}</Folder>"


def test_folders_and_hidden_placemarks(heard):
    old = folder("Existing", placemark("0,0 1,0"), folder("Ducts", placemark("1,0 2,0")))
    new = folder("Planned", "<visibility>0</visibility>", placemark("2,0 3,0"))
    text = f"<kml><Document><name>x</name>{folder('My Places', old, new)}</Document></kml>"
    graph, said = heard(text)
    found = [(data["folder"], data.get("hidden")) for *_, data in graph.edges(data=True)]
    assert found == [("Existing", None), ("Existing/Ducts", None), ("Planned", True)]
    assert "1 hidden" in said
    graph, said = heard(text, layer="Existing")
    assert (graph.size(), said) == (2, "")


def test_points_alone(heard):
    places = {"A": (1, 2), "B": (1, 2), "C": (3, 4)}
    marks = "".join(placemark(f"{x},{y}", name) for name, (x, y) in places.items())
    for text in (
        collection(*(feature(p, name=v) for v, p in places.items())),
        f"<kml>{marks}</kml>",
    ):
        graph, said = heard(text)
        assert (dict(graph.nodes(data="pos")), graph.size(), said) == (places, 0, "")
    graph, said = heard(collection(*(feature((x, 0), name="A") for x in (0, 1)), feature((2, 0))))
    assert list(graph) == ["A (1)", "A (2)", "n1"] and "several points" in said


def test_a_written_designs_links_join_what_they_name(read):
    places = {"007": (0, 0), "1.50": (0, 0), "C": (1, 0)}
    sites = [feature(place, name=name, role="site") for name, place in places.items()]
    links = [
        feature([places[u], places[v]], source=u, target=v, status="new", length=length)
        for u, v, length in (("007", "1.50", 0), ("C", "1.50", 150))
    ]
    graph = read(collection(*sites, *links))
    assert list(graph.edges(data=True)) == [
        ("007", "1.50", {"status": "new", "length": 0}),
        ("1.50", "C", {"status": "new", "length": 150}),
    ]


def test_a_written_designs_workbook(read, workbook):
    book = workbook(
        Summary=[["Summary"], ["Sites", 2]],
        Links=[["source", "target", "key", "modules"], ["A", "B", 3, "[[10, 4]]"]],
        Sites=[["name", "x", "y"], ["A", 0.5, 0.5], ["B", 3.5, 4.5]],
        Routes=[["from", "to", "hops"], ["A", "B", 1]],
    )
    assert read(book).edges["A", "B", 3] == {"modules": [[10, 4]], "length": 5}


def test_the_open_fibre_standards_tables(read, workbook):
    nodes = [
        ["id", "nodes/0/id", "nodes/0/name", "nodes/0/location"],
        *(["n", str(x), "AB"[x], f"POINT ({x} 0)"] for x in range(2)),
    ]
    spans = [
        ["id", "spans/0/id", "spans/0/start", "spans/0/end", "spans/0/route", "spans/0/capacity"],
        ["n", "s", "0", "1", "LINESTRING (0.1 0, 0.9 0)", "40"],
    ]
    owners = [["id", "spans/0/id", "spans/0/networkProviders/0/name"], ["n", "s", "Telco"]]
    tables = ["\n".join(map(";".join, rows)) for rows in (spans, nodes)]
    for graph in (read(workbook(nodes=nodes, spans=spans, owners=owners)), read(*tables)):
        [(tail, head, data)] = graph.edges(data=True)
        assert (tail, head, data["capacity"], graph.nodes["B"]["pos"]) == ("A", "B", 40, (1, 0))
        assert data["length"] == pytest.approx(0.8 * DEGREE, rel=1e-4)
