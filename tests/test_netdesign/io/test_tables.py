import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import netdesign as nd


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def values(graph, name):
    return [value for *_, value in graph.edges(data=name)]


@pytest.mark.parametrize(
    ("table", "nodes", "links", "warning"),
    [
        ("sw1,sw2,radio / sw2,sw3,fibre / sw3,sw1,fibre", 3, 3, ""),
        ("node1,node2,radio / node2,node3,fibre / node3,node1,fibre", 3, 3, "header=True"),
        ("node1,node2,type / node1,node2,fibre / node2,node3,fibre", 3, 2, ""),
        ("node1,node2 / Leeds,York / York,Hull", 3, 2, ""),
        ("n0 n1 / n1 n2 / n2 n0", 3, 3, ""),
        ("start,end,4 / start,mid,2 / mid,end,1", 3, 3, ""),
        ("source,sink / source,mill / mill,sink", 3, 3, "header=True"),
        ("source,target / source,mill / mill,target", 3, 2, "header=False"),
        ("source,target,km / source,mill,1 / mill,target,2", 3, 2, ""),
        ("from,to,2030 / x,y,1 / y,z,2", 3, 2, ""),
        ("A,B,cost / A,B,1 / B,C,2", 3, 2, ""),
        ("A,B,£5 / B,C,£7", 3, 2, ""),
        ("A,B, / B,C,7 / C,A,2", 3, 3, ""),
        ("A,B / C,D / D,E", 5, 3, "header=True"),
        ("u,v / a,b / b,c", 3, 2, ""),
        ("x,y,1 / y,z,2 / A,B,3 / z,A,4", 5, 4, ""),
        ("x,y / y,z / source,sink / z,w", 6, 4, ""),
        ("Project,Fibre / From,To / x,y / y,z", 3, 2, ""),
        ("Leeds,York,12,duct / York,Hull,7,pole / Hull,Leeds,9,duct", 3, 3, ""),
        ("4 3 / 1 2 5 / 2 3 6 / 3 1 7", 4, 3, ""),
        ("4 / 3 / 0 1 / 1 2 / 2 3", 4, 3, ""),
        ("3 / a b / b c / c d", 4, 3, ""),
        ("4,5 / 0,1 / 1,2 / 2,3 / 3,0 / 0,2", 4, 5, "header=False"),
        ("4 3 / 3 2 / 2 1 / 1 4", 4, 4, "header=True"),
        ("4 3 / 1 2 / 2 3 / 3 4", 4, 3, "header=False"),
        ("A,B,n/a / B,C,7 / C,A,2", 3, 3, ""),
        ("A,B,1,high capacity / B,C,7,old", 3, 2, "header=True"),
        ("A,B,existing / B,C,planned", 3, 2, "header=True"),
        ("A,B,existing / A,B,yes / B,C,", 3, 2, ""),
        ("from,to / 1,2.0 / 2,3.0", 4, 2, "'2.0' and '2'"),
        ("3 4 / 1 2 / 2 3", 4, 3, ""),
        ("Von;Bis;km / x;y;1,2 / y;z;2", 3, 2, ""),
        ("De;À;Coût / x;y;1 200 € / y;z;2 €", 3, 2, ""),
        ("init_node,term_node / 1,2 / 2,3", 3, 2, ""),
        ("from,to / Leeds,York / York,Leeds\u200b", 3, 2, "two nodes"),
        ("-1 1 2 -1 / 1 -1 4 5 / 2 4 -1 6 / -1 5 6 -1", 4, 10, "diagonal's -1"),
        ("0 1 5 / 1 2 3 / 2 0 4", 3, 3, ""),
        ("from,to,cost / 0,1,5 / 2,0,3 / 1,2,0", 3, 3, ""),
        ("from,to / Leeds,York / York,leeds", 3, 2, "'Leeds' and 'leeds'"),
        ("from,to / 007,York / York,7", 3, 2, "'007' and '7'"),
    ],
)
def test_layouts(table, nodes, links, warning, heard):
    graph, said = heard(lines(table))
    assert (len(graph), graph.size()) == (nodes, links)
    assert warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("4 5 / 1 2 5 / 2 3 6", "declares 5 links but has 2"),
        ("L1,x,y,5 / L2,y,z,6 / L3,z,x,7", "source= and target="),
        ("left,right,kind / x,y,duct / y,z,pole", "source= and target="),
        ("0 1 5 / 2 0 3 / 1 2 0", "format='matrix' or format='edgelist'"),
        (",A,B,C,D / A,0,1,2,3 / B,1,0,4,5 / C,2,4,0,6", "one row and one column for 'D'"),
        (",A,B,C / A,0,1,2 / B,1,0,far / C,2,4,0", "line 3.*'far'"),
        (",a,b,c / A,0,1,2 / B,1,0,4 / C,2,4,0", "one row and one column"),
        (",A,B,C,note / A,0,1,2,old / B,1,0,4,old / C,2,4,0,new", "for 'note'"),
        ("A,B,C,km / 0,1,2,A / 1,0,4,B / 2,4,0,C", "first column"),
        ("Leeds,53.8,-1.5 / York,53.9,-1.1", "source= and target="),
        ("1 A / 2 B / 3 C / # / 1 2 / 2 3", "known format"),
        ("/* a ring */ graph { a -- b; / b -- c; }", "known format"),
        ("from,to,cost,currency / x,y,5,GBP / y,z,6,USD", r"line 3.*£ and \$"),
        ("from,to / x,#REF!", "line 2.*#REF!"),
        ("from,to,cost / x,y,£5 / y,z,$6", r"line 3.*£ and \$"),
        ('from,to,cost / x,y,"1,200"', "decimal="),
        ("from;to;cost / x;y;1,5 / y;z;2.5", "different decimal marks"),
        ("Source,Target,Type / x,y,Directed / y,z,Undirected", "line 3.*mixed"),
    ],
)
def test_what_reads_two_ways_is_refused(table, words, read):
    with pytest.raises(nd.FileFormatError, match=words):
        read(lines(table))


@pytest.mark.parametrize(
    ("table", "costs", "unit", "warning"),
    [
        ('from,to,cost / x,y,$900 / y,z,"$1,200"', [900, 1200], "$", ""),
        ("from,to,cost / x,y,£1.125 / y,z,-£2 / z,w,3 GBP", [1.125, -2, 3], "£", ""),
        ("from;to;cost / x;y;1.200 € / y;z;EUR 640", [1200, 640], "€", ""),
        ("from;to;cost / x;y;1.200,50 € / y;z;2", [1200.5, 2], "€", ""),
        ("from,to,cost / x,y,£5 / y,z,tbc", [5, "tbc"], "£", ""),
        ("from;to;cost;load / x;y;1.200;0,5", [1200], None, ""),
        ("from;to;cost / x;y;1.200 / y;z;640", [1200, 640], None, "decimal='.'"),
        ("from;to;cost / x;y;1.125 / y;z;2.375", [1.125, 2.375], None, "decimal=','"),
        ("from;to;cost / x;y;1.125 / y;z;0.375", [1.125, 0.375], None, ""),
        ("from,to,cost / x,y,1.200 / y,z,640", [1.2, 640], None, "decimal=','"),
        ('from,to,cost / x,y,"1,5" / y,z,2', [1.5, 2], None, ""),
        ('from,to,cost,note / x,y,1.125,"2,4"', [1.125], None, ""),
        ('from,to,cost,ducts / x,y,1.125,"2,4"', [1.125], None, "'2,4' is kept as text"),
    ],
)
def test_numbers(table, costs, unit, warning, heard):
    graph, said = heard(lines(table))
    assert values(graph, "cost") == costs and graph.graph.get("units", {}).get("cost") == unit
    assert warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize(
    ("column", "cell", "km"),
    [
        ("Distance (km)", 12, 12),
        ("length (m)", 1200, 1.2),
        ("RouteLength_miles", 10, 16.09344),
        ("Länge [km]", 3, 3),
        ("Road distance in km", 4, 4),
        ("Lengte (m)", 500, 0.5),
        ("cost per km", 5, None),
        ("max length", 5, None),
    ],
)
def test_length_columns(column, cell, km, read):
    data = read(f"from,to,{column}\nx,y,{cell}\n").edges["x", "y"]
    assert (data.get("length"), data[column.lower()]) == (km, cell)


def test_lengths_with_their_units(read):
    assert values(read(lines("from,to,length / x,y,2 km / y,z,500 m")), "length") == [2, 0.5]


def test_a_yes_or_no_column_may_have_blanks(read):
    graph = read(lines("from,to,existing / x,y,yes / y,z, / z,w,1"))
    assert values(graph, "existing") == ["yes", None, 1]


@pytest.mark.parametrize("form", ["bare", "top", "side", "both", "no corner", "market", "array"])
@pytest.mark.parametrize("directed", [False, True])
def test_matrices_give_what_networkx_gives(form, directed, read, rng, tmp_path):
    for size in range(4, 9):
        matrix = np.array([rng.choices([0, 0, 1, 2, 3, 7.5], k=size) for _ in range(size)])
        matrix = np.triu(matrix, 1) + np.tril(matrix if directed else matrix.T, -1)
        matrix[0, 1], matrix[1, 0] = 9, 8 if directed else 9
        names = list("ABCDEFGH"[:size])
        rows = [[f"{value:g}" for value in row] for row in matrix]
        if form in ("side", "both", "no corner"):
            rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
        rows[:0] = {"top": [names], "no corner": [names], "both": [["", *names]]}.get(form, [])
        text = "\n".join(map(rng.choice(",;\t").join, rows))
        if form in ("market", "array"):
            stored = scipy.sparse.coo_matrix(matrix) if form == "market" else matrix
            scipy.io.mmwrite(tmp_path / "m.mtx", stored)
            text = (tmp_path / "m.mtx").read_text("utf-8")
        right = nx.from_numpy_array(matrix, create_using=nx.DiGraph if directed else nx.Graph)
        assert nx.utils.graphs_equal(nx.convert_node_labels_to_integers(read(text)), right)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("4 / 0 1 2 3 / 1 0 4 5 / 2 4 0 6 / 3 5 6 0", ""),
        ("0,1,2,3 / 0,1,2,3 / 1,0,4,5 / 2,4,0,6 / 3,5,6,0", ""),
        (",V1,V2,V3,V4 / 1,0,1,2,3 / 2,1,0,4,5 / 3,2,4,0,6 / 4,3,5,6,0", ""),
        (",B,C,D / A,1,2,3 / B,,4,5 / C,,,6", "half"),
        (",A,B,C / B,1,, / C,2,4, / D,3,5,6", "half"),
        (",A,B,C,D / A,0,1,2,3 / B,1,0,4,5 / C,2,4,0,6 / D,3,5,6,0 / From a survey", "line 6"),
        (
            ",A,B,C,D,Total / A,0,1,2,3,6 / B,1,0,4,5,10 / C,2,4,0,6,12 / D,3,5,6,0,14 / "
            "Total,6,10,12,14,42",
            "totals",
        ),
    ],
)
def test_what_stands_around_a_matrix(table, warning, heard):
    graph, said = heard(lines(table))
    assert (type(graph), len(graph), values(graph, "weight")) == (nx.Graph, 4, [1, 2, 3, 4, 5, 6])
    assert warning in said and bool(said) == bool(warning)


def test_a_mileage_chart(heard, read):
    chart = lines("Distances (miles) / ,A,B,C / A,- / B,10,- / C,20,,-")
    graph, said = heard(chart)
    assert not graph.is_directed() and "directed=True" in said
    assert values(graph, "length") == [16.09344, 32.18688]
    assert list(read(chart, directed=True).edges) == [("B", "A"), ("C", "A")]
    assert read(lines(",A,B / A,0,1 / B,1,0"), directed=True).size() == 2


LINKS = lines("from,to,cost / Leeds,York,5 / York,Hull,6")
SITES = lines(
    "Site,Latitude,Longitude,Homes / Leeds,53.8,-1.55,9 / York,53.96,-1.08,4 / Hull,53.74,-0.33,"
)


@pytest.mark.parametrize(
    "sites",
    [
        SITES,
        SITES.replace(",", ";").replace(".", ","),
        SITES.replace("Latitude,Longitude", "Breite,Länge"),
        SITES.replace("Latitude,Longitude", "site_lat,Longitude (E)"),
        lines(
            "WKT,name,homes / POINT (-1.55 53.8),Leeds,9 / POINT (-1.08 53.96),York,4 / "
            "POINT (-0.33 53.74),Hull,"
        ),
        "Our sites\n\n" + SITES.replace("Site", "Ort"),
        lines(
            "id,lng,lat,name,homes / 1,-1.55,53.8,Leeds,9 / 2,-1.08,53.96,York,4 / "
            "3,-0.33,53.74,Hull,"
        ),
    ],
)
def test_a_table_of_sites(sites, read):
    graph = read(LINKS, sites)
    assert dict(graph.nodes(data="homes")) == {"Leeds": 9, "York": 4, "Hull": None}
    assert graph.nodes["Leeds"]["pos"] == (-1.55, 53.8)
    assert graph.edges["Leeds", "York"]["length"] == pytest.approx(35.6, abs=0.1)


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        (SITES.replace("Hull", "Hul"), "input.txt, line 3.*'Hull'.*sites.txt lacks.*'Hul'"),
        (SITES + "York,1,1,1", "sites.txt, line 5.*twice"),
        (SITES.replace("53.8", "153.8"), "line 2.*off the globe"),
        (SITES.replace("53.8", "53°48'E"), "line 2.*decimal number"),
        (SITES.partition("\n")[2], "needs a header"),
    ],
)
def test_faults_in_a_table_of_sites(sites, words, read):
    with pytest.raises(nd.FileFormatError, match=words):
        read(LINKS, sites)


def test_a_site_without_links_is_kept(heard):
    graph, said = heard(LINKS, sites=SITES + "Ripon,54.1,-1.5,1")
    assert "Ripon" in graph and "'Ripon'" in said


def test_x_and_y_that_might_be_degrees(heard):
    assert "lon and lat" in heard(LINKS, sites=SITES.replace("Latitude,Longitude", "Y,X"))[1]
    graph, said = heard("from,to\n1,2", sites="node x y ;\n1 0 0 ;\n2 3 4 ;")
    assert (values(graph, "length"), said) == ([5], "")


def test_accents_match_however_they_are_coded(read):
    graph = read("from,to\nKöln,Ulm", "name,homes\nKo\u0308ln,5\nUlm,2")
    assert dict(graph.nodes(data="homes")) == {"Köln": 5, "Ulm": 2}


def test_pypsa(read):
    buses = lines("name,x,y,control / 1,10,50,Slack / 2,10,51,PQ")
    graph = read(lines("name,bus0,bus1,x / a,1,2,0.1 / b,2,1,0.2"), buses)
    assert (type(graph), graph.graph["roots"]) == (nx.MultiGraph, ["1"])
    assert values(graph, "length") == pytest.approx([111.2] * 2, abs=0.1)


def test_a_sheet_of_sites(read, workbook):
    links, sites = ([row.split(",") for row in text.splitlines()] for text in (LINKS, SITES))
    book = workbook(Notes=[["Read me"]], Links=links, Places=sites, Old=links[:2], hidden=["Old"])
    for options in ({}, {"nodes": "Places"}):
        assert nx.utils.graphs_equal(read(book, **options), read(LINKS, SITES))
    assert nx.utils.graphs_equal(read(LINKS, book), read(LINKS, SITES))
    assert nx.utils.graphs_equal(read(book, nodes=False), read(LINKS))
    assert read(book, sheet="Old", nodes=False).size() == 1
    with pytest.raises(nd.FileFormatError, match="'Hull', which the sheet 'Sites' lacks"):
        read(workbook(Links=links, Sites=sites[:3]))


def test_number_formats(read, workbook):
    rows = [
        ["from", "to", "cost", "pairs"],
        [(7, '"S"000'), "S012", (9.5, "[$€-407]0.00"), (4, "00")],
    ]
    graph = read(workbook(Links=rows))
    assert list(graph.edges(data=True)) == [("S007", "S012", {"cost": 9.5, "pairs": 4})]
    assert graph.graph["units"] == {"cost": "€"}
    with pytest.raises(nd.FileFormatError, match="line 3.*€ and £"):
        read(workbook(Links=[*rows, ["a", "b", (3, '"£"#,##0')]]))
    with pytest.raises(nd.FileFormatError, match="line 3.*formula"):
        read(workbook(Links=[*rows, ["=B2", "=A2"]]))
