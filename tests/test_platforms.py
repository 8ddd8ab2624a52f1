"""What differs between systems. `.ci/windows` and `.ci/arm` run these too."""

import json
import os
import subprocess
import sys

import networkx as nx
import pytest

import netdesign as nd
from netdesign.model.highs import SimplexProgram

LINKS = "from,to,km\r\nŁódź,東京,1\r\n東京,Zürich,2\r\nZürich,Łódź,4\r\n"


@pytest.fixture
def links(tmp_path):
    file = tmp_path / "sieć 東" / "my links.csv"
    file.parent.mkdir()
    file.write_bytes(LINKS.encode())
    return file


def solve(links, *options, **streams):
    command = [sys.executable, "-m", "netdesign", "solve", links, "--weight", "km", *options]
    return subprocess.run(command, stderr=subprocess.PIPE, timeout=300, **streams)


@pytest.mark.parametrize("page", ["cp1252", "cp437"])
def test_names_that_the_console_cannot_show(page, links, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", page)
    written, report = links.with_name("best.json"), links.with_name("best.html")
    done = solve(links, "--write", written, "--report", report, stdout=subprocess.PIPE)
    shown = done.stdout.decode(page)
    assert done.returncode == 0 and "Zürich" in shown and "\\u6771" in shown and "\x1b" not in shown
    assert set(nd.read(written)) == {"Łódź", "東京", "Zürich"} and json.loads(written.read_bytes())
    assert "東京".encode() in report.read_bytes() and b"\r" not in report.read_bytes()


def test_a_reader_that_has_gone(links):
    reader, pipe = os.pipe()
    os.close(reader)
    done = solve(links, "--write", written := links.with_name("best.csv"), stdout=pipe)
    os.close(pipe)
    assert (done.returncode, done.stderr) == (0, b"") and nx.is_tree(nd.read(written))


@pytest.mark.skipif(os.name != "nt", reason="other systems replace a file that is open")
def test_a_file_that_another_program_has_open(links):
    design = nd.cheapest(nd.read(links), None, "km")
    with links.open("rb"), pytest.raises(nd.FileAccessError, match="open in another program"):
        design.write(links)
    assert list(links.parent.iterdir()) == [links] and links.read_bytes() == LINKS.encode()


@pytest.mark.parametrize("method", ["diagrams", "mip"])
def test_numbers_past_32_bits(method):
    graph = nx.complete_graph(7)
    costs = {link: (1 << 33) * (1 + sum(link) % 5) + link[0] for link in graph.edges}
    nx.set_edge_attributes(graph, costs, "cost")
    least = sum(costs[link] for link in nx.minimum_spanning_tree(graph, "cost").edges)
    assert nd.cheapest(graph, None, "cost", method=method).cost == least
    assert nd.solve(graph, nd.Budget(least, "cost")).cheapest("cost").cost == least
    assert nd.solve(graph, nd.Budget(least - 1, "cost")).count() == 0


def test_the_memory_limit_holds_for_a_linear_program():
    program = SimplexProgram([1] * 2000)
    with pytest.raises(nd.MemoryLimitError, match="linear program"), nd.limits(memory="10MB"):
        for _ in range(100):
            program.row(range(2000), 1, 1)
