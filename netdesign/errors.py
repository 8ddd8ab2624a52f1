"""The errors that netdesign adds to those of zdd_core, and the wording that they share."""

import difflib
import importlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from zdd_core import Error, InputError


class Infeasible(Error, ValueError):
    """A design was asked of a set that has none."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `design` is the best that it had found, or None."""

    def __init__(self, design: Any = None) -> None:
        super().__init__()
        self.design = design


class FileFormatError(InputError):
    """A file is broken, cut off, ambiguous or not of a known kind."""


class FileAccessError(Error, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileAccessError, FileNotFoundError):
    """A file or its folder does not exist."""


class MissingPackageError(Error, ImportError):
    """An optional package is not installed."""


class UsersError(Exception):
    """Carries an error of the user's own function past the handlers of our limits."""


@contextmanager
def users_errors() -> Iterator[None]:
    """Let such an error out as it was raised."""
    try:
        yield
    except UsersError as carrier:
        error = carrier.args[0]
    else:
        return
    raise error


def suggestion(name: object, known: Iterable[object]) -> str:
    """ "; did you mean …?" with the known names nearest to `name`, or nothing."""
    by_text: dict[str, object] = {}
    for candidate in known:
        by_text.setdefault(str(candidate).casefold(), candidate)
    near = difflib.get_close_matches(str(name).casefold(), by_text, n=3)
    return f"; did you mean {' or '.join(repr(by_text[text]) for text in near)}?" if near else ""


def listing(values: Sequence[object], most: int = 5) -> str:
    """The first few values, quoted."""
    more = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(repr, values[:most])) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def optional(module: str, extra: str, requirement: str | None = None) -> ModuleType:
    """Import an optional package, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingPackageError(
            f'this needs {package}: run pip install "{requirement or package}" '
            f'(or, in netdesign\'s folder, pip install ".[{extra}]")'
        ) from error
