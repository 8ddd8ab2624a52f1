"""Build the manual as a web site: python docs/site/build.py FOLDER

The pages stay plain Markdown, which reads well in the repository. What only Sphinx needs is added
to a copy: the contents, from the README's tables; the pictures, from the pages' own code; and a
page for each name in docs/reference.md.
"""

import doctest
import inspect
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from pkgutil import resolve_name

import matplotlib
from matplotlib import pyplot
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SESSION = re.compile(r"^```pycon\n(.*?)^```\n", re.S | re.M)


def toctree(pages, caption=""):
    options = f":caption: {caption}\n" if caption else ""
    return "\n```{toctree}\n:hidden:\n" + options + "\n" + "\n".join(pages) + "\n```\n"


def front_page():
    text, contents = (ROOT / "README.md").read_text("utf-8"), ""
    groups = re.split(r"^### (.*)\n", text.partition("## Manual")[2], flags=re.M)
    unlisted = {f"docs/{page.stem}" for page in ROOT.glob("docs/*.md")}
    for caption, table in zip(groups[1::2], groups[2::2], strict=True):
        links = re.findall(r"^\| \[(.*?)\]\((docs/[\w-]+)\.md\)", table, re.M)
        unlisted -= {page for _, page in links}
        contents += toctree([f"{title} <{page}>" for title, page in links], caption)
    return text + contents + (toctree(sorted(unlisted)) if unlisted else "")


def illustrated(text, page):
    """The page, with each figure that its examples draw below the code that draws it."""
    names, drawn = {}, []

    def with_figures(session):
        for example in doctest.DocTestParser().get_examples(session[1]):
            if example.exc_msg is None:
                exec(example.source, names)
        pictures = ""
        for figure in map(pyplot.figure, pyplot.get_fignums()):
            drawn.append(page.with_name(f"{page.stem}-{len(drawn) + 1}.svg"))
            figure.savefig(drawn[-1], bbox_inches="tight")
            pictures += f"\n![The picture that this code draws]({drawn[-1].name})\n"
        pyplot.close("all")
        return session[0] + pictures

    ends = [session.end() for session in SESSION.finditer(text) if "plot(" in session[1]]
    last = max(ends, default=0)  # later examples need not run
    return SESSION.sub(with_figures, text[:last]) + text[last:]


def entry(path):
    """The reStructuredText of one name's page."""
    value, title = resolve_name(path), path.replace("netdesign.", "nd.", 1)
    module, _, name = path.rpartition(".")
    if inspect.ismodule(value):
        body = f".. automodule:: {path}\n"
        body += "   :members: names, available, sndlib, zoo, gabriel\n" * (name == "datasets")
    elif inspect.isclass(value):
        bare = "Parameters\n" not in value.__doc__  # it takes nothing, or only the library makes it
        body = f".. autoclass:: {name}{'()' * bare}\n   :members:\n"
        body += "   :inherited-members:\n" * (name == "Families")  # its base is not public
    else:
        body = f".. autofunction:: {name}\n"
    return f"{title}\n{'=' * len(title)}\n\n.. currentmodule:: {module or path}\n\n{body}"


def reference(text, folder):
    """The overview, with each name that begins a row linked to a page of its own."""
    paths = []

    def linked(name):
        paths.append(re.sub(r"^nd\.", "netdesign.", name[1]))
        page = folder / "reference" / f"{paths[-1]}.rst"
        page.parent.mkdir(exist_ok=True)
        page.write_text(entry(paths[-1]), "utf-8")
        return f"[{name[0]}](reference/{page.name})"

    def row(cell):
        return re.sub(r"`((?:nd\.|zdd_core)[\w.]*)`", linked, cell[0])

    text = re.sub(r"^\| [^|]*", row, text, flags=re.M)
    return text + toctree(f"reference/{path}" for path in paths)


def cross_linked(text, folder):
    """The page, with each `nd.name` in its prose linked to the reference."""

    def linked(found):
        page = f"reference/netdesign.{found[2]}.rst"
        return f"[{found[0]}]({page})" if found[2] and (folder / page).exists() else found[0]

    passed_over = r"^```(?s:.*?)^```|^#.*|\[[^\]\n]*\]\("
    return re.sub(rf"({passed_over})|`nd\.([\w.]+)[^`\n]*`", linked, text, flags=re.M)


def stage(source):
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("site", ".*"))
    (source / "index.md").write_text(front_page(), "utf-8")
    overview = source / "docs" / "reference.md"
    overview.write_text(reference(overview.read_text("utf-8"), overview.parent), "utf-8")
    for page in sorted(source.glob("docs/*.md")):
        text = page.read_text("utf-8").replace("](../README.md", "](../index.md")
        for path in set(re.findall(r"\]\(\.\./([\w./-]+)\)", text)) - {"index.md"}:
            (source / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, source / path)
        page.write_text(cross_linked(illustrated(text, page), page.parent), "utf-8")


def main(folder):
    site, before = str(Path(folder).resolve()), os.getcwd()
    matplotlib.use("agg")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        source.mkdir()
        os.chdir(source)  # the examples read and write files
        try:
            stage(source)
        finally:
            os.chdir(before)
        trees = str(Path(scratch, "trees"))
        return build_main(["-qW", "--keep-going", "-c", str(HERE), "-d", trees, str(source), site])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
