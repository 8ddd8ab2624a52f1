"""The notebook widget in which a click requires, forbids or frees a link."""

from collections.abc import Iterable
from typing import Any

from netdesign.errors import optional
from netdesign.model.weights import Weight
from netdesign.results.design_set import DesignSet


def explore(designs: DesignSet, weight: Weight = 1, *, hubs: Iterable[Any] | None = None) -> Any:
    optional("anywidget", "explore")
    from netdesign.views.explorer.widget import Explorer

    return Explorer(designs, weight, hubs)
