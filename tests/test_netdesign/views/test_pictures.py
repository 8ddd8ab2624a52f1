"""Plots, reports and notebook displays; users' names stay text in all of them."""

import math
import sys
from html.parser import HTMLParser
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from brute import KINDS, hub_pairs
from matplotlib.text import Text

import netdesign as nd
from netdesign.views.layout import Layout

NAMES = ["<script>alert(1)</script>", r"$\broken{$", '"><img src=x>', "=1+1"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


@pytest.fixture(params=KINDS)
def designs(request):
    graph = request.param(name=NAMES[0])
    nx.add_cycle(graph, NAMES)
    graph.add_edge(NAMES[1], NAMES[0])
    yield nd.solve(graph, nd.Hops([NAMES[:2]], 3))
    plt.close("all")


def test_pages_are_self_contained_and_keep_names_as_text(designs, tmp_path):
    designs.report(tmp_path / "report.html", notes=NAMES)
    report = (tmp_path / "report.html").read_text("utf-8")
    for html in (report, designs._repr_html_(), designs[0]._repr_html_()):
        page = Page(html)
        assert not page.tags & {"script", "img", "link"} and not page.attributes & {"src", "href"}
        assert NAMES[0] in page.text
    assert "a route of at most 3 links" in report


def test_plots_draw_every_link_and_name(designs):
    ax = designs.cheapest(1).plot()
    ax.figure.canvas.draw()
    assert {text.get_text() for text in ax.texts} == set(NAMES)
    assert len(ax.patches) == len(designs.order)
    assert len(nd.plot(designs[:2]).axes) == 2
    coloured = designs.plot(designs.importance(0.9), label=NAMES[1], log=True)
    coloured.figure.canvas.draw()
    assert coloured.figure.axes[1].get_ylabel() == NAMES[1]


def test_parallel_links_and_opposite_arcs_are_apart():
    layout = Layout(nd.solve(nx.MultiDiGraph([(0, 1), (0, 1), (1, 0)]))._network)
    assert len({layout.curve(link)[1] for link in range(3)}) == 3


def test_names_in_a_plot_do_not_overlap():
    ax = nd.solve(nd.datasets.sndlib("germany50")).cheapest("length").plot(labels=True)
    ax.figure.canvas.draw()
    boxes = [Text.get_window_extent(text) for text in ax.texts]  # without their leader lines
    assert len(boxes) == 50 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    plt.close("all")


def test_a_design_is_coloured_by_any_values():
    design = nd.solve(nx.cycle_graph(4), nd.Forbid([(0, 3)])).cheapest(1)
    ax = design.plot(values={(1, 0): 5, (1, 2): 20, (0, 3): 99}, label="Gb/s")
    widths = dict(zip(design.network.links, (p.get_linewidth() for p in ax.patches), strict=True))
    assert widths[0, 3] < widths[2, 3] < widths[0, 1] < widths[1, 2]
    bar = ax.figure.axes[1]
    assert (bar.get_ylabel(), bar.get_ylim()) == ("Gb/s", (5, 20))
    with pytest.raises(TypeError, match="'label' without values"):
        design.plot(label="Gb/s")
    plt.close("all")


@pytest.mark.parametrize("way", [1, -1])
def test_a_link_follows_its_course_from_either_end(way):
    graph = nx.DiGraph(coordinates="geographical")
    graph.add_nodes_from([("a", {"pos": (0, 0)}), ("b", {"pos": (1, 0)})])
    graph.add_edge("a", "b", course=((0, 0), (0, 2), (1, 1), (1, 0))[::way])
    layout = Layout(nd.Network(graph))
    corners = [complex(*point) for point in dict.fromkeys(layout.line(0))]
    assert corners == pytest.approx([0, 1j, 0.5 + 0.5j, 0.5])
    assert layout.span == pytest.approx(222.4, abs=0.1)


def test_a_map_may_cross_the_date_line():
    graph = nx.Graph([("Fiji", "Samoa")], coordinates="geographical")
    nx.set_node_attributes(graph, {"Fiji": (179, 0), "Samoa": (-172, 0)}, "pos")
    layout = Layout(nd.Network(graph))
    assert layout.points == [(0, 0), (1, 0)] and layout.span == pytest.approx(1000.8, abs=0.1)


def test_a_schematic_keeps_sites_apart():
    for graph in (nx.star_graph(20), nx.grid_2d_graph(7, 7), nx.empty_graph(5), nx.path_graph(9)):
        layout = Layout(nd.Network(graph))
        assert layout.span is None
        assert min(math.dist(a, b) for a, b in combinations(layout.points, 2)) > 0.08


def test_a_huge_set_displays_briefly():
    designs = nd.solve(nd.datasets.sndlib("pioro40"))
    assert "3.80e25" in repr(designs) and len(designs._repr_html_()) < 1000


def test_without_matplotlib(designs, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("matplotlib")]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match='pip install "matplotlib"'):
        designs[0].plot()
    monkeypatch.undo()


def test_progress(capsys):
    graph = nd.datasets.sndlib("india35")
    nd.solve(graph)
    assert capsys.readouterr() == ("", "")
    with pytest.raises(TimeoutError):
        nd.solve(graph, nd.Hops(hub_pairs(graph), 12), progress=True, timeout=0.8)
    out, err = capsys.readouterr()
    assert out == "" and "states" in err
