"""`netdesign cheapest`, and the planners' flags on both commands, against networkx."""

import json
import shlex
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest

import netdesign as nd
from netdesign.cli import main

VERSION_1 = Path(__file__).parents[2] / "version1" / "interface.json"
LINKS = """from,to,cost,length,ms,built,capacity
A,B,4,2,1,yes,5
B,C,3,2,1,,5
C,D,5,3,4,no,9
D,E,2,2,1,X,5
E,A,7,4,1,,9
A,C,6,3,1,,2
B,D,9,1,2,,9
B,E,8,5,1,,2
C,E,3,2,3,,5
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text(LINKS, "utf-8")
    graph = nd.read("net.csv")
    graph.graph["demands"] = [("A", "D", 7)]
    nd.solve(graph).costliest(1).write("traffic.json")

    def command(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return command


def homed(graph, sites, limit=99, weight=None):
    def routes(site, hub):
        paths = nx.all_simple_paths(graph, site, hub)
        length = (lambda p: nx.path_weight(graph, p, weight)) if weight else (lambda p: len(p) - 1)
        return [set(path[1:]) for path in paths if length(path) <= limit]

    return all(
        any(a.isdisjoint(b) for a, b in product(routes(site, "A"), routes(site, "D")))
        for site in sites
    )


def near(graph, weight, limit):
    far = nx.single_source_dijkstra_path_length(graph, "A", limit, weight)
    return all(site in far for site in "CD" if site in graph)


def carries(graph):
    return nx.maximum_flow_value(graph, "A", "D") >= 7


def after(graph, links=0, nodes=0):
    for lost, failed in product(combinations(graph.edges, links), combinations(graph, nodes)):
        yield nx.restricted_view(graph, failed, lost)


def joined(graph, u, v):
    return u not in graph or v not in graph or nx.has_path(graph, u, v)


CASES = {
    "": lambda g: True,
    "--homed 2 --to A,D": lambda g: homed(g, "BCE"),
    "--homed 2 --to A D --terminals B": lambda g: homed(g, "B"),
    "--homed 2 --to A,D --hops 2": lambda g: homed(g, "BCE", 2),
    "--homed 2 --to A,D --distance 4": lambda g: homed(g, "BCE", 4, "length"),
    "--homed 2 --to A,D --distance 3 --distance-by ms": lambda g: homed(g, "BCE", 3, "ms"),
    "--terminals A,C,D --distance 4": lambda g: near(g, "length", 4),
    "--terminals A,C,D --distance 2 --distance-by ms": lambda g: near(g, "ms", 2),
    "--terminals A,C,D --distance 6 --survive-links 1": lambda g: all(
        near(rest, "length", 6) for rest in after(g, links=1)
    ),
    "--all-pairs --hops 2": lambda g: nx.diameter(g) <= 2,
    "--survive-links 1": lambda g: nx.edge_connectivity(g) > 1,
    "--survive-nodes 2": lambda g: nx.node_connectivity(g) > 2,
    "--survive-links 1 --survive-nodes 1": lambda g: all(map(nx.is_connected, after(g, 1, 1))),
    "--terminals A,D --survive-nodes 1": lambda g: all(joined(h, *"AD") for h in after(g, 0, 1)),
    "--capacity capacity": carries,
    "--capacity 4": lambda g: nx.edge_connectivity(g, "A", "D") > 1,
    "--capacity capacity --survive-links 1": lambda g: all(map(carries, after(g, links=1))),
}


def costs(wanted, existing=False):
    graph, found = nd.read("net.csv"), []
    free = [link for link in graph.edges if existing and set(link) in ({*"AB"}, {*"DE"})]
    others = [link for link in graph.edges if link not in free]
    for size in range(len(others) + 1):
        for new in combinations(others, size):
            design = graph.edge_subgraph([*new, *free]).copy()
            if len(design) == len(graph) and nx.is_connected(design) and wanted(design):
                found.append(sum(graph.edges[link]["cost"] for link in new))
    return sorted(found)


@pytest.mark.parametrize("existing", ["", "--existing Built"])
@pytest.mark.parametrize("flags", CASES)
def test_both_commands_agree_with_trying_every_design(flags, existing, run):
    wanted = costs(CASES[flags], existing)
    line = f"traffic.json {flags} {existing} --weight cost --top 4 --json"
    solved, searched = (json.loads(run(f"{name} {line}")[1]) for name in ("solve", "cheapest"))
    assert solved["count"] == str(len(wanted))
    assert (searched["cost"], searched["bound"], searched["optimal"]) == (*wanted[:1] * 2, True)
    for result in solved, searched:
        assert [design["cost"] for design in result["designs"]] == wanted[:4]


def test_it_prefers_cost_and_says_that_it_is_proved(run):
    status, out, err = run("cheapest net.csv")
    assert status == 0 and out.startswith("Cost: 12\nBound: 12\nOptimal: yes, proved\n")
    assert "could also take 'length'" in err


@pytest.mark.parametrize("share", ["0.25", "25%"])
def test_within(share, run):
    out = run(f"cheapest net.csv --within {share} --save s.nds --sample 2 --report r.html --json")[
        1
    ]
    count = sum(cost <= 15 for cost in costs(lambda g: True))
    assert json.loads(out)["count"] == str(count) == str(nd.load("s.nds").count())
    assert len(json.loads(out)["samples"]) == 2 and f"{count} designs" in Path("r.html").read_text(
        "utf-8"
    )


def test_top_when_the_best_is_free_or_designs_run_out(run):
    Path("tri.csv").write_text("from,to,cost,old\nA,B,,y\nB,C,tbc,y\nA,C,10,\n", "utf-8")
    result = json.loads(run("cheapest tri.csv --existing old --top 5 --json")[1])
    assert [(d["cost"], d["new"]) for d in result["designs"]] == [(0, []), (10, [["A", "C"]])]


def test_a_gap_gives_a_true_bound(run):
    line = "cheapest sndlib:germany50 --hubs 10 --hops 7 --survive-links 1 --json"
    best, rough = (json.loads(run(f"{line} --gap {gap}")[1]) for gap in (0, 0.3))
    assert rough["bound"] <= best["cost"] <= rough["cost"] <= rough["bound"] / 0.7
    assert best["optimal"] and rough["optimal"] == (rough["gap"] == 0)


def test_existing_links_are_told_apart(run):
    files = "--report r.html --plot p.svg --write d.csv"
    status, out, _ = run(f"cheapest net.csv --existing built --require A,C --budget 9 {files}")
    assert status == 0 and "To build, beside 2 existing links: A--C, C--E" in out
    assert "beside 2 existing links" in Path("r.html").read_text("utf-8")
    assert nd.read("d.csv").size("cost") == 15 and Path("p.svg").exists()
    assert "no link exists" in run("cheapest net.csv --existing cost")[2]


def test_a_blank_cost_of_a_new_link_names_its_row(run):
    Path("tri.csv").write_text("from,to,cost,old\nA,B,,y\nB,C,1,\nA,C,,\n", "utf-8")
    status, _, err = run("cheapest tri.csv --existing old")
    assert status == 2 and "line 4: 'cost' is missing" in err


def test_no_design(run):
    status, out, _ = run("cheapest net.csv --homed 2 --to A,D --distance 2 --report r.html")
    assert status == 3 and "lacks 2 separate paths to different hubs within length 2" in out
    assert "lacks 2 separate paths" in Path("r.html").read_text("utf-8")
    status, out, err = run("cheapest net.csv --budget 11 --json")
    assert (status, json.loads(out)["designs"]) == (3, []) and "costs 12" in err


def test_at_a_limit_the_best_design_is_kept(run, monkeypatch):
    def stop(*_, **__):
        raise nd.TimeLimitError("Out of time. Allow more.")

    monkeypatch.setattr(nd, "near_cheapest", stop)
    status, out, err = run("cheapest net.csv --within 0.1 --save s.nds --write d.csv")
    assert status == 4 and "Cost: 12" in out and "s.nds is not written" in err
    assert Path("d.csv").exists() and not Path("s.nds").exists()
    monkeypatch.setattr("netdesign.optimising.search.Search.solve", stop)
    assert run("cheapest net.csv")[:2] == (4, "")

    def stop_with_a_design(search):
        links = search.problem.greatest
        search.incumbent.accept(links, search.problem.cost_of(links), "presolve")
        stop()

    monkeypatch.setattr("netdesign.optimising.search.Search.solve", stop_with_a_design)
    status, out, err = run("cheapest net.csv")
    assert status == 0 and "Cost: 47" in out and "Optimal: not proved" in out and "time" in err


def test_a_limit_of_solve_names_the_other_command(run):
    status, _, err = run("solve sndlib:india35 --rings 9 --memory 5MB")
    assert status == 4 and "use netdesign cheapest" in err and "nd." not in err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--homed 2", "go together"),
        ("--to A,D", "go together"),
        ("--homed 3 --to A,D", "only these: 'A', 'D'"),
        ("--homed 1 --to Z", "unknown node 'Z'"),
        ("--homed 2 --to A,D --terminals A,D", "no site to home"),
        ("--distance 5", "--distance needs two sites"),
        ("--distance-by ms", "needs --distance"),
        ("--hubs 2 --distance 5 --distance-by mss", "did you mean 'ms'"),
        ("--capacity capacity", "has no demands; --capacity takes them from"),
        ("--existing bilt", "did you mean 'built'"),
        ("--survive-links -1", "-1"),
        ("--terminals A --survive-nodes 1", "two sites or more"),
    ],
)
@pytest.mark.parametrize("command", ["solve", "cheapest"])
def test_bad_flags(command, flags, words, run):
    status, out, err = run(f"{command} net.csv --weight cost {flags}")
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err


@pytest.mark.parametrize("flags", ["--gap -1", "--within nan", "--within x%", "--gap 1% --top 2"])
def test_bad_shares(flags, run):
    status, out, err = run(f"cheapest net.csv {flags}")
    assert (status, out) == (2, "") and flags.split()[0] in err


def test_distance_never_guesses_its_attribute(run):
    Path("tri.csv").write_text("from,to,cost\nA,B,1\n", "utf-8")
    status, _, err = run("cheapest tri.csv --hubs 2 --distance 5")
    assert status == 2 and "--distance-by, such as 'cost'" in err


def test_the_report_takes_the_links_own_availability(run):
    Path("up.csv").write_text("from,to,availability\nA,B,0.75\n", "utf-8")
    assert run("solve up.csv --report r.html")[0] == 0
    assert "75% available" in Path("r.html").read_text("utf-8")
    Path("up.csv").write_text("from,to,availability\nA,B,75\n", "utf-8")
    status, out, err = run("solve up.csv --report r.html")
    assert (status, out) == (2, "") and "give --availability" in err


@pytest.mark.parametrize("command", ["info", "solve"])
def test_released_abbreviations_mean_what_they_did(command, monkeypatch):
    seen = []
    monkeypatch.setattr(f"netdesign.cli.{command}._run", lambda args: seen.append(args) or 0)
    names = [name.split() for name in json.loads(VERSION_1.read_text("utf-8"))]
    flags = [name[2] for name in names if name[1:2] == [command] and len(name) == 3]

    def parsed(flag):
        for value in ([], ["3"], ["any"]):
            try:
                main([command, "net.csv", flag, *value])
            except SystemExit:
                continue
            return {**vars(seen.pop()), "run": None}

    for flag in set(flags) - {"--help", "-h"}:
        shortest = min(
            n for n in range(3, 30) if [f for f in flags if f.startswith(flag[:n])] == [flag]
        )
        assert parsed(flag) is not None
        assert all(parsed(flag[:n]) == parsed(flag) for n in range(shortest, len(flag))), flag


def test_ctrl_c_prints_and_writes_the_best_design(run, monkeypatch):
    def interrupt(search):
        links = search.problem.greatest
        search.incumbent.accept(links, search.problem.cost_of(links), "presolve")
        raise KeyboardInterrupt

    monkeypatch.setattr("netdesign.optimising.search.Search.solve", interrupt)
    status, out, _ = run("cheapest net.csv --write d.csv")
    assert (
        status == 130 and "Cost: 47" in out and nd.read("d.csv").size() == nd.read("net.csv").size()
    )


def test_the_search_is_steered_by_flags(run, monkeypatch):
    assert run("cheapest net.csv --write d.csv")[0] == 0
    asked = []
    monkeypatch.setattr(
        nd, "cheapest", lambda *a, ask=nd.cheapest, **k: asked.append(k) or ask(*a, **k)
    )
    status, out, _ = run("cheapest net.csv --start d.csv --seed 3 --effort 2 --method mip")
    assert status == 0 and "Cost: 12" in out
    assert (asked[0]["seed"], asked[0]["effort"], asked[0]["method"]) == (3, 2, "mip")
    assert nx.utils.edges_equal(asked[0]["start"], nd.read("d.csv").edges)
