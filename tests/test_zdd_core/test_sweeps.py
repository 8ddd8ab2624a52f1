"""Queries on a bare family against its listed members."""

import math
from collections import Counter

import pytest
from brute import random_family

from zdd_core import Zdd


@pytest.mark.parametrize("unit", [1, 2**62, 10**45])
def test_queries(unit, rng):
    for _ in range(150):
        n = rng.randint(0, 7)
        members = random_family(rng, n)
        family, weights = Zdd.from_sets(members, n), [rng.randint(-2, 3) * unit for _ in range(n)]
        costs = {s: sum(weights[i] for i in s) for s in members}
        ranked = [(frozenset(items), cost) for cost, items in family.by_cost(weights)]
        assert dict(ranked) == costs
        assert [cost for _, cost in ranked] == sorted(costs.values())
        assert family.costs_by_item(weights) == [
            tuple(
                min((costs[s] for s in members if (i in s) == side), default=None)
                for side in (True, False)
            )
            for i in range(n)
        ]
        assert family.count_by_size() == Counter(map(len, members))
        assert [family[rank] for rank in range(len(members))] == list(family)
        if members:
            shares = [sum(i in s for s in members) / len(members) for i in range(n)]
            assert family.frequencies() == pytest.approx(shares)
            assert family.universal_items() == sorted(frozenset.intersection(*members))


def test_counts_past_every_machine_number():
    assert Zdd.power_set(5000).count() == 2**5000
    family = Zdd.at_most(700, 1400)
    assert family.count() == sum(math.comb(1400, k) for k in range(701))
    mean = sum(k * math.comb(1400, k) for k in range(701)) / family.count()
    assert family.frequencies() == pytest.approx([mean / 1400] * 1400)
    assert family[-1] == frozenset(range(700))
    assert Zdd.power_set(150).count_by_size() == {k: math.comb(150, k) for k in range(151)}
