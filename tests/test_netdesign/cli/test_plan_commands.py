"""From a file of sites to the files of a plan, and what must not lose them."""

import importlib
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import netdesign as nd
from netdesign.cli import main

TOWNS = "name,latitude,longitude\nA,50,1\nB,50,2\nC,51,2.1\nD,51,1\nE,50.5,1.4\nF,52,1.5\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("towns.csv").write_text(TOWNS, "utf-8")
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize("format", ["csv", "xlsx", "geojson", "kml", "gpkg", "graphml"])
def test_links_are_proposed_and_then_solved(run, format):
    options = "--nearest 1 --to F --within 250 --detour 1.3 --cost-per-km €100"
    assert run(f"links towns.csv {options} --write links.{format}")[::2] == (0, "")
    graph = nd.candidate_links("towns.csv", 1, to=["F"], within=250, detour=1.3, cost_per_km=100)
    assert nx.utils.edges_equal(nd.read(f"links.{format}").edges, graph.edges)
    options = options.replace("--to", "--link-to").replace("--within", "--longest")
    for source in (f"links.{format}", f"towns.csv {options}"):
        _, out, err = run(f"cheapest {source} --json")
        tree = nx.minimum_spanning_tree(graph, "cost")
        assert json.loads(out)["cost"] == pytest.approx(tree.size("cost"))
        assert (f"proposed {graph.size()} links" in err) == ("towns" in source)


@pytest.mark.parametrize("command", ["info", "solve", "cheapest", "availability"])
def test_every_command_says_that_it_proposes_links(run, command):
    status, _, err = run(f"{command} towns.csv --nearest all")
    assert status == 0 and "only sites" in err and "proposed 15 links" in err
    assert "proposed" in run(f"{command} towns.csv")[2]


def test_the_files_of_a_plan(run):
    Path("old.csv").write_text("from,to,built\nA,B,yes\n", "utf-8")
    line = (
        "cheapest old.csv --nodes towns.csv --cost-per-km £10 --existing built --homed 2 --to A,F"
    )
    assert run(f"{line} --write a.geojson --write a.xlsx --report a.html")[0] == 0
    for file in ("a.geojson", "a.xlsx"):
        assert list(map(set, nd.links_with(nd.read(file), "status", "existing"))) == [{"A", "B"}]
    page = Path("a.html").read_text("utf-8")
    assert "£" in page and "among those candidates" in page and "minutes" not in page


def test_what_cannot_be_written_is_found_before_the_search(run, monkeypatch):
    monkeypatch.setattr(nd, "cheapest", lambda *_, **__: pytest.fail("it searched"))
    Path("links.csv").write_text("from,to\nA,B\n", "utf-8")
    Path("kept.csv").touch(0o444)
    for file, cause in {"a.kml": "position", "kept.csv": "read-only", "a.doc": "'doc'"}.items():
        status, _, err = run(f"cheapest links.csv --write {file}")
        assert status == 2 and cause in err


def test_a_tilde_is_the_home_folder(run, tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    files = "--write=~/a.csv --save=~/a.nds --report=~/a.html --plot=~/a.png"
    assert run(f"solve ~/towns.csv {files}")[0] == 0 and len(list(tmp_path.glob("a.*"))) == 4
    for line in ("~/towns.csv --write=towns.csv", "a.csv --nodes=~/towns.csv --write=towns.csv"):
        assert "would overwrite" in run(f"solve {line}")[2]
    assert Path("towns.csv").read_text("utf-8") == TOWNS


def test_the_limits_reach_the_report(run, monkeypatch):
    importlib.import_module("netdesign.views.report")
    seen = []

    def waivers(*arguments):
        with nd.limits() as session:
            seen.append((arguments[-1], session.memory_allowed, session.threads))
        return []

    monkeypatch.setattr(sys.modules["netdesign.views.report.problem"], "waivers", waivers)
    assert run("cheapest towns.csv --timeout 9 --memory 200MB --threads 1 --report a.html")[0] == 0
    ((seconds, memory, threads),) = seen
    assert seconds < 9 and memory <= 200e6 and threads == 1


@pytest.mark.skipif(sys.platform != "linux", reason="it needs bash and /dev/full")
@pytest.mark.parametrize("stream", [">&-", "2>&-", ">&{pipe}", ">/dev/full"])
def test_a_closed_stream_loses_no_file(run, stream):
    reader, pipe = os.pipe()
    os.close(reader)
    line = f"{shlex.quote(sys.executable)} -um netdesign solve towns.csv --json --write a.csv"
    command = ["bash", "-c", f"{line} {stream.format(pipe=pipe)}"]
    done = subprocess.run(command, capture_output=True, text=True, pass_fds=[pipe])
    os.close(pipe)
    assert nx.is_tree(nd.read("a.csv")) and "Error" not in done.stderr
    assert done.returncode == 2 * ("full" in stream) == 2 * ("No space left" in done.stderr)
    assert not done.stdout or json.loads(done.stdout)["designs"]


def test_the_options_of_maps(run):
    def line(*points):
        return {"type": "Feature", "geometry": {"type": "LineString", "coordinates": points}}

    x, y = 500_000, 5_500_000
    cross = [line([x - 900, y], [x, y], [x + 900, y]), line([x, y - 900], [x, y], [x, y + 900])]
    Path("a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": cross}), "utf-8"
    )
    assert "--split" in run("info a.geojson --crs EPSG:25832")[2]
    assert json.loads(run("info a.geojson --crs 25832 --split --json")[1])["links"] == 4
    run("cheapest towns.csv --write a.kml")
    assert "only sites" in run("info a.kml --layer Sites")[2]


def test_new_options_break_no_abbreviation(run):
    assert run("availability towns.csv --c 0.002 --r 12 --de . --lo latitude")[0] == 0
