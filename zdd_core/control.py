"""Limits on memory, time and threads for everything that runs inside a `with` block."""

import math
import numbers
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from zdd_core.checks import whole_number
from zdd_core.errors import InputError, InputTypeError
from zdd_core.runtime import machine
from zdd_core.runtime.pool import MAX_THREADS
from zdd_core.runtime.session import Session, active_session, engine_bytes

_Value = TypeVar("_Value")
_UNLIMITED = 1 << 61
_SIZE = re.compile(r"\s*(\d+\.?\d*(?:e\d\d?)?|\.\d+)\s*(?:([kmgt])(i?))?b?\s*", re.IGNORECASE)


def parse_memory(memory: float | str) -> int:
    """A size of memory, in bytes.

    Parameters
    ----------
    memory : number or str
        Bytes, or text such as "4GB" (powers of 1000) or "512MiB" (of 1024).

    Returns
    -------
    int

    Raises
    ------
    InputError
        If it is no size, or not above 0.

    Examples
    --------
    >>> from zdd_core import parse_memory
    >>> parse_memory("1.5 GB")
    1500000000
    """
    if isinstance(memory, str):
        match = _SIZE.fullmatch(memory)
        if match is None:
            raise InputError(f"memory must be bytes or a size such as '4GB', not {memory!r}")
        power = "kmgt".index(match[2].lower()) + 1 if match[2] else 0
        size = float(match[1]) * (1024 if match[3] else 1000) ** power
    else:
        size = memory
    return math.ceil(min(_positive(size, "memory"), _UNLIMITED))


def _positive(value: float, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputTypeError(f"{name} must be a number, not {value!r}")
    if not value > 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return value


@contextmanager
def limits(
    *,
    memory: float | str | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    work: int | None = None,
) -> Iterator[Session]:
    """Limit everything that this thread runs inside a `with` block, taken together.

    An inner block can tighten the memory, time and work of an outer one, never loosen them.

    Parameters
    ----------
    memory : number or str, optional
        In bytes or as "4GB". By default, 80% of what the machine or its container has free.
    timeout : number, optional
        In seconds.
    threads : int, optional
        By default, the cores that the process may use.
    work : int, optional
        The most states to visit, which is the same on every machine.

    Yields
    ------
    Session
        It tells the time, memory and work used so far.

    Raises
    ------
    LimitError
        From the call inside the block that reaches a limit.

    Examples
    --------
    >>> from zdd_core import Zdd, limits
    >>> with limits(memory="100MB", timeout=10):
    ...     Zdd.at_most(2, 4).count()
    11
    """
    size = None if memory is None else parse_memory(memory)
    if timeout is not None:
        timeout = float(_positive(timeout, "timeout"))
    if threads is not None:
        threads = min(whole_number(threads, "threads", least=1), MAX_THREADS)
    if work is not None:
        work = min(whole_number(work, "work"), _UNLIMITED)
    outer = active_session()
    session = outer or Session()
    try:
        if outer is None:
            default_size, cores = machine.defaults(engine_bytes())
            session.open(default_size if size is None else _UNLIMITED)
            session.use_threads(min(cores, MAX_THREADS))
        saved = session.tighten(size, timeout, threads, work)
        try:
            yield session
        finally:
            session.restore(saved)
    finally:
        if outer is None:
            session.close()


def checkpoint(stage: str | None = None) -> None:
    """Let the limits in force stop a loop written in Python.

    Parameters
    ----------
    stage : str, optional
        What the loop is doing, for errors and progress bars.

    Raises
    ------
    LimitError
        If a limit has been reached.

    Examples
    --------
    >>> from zdd_core import checkpoint, limits
    >>> with limits(timeout=10):
    ...     for row in range(100):
    ...         checkpoint("reading rows")
    """
    session = active_session()
    if session is not None:
        if stage is not None:
            session.stage = stage
        session.checkpoint()


def spend(work: float) -> None:
    """Count work that is done outside the engine.

    Parameters
    ----------
    work : number
        In states that would take as long.

    Raises
    ------
    LimitError
        If a limit has been reached.

    Examples
    --------
    >>> from zdd_core import limits, spend
    >>> with limits() as session:
    ...     spend(500)
    >>> session.work
    500
    """
    session = active_session()
    if session is not None:
        session.spend(int(work))


def polled(values: Iterable[_Value]) -> Iterator[_Value]:
    """Go through some values, with a `checkpoint` now and then.

    Parameters
    ----------
    values : iterable
        Any.

    Yields
    ------
    any
        The same values.

    Examples
    --------
    >>> from zdd_core import polled
    >>> sum(polled(range(5000)))
    12497500
    """
    for place, value in enumerate(values, 1):
        if not place % 1024:
            checkpoint()
        yield value
