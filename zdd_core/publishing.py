"""Present a package's public names: pickles name a class by its public path, so that modules can
move, and docstrings spell out the parameters that they share."""

import re
import sys
from contextlib import suppress
from types import FunctionType
from typing import Any

_ENTRY = re.compile(r"^(\w+(?:, \w+)*).*(?:\n .*)+", re.MULTILINE)
_BARE_NAMES = re.compile(r"\n( *)(\w+(?:, \w+)*)(?=\n(?!\1 ))")  # with no description below


class _PublicPath(str):
    """A class's `__module__`. It reads and pickles as the package, but as a key of `sys.modules`
    it finds the module that has the source, which is where `inspect` and `typing` look."""

    home: str

    def __hash__(self) -> int:
        return hash(self.home)

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.home)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> Any:
        return str, (str(self),)


def _spell_out(value: Any, entries: dict[str, str]) -> None:
    def spelt(line: re.Match[str]) -> str:
        names = [line[2]] if line[2] in entries else line[2].split(", ")
        if not all(name in entries for name in names):
            return line[0]
        return "".join(f"\n{entries[name]}" for name in names).replace("\n", f"\n{line[1]}")

    if isinstance(value, type | FunctionType) and value.__doc__:
        with suppress(TypeError):  # a compiled class
            value.__doc__ = _BARE_NAMES.sub(spelt, value.__doc__)


def publish(package: str, shared: str = "") -> None:
    """Make a package the home of the classes that it exports, and complete their docstrings.

    Parameters
    ----------
    package : str
        Its name. Call this at the end of its `__init__.py`.
    shared : str
        Entries in numpydoc's form. Where a docstring has a line of their names with no description,
        the entries take its place.

    Examples
    --------
    >>> from zdd_core import Zdd, publish
    >>> publish("zdd_core")
    >>> Zdd.__module__
    'zdd_core'
    """
    module = sys.modules[package]
    entries = {entry[1]: entry[0] for entry in _ENTRY.finditer(shared)}
    for name in module.__all__:
        value = getattr(module, name)
        _spell_out(value, entries)
        for member in vars(value) if isinstance(value, type) else ():
            if not member.startswith("_"):
                _spell_out(getattr(value, member), entries)
        if isinstance(value, type) and value.__module__.startswith(f"{package}."):
            path, line = _PublicPath(package), vars(value).get("__firstlineno__")
            path.home = value.__module__
            with suppress(TypeError):  # a compiled class, which is never pickled
                value.__module__ = path
                if line is not None:  # which Python 3.13 has just dropped
                    value.__firstlineno__ = line  # type: ignore[attr-defined]
