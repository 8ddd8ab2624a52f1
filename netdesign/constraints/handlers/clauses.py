"""Rows for a constraint that has only a diagram, if that is small: its forbidden combinations."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from netdesign.constraints.handlers.base import Handler, Opaque
from netdesign.constraints.handlers.sums import Linear, Row
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from zdd_core import Condition, MemoryLimitError, SizeLimitError, WorkLimitError, limits, spend

_MOST_WORK = 3_000_000
_STEP_WORK = 500


def clauses_of(network: Network, parts: Callable[[Frame], list[Condition]]) -> Sequence[Handler]:
    order = range(len(network.links))
    with suppress(WorkLimitError, MemoryLimitError, SizeLimitError), limits(work=_MOST_WORK):
        return [
            Linear([row for part in parts(Frame(network, order, order)) for row in _rows(part)])
        ]
    spend(1)  # it may be the limit of an enclosing block
    return [Opaque()]


def _rows(part: Condition) -> list[Row]:
    """Each says that a design differs somewhere from a least choice of links that fails."""
    failing: dict[tuple[tuple[int, bool], ...], None] = {}
    waiting: list[tuple[Condition, dict[int, bool]]] = [(part, {})]
    while waiting:
        rest, choice = waiting.pop()
        spend(_STEP_WORK)
        if rest.never:
            for link in list(choice):
                spend(_STEP_WORK)
                fewer = {other: value for other, value in choice.items() if other != link}
                choice = fewer if part.given(fewer).never else choice
            failing[tuple(choice.items())] = None
        elif not rest.always:
            link = rest.items[0]
            waiting += [(rest.given({link: v}), {**choice, link: v}) for v in (False, True)]
    return [
        ({link: -1 if value else 1 for link, value in choice}, 1 - sum(v for _, v in choice))
        for choice in failing
    ]
