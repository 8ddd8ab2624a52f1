"""How long the diagram of a problem's connectivity will take, judged by the frontier's width."""

from collections.abc import Sequence

from netdesign.constraints import EdgeConnected
from netdesign.constraints.homing import ToHubs
from netdesign.planning.optimising.record import Record
from netdesign.planning.ordering import OrderSearch, frontier_widths

# By the number of disjoint paths: a diagram takes about Σ growth^width × this many seconds.
_GROWTH = {1: (3.4, 5e-8), 2: (6, 1.2e-8), 3: (10, 4e-9)}
_REFINED = 30  # times that a careful order may beat a quick one


def seconds_along(record: Record, links: Sequence[int]) -> float:
    disjoint = [c for c in record.backbone if isinstance(c, EdgeConnected | ToHubs)]
    paths = max((rule.k for rule in disjoint), default=1)
    growth, seconds = _GROWTH[max(1, min(paths, 3))]
    widths = frontier_widths(record.network, links)
    return sum(growth ** min(width, 99) for width in widths) * seconds


def seconds_at_best(record: Record) -> float:
    """Without the time that it takes to find a careful order."""
    quick = OrderSearch(record.network, record.fixed, growth=1).first()
    return seconds_along(record, [i for i in quick if record.fixed.get(i, True)]) / _REFINED
