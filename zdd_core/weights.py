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
    """The number as it prints: the float 0.1 is one tenth, so 0.1 + 0.2 is within 0.3."""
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
    """Integers and a scale such that each value is its integer divided by the scale."""
    fractions = [exact(value) for value in values]
    scale = math.lcm(*{fraction.denominator for fraction in fractions})
    return [f.numerator * (scale // f.denominator) for f in fractions], scale
