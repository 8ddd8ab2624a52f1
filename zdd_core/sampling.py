"""Exactly uniform ranks, however many members there are."""

import operator
import random
from collections.abc import Iterator
from typing import Any

from zdd_core.checks import whole_number
from zdd_core.errors import InputError, InputTypeError


def random_ranks(count: int, n: int, seed: Any = None) -> Iterator[int]:
    """Draw ranks exactly uniformly and independently, however many there are.

    Parameters
    ----------
    count : int
        Each rank is below this.
    n : int
        How many to draw.
    seed : number or str, optional
        The same seed gives the same ranks.

    Returns
    -------
    iterator of int

    Raises
    ------
    InputError
        If a rank is asked for and `count` is 0.

    Examples
    --------
    >>> from zdd_core import random_ranks
    >>> all(rank < 10**30 for rank in random_ranks(10**30, 5, seed=1))
    True
    """
    n = whole_number(n, "the number of samples")
    if hasattr(seed, "__index__"):
        seed = operator.index(seed)
    if not isinstance(seed, int | float | str | bytes | None):
        raise InputTypeError(f"a seed must be a number or text, not {seed!r}")
    if n and not count:
        raise InputError("the empty family has no member to draw")
    draw = random.Random(seed).randrange
    return (draw(count) for _ in range(n))
