"""Small files of every format, with their right values in cases/cases.json."""

import io
import json
import os
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest

import netdesign as nd

FOLDER = Path(__file__).parent / "cases"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text("utf-8"))}
REFUSED = (
    "failed_lookup.xlsx nested.graphml office.dot pandapower_feeder.json square.graph triangle.n2p"
    " ring_feeder.json mains.inp valley.raw farm.yaml"
)
WARNED = ["hamlets.stp", "ports.stp", "uncalculated.xlsx"]
READ = [name for name in CASES if name not in (*REFUSED.split(), *WARNED)]
TEXTS = [name for name in CASES if not name.endswith(("xlsx", "shp", "gpkg"))]
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("name", READ)
def test_the_right_graph(name):
    graph, case = nd.read(FOLDER / name, **CASES[name].get("options", {})), CASES[name]
    found = len(graph), graph.size(), graph.is_directed()
    assert found == (case["nodes"], case["links"], case["directed"])
    assert set(case.get("names", [])) <= set(map(str, graph))
    links = [data for *_, data in graph.edges(data=True)]
    assert all(any(text in data.values() for data in links) for text in case.get("texts", []))
    if "total" in case:
        attribute, total = case["total"]
        within = case.get("within", 1e-3)  # some totals were taken on a plane
        assert sum(data.get(attribute, 0) for data in links) == pytest.approx(total, rel=within)


@pytest.mark.parametrize("name", REFUSED.split())
def test_refused(name):
    words = CASES[name].get("error") or CASES[name]["or_error"]
    with pytest.raises(nd.FileFormatError, match=f"(?i){words[0]}"):
        nd.read(FOLDER / name)


@pytest.mark.parametrize("name", WARNED)
def test_warned(name):
    with pytest.warns(UserWarning, match=CASES[name]["or_error"][0]):
        nd.read(FOLDER / name)


@pytest.mark.parametrize("name", [name for name in READ if name in TEXTS])
def test_as_windows_saves_them(name, read):
    text = "\n" + (FOLDER / name).read_text("utf-8").replace("\n", " \r\n\r\n")
    assert nx.utils.graphs_equal(read(text.encode("utf-16")), nd.read(FOLDER / name))


PIECES = [
    *(
        "",
        "\n",
        '"',
        "[",
        "]",
        "[]",
        "{}",
        "null",
        "true",
        '"x"',
        "<",
        ",",
        ";",
        " ",
        "*",
        "%",
        "#",
    ),
    *("-1", "0", "1e999", "NaN", "9" * 350, "²", "£", "1.200", "A", "x"),
]


@pytest.mark.parametrize("name", TEXTS)
def test_damage_gives_a_graph_or_our_own_error(name, read, rng):
    tokens = re.findall(r'"\w*"|-?[\w.]+|\s+|.', (FOLDER / name).read_text("utf-8"))
    for _ in range(int(os.environ.get("TEST_DAMAGES", 40))):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(damaged))
            piece = rng.choice(rng.choice((PIECES, tokens)))
            damaged[start : start + rng.choice((0, 1, 1, 1, 5, 999))] = [piece]
        with suppress(nd.FileFormatError):
            assert isinstance(read("".join(damaged)), nx.Graph)


def test_damaged_tables_of_sites(read, rng):
    cells = ["name", "lat", "lon", "x", "y", "id", "A", "B", "from", "to", "1", "2", *PIECES]
    for _ in range(10 * int(os.environ.get("TEST_DAMAGES", 40))):
        width = rng.randint(1, 4)
        rows = (
            rng.choices(cells[: rng.choice((12, 99))], k=width) for _ in range(rng.randint(1, 5))
        )
        table = "\n".join(map(rng.choice(",; \t").join, rows))
        for data, sites in ((table, None), ("from,to\nA,B", table)):
            with suppress(nd.FileFormatError):
                assert isinstance(read(data, sites), nx.Graph)


@pytest.mark.parametrize(
    "name", ["gnpy_ring.xlsx", "site_codes.xlsx", "ofds_book.xlsx", "trenches.kml"]
)
def test_damaged_archives(name, read, rng):
    if name.endswith("kml"):
        members = {"doc.kml": (FOLDER / name).read_text("utf-8")}
    else:
        with zipfile.ZipFile(FOLDER / name) as book:
            members = {member: book.read(member).decode() for member in book.namelist()}
    targets = [member for member in members if re.search("kml|sheet|Strings", member)]
    for _ in range(int(os.environ.get("TEST_DAMAGES", 40)) // 2):
        target, stream = rng.choice(targets), io.BytesIO()
        tokens = re.split(r"(?<=>)([^<>]+)(?=<)", members[target])
        tokens[rng.randrange(len(tokens))] = rng.choice(PIECES + tokens)
        with zipfile.ZipFile(stream, "w") as archive:
            for member, text in (members | {target: "".join(tokens)}).items():
                archive.writestr(member, text)
        data = stream.getvalue()
        with suppress(nd.FileFormatError):
            assert isinstance(read(data[: rng.choice((None, None, None, 300))]), nx.Graph)
