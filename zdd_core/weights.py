"""Weights as exact integers, so that sums neither round nor overflow."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from zdd_core.errors import InputError, InputTypeError

Number = int | float | Fraction | Decimal


def exact(value: Any, name: str = "a weight") -> int | Fraction:
    """A number as it prints: the float 0.1 is one tenth, so 0.1 + 0.2 is within 0.3.

    Parameters
    ----------
    value : number
        Any real number.
    name : str
        What an error calls it.

    Returns
    -------
    int or Fraction

    Raises
    ------
    InputError, InputTypeError
        If it is not finite, or no number.

    Examples
    --------
    >>> from zdd_core import exact
    >>> exact(0.1)
    Fraction(1, 10)
    """
    if type(value) is int:
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, numbers.Real | Decimal):
        raise InputTypeError(f"{name} must be a number, not {value!r}")
    printed = Decimal(str(value))
    if not printed.is_finite():
        raise InputError(f"{name} must be finite, not {value!r}")
    return Fraction(printed)


def scaled(values: Iterable[Any]) -> tuple[list[int], int]:
    """Turn numbers into whole ones over a common scale, with no rounding.

    Parameters
    ----------
    values : list of numbers
        Each is taken as `exact` takes it.

    Returns
    -------
    (list of int, int)
        The integers and the scale. Each value is its integer divided by the scale.

    Examples
    --------
    >>> from zdd_core import scaled
    >>> scaled([0.5, 2, 0.25])
    ([2, 8, 1], 4)
    """
    fractions = [exact(value) for value in values]
    scale = math.lcm(*{fraction.denominator for fraction in fractions})
    return [f.numerator * (scale // f.denominator) for f in fractions], scale
