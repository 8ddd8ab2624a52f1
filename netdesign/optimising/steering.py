"""The parameters of a search."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from netdesign.errors import suggestion
from zdd_core import InputError, exact, whole_number

# Work is counted in states of a diagram, or in whatever else takes as long.
EFFORT = 25_000_000  # about a second of one core
METHODS = ("auto", "diagrams", "mip", "heuristic")
_JUST_UNDER = 1 - Fraction(1, 10**9)  # so that the gap also holds between rounded floats


@dataclass(frozen=True)
class Steering:
    """`horizon` is the work that the user expects to wait for. No clock is read for it."""

    seed: int = 0
    method: str = "auto"
    gap: Fraction | int = 0
    work: int | None = None
    horizon: float = math.inf

    @classmethod
    def checked(
        cls, seed: Any, effort: Any, method: Any, gap: Any = 0, timeout: Any = None
    ) -> "Steering":
        """From a user's arguments."""
        if not isinstance(method, str) or method not in METHODS:
            raise InputError(
                "method must be 'auto', 'diagrams', 'mip' or 'heuristic', "
                f"not {method!r}{suggestion(method, METHODS)}"
            )
        if effort is not None and exact(effort, "effort") <= 0:
            raise InputError(f"effort must be above 0, not {effort!r}")
        work = None if effort is None else math.ceil(exact(effort) * EFFORT)
        waited = timeout * EFFORT if isinstance(timeout, int | float) else math.inf
        seed, gap = whole_number(seed, "seed"), share_of(gap, "gap") * _JUST_UNDER
        return cls(seed, method, gap, work, waited if work is None else work)

    def allows(self, relaxation: str) -> bool:
        return self.method in ("auto", relaxation)


def share_of(value: Any, name: str) -> Fraction | int:
    share = exact(value, name)
    if share < 0:
        raise InputError(f"{name} must be 0 or more, such as 0.02 for 2%, not {value!r}")
    return share
