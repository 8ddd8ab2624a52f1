"""Argument checks that several modules share."""

import numbers
from collections.abc import Iterable
from typing import Any

from zdd_core.errors import InputError, InputTypeError, SizeLimitError

MAX_ITEMS = 1_000_000


def whole_number(value: Any, name: str, least: int = 0) -> int:
    """Check that an argument is a whole number: 7.0 will do, 7.5 and True will not.

    Parameters
    ----------
    value : any
        The argument.
    name : str
        What an error calls it.
    least : int
        The smallest that is allowed.

    Returns
    -------
    int

    Raises
    ------
    InputError, InputTypeError
        If it is a fraction or too small, or no number.

    Examples
    --------
    >>> from zdd_core import whole_number
    >>> whole_number(7.0, "k")
    7
    """
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputTypeError(f"{name} must be a whole number, not {value!r}")
        if value % 1 != 0:
            raise InputError(f"{name} must be a whole number, not {value!r}")
    if value < least:
        raise InputError(f"{name} must be {least} or more, not {value!r}")
    return int(value)


def item_count(n: Any) -> int:
    count = whole_number(n, "the number of items")
    if count > MAX_ITEMS:
        raise SizeLimitError(f"{count:,} items are past the limit of {MAX_ITEMS:,}")
    return count


def sorted_items(items: Iterable[Any], n: int = MAX_ITEMS) -> list[int]:
    """The distinct items, ascending, each checked to lie in 0 … n−1."""
    if not isinstance(items, Iterable):
        raise InputTypeError(f"a set of items was expected, not {items!r}")
    result = sorted({whole_number(item, "an item") for item in items})
    if result and result[-1] >= n:
        raise InputError(f"item {result[-1]} is out of range: there are {n} items, from 0")
    return result
