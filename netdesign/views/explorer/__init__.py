"""The notebook widget in which a click requires, forbids or frees a link."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.errors import optional
from netdesign.model.weights import Weight
from netdesign.questions.optimum import near_cheapest
from netdesign.results.design_set import DesignSet
from netdesign.results.exploration import Exploration


def explore(
    designs: DesignSet,
    weight: Weight = 1,
    *,
    hubs: Iterable[Any] | None = None,
    solve_again: bool = True,
    timeout: float | None = 60,
) -> Any:
    optional("anywidget", "explore")
    from netdesign.views.explorer.widget import Explorer

    def search(rule: Constraint, within: Fraction) -> DesignSet:
        options: Any = {"candidates": AnySubgraph(), "timeout": timeout, "progress": False}
        return near_cheapest(designs.graph(), rule, weight, within, **options)

    return Explorer(Exploration(designs, weight, search if solve_again else None), hubs)
