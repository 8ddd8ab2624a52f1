"""The paper's networks against exact answers from an independent program."""

import pytest
from reference import CANDIDATES, CELLS

import netdesign as nd
from netdesign.bench import paper
from netdesign.bench.cells import constraint_of


def solved(name, cell, **options):
    constraint = constraint_of(cell, paper.HUBS[name].split())
    return nd.solve(nd.datasets.sndlib(name), constraint, memory="4GB", **options)


@pytest.mark.parametrize("name", CANDIDATES)
def test_candidates(name):
    assert nd.solve(nd.datasets.sndlib(name)).count() == CANDIDATES[name]


@pytest.mark.parametrize(("name", "cell"), CELLS)
def test_cells(name, cell):
    count, cheapest = CELLS[name, cell]
    designs = solved(name, cell)
    assert designs.count() == count
    if cheapest is not None:
        assert designs.cheapest("dist").cost == pytest.approx(cheapest, abs=0.006)


@pytest.mark.parametrize("cell", [*paper.CELLS, "VC2", "VC3"])
def test_the_equations_on_norway(cell):
    assert solved("norway", cell, method="equations") == solved("norway", cell)


@pytest.mark.parametrize("cell", ["HC8", "EC3", "BR8"])
def test_threads_do_not_change_the_diagram(cell):
    one, *others = (solved("germany50", cell, threads=threads) for threads in (1, 2, 7))
    assert all(other.order == one.order and other.zdd == one.zdd for other in others)
