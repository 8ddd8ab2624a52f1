"""How much work the diagram of a problem's connectivity will take, by the frontier's width."""

import math
from collections.abc import Sequence

from netdesign.optimising.problem import Problem
from netdesign.optimising.steering import EFFORT
from netdesign.planning.ordering import OrderSearch, frontier_widths
from zdd_core import spend

# By the number of disjoint paths: a diagram takes about Σ growth^width × this much effort.
_GROWTH = {1: (3.4, 5e-8), 2: (6, 1.2e-8), 3: (10, 4e-9)}
_REFINED = 30  # times that a careful order may beat a quick one
_NARROW = 3**4.5  # mean 3^width up to which the whole set is tried first
_DENSE = 12  # links a node, past which no order is narrow enough


def work_along(problem: Problem, links: Sequence[int]) -> float:
    growth, effort = _GROWTH[max(1, min(problem.rules.paths, 3))]
    effort *= max((h.diagram_factor for own in problem.rules.handlers for h in own), default=1)
    widths = frontier_widths(problem.network, links)
    return sum(growth ** min(width, 99) for width in widths) * effort * EFFORT


def work_at_best(problem: Problem) -> float:
    """Without the work of finding a careful order."""
    network, usable = problem.network, problem.required.union(problem.open)
    if len({network.ends[link] for link in usable}) > 2 * _DENSE * len(network.nodes):
        return math.inf
    spend(600 * len(usable))
    quick = OrderSearch(network, problem.fixed, growth=1).first()
    return work_along(problem, [link for link in quick if link in usable]) / _REFINED


def is_narrow(problem: Problem) -> bool:
    widths = frontier_widths(problem.network, problem.frame.usable)
    return sum(3**width for width in widths) <= _NARROW * len(widths)
