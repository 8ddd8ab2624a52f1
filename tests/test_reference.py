"""Every public name says what it takes and gives, and has an example that runs as it stands."""

import ast
import doctest
import importlib
import inspect
import pkgutil
import pydoc
import re
import sys
import typing
from functools import cached_property
from pathlib import Path

import pytest
from matplotlib import pyplot

import netdesign as nd
import zdd_core
from netdesign.vocabulary import SHARED

PACKAGES = nd, nd.cluster, zdd_core
# Only the library makes these, so their constructors' arguments are not for users.
RESULTS = {
    *(nd.Comparison, nd.Design, nd.DesignSet, nd.Explanation, nd.Front, nd.Improvement),
    *(nd.Maximum, nd.RatedDesign, nd.SizedDesign, nd.cluster.SplitDesignSet),
    *(zdd_core.Condition, zdd_core.Session, zdd_core.Spec, zdd_core.Zdd),
}
CONSTRAINTS = [
    value
    for value in map(vars(nd).get, dict.fromkeys(nd.__all__))
    if inspect.isclass(value) and issubclass(value, nd.Constraint)
]


def is_ours(value):
    return value.__module__.startswith(("netdesign", "zdd_core"))


def members(cls):
    for base in filter(is_ours, cls.__mro__):
        yield from (name for name in vars(base) if not name.startswith("_"))


def is_property(value):
    return isinstance(value, property | cached_property)


def walk():
    """Each public class, function, method, property and module, under the first name for it."""
    found = {}
    for package in PACKAGES:
        for name in package.__all__:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            if inspect.isroutine(value) or inspect.isclass(value) or value is zdd_core.local:
                found.setdefault(value, path)
            for member in members(value) if inspect.isclass(value) else ():
                inner = getattr(value, member)
                if inspect.isroutine(inner) or is_property(inner):
                    found.setdefault(inner, f"{path}.{member}")
    for name, value in inspect.getmembers(nd.datasets, inspect.isfunction):
        if value.__module__ == nd.datasets.__name__ and not name.startswith("_"):
            found[value] = f"netdesign.datasets.{name}"
    return {path: value for value, path in found.items()}


PUBLIC = walk()


def sections(value):
    parts = re.split(r"^([\w ]+)\n-+\n", inspect.cleandoc(value.__doc__ or ""), flags=re.M)
    return {"Summary": parts[0].strip(), **dict(zip(parts[1::2], parts[2::2], strict=True))}


def described(section):
    """The names of its entries. One with no description counts as missing."""
    headers = re.findall(r"^(\S.*?)(?: : .*)?\n +\S", section, re.M)
    return {name.lstrip("*") for header in headers for name in header.split(", ")}


def interface(value):
    """The parameters, and whether there is a result. Compiled code has them in its stub."""
    owner = getattr(value, "__objclass__", value)
    source = Path(sys.modules[owner.__module__].__file__)
    if source.suffix == ".py":
        signature = inspect.signature(value)
        return set(signature.parameters) - {"self"}, signature.return_annotation not in (
            None,
            "None",
        )
    node = ast.parse(source.with_name(source.name.partition(".")[0] + ".pyi").read_text("utf-8"))
    for name in value.__qualname__.split(".") + ["__init__"] * inspect.isclass(value):
        node = next(inner for inner in node.body if getattr(inner, "name", None) == name)
    return {a.arg for a in node.args.args} - {"self"}, ast.unparse(node.returns) != "None"


def faults(value):
    parts = sections(value)
    if not parts["Summary"]:
        yield "no summary"
    if is_property(value) or parts["Summary"].startswith("Internal to"):
        return
    if ">>>" not in parts.get("Examples", "") and not getattr(value, "__isabstractmethod__", 0):
        yield "no example"
    if inspect.ismodule(value):
        return
    told = described(parts.get("Parameters", ""))
    if inspect.isclass(value):
        ancestry = [sections(base) for base in value.__mro__]
        headings = "Parameters", "Attributes"
        known = described("".join(each.get(h, "") for each in ancestry for h in headings))
        for name in set(members(value)) - known:
            member = getattr(value, name)
            if not (inspect.isroutine(member) or inspect.isdatadescriptor(member)):
                yield f"attribute {name}"
            elif not member.__doc__:
                yield f"member {name}"
        if value in RESULTS or issubclass(value, Exception):
            return
    parameters, has_result = interface(value)
    yield from (f"parameter {name}" for name in sorted(parameters ^ told))
    if not inspect.isclass(value) and has_result != bool({"Returns", "Yields"} & parts.keys()):
        yield "result"
    for line in re.findall(r"^(\S.*)$(?!\n +\S)", parts.get("Raises", ""), re.M):
        yield f"error {line}"
    for name in described(parts.get("Raises", "")):
        if not (hasattr(nd, name) or hasattr(zdd_core, name)):
            yield f"unknown error {name}"


def test_every_public_name_is_documented():
    assert {"netdesign.cheapest", "netdesign.Families.paths", "zdd_core.Arcs.ascent"} < {*PUBLIC}
    assert {path: found for path, value in PUBLIC.items() if (found := [*faults(value)])} == {}
    for package in PACKAGES:
        values = {name: getattr(package, name) for name in package.__all__}
        constants = {n for n, v in values.items() if not (callable(v) or inspect.ismodule(v))}
        assert constants == described(sections(package).get("Attributes", ""))


def test_the_reference_page_lists_every_name():
    page = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
    listed = {pkgutil.resolve_name(name) for name in names_on(page)}
    for package in PACKAGES:
        values = {name: getattr(package, name) for name in package.__all__}
        assert not [name for name, v in values.items() if v in PUBLIC.values() and v not in listed]


def names_on(page):
    first_cells = "".join(re.findall(r"^\| [^|]*", page, re.M))
    return re.findall(
        r"`((?:netdesign|zdd_core)[\w.]*)`", first_cells.replace("`nd.", "`netdesign.")
    )


def test_the_walk_notices_what_is_missing():
    def vague(graph, size) -> int:
        """It counts.

        Parameters
        ----------
        graph
        """

    assert [*faults(vague)] == ["no example", "parameter graph", "parameter size", "result"]


def test_every_shared_entry_is_used():
    lines = {line.strip() for value in PUBLIC.values() for line in value.__doc__.splitlines()}
    assert {line.strip() for line in SHARED.splitlines()} <= lines


def failures(docstrings, **given):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for name, text in docstrings.items():
        runner.run(doctest.DocTestParser().get_doctest(text, dict(given), name, None, 0))
        pyplot.close("all")
    assert runner.tries
    return runner.failures


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("package", ["netdesign", "zdd_core"])
def test_examples(package, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = [path for path in PUBLIC if path.startswith(package) and ".cluster." not in path]
    assert failures({path: PUBLIC[path].__doc__ for path in paths}) == 0


def test_examples_on_a_cluster():
    docstrings = {path: value.__doc__ for path, value in PUBLIC.items() if ".cluster." in path}
    with nd.cluster.connect(workers=1) as client:
        assert failures(docstrings, client=client) == 0


def test_examples_of_private_names():
    public, runner = {value.__doc__ for value in PUBLIC.values()}, doctest.DocTestRunner()
    for package in nd, zdd_core:
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for example in doctest.DocTestFinder().find(importlib.import_module(found.name)):
                if example.docstring not in public:
                    runner.run(example)
    assert runner.failures == 0 < runner.tries


def test_signatures_name_their_types():
    for path, value in PUBLIC.items():
        if path.startswith("netdesign") and (inspect.isfunction(value) or value in CONSTRAINTS):
            assert "Decimal" not in str(inspect.signature(value)), path
    assert "Weight" in str(inspect.signature(nd.cheapest))
    for cls in nd.Homed, nd.EdgeConnected, nd.Carries:
        assert typing.get_type_hints(cls.__init__)["hops"] == int | None


@pytest.mark.parametrize("cls", CONSTRAINTS, ids=lambda cls: cls.__name__)
def test_help_on_a_constraint_shows_no_internals(cls):
    text = pydoc.plaintext.document(cls)
    assert "holds(" in text and cls.__doc__.splitlines()[0] in text
    assert not re.search(r"netdesign\.\w+\.|Asked|\b_+[a-z]", text)
    assert cls.__mro__ == tuple(cls.mro()) and "_holds" in dir(cls)
