"""Graphillion's dump, both ways against Graphillion itself, and DOT."""

import pytest
from brute import random_family
from graphillion import setset

from zdd_core import InputError, Zdd


def test_dumps_both_ways(rng):
    for _ in range(100):
        n = rng.randint(1, 6)
        members = random_family(rng, n)
        setset.set_universe(range(100, 100 + n))
        theirs = setset([{100 + item for item in member} for member in members])
        ours = Zdd.from_sets(members, n)
        assert Zdd.loads(theirs.dumps(), n) == ours
        assert setset.loads(ours.dumps()) == theirs


@pytest.mark.parametrize(
    ("dump", "words"),
    [
        ("2 1 B T\n", "cut off"),
        ("2 1 B 7\n.\n", "line 1.*child 7"),
        ("2 1 B T\n3 1 2 T\n.\n", "line 2.*later variable"),
        ("2 0 B T\n.\n", "variables from 1"),
        ("2 9 B T\n.\n", "variable 9"),
        ("T\n.\nB\n", "follows"),
    ],
)
def test_broken_dumps(dump, words):
    with pytest.raises(InputError, match=words):
        Zdd.loads(dump, 3)


def test_dot_keeps_labels_as_text():
    dot = Zdd.from_sets([[0]], 1).to_dot(['a"];b\\'])
    assert r'2 [label="a\"];b\\"];' in dot
    assert "2 -> 0 [style=dashed];" in dot and "2 -> 1;" in dot
