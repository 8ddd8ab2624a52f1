"""Find the compiled modules when an unbuilt checkout hides the installed package.

Python looks in the current folder first, so `pip install . && python -m netdesign.bench` imports
the checkout's `zdd_core`, which has only the Cython sources.
"""

import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path


def _is_built(package: Path) -> bool:
    return any((package / f"runtime/session{suffix}").is_file() for suffix in EXTENSION_SUFFIXES)


def _use_a_built_package() -> None:
    if _is_built(Path(__file__).parent):
        return
    built = next(filter(_is_built, (Path(entry, "zdd_core") for entry in sys.path)), None)
    if built is None:
        raise ImportError("zdd_core is not compiled: run `pip install .` in the project's folder")
    sys.modules["zdd_core"].__path__ = [str(built.resolve())]


_use_a_built_package()
