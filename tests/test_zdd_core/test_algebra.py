"""Every operation against Python's sets."""

import operator
import pickle
from fractions import Fraction

import pytest
from brute import random_family, some, subsets

import zdd_core
from zdd_core import Condition, Zdd
from zdd_core.layered.radix import limit_entry_bits


def quotient(f, g, n):
    return {q for q in subsets(range(n)) if all(not q & b and q | b in f for b in g)}


BINARY = {
    "__or__": lambda f, g, n: f | g,
    "__and__": lambda f, g, n: f & g,
    "__sub__": lambda f, g, n: f - g,
    "__xor__": lambda f, g, n: f ^ g,
    "join": lambda f, g, n: {a | b for a in f for b in g},
    "disjoint_join": lambda f, g, n: {a | b for a in f for b in g if not a & b},
    "meet": lambda f, g, n: {a & b for a in f for b in g},
    "subtract_each": lambda f, g, n: {a - b for a in f for b in g},
    "restrict": lambda f, g, n: {a for a in f if any(b <= a for b in g)},
    "permit": lambda f, g, n: {a for a in f if any(a <= b for b in g)},
    "quotient": quotient,
    "remainder": lambda f, g, n: f - {q | b for q in quotient(f, g, n) for b in g},
}
UNARY = {
    "__invert__": lambda f, n: set(subsets(range(n))) - f,
    "minimal": lambda f, n: {a for a in f if not any(b < a for b in f)},
    "maximal": lambda f, n: {a for a in f if not any(a < b for b in f)},
    "upward": lambda f, n: {s for s in subsets(range(n)) if any(a <= s for a in f)},
    "hitting_sets": lambda f, n: {s for s in subsets(range(n)) if all(a & s for a in f)},
}


def families(rng, rounds=150):
    for _ in range(rounds):
        n = rng.randint(0, 6)
        yield random_family(rng, n), random_family(rng, n), n


def assert_is(family, members, n):
    assert set(family) == members
    assert family.count() == len(members)
    canonical = Zdd.from_sets(members, n)
    assert family == canonical and hash(family) == hash(canonical)


@pytest.mark.parametrize("name", BINARY)
def test_binary_operations(name, rng):
    for f, g, n in families(rng):
        if g or name != "quotient":
            result = getattr(Zdd.from_sets(f, n), name)(Zdd.from_sets(g, n))
            assert_is(result, BINARY[name](f, g, n), n)


@pytest.mark.parametrize("name", UNARY)
def test_unary_operations(name, rng):
    for f, _, n in families(rng):
        assert_is(getattr(Zdd.from_sets(f, n), name)(), UNARY[name](f, n), n)


@pytest.mark.parametrize("n", [12, 3000])
def test_sparse_and_dense_families_agree_with_sets(n, rng):
    for _ in range(20):
        f, g = ({frozenset(some(rng, range(n), 4)) for _ in range(30)} for _ in "fg")
        g.update(some(rng, f, 9))
        a, b = Zdd.from_sets(f, n), Zdd.from_sets(g, n)
        for operation in (operator.or_, operator.and_, operator.sub, operator.xor):
            assert_is(operation(a, b), operation(f, g), n)
        item = max(max(f, key=len))
        assert_is(a.with_size(1, 2), {s for s in f if 1 <= len(s) <= 2}, n)
        assert_is(a.including(item), {s for s in f if item in s}, n)
        assert_is(a.excluding(item), {s for s in f if item not in s}, n)


@pytest.mark.parametrize(("threads", "entry_bits"), [(1, 64), (4, 64), (3, 12)])
def test_wide_levels(threads, entry_bits, rng):
    n = 30
    f, g = ({rng.getrandbits(n) for _ in range(40_000)} for _ in "fg")
    g.update(list(f)[::3])

    def family(numbers):
        return Zdd.from_sets(([i for i in range(n) if x >> i & 1] for x in numbers), n)

    a, b, union, common = map(family, (f, g, f | g, f & g))
    limit_entry_bits(entry_bits)
    try:
        with zdd_core.limits(threads=threads):
            assert a | b == union and a & b == common
            assert (~(a | b)).count() == 2**n - len(f | g)
    finally:
        limit_entry_bits(64)


def test_constructors_and_membership(rng):
    for f, _, n in families(rng, 40):
        everything = set(subsets(range(n)))
        assert_is(Zdd.power_set(n), everything, n)
        assert_is(Zdd.empty(n), set(), n)
        assert_is(Zdd.at_most(2, n), {s for s in everything if len(s) <= 2}, n)
        family = Zdd.from_sets(f, n)
        assert {s for s in everything if s in family} == f
        assert [n] not in family and bool(family) == bool(f)


def test_renaming_and_projection(rng):
    for f, _, n in families(rng):
        family, names = Zdd.from_sets(f, n), rng.sample(range(n + 2), n)
        assert_is(family.renamed(names, n + 2), {frozenset(names[i] for i in s) for s in f}, n + 2)
        kept = sorted(some(rng, range(n), n))
        cut = {frozenset(kept.index(i) for i in s if i in kept) for s in f}
        assert_is(family.projected(kept), cut, len(kept))


@pytest.mark.parametrize("unit", [1, 10**40, Fraction(1, 3)])
def test_weight_filter(unit, rng):
    for f, _, n in families(rng):
        weights, limit = [rng.randint(-4, 6) * unit for _ in range(n)], rng.randint(-5, 12) * unit
        fitting = {s for s in f if sum(weights[i] for i in s) <= limit}
        assert_is(Zdd.from_sets(f, n).within(weights, limit), fitting, n)


def test_floats_count_as_they_print():
    assert {0, 1} in Zdd.power_set(2).within([0.1, 0.2], 0.3)
    assert {0, 1} not in Zdd.power_set(2).within([1e300, 1e-300], 1e300)


def test_conditions(rng):
    for f, g, n in families(rng):
        a, b = (Condition.from_zdd(Zdd.from_sets(x, n)) for x in (f, g))
        assert_is(((a | b) - (a & b)).to_zdd(range(n)), f ^ g, n)
        survivors = {s for s in f if all(s - {i} in f for i in s)}
        assert_is(a.surviving().to_zdd(range(n)), survivors, n)
        if n:
            given = {s for s in subsets(range(n)) if s | {0} in f}
            assert_is(a.given({0: True}).to_zdd(range(n)), given, n)


def test_node_arrays_spell_the_family_and_are_read_only(rng):
    for f, _, n in families(rng, 30):
        family = Zdd.from_sets(f, n)
        below = [set(), {frozenset()}]
        for item, low, high in list(zip(family.item, family.low, family.high, strict=True))[2:]:
            below.append(below[low] | {s | {item} for s in below[high]})
        assert below[family.root] == f
        for array in (family.item, family.low, family.high):
            with pytest.raises(ValueError):
                array[0] = 1


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickle(protocol, rng):
    for f, _, n in families(rng, 30):
        assert_is(pickle.loads(pickle.dumps(Zdd.from_sets(f, n), protocol)), f, n)


def test_deep_diagrams_do_not_overflow_the_stack():
    n = 200_000
    whole, singles = Zdd.from_sets([range(n)], n), Zdd.at_most(1, n)
    assert whole.subtract_each(singles).count() == n + 1
    assert singles.permit(whole) == singles
    assert singles.maximal().hitting_sets() == whole
    assert singles.within(list(range(n)), 9).count() == 11


@pytest.mark.parametrize("name", BINARY)
def test_operands_over_different_items(name):
    with pytest.raises(ValueError, match="different items: 3 and 4"):
        getattr(Zdd.power_set(3), name)(Zdd.power_set(4))


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: Zdd.from_sets([[3]], 3), ValueError, "item 3"),
        (lambda: Zdd.from_sets([[-1]], 3), ValueError, "-1"),
        (lambda: Zdd.from_sets([1], 3), TypeError, "not 1"),
        (lambda: Zdd.at_most(1.5, 3), ValueError, "1.5"),
        (lambda: Zdd.power_set(2**32 + 1), zdd_core.SizeLimitError, "1,000,000"),
        (lambda: Zdd.power_set(2).quotient(Zdd.empty(2)), ValueError, "empty family"),
        (lambda: Zdd.power_set(2) | {1}, TypeError, "Zdd"),
        (lambda: Zdd.power_set(2)[4], IndexError, "rank 4"),
    ],
)
def test_bad_input(call, kind, words):
    with pytest.raises(kind, match=words) as caught:
        call()
    assert isinstance(caught.value, zdd_core.Error)
