"""`help()` on a constraint shows what a user can call, and not the bases that implement it."""

import os
import sys
from abc import ABCMeta
from typing import Any


def _module_of(frame: Any) -> str:
    return os.path.basename(frame.f_code.co_filename).partition(".")[0]


def _for_help(cls: type) -> bool:
    """Whether pydoc asks about one of our own. Dataclasses and `inspect` need the real bases."""
    frame: Any = sys._getframe(2)
    while frame and _module_of(frame) == "inspect":
        if frame.f_code.co_name not in ("getmro", "classify_class_attrs"):
            return False
        frame = frame.f_back
    return bool(frame) and _module_of(frame) == "pydoc" and _is_public(cls)


def _is_public(cls: type) -> bool:
    return cls.__module__ == "netdesign"


def _real(cls: type, name: str) -> Any:
    return vars(type)[name].__get__(cls)


def _shown(cls: type) -> tuple[type, ...]:
    return (*filter(_is_public, _real(cls, "__mro__")), object)


class PlainHelp(ABCMeta):
    @property  # type: ignore[misc]
    def __mro__(cls) -> tuple[type, ...]:
        return _shown(cls) if _for_help(cls) else _real(cls, "__mro__")

    @property
    def __bases__(cls) -> tuple[type, ...]:  # type: ignore[override]
        return _shown(cls)[1:2] if _for_help(cls) else _real(cls, "__bases__")

    def __dir__(cls) -> Any:
        return ["holds", "named"] if _for_help(cls) else super().__dir__()
