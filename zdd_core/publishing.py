"""Let pickles name a class by its public path, so that modules can move."""

import sys
from contextlib import suppress
from typing import Any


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


def publish(package: str) -> None:
    """Make the package the home of each of its own classes that it exports."""
    module = sys.modules[package]
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, type) and value.__module__.startswith(f"{package}."):
            path, line = _PublicPath(package), vars(value).get("__firstlineno__")
            path.home = value.__module__
            with suppress(TypeError):  # a compiled class, which is never pickled
                value.__module__ = path
                if line is not None:  # which Python 3.13 has just dropped
                    value.__firstlineno__ = line  # type: ignore[attr-defined]
