"""`netdesign dimension`, its files, and the files that traffic is read from."""

import json
import shlex
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import netdesign as nd
from netdesign.cli import main

HARBOUR = Path(__file__).parents[2] / "fixtures" / "harbour"
LINKS = "from,to,length,cost\nA,B,1,5\nB,<i>C,2,5\nA,<i>C,4,5\n"
SIZING = "links.csv --demands-file traffic.csv --modules 10:2,100:7 --per length --weight cost"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS, "utf-8")
    Path("traffic.csv").write_text("from,to,demand\nA,<i>C,105\n", "utf-8")


def run(capsys, line):
    code = main(["dimension", *shlex.split(line)])
    return code, *capsys.readouterr()


def test_costs_by_hand(capsys):
    """105 units take a module of each size, at 9 for each unit of length."""
    for options, cost in [
        ("", 2 * 5 + 3 * 9),
        ("--traffic-hops 1", 5 + 4 * 9),
        ("--traffic-distance 3 --routing 0.5", 2 * 5 + 3 * 9 + 105),
        ("--capacity 5", 2 * 5 + 3 * 7),
        ("--survive-links 1", 3 * 5 + 7 * 9),
        ("--single", 3 * 5 + 3 * 7 + 4 * 2),
    ]:
        code, out, _ = run(capsys, f"{SIZING} {options} --json")
        found = json.loads(out)
        assert (code, found["cost"], found["optimal"]) == (0, cost, True)
        assert sum(found["costs"].values()) == sum(link["cost"] for link in found["sizes"]) == cost
        assert sum(item["cost"] for item in found["bill"]) == found["costs"]["modules"]


def test_the_report_and_the_files_show_modules_and_loads(capsys):
    outputs = "--report plan.html --write plan.xlsx --write plan.csv"
    code, out, _ = run(capsys, f"{SIZING} --survive-links 1 --demands --distance 9 {outputs}")
    assert code == 0 and "A – B: 1 × 100 + 1 × 10, capacity 110, load 0, worst load 105" in out
    page = Path("plan.html").read_text("utf-8")
    for words in ("Bill of materials", "worst load 105", "proved cheapest", "own limit="):
        assert words in page
    assert "<i>" not in page and "What each requirement costs" not in page
    assert list(openpyxl.load_workbook("plan.xlsx")["Materials"].values)[1:] == [
        ("module", 10, 2, 3, 3, 7, 14),
        ("module", 100, 7, 3, 3, 7, 49),
        ("links", None, None, None, None, None, 15),
    ]
    for file in ("plan.xlsx", "plan.csv"):
        link = nd.read(file).edges["A", "B"]
        assert (link["cost"], link["plan cost"], link["load"], link["worst load"]) == (
            5,
            14,
            0,
            105,
        )


@pytest.mark.filterwarnings("ignore:no constraint is made")
@pytest.mark.parametrize("ending", [".txt", ".xml"])
def test_an_sndlib_file_as_it_stands(ending, capsys):
    graph = nd.read(file := HARBOUR.with_suffix(ending))
    assert nd.read_demands(file, graph) == graph.graph["demands"]
    rule = nd.Carries(graph.graph["demands"], "installed_capacity")
    design = nd.dimension(graph, rule, "modules", "setup_cost", routing="routing_cost")
    assert json.loads(run(capsys, f"{shlex.quote(str(file))} --json")[1])["cost"] == design.cost


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("links.csv --demands-file traffic.csv", 2, "has no modules"),
        ("links.csv --modules 10:1", 2, "with --demands-file"),
        ("links.csv --demands-file traffic.csv --modules 0:1", 2, "has no capacity"),
        ("links.csv --demands-file traffic.csv --modules 9:1 --budget 5", 2, "needs --weight"),
        (f"{SIZING} --write traffic.csv", 2, "would overwrite"),
        (f"{SIZING} --traffic-distance 2", 3, "the demand of 105 between 'A' and '<i>C'"),
    ],
)
def test_what_is_refused(line, code, words, capsys):
    found, out, err = run(capsys, line)
    assert found == code and words in out + err


@pytest.mark.parametrize(
    "text",
    [
        "1,2,1500\n3,1,2.5",
        'Peak hour\n\nfrom;to;km;traffic (Mb/s)\n1;2;7;"1.500,0"\n3;1;9;2,5\n2;3;4;0',
        ",1,2,3,Total\n1,-,1500,,1500\n3,2.5,0,,2.5\nTotal,2.5,1500,0,1502.5",
        "Traffic\nfrom\\to\t1\t2\n1\t0\t1500\n3\t2.5\t0",
    ],
)
def test_tables_and_matrices_of_traffic(text):
    Path("traffic.csv").write_text(text, "utf-8")
    assert nd.read_demands("traffic.csv", nx.path_graph(4)) == [(1, 2, 1500), (3, 1, 2.5)]


def test_a_workbook_of_traffic():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Demands")
    for row in [None, "a", "b"], ["a", 0, 4], ["b", 4, 0]:
        sheet.append(row)
    book.save("traffic.xlsx")
    with pytest.warns(UserWarning, match="both ways round"):
        assert nd.read_demands("traffic.xlsx", nx.path_graph("ab")) == [
            ("a", "b", 4),
            ("b", "a", 4),
        ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,demand\na,b,1\na,x,2", "line 3: the network has no node 'x'"),
        ("from,to,demand\na,b,1\na,c,", "line 3: the traffic from a to c is missing"),
        (",a,b\na,0,-1", "line 2: the traffic from a to b is -1"),
        (",a,b\na,0,lots\nb,1,0", "line 2"),
        ("from,to,2030,2040\na,b,1,2", "name the column .* '2030', '2040'"),
        ("from,to,demand\na,b,0", "no traffic"),
    ],
)
def test_faults_in_traffic_name_the_line(text, words):
    Path("traffic.csv").write_text(text, "utf-8")
    with pytest.raises(nd.FileFormatError, match=words):
        nd.read_demands("traffic.csv", nx.path_graph("abc"))
