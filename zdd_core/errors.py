"""The exception tree. Each class is also the built-in that a caller would expect."""


class Error(Exception):
    """Base of every error that zdd_core and netdesign raise."""


class InputError(Error, ValueError):
    """A value that cannot be used."""


class InputTypeError(Error, TypeError):
    """A value of the wrong type."""


class RankError(InputError, IndexError):
    """A rank past the end of a family."""


class LimitError(Error):
    """The work was stopped by a limit. Earlier results are unharmed."""


class MemoryLimitError(LimitError, MemoryError):
    """The work needs more memory than it may use."""


class TimeLimitError(LimitError, TimeoutError):
    """The work needs more time than it may use."""


class SizeLimitError(LimitError, ValueError):
    """The problem is past a fixed limit of the engine: items, frontier width or nodes."""


class WorkLimitError(LimitError):
    """The work visited more states than `limits(work=...)` allows."""
