import argparse
import json
from pathlib import Path

import pytest

import netdesign as nd
from netdesign.cli import main
from netdesign.cli.networks import add_network, chosen_weight, open_network


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text("name,lat,lon\nA,0,0\nB,0,1\nC,1,1\n", "utf-8")

    def command(table, line):
        Path("links.csv").write_text(table.replace(" / ", "\n"), "utf-8")
        name, *options = line.split()
        return main([name, "links.csv", *options]), *capsys.readouterr()

    return command


BLANK = "from,to,cost / A,B,1 / B,C, / A,C,10"
BOTH = "from,to,length,cost / A,B,1,5 / B,C,2,6"


@pytest.mark.parametrize(
    ("table", "options", "weight", "words"),
    [
        ("from,to,cost / A,B,£900 / B,C,£5", "--budget 999", "cost", ""),
        (BOTH, "", "length", "could also take 'cost'"),
        (BOTH, "--weight cost", "cost", ""),
        (BOTH.replace("length", "Distance (km)"), "", "cost", "could also take 'length'"),
        ("from,to,cost / A,B,1 / B,C,2", "--nodes sites.csv", "cost", "could also take 'length'"),
        ("from,to / A,B / B,C", "--nodes sites.csv", "length", ""),
        ("from,to,length,cost / A,B,1,5 / B,C,2,", "", "length", "line 3: 'cost' is missing"),
        (BLANK, "", 1, "each link counts as 1; links.csv, line 3"),
        (BLANK, "--budget 5 --weight 1", 1, ""),
        ("from,to,poles / A,B,1", "--budget 5", 1, "counts as 1; --weight could also take 'poles'"),
    ],
)
def test_the_choice_of_weight_is_announced(table, options, weight, words, run):
    status, out, err = run(table, f"solve --json {options}")
    assert (status, json.loads(out)["weight"]) == (0, weight)
    assert words in err and bool(err) == bool(words)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (BLANK, "--budget 5", "line 3: 'cost' is missing on ('B', 'C')"),
        (BLANK, "--weight Cost", "line 3: 'cost' is missing"),
        (BLANK.replace("C, /", "C,tbc /"), "--budget 5", "line 3: 'cost' is 'tbc'"),
        ("from,to / A,D", "--nodes sites.csv", "line 2: a link ends at 'D'"),
        (BOTH, "--nodes sites.csv --write sites.csv", "overwrite"),
        ("0 1 5 / 2 0 3 / 1 2 0", "", "--format 'matrix'"),
    ],
)
def test_errors_name_the_row(table, options, words, run):
    status, out, err = run(table, f"solve {options}")
    assert (status, out) == (2, "") and words in err


def test_preferring_cost(tmp_path):
    def chosen(table):
        (tmp_path / "links.csv").write_text(table.replace(" / ", "\n"), "utf-8")
        parser = argparse.ArgumentParser()
        add_network(parser)
        args = parser.parse_args([str(tmp_path / "links.csv")], argparse.Namespace(weight=None))
        return chosen_weight(open_network(args), args, prefer_cost=True)

    assert (chosen(BOTH), chosen(BOTH.replace("cost", "Cost (£)"))) == ("cost", "cost (£)")
    with pytest.raises(nd.InputError, match="line 3"):
        chosen(BOTH.removesuffix("6"))


def test_info_says_how_the_file_was_read(run):
    _, out, _ = run("Plan / From;To;Length (m) / A;B;5 / B;C;6", "info --nodes sites.csv")
    for words in ("semicolons", "line 2 is the header", "'From' and 'To'", "'length (m)'", "sites"):
        assert words in out
    assert "cheapest" not in out


def test_info_points_to_the_search_for_a_wide_network(run):
    _, out, _ = run(" / ".join(f"v{i} w{j}" for i in range(16) for j in range(16)), "info")
    assert "netdesign cheapest" in out and "nd.near_cheapest" in out


def test_availability_takes_a_table_of_sites(run):
    status, _, err = run("from,to / A,D", "availability --availability 0.9 --nodes sites.csv")
    assert status == 2 and "'D', which sites.csv lacks" in err
