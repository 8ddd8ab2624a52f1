import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from reference import CELLS

import netdesign as nd
from netdesign.bench.__main__ import main as bench
from netdesign.cli import main

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line, program=main):
        try:
            status = program([word.replace("@", f"{FIXTURES}/") for word in shlex.split(line)])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return command


def test_info(run):
    status, out, _ = run("info @square.gr --json")
    facts = json.loads(out)
    assert (status, facts["nodes"], facts["components"], facts["weights"]) == (0, 5, 2, ["weight"])
    assert "Bridges            2:" in run("info @islands.gml")[1]


def test_solve_gives_what_the_library_gives(run):
    line = "--hubs 4 --hops 3 --edge-connected 2 --rings 6 --forbid Gdansk,Warsaw --weight length"
    status, out, err = run(f"solve sndlib:polska {line} --top 3 --json")
    graph = nd.datasets.sndlib("polska")
    root, *sites = nd.hubs(graph, 4)
    pairs = nd.star(root, sites)
    constraint = nd.Hops(pairs, 3) & nd.EdgeConnected(pairs, 2) & nd.BoundedRings(6)
    designs = nd.solve(graph, constraint & nd.Forbid([("Gdansk", "Warsaw")]))
    result = json.loads(out)
    assert (status, err, result["count"]) == (0, "", str(designs.count()))
    assert len(result["designs"]) == 3 and result["designs"][0]["links"] in designs
    assert result["designs"][0]["cost"] == designs.cheapest("length").cost


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("@square.gr --candidates steiner-tree", "cost 7"),
        ("@harbour.txt --demands --vertex-connected 2 --weight cost", "4 links, cost 325"),
        ("@lines.csv --terminals NA,007 --hops 1 --require 007,1e3", "Count: 3"),
        ("@lines.csv --sample 2 --seed 1", "Sample, 2"),
    ],
)
def test_ways_to_state_a_problem(line, words, run):
    status, out, _ = run(f"solve {line}")
    assert status == 0 and words in out


def test_output_files(run, tmp_path):
    assert run("solve @harbour.xml --save s.nds --plot p.png --report r.html --write d.csv")[0] == 0
    assert nd.load(tmp_path / "s.nds").count() == 13
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert "13 designs" in (tmp_path / "r.html").read_text("utf-8")
    assert nd.read(tmp_path / "d.csv").size() == 3


def test_no_design(run):
    status, out, _ = run("solve @lines.csv --terminals NA,1e3 --hops 1")
    assert status == 3 and "'NA' and '1e3' are 2 hops apart" in out


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("solve sndlib:germany5", 2, "germany50"),
        ("solve missing.gml", 2, "missing.gml"),
        ("solve sndlib:polska --hops 3", 2, "--hubs"),
        ("solve sndlib:polska --hubs 3 --hops -1", 2, "-1"),
        ("solve sndlib:polska --hops many", 2, "many"),
        ("solve sndlib:polska --terminals Warsow,Lodz", 2, "Warsaw"),
        ("solve sndlib:polska --weight lenght", 2, "length"),
        ("solve sndlib:polska --save nowhere/s.nds", 2, "nowhere"),
        ("solve @lines.csv --write @lines.csv", 2, "overwrite"),
        ("solve sndlib:india35 --rings 9 --memory 5MB", 4, "memory"),
        ("solve sndlib:india35 --rings 9 --timeout 0.05", 4, "time"),
    ],
)
def test_one_line_and_an_exit_code(line, status, words, run):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (status, "", 1) and words in err


def test_the_module_is_the_program(tmp_path):
    command = [sys.executable, "-m", "netdesign", "solve", "--help"]
    assert b"examples:" in subprocess.check_output(command, cwd=FIXTURES.parents[2])


def test_the_benchmark(run):
    status, out, _ = run("--graphs norway --cells HC7,br8 --json", bench)
    rows = json.loads(out)
    assert [int(row["count"]) for row in rows] == [CELLS["norway", c][0] for c in ("HC7", "BR8")]
    assert status == 0 and {"graph", "cell", "seconds", "nodes", "peak_mb"} <= rows[0].keys()
    assert run("--cells HC", bench)[0] == 2


def test_a_cell_at_its_limit_is_marked_and_the_rest_go_on(run):
    status, out, _ = run("--graphs india35,norway --cells BR8 --memory 20MB", bench)
    assert status == 0 and "memory limit" in out and "6071681240" in out and "other hardware" in out
