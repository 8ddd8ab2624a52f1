import io
import json
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import netdesign as nd
from netdesign.io.readers import content

KML = (Path(__file__).parent / "cases" / "trenches.kml").read_text("utf-8")
DEGREE = 111.195  # km, along the equator or a meridian


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def line(*points, **properties):
    return feature("LineString", points, **properties)


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def kmz(text, **others):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("files/icon.png", b"")
        archive.writestr("doc.kml", text)
        for name, other in others.items():
            archive.writestr(f"layers/{name}.kml", other)
    return stream.getvalue()


def test_a_line_is_a_link_with_its_course(heard):
    bent = line([1, 0, 30], [0, 0, 20], [0, 1, 10], Cost="£1,200", length=5, owner=None)
    graph, said = heard(collection(bent, feature("Point", [0, 1], Name="North", homes=3)))
    assert graph.edges["North", "n1"] == {
        "cost": 1200,
        "length": pytest.approx(2 * DEGREE, rel=1e-4),
        "stated length": 5,
        "course": ((1, 0), (0, 0), (0, 1)),
    }
    assert graph.graph == {"coordinates": "geographical", "units": {"length": "km", "cost": "£"}}
    assert graph.nodes["North"]["homes"] == 3 and "stated length" in said


def test_ends_that_nearly_meet(heard):
    drawn = collection(line([0, 0], [1, 0]), line([1.0001, 0], [2, 0]), line([2, 1e-7], [3, 0]))
    graph, said = heard(drawn)
    assert len(graph) == 5 and "11.1 m" in said and "snap=12" in said
    graph, said = heard(drawn, snap=12)
    assert (len(graph), said) == (4, "")


def test_the_date_line_is_one_place(read):
    assert len(read(collection(line([179, 0], [180, 0]), line([-180, 0], [-179, 0])))) == 3


def test_parts_of_a_line(heard):
    parts = feature("MultiLineString", [[[1, 0], [2, 0]], [[3, 0], [2, 0]], [[0, 0], [1, 0]]])
    graph, said = heard(collection(parts))
    [(*_, course)] = graph.edges(data="course")
    assert (len(graph), said) == (2, "") and sorted(course) in (list(course), list(course[::-1]))
    assert len(course) == 4
    graph, said = heard(collection(parts, line([1, 0], [1, 1])))
    assert (len(graph), graph.size()) == (4, 3) and "several links" in said


def test_what_is_not_joined_or_read_is_announced(heard):
    area = feature("Polygon", [[[0, 0], [1, 1], [0, 1], [0, 0]]])
    lone = feature("Point", [5, 5], name="Far")
    _, said = heard(collection(line([0, 0], [1, 0], [2, 0]), line([1, 0], [1, 1]), area, lone))
    assert "split=True" in said and "'Far'" in said and "1 feature(s)" in said


def test_from_and_to_name_the_ends_if_they_fit(read):
    first = line([0, 0], [1, 0], **{"from": "A", "to": "B"})
    named = read(collection(first, line([1.001, 0], [2, 0], **{"from": "B", "to": "C"})))
    assert list(named.edges) == [("A", "B"), ("B", "C")]
    dated = [line([x, 0], [x + 1, 0], start="2020", end="2021") for x in range(2)]
    assert list(read(collection(*dated))) == ["n1", "n2", "n3"]


def test_points_from_another_file(read):
    drawn = collection(line([0, 0], [1, 0]))
    points = collection(feature("Point", [0, 0], name="A"), feature("Point", [1, 0], name="B"))
    assert list(read(drawn, points).edges) == [("A", "B")]
    assert list(read(drawn, "name,lat,lon\nA,0,0\nB,0,1").edges) == [("A", "B")]
    assert read("from,to\nA,B", points).size("length") == pytest.approx(DEGREE, rel=1e-4)


@pytest.mark.filterwarnings("ignore:1 link.s. have no length")
def test_the_open_fibre_standards_own_json(read):
    places = [{"type": "Point", "coordinates": [x, 0]} for x in range(2)]
    nodes = [{"id": str(x), "name": "AB"[x], "location": places[x]} for x in range(2)]
    route = {"type": "LineString", "coordinates": [[0.1, 0], [0.9, 0]]}
    spans = [{"start": "0", "end": "1"}, {"start": "1", "end": "0", "route": route}]
    graph = read(json.dumps({"networks": [{"id": "n", "nodes": nodes, "spans": spans}]}))
    assert list(graph.edges) == [("A", "B", 0), ("A", "B", 1)]
    assert graph.size("length") == pytest.approx(1.8 * DEGREE, rel=1e-4)


def test_other_coordinate_systems(read):
    def drawn(code):
        system = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
        return collection(line([0, 0], [0, 111325.14]), crs=system)

    assert read(drawn(3857)).size("length") == pytest.approx(DEGREE, rel=1e-4)
    for code in (4326, 999999):
        with pytest.raises(nd.FileFormatError, match="crs="):
            read(drawn(code))


def test_kml_as_tools_write_it(read, monkeypatch):
    assert nx.utils.graphs_equal(read(kmz(KML.replace(",0 ", " , 0\n\t"))), read(KML))
    extra = '<ExtendedData><Data name="Cost"><value>7.5</value></Data></ExtendedData><LineString>'
    assert read(KML.replace("<LineString>", extra)).size("cost") == 22.5
    monkeypatch.setattr(content, "MAX_BYTES", 1 << 20)
    with pytest.raises(nd.FileFormatError, match="limit of 1 MiB"):
        read(kmz(KML + " " * (2 << 20)))


@pytest.mark.parametrize("ending", ["csv", "graphml", "json"])
def test_a_long_course_is_written_and_read_back(ending, read, tmp_path):
    graph = read(collection(line(*([x / 7001, x / 9001] for x in range(5000)))))
    nd.solve(graph).cheapest("length").write(tmp_path / f"design.{ending}")
    back = nd.read(tmp_path / f"design.{ending}")
    assert back.edges["n1", "n2"] == graph.edges["n1", "n2"]
    assert ending == "csv" or back.graph["units"] == {"length": "km"}


def test_a_kmz_of_layers(heard, read):
    link = "<NetworkLink><Link><href>layers/ducts.kml</href></Link></NetworkLink>"
    graph, said = heard(kmz(f"<kml>{link}</kml>", ducts=KML, old=KML))
    assert nx.utils.graphs_equal(graph, read(KML)) and "layers/old.kml" in said


def test_a_stray_click_in_google_earth(heard, read):
    click = "<Placemark><LineString><coordinates>1,2,0</coordinates></LineString></Placemark>"
    graph, said = heard(KML.replace("<Placemark>", click + "<Placemark>", 1))
    assert nx.utils.graphs_equal(graph, read(KML)) and "1 feature(s)" in said


@pytest.mark.parametrize("key", ["SiteName", "node_name", "NOM", "site_id", "Exchange"])
def test_what_names_a_point(key, read):
    points = [feature("Point", [x, 0], **{"fid": x, key: "AB"[x]}) for x in range(2)]
    assert list(read(collection(line([0, 0], [1, 0]), *points, links=[])).edges) == [("A", "B")]


def test_lines_drawn_against_their_from_and_to(heard):
    def named(start, end, names):
        return line([start, 0], [end, 0], **{"from": names[0], "to": names[1]})

    graph, said = heard(collection(named(1, 0, "AB"), named(2, 1, "BC"), named(2, 3, "CD")))
    assert {v: x for v, (x, _) in graph.nodes(data="pos")} == {"A": 0, "B": 1, "C": 2, "D": 3}
    assert not said
    graph, said = heard(collection(named(0, 1, "AB"), named(2, 3, "BC")))
    assert len(graph) == 4 and "disagree with the drawing at 'B'" in said


def test_a_line_that_ends_on_another_is_announced(heard, rng):
    for _ in range(20):
        x, y, share = rng.uniform(-3, 3), rng.uniform(1, 3), rng.uniform(0.1, 0.9)
        short = [line([9 + i, 9], [9 + i, 9.01]) for i in range(rng.randrange(9))]
        for miss in (0, 0.001):
            spur = line([x * share + miss, y * share], [8, 0])
            _, said = heard(collection(line([0, 0], [x, y]), spur, *short))
            assert ("passes through 'n3'" in said) == (not miss)


def test_two_junctions_that_nearly_meet(heard):
    spokes = [line([x, 0], [1, y]) for x in (0, 0.00003) for y in (1, 2)]
    assert "snap=4" in heard(collection(*spokes))[1]


@pytest.mark.parametrize("form", ["id", "object", "text"])
@pytest.mark.parametrize("points", [False, True])
def test_spans_join_what_they_name(form, points, read):
    def end(name):
        return {"id": name, "object": {"id": name}, "text": json.dumps({"id": name})}[form]

    spans = [
        line([x + 0.1, 0], [x + 0.9, 0], start=end(str(x)), end=end(str(x + 1)), featureType="span")
        for x in range(2)
    ]
    nodes = [feature("Point", [x, 0], id=str(x), name="ABC"[x]) for x in range(3 * points)]
    a, b, c = "ABC" if points else "012"
    assert list(read(collection(*spans, *nodes)).edges) == [(a, b), (b, c)]


def test_a_table_of_sites_beside_a_map(heard, read):
    named = line([0, 0], [1, 0], **{"from": "A", "to": "B"})
    graph = read(collection(named), "name,homes\nA,5\nB,6")
    assert dict(graph.nodes(data="homes")) == {"A": 5, "B": 6}
    for sites in ("name,homes\nA,5", "name,lat,lon\nA,0,0"):
        with pytest.raises(nd.FileFormatError, match="'B', which .* lacks"):
            read(collection(named), sites)
    assert "no site at 1 end" in heard(collection(line([0, 0], [1, 0])), sites=sites)[1]
