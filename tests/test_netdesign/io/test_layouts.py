"""Tables of sites alone, headers of two rows, and apostrophes as quotes."""

import networkx as nx
import pytest

import netdesign as nd

pytestmark = pytest.mark.filterwarnings("error")
PLACES = {"Leeds": (-1.55, 53.8), "York": (-1.1, 53.95)}


@pytest.mark.parametrize(
    "text",
    [
        "Town,Lat,Lon\nLeeds,53.8,-1.55\nYork,53.95,-1.1",
        "Our towns\n\nid;Name;Latitude;Longitude\n1;Leeds;53,8;-1,55\n2;York;53,95;-1,1",
        "pop,Gemeinde,lng,lat\n5,Leeds,-1.55,53.8\n6,York,-1.1,53.95",
        "WKT,name\nPOINT (-1.55 53.8),Leeds\nPOINT Z (-1.1 53.95 9),York",
        "name,lat,lon\nLeeds,53°48'N,1.55 W\nYork,N 53°57′00″,-1°06'",
        "Name,Position,\n,Lat,Lon\nLeeds,53.8,-1.55\nYork,53.95,-1.1",
        "Site ID,Site Name,Lat.,Long.\n1,Leeds,53.8,-1.55\n2,York,53.95,-1.1",
        "stop_name,stop_lat,stop_lon\nLeeds,53.8,-1.55\nYork,53.95,-1.1",
        "# name lat lon\nLeeds 53.8 -1.55\nYork 53.95 -1.1",
    ],
)
def test_sites_alone(text, read):
    graph = read(text)
    assert nx.is_empty(graph) and graph.graph["coordinates"] == "geographical"
    assert dict(graph.nodes(data="pos")) == {v: pytest.approx(p) for v, p in PLACES.items()}


def test_degrees_show_the_decimal_mark(read):
    assert read("name;lat;lon;homes\nA;50,123;8,123;1.200").nodes["A"]["homes"] == 1200


def test_sites_alone_in_a_workbook(read, workbook):
    rows = [["Name", "Lon", "Lat"], *([name, *place] for name, place in PLACES.items())]
    book = workbook(Notes=[["Author", "me"], ["Year", 2020]], Towns=rows)
    assert dict(read(book).nodes(data="pos")) == PLACES


def test_what_is_odd_in_a_table_of_sites_is_told(heard):
    graph, said = heard("lat,lon,homes\n1,2,30\n3,4,40")
    assert dict(graph.nodes(data="homes")) == {"n1": 30, "n2": 40} and "no column names" in said
    graph, said = heard("id,name,lat,lon\n7,Newton,1,2\n8,Newton,,")
    assert list(graph) == ["7", "8"] and "go by 'id'" in said and "'8' have no coord" in said
    assert "lon and lat" in heard("name,x,y\nA,1.5,50.5\nB,2.5,51.5")[1]
    with pytest.raises(nd.FileFormatError, match="line 3.*twice"):
        heard("name,lat,lon\nA,1,2\nA,3,4")


@pytest.mark.parametrize(
    "text",
    ["from,to,lat,lon\nx,y,1,2\ny,z,3,4", "x,y,5\ny,z,6", ",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0"],
)
def test_links_are_not_taken_for_sites(text, read):
    assert list(read(text).edges) == [("x", "y"), ("y", "z")]


@pytest.mark.parametrize(
    "header",
    [
        "From,To,Totals,\n,,Cost,Length (m)",
        "From,To,Totals,Totals\nName,Name,Cost,Length (m)",
        "From,To,Cost,Length\n,,EUR,m",
        "From,To,Cost,Length\n(name),(name),(£),(m)",
        "From,To,Totals,\nName,Name,Cost,Length\n,,£,m",
        "From,To,Cost,Length\nVon,Nach,Kosten,Length (m)",
        "Ends,,Cost,Length (m)\nFrom,To,,",
    ],
)
def test_a_header_of_two_rows(header, heard):
    body = "\nLeeds,York,9,1500\nYork,Hull,8,2500"
    graph, clean = heard(header + body)[0], heard("From,To,Cost,Length (m)" + body)[0]
    assert list(graph.edges(data=True)) == list(clean.edges(data=True))


def test_repeated_lower_names_keep_their_titles(heard):
    graph, said = heard("From,To,Summer,,Winter,\n,,Min,Max,Min,Max\nA,B,1,2,3,4")
    assert graph.edges["A", "B"]["winter max"] == 4 and "line 2" in said


def test_a_first_link_with_words_is_a_link(read):
    assert read("from,to,cost\nIsle,Skerry,unknown\nA,B,1\nB,C,2").size() == 3


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("'from','to'\n'A, east','B'\n'B','C'", ["A, east", "B", "C"]),
        ("from;to;note\nA;B;'x; y, z'\nB;C;\nC;A;", ["A", "B", "C"]),
        ('from,to,tags\nA,B,\'"k"=>"v","l"=>"w"\'', ["A", "B"]),
        ("from to\n'New York' O'Hare", ["New York", "O'Hare"]),
        (
            "from,to\n's-Hertogenbosch,'t Zand\n't Zand,St James'",
            ["'s-Hertogenbosch", "'t Zand", "St James'"],
        ),
    ],
)
def test_apostrophes(text, nodes, read):
    assert list(read(text)) == nodes
