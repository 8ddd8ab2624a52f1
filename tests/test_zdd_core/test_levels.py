"""Levels wide enough to be cut into tasks, against truth tables and listed paths."""

import operator
from functools import reduce
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from zdd_core import FORCED, Condition, LinkGraph, Zdd, limits

ITEMS = 22


def counters(rng, slack):
    """Conditions on random items, each with its truth table; item 0 is the highest bit."""
    sets = np.arange(1 << ITEMS, dtype=np.uint32)
    for _ in range(12):
        items = rng.sample(range(ITEMS), 12)
        taken = sum(((sets >> (ITEMS - 1 - item)) & 1).astype(np.uint8) for item in items)
        yield Condition.counting(items, 5, 5 + slack), (taken >= 5) & (taken <= 5 + slack)


def cofactors(table, item):
    """How many functions are left once the items before this one are known, with both constants."""
    rows = table.reshape(1 << item, -1)
    rows = np.packbits(rows[rows.any(axis=1) & ~rows.all(axis=1)], axis=1)
    return 2 + len({row.tobytes() for row in rows})


# Tight counters often forbid an item, and their negations are often settled by one.
@pytest.mark.parametrize(("slack", "negated"), [(2, False), (2, True), (7, False)])
@pytest.mark.parametrize("threads", [1, 3, 13])
def test_products_have_one_node_for_each_cofactor(slack, negated, threads, rng):
    with limits(threads=threads):
        parts, tables = zip(*counters(rng, slack), strict=True)
        if negated:
            parts, tables = [~part for part in parts], [~table for table in tables]
        join = operator.or_ if negated else operator.and_
        result, table = reduce(join, parts), reduce(join, tables)
        assert result == join(reduce(join, parts[:3:-1]), reduce(join, parts[:4]))
        family = result.to_zdd(range(ITEMS))
    assert max(result.widths) > 2048
    assert result.widths == [cofactors(table, item) for item in result.items]
    assert family.count() == table.sum()
    for number in rng.sample(range(1 << ITEMS), 300):
        members = [item for item in range(ITEMS) if number >> (ITEMS - 1 - item) & 1]
        assert (members in family) == table[number]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("heaviest", [1, 4, 1000])
def test_short_paths_over_a_wide_frontier(directed, heaviest, rng):
    pairs = list((permutations if directed else combinations)(range(11), 2))
    pairs = sorted(rng.sample(pairs, 48 if directed else 42))
    weights = [rng.randint(1, heaviest) for _ in pairs]
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_edges_from((*pair, {"place": place}) for place, pair in enumerate(pairs))
    paths = [
        {graph.edges[link]["place"] for link in path}
        for path in nx.all_simple_edge_paths(graph, 3, 7, cutoff=10)
    ]
    totals = [sum(weights[place] for place in path) for path in paths]
    # One limit after another, since the search remembers verdicts that hang on it.
    for limit in sorted(totals)[len(totals) // 50 : len(totals) // 4 : len(totals) // 12]:
        light = [path for path, total in zip(paths, totals, strict=True) if total <= limit]
        forced = rng.choice(sorted(rng.choice(light)))
        for gone in ({forced}, set()):
            links = [(FORCED if i in gone else i, *pair) for i, pair in enumerate(pairs)]
            found = LinkGraph(links, directed).paths_within(3, 7, weights, limit)
            found &= Condition.fixing(dict.fromkeys(gone, True))
            expected = [path for path in light if gone <= path]
            assert found.to_zdd(range(len(pairs))) == Zdd.from_sets(expected, len(pairs))
