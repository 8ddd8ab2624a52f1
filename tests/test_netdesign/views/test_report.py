"""The report as a browser shows it, with its figures against brute force and networkx."""

import math
import random
import re
from itertools import combinations, product

import networkx as nx
import pytest

import netdesign as nd

YEAR = 525_600
HOSTILE = ["<script>document.title='hacked'</script>", '"><img src=x>', "東京 & 大阪", "W" * 90]


class Report:
    def __init__(self, page, path):
        self.page, self._path = page, path

    def open(self, subject, *weight, **options):
        subject.report(self._path, *weight, **options)
        self.page.goto(self._path.as_uri())

    def text(self, selector="body"):
        return " ".join(self.page.inner_text(selector).split())

    def rows(self, name):
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
        return self.page.locator(f"#{name} tbody tr").evaluate_all(script)

    def headline(self):
        return self.page.locator(".figures b").all_inner_texts()

    def boxes(self, selector):
        script = "all => all.map(one => one.getBoundingClientRect().toJSON())"
        return self.page.locator(selector).evaluate_all(script)

    def drawn(self, figure, look):
        found = self.page.locator(".nd-map").nth(figure).locator(f'[data-look="{look}"] title')
        return set(found.all_text_contents())


@pytest.fixture
def report(browser, tmp_path):
    page, requests = browser.new_page(viewport={"width": 1200, "height": 900}), []
    page.on("request", lambda request: requests.append(request.url))
    yield Report(page, tmp_path / "report.html")
    page.close()
    assert set(requests) == {(tmp_path / "report.html").as_uri()}


def number(text):
    return float(re.search(r"[\d,.]+", text)[0].replace(",", "")) * (-1 if "−" in text else 1)


def names(links):
    return {f"{u} – {v}" for u, v in links}


def towns(count):
    """Half of them crowd round three cities."""
    rng, graph = random.Random(count), nx.Graph(coordinates="geographical", units={"cost": "£"})
    cities = [(rng.uniform(-3, 1), rng.uniform(51, 53)) for _ in range(3)]
    for town in range(count):
        spread = rng.choice([0.05, 0.9])
        place = tuple(rng.gauss(part, spread) for part in rng.choice(cities))
        graph.add_node(f"{rng.choice(['Ash', 'Milton Keynes', 'Illiwilli'])} {town}", pos=place)
    for town in list(graph)[1:]:
        earlier = list(graph)[: list(graph).index(town)]
        earlier.sort(key=lambda other: math.dist(*(graph.nodes[v]["pos"] for v in (town, other))))
        for other in earlier[: 2 if len(earlier) < 30 else 1]:
            cost, availability = rng.randint(10, 900) * 1000, rng.choice([0.99, 0.995, 0.9999])
            graph.add_edge(other, town, cost=cost, availability=availability)
    return graph


def built(graph, links):
    design = nx.empty_graph(graph)
    design.add_edges_from(links)
    return design


def chance(graph, links, event):
    """Summed over every way for the links to fail."""
    total = 0
    for working in product([True, False], repeat=len(links)):
        ups = [graph.edges[link]["availability"] for link in links]
        odds = math.prod(up if works else 1 - up for up, works in zip(ups, working, strict=True))
        kept = [link for link, works in zip(links, working, strict=True) if works]
        total += odds * event(built(graph, kept))
    return total


class Problem:
    """Six towns, and three requirements as networkx sees them."""

    graph = towns(6)
    hub, old = list(graph)[5], list(graph.edges)[1]
    rule = (
        nd.EdgeConnected(nd.all_pairs(graph), 2)
        & nd.Hops(nd.star(hub, graph), 3)
        & nd.Require([old])
    )

    def designs(self, without=None):
        tests = [
            lambda design: nx.is_k_edge_connected(design, 2),
            lambda design: nx.eccentricity(design, self.hub) <= 3,
            lambda design: design.has_edge(*self.old),
        ]
        found = []
        for size in range(5, self.graph.size() + 1):
            for links in combinations(self.graph.edges, size):
                design = built(self.graph, links)
                kept = [test for place, test in enumerate(tests) if place != without]
                if nx.is_connected(design) and all(test(design) for test in kept):
                    found.append((sum(self.graph.edges[link]["cost"] for link in links), links))
        return sorted(found)

    def down(self, links):
        return YEAR * chance(self.graph, links, lambda design: not nx.is_connected(design))


def test_the_figures_of_a_set(report):
    problem = Problem()
    graph, every = problem.graph, problem.designs()
    (cost, links), (second_cost, second) = every[:2]
    report.open(nd.solve(graph, problem.rule), "cost", front=True)

    assert report.page.locator("h2").first.inner_text() == "Recommendation"
    total, new, down = report.headline()
    assert (total, new) == (f"£{cost:,}", f"{len(links) - 1} links")
    assert number(down) == pytest.approx(problem.down(links), rel=0.005)
    assert {row[0] for row in report.rows("build")} == names(links) - names([problem.old])
    assert report.drawn(0, "new") == names(links) - names([problem.old])
    assert report.drawn(0, "existing") == names([problem.old])
    assert report.page.locator("#recommendation .nd-hub").text_content() == problem.hub
    assert f"{len(every)} designs" in report.text("#problem")

    for table, present in (("build", False), ("left", True)):
        for name, _, extra, share in report.rows(table):
            forced = [c - cost for c, other in every if (name in names(other)) == present]
            assert extra == (f"+£{forced[0]:,}" if forced else "no design")
            using = sum(name in names(other) for _, other in every)
            assert number(share) == pytest.approx(100 * using / len(every), abs=0.05)

    assert f"Design 2: £{second_cost:,} (+£{second_cost - cost:,})" in report.text("#alternatives")
    assert report.drawn(1, "added") == names(second) - names(links)
    assert report.drawn(1, "dropped") == names(links) - names(second)

    without = [cost] + [problem.designs(without=place)[0][0] for place in range(3)]
    assert [row[1:] for row in report.rows("waivers")] == [
        [f"£{c:,}", f"£{cost - c:,}"] for c in without
    ]
    assert min(without) < cost and "Every two sites are joined" in report.text("#problem")

    cut_off = {
        site: YEAR * chance(graph, links, lambda g, v=site: not nx.has_path(g, v, problem.hub))
        for site in set(graph) - {problem.hub}
    }
    weakest = {site: number(minutes) for site, minutes, _ in report.rows("weakest")}
    assert weakest == pytest.approx(cut_off, rel=0.005)
    assert list(weakest.values()) == sorted(weakest.values(), reverse=True)

    front = []
    for price, other in every:
        if not front or problem.down(other) < front[-1][1]:
            front.append((price, problem.down(other)))
    shown = [(number(row[0]), number(row[2])) for row in report.rows("steps")]
    assert len(front) > 1 and shown == [pytest.approx(step, rel=0.005) for step in front]
    assert report.page.locator("#front circle").count() == len(front)


def test_the_single_cheapest_design(report):
    problem = Problem()
    cost, links = problem.designs()[0]
    best = nd.cheapest(problem.graph, problem.rule, "cost")
    report.open(best)
    assert f"£{cost:,} proved cheapest" in report.text(".figures")
    assert {row[0] for row in report.rows("build")} == names(links) - names([problem.old])
    assert number(report.headline()[2]) == pytest.approx(problem.down(links), rel=0.005)
    best.optimal, best.bound = False, cost * 3 // 4  # as a search that met its limit leaves it
    report.open(best, savings=False)
    assert "gap 25%" in report.text(".figures") and f"under £{best.bound:,}" in report.text()
    assert report.rows("waivers") == []


def test_the_cap_of_a_near_cheapest_set_is_no_requirement(report):
    problem = Problem()
    every = problem.designs()
    (cost, _), cap = every[0], every[0][0] * 102 // 100 // 1000 * 1000
    report.open(nd.solve(problem.graph, problem.rule), "cost", front=True)
    whole = report.rows("waivers"), report.rows("steps")
    near = nd.near_cheapest(problem.graph, problem.rule, "cost", within=0.02)
    report.open(near, "cost", front=True)
    assert (report.rows("waivers"), report.rows("steps")) == whole
    assert number(whole[1][-1][0]) > cap and f"up to £{cap:,}" in report.text("#problem")
    dearer = {
        name: min(c for c, links in every if name in names(links)) > cap
        for name, *_ in report.rows("left")
    }
    shown = {row[0]: row[2] == f"over £{cap - cost:,}" for row in report.rows("left")}
    assert shown == dearer and any(dearer.values())
    assert near.explore("cost")._fixed["none"] == f"no design up to £{cap:,}"
    report.page.set_viewport_size({"width": 360, "height": 900})
    assert report.page.evaluate("document.documentElement.scrollWidth") <= 360


def test_existing_links_that_cost_nothing_to_build(report):
    graph = nx.cycle_graph(4)
    graph.graph["units"] = {"price": "€"}
    nx.set_edge_attributes(graph, {(0, 1): 50, (1, 2): 2, (2, 3): 3, (0, 3): 9}, "price")
    prices = {**nx.get_edge_attributes(graph, "price"), (0, 1): 0}
    report.open(nd.cheapest(graph, nd.Require([(0, 1)]), prices))
    assert "Total price to build €5 proved" in report.text(".figures")
    assert report.rows("build") == [["1 – 2", "€2"], ["2 – 3", "€3"]]
    assert report.drawn(0, "existing") == {"0 – 1"}


def test_a_split_network_may_still_reach_its_hubs(report):
    report.open(nd.cheapest(nx.path_graph(3), nd.Homed([1], [0, 2], 2)), availability=0.9)
    assert number(report.headline()[2]) == round(YEAR * 0.19)
    assert f"to a hub (0 or 2), the network is down {round(YEAR * 0.01):,} min" in report.text()


def test_the_loads(report):
    traffic = nd.Carries([(0, 1, 0.75), (1, 0, 0.5)], 1)
    report.open(nd.cheapest(nx.cycle_graph(3), nd.Survives(traffic, links=0)))
    assert report.rows("loads") == [
        ["0 – 1", "1", "1", "100%"],
        ["0 – 2", "0.25", "1", "25%"],
        ["1 – 2", "0.25", "1", "25%"],
    ]


def test_figures_that_the_time_limit_cuts_off_are_not_passed_as_proved(report):
    report.open(nd.solve(Problem.graph, Problem.rule), "cost", timeout=1e-9, front=True)
    assert ["not proved" in row[1] for row in report.rows("waivers")] == [True] * 4
    assert report.headline()[2] == "Not known" and "could not be" in report.text("#front")


def test_a_forbidden_link_does_not_count_as_a_failure(report):
    triangle = nd.solve(nx.cycle_graph(3), nd.Forbid([(0, 1)]))
    report.open(triangle, availability=0.99)
    assert report.headline()[2] == "10,459 minutes" and "98.01% available" in report.text()


def test_no_availability_is_made_up(report):
    report.open(nd.solve(nx.cycle_graph(4)), front=True)
    assert not re.search("minutes|available|99", report.text(), re.I)
    assert "no availabilities are given" in report.text("#front")
    report.open(nd.cheapest(nx.path_graph(2)), nodes=0.9)
    assert " 81% available" in report.text() and "links never fail" in report.text()


@pytest.mark.parametrize("risk", [{"groups": [[(0, 1), (1, 2)]]}, {"sites": [[0, 1]]}])
def test_no_figure_ignores_a_shared_risk(report, risk):
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(graph, 0.9, "availability")
    rule = nd.Survives(nd.SpanningConnected(), **risk) & nd.Require(graph.edges)
    design = nd.cheapest(graph, rule)
    for groups in (None, [([(0, 1)], 0.5)]):
        report.open(design, groups=groups, front=True)
        assert not re.search("minutes|available", report.text(), re.I)
        assert "1 shared risk" in report.text("#recommendation")
    lost = [(0, 1), (1, 2)] if "groups" in risk else list(graph.edges([0, 1]))
    report.open(design, groups=[(lost, 0.5)])
    states = list(graph.edges), [link for link in graph.edges if link not in lost]
    down = sum(chance(graph, links, lambda g: not nx.is_connected(g)) for links in states) / 2
    assert number(report.headline()[2]) == pytest.approx(YEAR * down, rel=0.005)


def test_each_site_has_its_routes_and_the_total_length_is_given(report):
    graph = nx.Graph()
    graph.add_weighted_edges_from([("H", "a", 10), ("a", "b", 20.5), ("b", "K", 40)], "length")
    rule = nd.Homed(graph, ["H", "K"], 2) & nd.Require([("H", "a")])
    report.open(nd.cheapest(graph, rule))
    assert "Total length 70.5 km of which 60.5 km is new" in report.text(".figures")
    assert report.rows("routes") == [
        ["H (hub)", "1", "", "", "", ""],
        ["K (hub)", "1", "", "", "", ""],
        ["a", "2", "H", "a – H", "10.0 km", "1"],
        ["", "", "K", "a – b – K", "60.5 km", "2"],
        ["b", "2", "H", "b – a – H", "30.5 km", "2"],
        ["", "", "K", "b – K", "40.0 km", "1"],
    ]
    ring = nx.cycle_graph(30)
    report.open(nd.cheapest(ring, nd.EdgeConnected(nd.all_pairs(ring), 2)), savings=False)
    assert report.rows("degrees") == [[str(site), "2"] for site in ring]
    assert "too many pairs" in report.text("#served")


@pytest.mark.parametrize("ends", [("חיפה", "עכו"), ("دبي", "عجمان"), ("\u2069\u202eab", "cd")])
def test_an_arrow_points_at_its_head_in_any_script(report, ends):
    report.open(nd.solve(nx.DiGraph([ends]), candidates=nd.Hops([ends], 1)))
    lefts = """(cell, marks) => marks.map(mark => {
        const range = document.createRange(), place = cell.textContent.lastIndexOf(mark);
        range.setStart(cell.firstChild, place);
        range.setEnd(cell.firstChild, place + 1);
        return range.getBoundingClientRect().left;
    })"""
    cells = report.page.locator("td", has_text="→").all()
    places = [cell.evaluate(lefts, [ends[0][-1], "→", ends[1][-1]]) for cell in cells]
    assert len(places) == 2 and all(tail < arrow < head for tail, arrow, head in places)


def test_a_saved_set_keeps_its_ceiling(report, tmp_path):
    near = nd.near_cheapest(Problem.graph, Problem.rule, "cost", within=0.02)
    report.open(near, "cost")
    rows = report.rows("build"), report.rows("left")
    near.save(tmp_path / "near.nds")
    loaded = nd.load(tmp_path / "near.nds")
    report.open(loaded, "cost", existing=[Problem.old])
    assert (report.rows("build"), report.rows("left")) == rows
    none = loaded.where(nd.AtLeast(1)).explore("cost")._current["none"]
    assert none == near.explore("cost")._current["none"] != "no design"
    assert (near | loaded).explore("cost")._current["none"] == "no design in this set"


def test_sites_and_ducts_fail_too(report):
    graph = nx.cycle_graph(3)
    design = nd.solve(graph, nd.Forbid([(0, 1)])).cheapest(1)
    report.open(
        design, availability=0.9, nodes={2: 0.8}, groups=[([(0, 1), (2, 1)], 0.5)], hubs=[0]
    )
    assert number(report.headline()[2]) == round(YEAR * (1 - 0.81 * 0.8 * 0.5))
    assert [row[2] for row in report.rows("weakest")] == ["32.4%", "72%"]


@pytest.mark.parametrize(
    ("graph", "candidates", "up"),
    [
        (nx.path_graph(5), nd.SteinerTree([0, 2]), "81%"),
        (nx.path_graph(5), nd.Forest([0, 4]), "72.9%"),
        (nx.path_graph(4, nx.DiGraph), nd.SpanningTree(0), "72.9%"),
        (nx.cycle_graph(3, nx.MultiDiGraph), nd.Hops([(0, 2)], 2), "81%"),
        (nx.path_graph(3), nd.Homed([1], [0, 2], 2), "99%"),
        (nx.lollipop_graph(3, 2), nd.Cycle(), "97.2%"),
        (nx.path_graph(2), nd.AnySubgraph(), "100%"),
    ],
)
def test_up_means_what_the_problem_joins(report, graph, candidates, up):
    report.open(nd.solve(graph, candidates=candidates), availability=0.9)
    assert f" {up} available" in report.text(".figures")


def test_a_grid_is_fed_along_its_arcs(report):
    tree = nd.solve(nx.path_graph(3, nx.DiGraph), candidates=nd.SpanningTree(0))
    report.open(tree, availability={(0, 1): 0.9, (1, 2): 0.5})
    assert [row[::2] for row in report.rows("weakest")] == [["2", "45%"], ["1", "90%"]]


def test_a_set_of_unknown_origin_says_so(report, tmp_path):
    designs = nd.solve(nx.cycle_graph(4))
    designs.save(tmp_path / "set.nds")
    for unknown in (nd.load(tmp_path / "set.nds"), designs | designs.where(nd.AtMost(3))):
        report.open(unknown, front=True)
        assert "constraints are unknown" in report.text("#problem")
        assert "constraints are unknown" in report.text("#front")
        assert "Unknown" in unknown._repr_html_()


def test_an_empty_set(report):
    report.open(nd.solve(nx.path_graph(3), nd.AtMost(1)), notes=["two links are needed"])
    assert "No design meets the requirements. two links are needed" in report.text()
    assert "at most 1 link" in report.text("#problem")


def test_a_bound_is_only_quoted_for_its_own_weight(report):
    graph = Problem.graph
    report.open(nd.solve(graph).cheapest("cost"), "availability")
    assert "proved" not in report.text(".figures")
    report.open(nd.most_reliable(graph, None, "cost", 10**9, "availability"))
    assert "proved" not in report.text(".figures")


def overlap(a, b):
    return all(a[low] < b[high] and b[low] < a[high] for low, high in SIDES)


SIDES = [("left", "right"), ("top", "bottom")]


@pytest.mark.parametrize("count", [12, 50, 200])
def test_every_site_is_named_and_the_page_fits(report, count):
    graph = towns(count)
    graph = nx.relabel_nodes(graph, dict(zip(graph, HOSTILE, strict=False)))
    report.open(
        nd.solve(graph, nd.EdgeConnected([tuple(graph)[:2]], 2)), "cost", top=2, savings=False
    )
    assert not re.search(r"\de[-+]?\d|None|nd\.", report.text())
    assert report.page.title() == "Design for the network" and HOSTILE[0] in report.text("#build")
    drawn = report.page.locator("#recommendation .nd-name").all_text_contents()
    assert len(drawn) == count and set(graph) - set(drawn) == {HOSTILE[3]}  # that one is shortened
    for width in (1200, 360):
        report.page.set_viewport_size({"width": width, "height": 900})
        assert report.page.evaluate("document.documentElement.scrollWidth") <= width
        assert all(box["right"] <= width for box in report.boxes("table"))
        labels = report.boxes("#recommendation .nd-name")
        marks = report.boxes("#recommendation :is(.nd-site, .nd-hub)")
        (frame,) = report.boxes("#recommendation .nd-map")
        assert not any(
            overlap(a, b) for a, b in [*combinations(labels, 2), *product(labels, marks)]
        )
        assert all(frame[a] <= box[a] < box[b] <= frame[b] for box in labels for a, b in SIDES)
        assert min(box["height"] for box in labels) >= 7


def test_the_scale_bar_is_true(report):
    graph = nd.datasets.sndlib("polska")
    report.open(nd.solve(graph), "length", top=1)
    (bar,) = report.boxes(".nd-scale path")
    kilometres = number(report.page.locator(".nd-scale text").text_content()) / bar["width"]
    for link, (*_, length) in enumerate(graph.edges(data="length")):
        (box,) = report.boxes(f'[data-link="{link}"] path')
        assert math.hypot(box["width"], box["height"]) * kilometres == pytest.approx(
            length, rel=0.06
        )
    assert report.text(".nd-legend") == "New link Not built Site"
