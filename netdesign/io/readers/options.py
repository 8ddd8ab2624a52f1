"""What the caller of `read` says about a file."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from netdesign.io.files import PathLike
from zdd_core import InputError


@dataclass(frozen=True)
class Options:
    format: str | None = None
    directed: bool | None = None
    merge: bool = False
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    nodes: PathLike | Literal[False] | None = None
    snap: float = 1
    split: bool = False
    crs: str | int | None = None
    layer: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        if (self.source is None) != (self.target is None):
            raise InputError("give both source= and target=, or neither")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if not isinstance(self.layer, str | Sequence | None):
            raise InputError(f"layer must be a name or a list of names, not {self.layer!r:.40}")
        if not isinstance(self.snap, numbers.Real) or not 0 <= float(self.snap) < math.inf:
            raise InputError(f"snap must be a distance in metres, not {self.snap!r:.40}")
