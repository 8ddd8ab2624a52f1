"""Programs and pickles of earlier releases keep working."""

import importlib
import json
import pickle
import pickletools
from pathlib import Path

import pytest
import released
from brute import KINDS, every, expected, listed, random_constraint, random_graph

import netdesign as nd
import zdd_core

VERSION_1 = Path(__file__).parent / "version1"


def unpickled(name):
    return pickle.loads((VERSION_1 / f"{name}.pickle").read_bytes())


def test_no_name_argument_or_flag_is_gone():
    now = released.interface()
    for name, arguments in json.loads((VERSION_1 / "interface.json").read_text("utf-8")).items():
        assert name in now
        in_place = [argument for argument in arguments if not argument.startswith("*")]
        for old, new in zip(in_place, now[name][: len(in_place)], strict=True):
            assert old in (new, new.partition("=")[0]), name
        assert {a.lstrip("*") for a in arguments[len(in_place) :]} <= {
            a.lstrip("*") for a in now[name]
        }, name
        assert all("=" in added or added in arguments for added in now[name]), name


def test_every_module_path_imports():
    for name in (VERSION_1 / "modules.txt").read_text("utf-8").split():
        if name.startswith("netdesign"):  # the engine's modules were never named outside it
            assert importlib.import_module(name)
    from netdesign.design_set import DesignSet, load
    from netdesign.equations import hop_constrained
    from netdesign.report import page

    assert (DesignSet, load) == (nd.DesignSet, nd.load)
    assert callable(hop_constrained) and page is nd.report.page


def test_pickled_constraints():
    graph = released.graph()
    assert unpickled("constraints") == released.constraints()
    for old, new in zip(unpickled("constraints"), released.constraints(), strict=True):
        assert repr(old) == repr(new) and hash(old) == hash(new)
        assert listed(every(graph, old)) == expected(graph, new)


def test_a_pickled_set_and_its_diagram():
    designs, fresh = unpickled("set"), released.specimens()["set"]
    assert designs == fresh and designs.zdd == unpickled("zdd")
    assert designs.where(nd.AtMost(4)) == fresh.where(nd.AtMost(4))
    assert designs.graph().graph["name"] == "wheel" and "Hops" in repr(designs.constraint)


def test_a_pickled_design():
    design = unpickled("design")
    assert design.links == ((0, 1, 0), (0, 2, 0), (0, 3, 0), (0, 4, 0)) and design.cost == 12
    assert design.graph().size("km") == 12 and "<svg" in design._repr_html_()
    assert pickle.loads(pickle.dumps(design)) == design


def test_other_pickles():
    others = unpickled("others")
    assert others["coverage"]([(0, 1, 0)]) == 2 and others["maximum"].value == 5
    assert others["explanation"].conflict == (nd.Hops([(1, 3)], 1),)
    assert others["families"].designs(others["families"].cycles()).count() == 21
    assert list(map(type, others["errors"])) == [nd.Infeasible, nd.TimeLimitError]


def names_in(value):
    for opcode, argument, _ in pickletools.genops(pickle.dumps(value, 2)):
        if opcode.name == "GLOBAL" and argument.startswith(("netdesign", "zdd_core")):
            yield tuple(argument.split())


@pytest.mark.parametrize("kind", KINDS)
def test_new_pickles_name_only_public_paths(kind, rng):
    public = {(module.__name__, name) for module in (nd, zdd_core) for name in module.__all__}
    graph = random_graph(rng, kind)
    constraints = [random_constraint(rng, graph) for _ in range(100)]
    assert set() < set(names_in([released.specimens(), constraints])) <= public


def test_designs_pickled_together_share_their_network():
    first, second = pickle.loads(pickle.dumps(nd.solve(released.graph())[:2]))
    assert first.network is second.network and first != second
