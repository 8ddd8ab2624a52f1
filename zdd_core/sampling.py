"""Exactly uniform ranks, however many members there are."""

import operator
import random
from collections.abc import Iterator
from typing import Any

from zdd_core.checks import whole_number
from zdd_core.errors import InputError, InputTypeError


def random_ranks(count: int, n: int, seed: Any = None) -> Iterator[int]:
    """n independent ranks below `count`; the same ones for the same seed."""
    n = whole_number(n, "the number of samples")
    if hasattr(seed, "__index__"):
        seed = operator.index(seed)
    if not isinstance(seed, int | float | str | bytes | None):
        raise InputTypeError(f"a seed must be a number or text, not {seed!r}")
    if n and not count:
        raise InputError("the empty family has no member to draw")
    draw = random.Random(seed).randrange
    return (draw(count) for _ in range(n))
