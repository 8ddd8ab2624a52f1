"""What each requirement costs: the optimum of the problem without it."""

import operator
import time
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.constraints.base import terms
from netdesign.constraints.hooks import Stage
from netdesign.model.network import Network
from netdesign.model.weights import Prices, Weight
from netdesign.questions.optimum import cheapest
from zdd_core import LimitError


@dataclass(frozen=True)
class Waiver:
    """Without the requirement, a design of `cost` is known, and none is under `bound`, if any."""

    requirement: Constraint
    cost: Any
    bound: Any

    @property
    def proved(self) -> bool:
        return self.bound is not None and self.bound >= self.cost


def requirements_of(
    network: Network, constraint: Constraint | None, weight: Weight
) -> tuple[list[Constraint], Any]:
    """The requirements, and apart from them the lowest cap on the cost itself, or None.

    A cap, such as `near_cheapest` adds, only ends the list of designs. It cannot raise the optimum.
    """
    requirements: list[Constraint] = []
    caps = []
    for part in () if constraint is None else terms(constraint):
        cap = part._cap(network) if part._stage == Stage.BUDGET and not part._title else None
        if cap and not cap.rest and cap.prices == Prices.of(network, weight):
            caps.append(cap.prices.value(cap.limit))
        elif part not in requirements:
            requirements.append(part)
    return requirements, min(caps, default=None)


def together(requirements: Iterable[Constraint]) -> Constraint:
    return reduce(operator.and_, requirements, AnySubgraph())


def waivers(
    network: Network, parts: list[Constraint], weight: Weight, cost: Any, timeout: float | None
) -> Iterator[Waiver]:
    """One for each requirement. `cost` is that of a design that meets them all. The searches share
    the `timeout`: each gets a part of what is left, so a hard one cannot starve the others."""
    graph, began = network.graph(), time.monotonic()
    for place, part in enumerate(parts):
        rest = together(parts[:place] + parts[place + 1 :])
        share = None
        if timeout is not None:
            share = (began + timeout - time.monotonic()) / (len(parts) - place)
        found = None if share is not None and share <= 0 else _search(graph, rest, weight, share)
        if found is None:
            yield Waiver(part, cost, None)
        else:
            yield Waiver(part, min(cost, found.cost), found.bound)


def _search(graph: Any, rest: Constraint, weight: Weight, timeout: float | None) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*not proved the cheapest")  # its bound tells
        try:
            return cheapest(graph, rest, weight, candidates=AnySubgraph(), timeout=timeout)
        except LimitError:
            return None
