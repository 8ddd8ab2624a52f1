"""The errors that netdesign adds to those of zdd_core, and the wording that they share."""

from __future__ import annotations

import difflib
import importlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from zdd_core import Error, InputError


class Infeasible(Error, ValueError):
    """No design meets the constraint, or a design was asked of an empty set.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.path_graph(3), nd.Hops(nd.all_pairs([0, 1, 2]), 1))
    Traceback (most recent call last):
    netdesign.Infeasible: there is no design: 0 and 2 are 2 hops apart even with every link
    """


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. It is a `KeyboardInterrupt`.

    Parameters
    ----------
    design : Design or None
        The best that the search had found, kept as the attribute `design`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> try:
    ...     best = nd.cheapest(nx.wheel_graph(5))
    ... except nd.Interrupted as stop:
    ...     best = stop.design
    """

    def __init__(self, design: Any = None) -> None:
        super().__init__()
        self.design = design


class FileFormatError(InputError):
    """A file is broken, cut off, ambiguous or not of a known kind.

    Examples
    --------
    >>> import netdesign as nd
    >>> import pathlib
    >>> _ = pathlib.Path("set.nds").write_text("not a saved set")
    >>> nd.load("set.nds")
    Traceback (most recent call last):
    netdesign.FileFormatError: set.nds: this is not a saved design set; networks are ...
    """


class FileAccessError(Error, OSError):
    """A file cannot be read or written.

    Examples
    --------
    >>> import netdesign as nd
    >>> issubclass(nd.FileAccessError, OSError)
    True
    """


class MissingFileError(FileAccessError, FileNotFoundError):
    """A file or its folder does not exist.

    Examples
    --------
    >>> import netdesign as nd
    >>> try:
    ...     nd.read("nowhere.csv")
    ... except nd.MissingFileError:
    ...     print("no such file")
    no such file
    """


class MissingPackageError(Error, ImportError):
    """An optional package is not installed. The message has the command that installs it.

    Examples
    --------
    >>> import netdesign as nd
    >>> issubclass(nd.MissingPackageError, ImportError)
    True
    """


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
