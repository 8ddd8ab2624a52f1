"""Reading a problem's constraint as the planner stated it."""

from collections.abc import Iterator

from netdesign.constraints.base import Constraint, conjuncts
from netdesign.constraints.failures import Survives


def stated(constraint: Constraint | None) -> Iterator[Constraint]:
    """The requirements that a design meets while nothing has failed."""
    for part in () if constraint is None else conjuncts(constraint):
        if isinstance(part, Survives):
            yield from stated(part.constraint)
        else:
            yield part
