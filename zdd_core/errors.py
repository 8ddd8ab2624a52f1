"""The exception tree. Each class is also the built-in that a caller would expect."""


class Error(Exception):
    """The base of every error that zdd_core and netdesign raise.

    Examples
    --------
    >>> from zdd_core import Error, InputError
    >>> issubclass(InputError, Error)
    True
    """


class InputError(Error, ValueError):
    """A value cannot be used. It is also a `ValueError`.

    Examples
    --------
    >>> from zdd_core import Zdd
    >>> Zdd.from_sets([{5}], 3)
    Traceback (most recent call last):
    zdd_core.InputError: item 5 is out of range: there are 3 items, from 0
    """


class InputTypeError(Error, TypeError):
    """A value is of the wrong type. It is also a `TypeError`.

    Examples
    --------
    >>> from zdd_core import Zdd
    >>> Zdd.empty("three")
    Traceback (most recent call last):
    zdd_core.InputTypeError: the number of items must be a whole number, not 'three'
    """


class RankError(InputError, IndexError):
    """A rank is past the end of a family. It is also an `IndexError`.

    Examples
    --------
    >>> from zdd_core import Zdd
    >>> Zdd.power_set(2)[4]
    Traceback (most recent call last):
    zdd_core.RankError: rank 4 is out of range
    """


class LimitError(Error):
    """The work was stopped by a limit. Earlier results are unharmed.

    Examples
    --------
    >>> from zdd_core import LimitError, TimeLimitError
    >>> issubclass(TimeLimitError, LimitError)
    True
    """


class MemoryLimitError(LimitError, MemoryError):
    """The work needs more memory than it may use. It is also a `MemoryError`.

    Examples
    --------
    >>> from zdd_core import Zdd, limits
    >>> with limits(memory="1MB"):
    ...     Zdd.at_most(2000, 4000)
    Traceback (most recent call last):
    zdd_core.MemoryLimitError: Out of memory (limit 1 MB), after ...
    """


class TimeLimitError(LimitError, TimeoutError):
    """The work needs more time than it may use. It is also a `TimeoutError`.

    Examples
    --------
    >>> from zdd_core import checkpoint, limits
    >>> with limits(timeout=0.01):
    ...     while True:
    ...         checkpoint()
    Traceback (most recent call last):
    zdd_core.TimeLimitError: Out of time, after ...
    """


class SizeLimitError(LimitError, ValueError):
    """The problem is past a fixed limit of the engine: items, frontier width or nodes.

    Examples
    --------
    >>> from zdd_core import Zdd
    >>> Zdd.empty(2_000_000)
    Traceback (most recent call last):
    zdd_core.SizeLimitError: 2,000,000 items are past the limit of 1,000,000
    """


class WorkLimitError(LimitError):
    """The `effort` of a search, or the `work` of `limits`, is spent.

    Examples
    --------
    >>> from zdd_core import limits, spend
    >>> with limits(work=10):
    ...     spend(11)
    Traceback (most recent call last):
    zdd_core.WorkLimitError: The work limit was reached, after ...
    """
