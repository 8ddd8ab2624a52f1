"""The examples in the manual, the README and the notebook."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from netdesign.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "example", tmp_path / "docs" / "example")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    session = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
    for script in blocks(page, "python"):
        exec(script, {})
    for line in "".join(blocks(page, "console")).replace("\\\n", "").splitlines():
        assert main(shlex.split(line)[1:]) == 0
    for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8")):
        assert (page.parent / target).exists()


def test_the_notebook(tmp_path):
    """It runs, and still prints what its saved copy shows."""

    def outputs(notebook):
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def printed(notebook):
        return "".join(o.text for o in outputs(notebook) if o.get("name") == "stdout")

    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", as_version=4)
    saved = printed(notebook)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%matplotlib inline"))
    NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path / "docs"))
    shown = [output.get("data", {}) for output in outputs(notebook)]
    assert sum("image/png" in data for data in shown) == 3
    assert sum("application/vnd.jupyter.widget-view+json" in data for data in shown) == 1
    assert printed(notebook) == saved and (tmp_path / "docs" / "report.html").exists()
