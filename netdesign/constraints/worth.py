"""The total value of the nodes that a design reaches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from netdesign.constraints.base import Constraint
from netdesign.constraints.handlers import Handler
from netdesign.constraints.hooks import Stage
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from zdd_core import Condition

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation


def worth(network: Network, values: Sequence[int], links: frozenset[int]) -> int:
    return sum(values[node] for node in {node for link in links for node in network.ends[link]})


@dataclass(frozen=True)
class Worth(Constraint):
    """The `values` of the nodes that the design reaches add up to exactly `total`."""

    values: tuple[int, ...]
    total: int

    _stage = Stage.BUDGET
    _derived = True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return worth(network, self.values, links) == self.total

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [_Total(self)]

    def _parts(self, frame: Frame) -> list[Condition]:
        never, totals = Condition.constant(False), {0: Condition.constant(True)}
        for value, star in zip(self.values, frame.network.incident, strict=True):
            reached = Condition.counting(
                frame.open_items(star), int(not frame.required_among(star))
            )
            before, totals = totals, defaultdict(lambda: never)
            for total, designs in before.items():
                totals[total + value] |= designs & reached
                totals[total] |= designs - reached
        return [totals.get(self.total, never)]


@dataclass(frozen=True)
class _Total(Handler):
    rule: Worth

    def first_rows(self, model: Formulation) -> None:
        values = {model.reached(node): v for node, v in enumerate(self.rule.values) if v}
        for sign in (1, -1):
            model.at_least({c: sign * value for c, value in values.items()}, sign * self.rule.total)
