"""Python values as JSON that keeps their types, with no code run to read them back.

None, booleans, text and small integers stand for themselves. Anything else is [tag, content].
"""

import datetime
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

from zdd_core import InputError

MAX_DEPTH = 50
_CONTAINERS = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
_ARRAY_KINDS = "biufcSUMm"  # NumPy types whose bytes are their whole value
_Codec = tuple[type, Callable[[Any], Any], Callable[[Any], Any]]
_SCALARS: dict[str, _Codec] = {
    "int": (int, hex, lambda text: int(text, 16)),
    "float": (float, repr, float),
    "complex": (complex, repr, complex),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "decimal": (Decimal, str, Decimal),
    "fraction": (
        Fraction,
        lambda value: [hex(value.numerator), hex(value.denominator)],
        lambda parts: Fraction(int(parts[0], 16), int(parts[1], 16)),
    ),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
    "datetime": (datetime.datetime, datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    "time": (datetime.time, datetime.time.isoformat, datetime.time.fromisoformat),
    "uuid": (UUID, str, UUID),
}
_TAGS = {codec[0]: tag for tag, codec in _SCALARS.items()}


def encode(value: Any, depth: int = 0) -> Any:
    kind = type(value)
    if depth > MAX_DEPTH:
        raise InputError(f"it is nested more than {MAX_DEPTH} deep")
    if value is None or kind in (bool, str) or (kind is int and abs(value) < 1 << 53):
        return value
    if kind in _TAGS:
        return [_TAGS[kind], _SCALARS[_TAGS[kind]][1](value)]
    if kind in _CONTAINERS.values():
        return [kind.__name__, [encode(part, depth + 1) for part in value]]
    if kind is dict:
        return ["dict", [[encode(k, depth + 1), encode(v, depth + 1)] for k, v in value.items()]]
    numpy = sys.modules.get("numpy")
    if numpy and (kind is numpy.ndarray or isinstance(value, numpy.generic)):
        array = numpy.asarray(value)
        if array.dtype.kind in _ARRAY_KINDS:
            shape = list(array.shape) if kind is numpy.ndarray else None
            return ["numpy", [array.dtype.str, shape, array.tobytes().hex()]]
    raise InputError(f"a file cannot keep {value!r:.60}, of type {kind.__name__}")


def decode(data: Any, depth: int = 0) -> Any:
    """The inverse of `encode`. Malformed data raises one of Python's ordinary errors."""
    if type(data) is not list:
        if type(data) is dict:
            raise ValueError("a value has no tag")
        return data
    if depth > MAX_DEPTH:
        raise ValueError("a value is nested too deeply")
    tag, content = data
    if tag in _SCALARS:
        return _SCALARS[tag][2](content)
    if tag in _CONTAINERS:
        return _CONTAINERS[tag](decode(part, depth + 1) for part in content)
    if tag == "dict":
        return {decode(key, depth + 1): decode(part, depth + 1) for key, part in content}
    if tag != "numpy":
        raise ValueError(f"unknown tag {tag!r:.40}")
    import numpy

    name, shape, digits = content
    if not (name[0] in "<>|" and name[1] in _ARRAY_KINDS and "," not in name):
        raise ValueError(f"unknown array type {name!r:.40}")
    array = numpy.frombuffer(bytes.fromhex(digits), numpy.dtype(name))
    return array[0] if shape is None else array.reshape(shape).copy()
