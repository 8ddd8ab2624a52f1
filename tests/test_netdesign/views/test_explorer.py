"""The explorer's answers against brute force, and the widget inside a real JupyterLab."""

import sys
import threading

import nbformat
import networkx as nx
import pytest
from brute import KINDS, random_graph

import netdesign as nd
from netdesign.results.exploration import Exploration

HOSTILE = "<img src=x onerror=document.title='hacked'>$a$"
NOTEBOOK = f"""
import networkx as nx, netdesign as nd
G = nx.Graph(units={{"cost": "£"}}, coordinates="geographical")
places = {{"A": (0, 1), "B": (1, 1), "C": (1, 0), "D": (0, 0), {HOSTILE!r}: (2, 0.5)}}
G.add_nodes_from((name, {{"pos": place}}) for name, place in places.items())
links = [("A", "B", 1), ("B", "C", 2), ("C", "D", 4), ("A", "D", 8), ("A", "C", 16)]
G.add_weighted_edges_from([*links, ("B", {HOSTILE!r}, 32)], "cost")
explorer = nd.solve(G).explore("cost")
explorer
"""
AB, AD, AC, BC, SPUR, CD = range(6)


@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_is_that_of_the_listed_designs(kind, rng):
    for _ in range(25):
        graph = random_graph(rng, kind)
        rule = rng.choice([nd.AtMost(3), nd.Degree(max=2), nd.AtLeast(2), nd.SpanningConnected()])
        designs = nd.solve(graph, candidates=rule)
        links = designs.network.links
        if not designs or not links:
            continue
        prices = [rng.randint(-3, 9) * rng.choice([1, 1, 10**30]) for _ in links]
        every = {design.numbers: sum(prices[i] for i in design.numbers) for design in designs}
        walk = Exploration(designs, dict(zip(links, prices, strict=True)))

        def costs(choices, every=every):
            return sorted(
                c for d, c in every.items() if all((i in d) == w for i, w in choices.items())
            )

        for _ in range(8):
            walk.cycle(rng.randrange(len(links)))
            choices, left = walk.outlook.choices, costs(walk.outlook.choices)
            assert walk.outlook.count == len(left) == walk.outlook.designs.count() > 0
            assert walk.outlook.link_costs == [
                tuple(min(costs({**choices, link: way}), default=None) for way in (True, False))
                for link in range(len(links))
            ]
            for rank in range(5):
                design = walk.design
                assert design.cost == every[design.numbers] == left[min(rank, len(left) - 1)]
                assert design.constraint.holds(graph, design.links)
                walk.step(1)
            walk.step(-9)


@pytest.mark.parametrize("kind", KINDS)
def test_solving_again_finds_the_cheapest_of_all_designs(kind, rng):
    outside = 0
    for _ in range(12):
        graph, rule = random_graph(rng, kind), nd.AtLeast(2) & nd.Degree(max=2)
        prices = {link: rng.randint(1, 9) for link in nd.Network(graph).links}
        every = [set(design) for design in nd.solve(graph, candidates=rule)]
        if not every:
            continue
        near = nd.near_cheapest(graph, None, prices, 0.2, candidates=rule)
        explorer, choices = near.explore(prices), {}
        for _ in range(8):
            link, way = rng.choice(list(prices)), rng.choice([True, False, None])
            wanted = {k: v for k, v in {**choices, link: way}.items() if v is not None}
            left = [d for d in every if all((k in d) == v for k, v in wanted.items())]
            act = {True: explorer.require, False: explorer.forbid, None: explorer.free}[way]
            if not left:
                with pytest.raises(nd.Infeasible):
                    act(link)
                continue
            act(link)
            choices, costs = wanted, [sum(map(prices.get, design)) for design in left]
            assert explorer.design.cost == min(costs) and set(explorer.design) in left
            ceiling = explorer.designs.ceiling(prices)
            assert explorer.designs.count() == sum(cost <= ceiling for cost in costs)
            outside += explorer.design not in near
    assert outside


def test_a_click_is_solved_in_the_background(monkeypatch):
    graph = nx.cycle_graph(4)
    prices = dict(zip(graph.edges, [1, 2, 3, 10], strict=True))
    near = nd.near_cheapest(graph, nd.Budget(14, prices), prices, 0)
    with pytest.raises(nd.Infeasible):
        near.explore(prices, solve_again=False).require((2, 3))
    explorer, replies, go = near.explore(prices), [], threading.Event()
    search = explorer._exploration._search
    monkeypatch.setattr(explorer, "send", replies.append)
    monkeypatch.setattr(explorer._exploration, "_search", lambda *a: go.wait(60) and search(*a))
    explorer._answer(explorer, {"action": "cycle", "link": 3, "id": "a"}, [])
    assert "Solving again" in replies.pop()["working"] and explorer.design.cost == 6
    go.set()
    explorer._solver.join()
    assert replies == [{"answers": "a", "problem": ""}] and explorer.design.cost == 13
    with pytest.raises(nd.Infeasible):  # the problem's own budget still holds
        explorer.forbid((0, 1))
    explorer.undo()
    assert explorer.design.cost == 6


def test_counts_past_a_machine_word():
    explorer = nd.solve(nx.path_graph(201), candidates=nd.AnySubgraph()).explore()
    explorer.require((3, 4))
    explorer.forbid((150, 151))
    assert explorer._exploration.outlook.count == explorer.designs.count() == 2**198


def test_the_choice_comes_back_to_python():
    designs = nd.solve(nx.cycle_graph(4))
    explorer = designs.explore()
    assert explorer.designs is designs and explorer.constraint == nd.AnySubgraph()
    explorer.require((1, 0))
    explorer.forbid((2, 3))
    assert explorer.constraint == nd.Require([(0, 1)]) & nd.Forbid([(2, 3)])
    assert explorer.designs == designs.where(explorer.constraint) and explorer.design.optimal
    with pytest.raises(nd.Infeasible, match=r"every remaining design has link \(1, 2\)"):
        explorer.forbid((1, 2))
    assert explorer.designs.count() == 1
    assert "Existing" not in explorer.design._repr_html_()  # a required link is still to be built
    explorer.reset()
    for _ in range(4):
        explorer.next()
    assert (explorer.design.cost, explorer.design.bound, explorer.design.optimal) == (4, 3, False)
    for _ in range(5):
        explorer.undo()
    assert explorer.designs.count() == 1


def test_a_click_past_a_limit_changes_nothing(monkeypatch):
    explorer, replies = nd.solve(nd.datasets.sndlib("germany50")).explore("length"), []
    monkeypatch.setattr(explorer, "send", replies.append)
    with nd.limits(memory=1000):
        explorer._answer(explorer, {"action": "cycle", "link": 3, "id": "a"}, [])
    assert replies[0]["answers"] == "a" and "memory" in replies[0]["problem"]
    assert explorer.constraint == nd.AnySubgraph()


def test_what_cannot_be_explored(monkeypatch):
    with pytest.raises(nd.Infeasible):
        nd.solve(nx.path_graph(3), nd.AtMost(1)).explore()
    monkeypatch.setitem(sys.modules, "anywidget", None)
    with pytest.raises(ImportError, match=r"\[explore\]"):
        nd.solve(nx.path_graph(3)).explore()


class Notebook:
    """The widget on the page, and the kernel behind it."""

    def __init__(self, page):
        from playwright.sync_api import expect

        expect.set_options(timeout=30_000)
        self.page, self.expect, self.errors = page, expect, []
        self.find = page.locator(".nd-explorer").locator
        page.on("pageerror", lambda error: self.errors.append(error))

    def python(self, code, wait=True):
        return self.page.evaluate(
            """async ([code, wait]) => {
                const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
                const job = kernel.requestExecute({ code });
                let printed = "";
                job.onIOPub = ({ content }) => { printed += content.text ?? content.evalue ?? ""; };
                if (wait) await job.done;
                return printed.trim();
            }""",
            [code, wait],
        )

    def link(self, number):
        return self.find(f'.nd-link[data-link="{number}"]')

    def point_at(self, number):
        self.find(".nd-stage").scroll_into_view_if_needed()
        box = self.link(number).locator("path").first.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def click(self, number):
        self.point_at(number)
        self.page.mouse.down()
        self.page.mouse.up()

    def press(self, name):
        self.page.locator(".nd-explorer").get_by_role("button", name=name, exact=True).click()

    def shows(self, count, cost, extra):
        self.expect(self.find("b[data-show]")).to_have_text([count, cost, extra])

    def marks(self, number, status):
        self.expect(self.link(number)).to_have_attribute("data-status", status)


@pytest.fixture(scope="module")
def opened(browser, lab):
    folder, address = lab
    document = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)])
    document.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(document, folder / "explore.ipynb")
    page = browser.new_page(viewport={"width": 1300, "height": 1500})
    page.set_default_timeout(120_000)
    page.goto(address("explore.ipynb"))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.wait_for_selector(".nd-explorer .nd-map")
    return Notebook(page)


@pytest.fixture
def notebook(opened):
    opened.python("explorer.reset()")
    opened.press("Fit")
    opened.shows("14", "£39", "+£0")
    yield opened
    assert opened.errors == []


def test_clicks_require_forbid_and_free(notebook):
    notebook.click(BC)
    notebook.marks(BC, "required")
    notebook.shows("10", "£39", "+£0")
    notebook.click(BC)
    notebook.shows("4", "£45", "+£6")
    notebook.marks(AB, "always")
    notebook.expect(notebook.link(BC)).to_have_attribute("data-look", "dropped")
    notebook.expect(notebook.link(AD)).to_have_attribute("data-look", "added")
    asked = "print(explorer.constraint, explorer.design.cost, explorer.designs.count())"
    assert notebook.python(asked) == "Forbid([('B', 'C')]) 45 4"
    notebook.click(AB)  # forbidding it would leave nothing
    notebook.click(BC)
    notebook.shows("14", "£39", "+£0")
    assert notebook.python(asked) == "AnySubgraph() 39 14"


def test_hovering_prices_a_link_and_names_stay_text(notebook):
    notebook.point_at(AC)
    notebook.expect(notebook.find(".nd-tip")).to_contain_text("With it: +£14 Without it: +£0")
    notebook.point_at(SPUR)
    notebook.expect(notebook.find(".nd-tip")).to_contain_text(f"B – {HOSTILE}: £32")
    notebook.expect(notebook.find(".nd-tip")).to_contain_text("Without it: no design")
    assert HOSTILE in notebook.find(".nd-name").all_text_contents()
    assert notebook.find("img, mjx-container").count() == 0


def test_next_undo_and_zoom(notebook):
    notebook.press("Next cheapest")
    notebook.shows("14", "£43", "+£4")
    notebook.press("Next cheapest")
    notebook.shows("14", "£45", "+£6")
    notebook.press("Undo")
    notebook.shows("14", "£43", "+£4")
    before = notebook.link(AC).bounding_box()
    notebook.press("Zoom in")
    after = notebook.link(AC).bounding_box()
    assert after["width"] == pytest.approx(1.6 * before["width"], rel=0.1)
    ruler, side = notebook.find(".nd-ruler"), notebook.link(AB).locator("path").first
    kilometres = float(ruler.inner_text().removesuffix(" km")) / ruler.bounding_box()["width"]
    width = side.evaluate("path => path.getBBox().width * path.getScreenCTM().a")
    assert kilometres * width == pytest.approx(111.2, rel=0.02)


def test_the_keyboard_alone(notebook):
    keys = notebook.page.keyboard
    notebook.find("select").select_option(label="A – C")
    notebook.find(".nd-stage").focus()
    keys.press("Enter")
    notebook.shows("9", "£53", "+£14")
    keys.press("ArrowRight")
    notebook.expect(notebook.find(".nd-detail")).to_contain_text("B – C")
    keys.press("f")
    notebook.shows("3", "£53", "+£14")
    keys.press("n")
    notebook.shows("3", "£57", "+£18")
    keys.press("Control+z")
    keys.press("u")
    notebook.marks(BC, "free")
    assert notebook.page.locator(".jp-Cell").count() == 1  # the notebook took no key for its own


def test_a_click_outside_a_near_set_solves_again(notebook):
    notebook.python(
        "whole = explorer._exploration, explorer._scene\n"
        "near = nd.near_cheapest(G, None, 'cost', 0).explore('cost')\n"
        "explorer._exploration, explorer._scene = near._exploration, near._scene\n"
        "explorer.reset()"
    )
    try:
        notebook.shows("1", "£39", "+£0")
        notebook.click(AC)
        notebook.shows("1", "£53", "+£14")
        notebook.expect(notebook.find(".nd-figures")).to_contain_text("Designs left up to £53")
        notebook.expect(notebook.find(".nd-working")).to_be_hidden()
    finally:
        notebook.python("explorer._exploration, explorer._scene = whole")


def test_a_slow_answer_shows_that_it_is_working(notebook, lab):
    notebook.python("import os, time\nwhile not os.path.exists('go'): time.sleep(0.05)", wait=False)
    notebook.click(AC)
    notebook.expect(notebook.find(".nd-working")).to_be_visible()
    (lab[0] / "go").touch()
    notebook.expect(notebook.find(".nd-working")).to_be_hidden()
    notebook.expect(notebook.find(".nd-figures")).to_contain_text("£53")
