"""Products under a ceiling on cost, against sets listed in full."""

from itertools import combinations, islice

import pytest

from zdd_core import Ceiling, Condition, InputError, LinkGraph, Zdd, build, cheapest, limits

ITEMS = 7
SETS = [frozenset(c) for size in range(ITEMS + 1) for c in combinations(range(ITEMS), size)]


def members(condition):
    return set(map(frozenset, condition.to_zdd(range(ITEMS))))


def random_case(rng):
    scale = rng.choice([1, 1, 10**15])
    weights = [rng.randint(-3, 9) * scale + rng.randint(0, 1) for _ in range(ITEMS)]
    first, second = (
        Condition.from_zdd(Zdd.from_sets(rng.sample(SETS, 60), ITEMS)) for _ in range(2)
    )
    limit = rng.randint(-5, 20) * scale
    return weights, limit, first, second, {s for s in SETS if sum(weights[i] for i in s) <= limit}


def test_a_product_keeps_every_affordable_set_and_adds_none(rng):
    for _ in range(100):
        weights, limit, first, second, affordable = random_case(rng)
        both = members(first) & members(second)
        assert (
            both & affordable <= members(Ceiling(weights, limit).intersect(first, second)) <= both
        )


def test_a_spec_inside_a_condition(rng):
    for _ in range(100):
        weights, limit, scope, _, affordable = random_case(rng)
        graph = LinkGraph((item, *rng.sample(range(5), 2)) for item in range(ITEMS))
        with limits():
            both = members(scope) & members(build([graph.within_hops(0, 1, 2)])[0])
            inside = Ceiling(weights, limit).build(graph.within_hops(0, 1, 2), scope)
        assert both & affordable <= members(inside) <= both


def test_a_survey_gives_a_bound_and_members(rng):
    for _ in range(100):
        weights, limit, condition, _, affordable = random_case(rng)
        least = min(sum(weights[i] for i in s) for s in members(condition))
        assert cheapest(condition, weights)[0] == least
        if survey := Ceiling(weights, limit).survey(condition):
            assert survey[0] <= least
            assert set(map(frozenset, islice(survey[1], 5))) <= members(condition)
        else:
            assert not members(condition) & affordable


def test_an_item_needs_a_weight():
    with pytest.raises(InputError, match="item 3 has no weight"):
        Ceiling([1, 1], 2).intersect(Condition.fixing({3: True}), Condition.constant(True))
