"""Let pickles name a class by its public path, so that modules can move."""

import sys
from contextlib import suppress


def publish(package: str) -> None:
    """Make the package the home of each of its own classes that it exports."""
    module = sys.modules[package]
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, type) and value.__module__.startswith(f"{package}."):
            with suppress(TypeError):  # a compiled class, which is never pickled
                value.__module__ = package
