"""Plots, reports and notebook displays; users' names stay text in all of them."""

import sys
from html.parser import HTMLParser

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from brute import KINDS, hub_pairs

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
    assert "within 3 hops" in report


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


def test_neighbouring_labels_take_different_sides():
    graph = nd.datasets.sndlib("germany50")
    layout = Layout(nd.solve(graph)._network, ["Hannover", "Braunschweig"])
    assert sorted(layout.labelled().values()) == [-1, 1]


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
