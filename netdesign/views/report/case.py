"""What a report is about: one problem, the design that it recommends, and the runners-up."""

import time
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import islice
from typing import Any

from netdesign.model.weights import Prices, Weight
from netdesign.questions.requirements import requirements_of
from netdesign.questions.roles import anchors_of, existing_links, hubs_of
from netdesign.results.design import Design, as_built, weighs_nodes
from netdesign.results.design_set import DesignSet
from netdesign.results.front import RatedDesign
from netdesign.views.amounts import Measure
from netdesign.views.layout import Layout
from netdesign.views.names import link_name
from netdesign.views.svg import Map
from zdd_core import InputError, InputTypeError, limits, whole_number

TOO_HARD = "This could not be worked out within the limits on time and memory."


class Case:
    """`ranked` is empty where there is no design. `bound` is a proved least cost, if known."""

    def __init__(
        self,
        subject: DesignSet | Design,
        weight: Weight | None,
        top: int,
        hubs: Iterable[Any] | None,
        existing: Iterable[Any] | None,
        timeout: float | None,
        memory: float | str | None,
        threads: int | None,
    ) -> None:
        if not isinstance(subject, DesignSet | Design):
            raise InputTypeError(f"a report is on a DesignSet or a Design, not {subject!r:.80}")
        self.network, self.constraint = subject.network, subject.constraint
        with limits(timeout=timeout, memory=memory, threads=threads):  # checks them
            self._memory, self._threads = memory, threads
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self.designs = subject if isinstance(subject, DesignSet) else None
        self.weight = _own_weight(subject) if weight is None else weight
        self.prices = Prices.of(self.network, self.weight)
        self.measure = Measure(self.network, self.weight)
        self.requirements, self.cap = requirements_of(self.network, self.constraint, self.weight)
        top = whole_number(top, "top", least=1)
        self.ranked: list[Design]
        if isinstance(subject, DesignSet):
            self.cap = subject.ceiling(self.weight)
            self.ranked = list(islice(subject.by_cost(self.weight), top))
            self.bound = self.ranked[0].cost if self.ranked else None
        else:
            self.ranked, self.bound = [subject], self._bound_of(subject)
        self.built = as_built(self.design) if self.ranked else self.constraint
        self.hubs = hubs_of(self.network, self.built) if hubs is None else list(hubs)
        self.anchors = anchors_of(self.built) if hubs is None else self.hubs
        lone = self.design.numbers if len(self.ranked) == 1 else None  # others share the map
        self.layout = Layout(self.network, self.hubs, lone)
        self.existing = existing_links(self.network, self.constraint)
        if existing is not None:
            self.existing = set(self.network.link_numbers(existing))

    @property
    def design(self) -> Design:
        return self.ranked[0]

    @property
    def cost(self) -> Any:
        return self.total(self.design.numbers)

    @cached_property
    def map(self) -> Map:
        return Map(self.layout, [link for design in self.ranked for link in design.numbers])

    def seconds(self, share: float = 0.5) -> float | None:
        """A share of the time that is left, so that one hard question cannot starve the rest."""
        if self._deadline is None:
            return None
        return max(share * (self._deadline - time.monotonic()), 1e-9)

    def limited(self, timed: bool = True) -> AbstractContextManager[Any]:
        """The limits for one question. A search that must outlive its time is not `timed` here."""
        timeout = self.seconds() if timed else None
        return limits(timeout=timeout, memory=self._memory, threads=self._threads)

    def total(self, links: Iterable[int]) -> Any:
        return self.prices.value(sum(self.prices.units[link] for link in links))

    def names(self, links: Iterable[int]) -> list[str]:
        return [link_name(self.network, link) for link in links]

    def _bound_of(self, design: Design) -> Any:
        """A design's bound speaks of its own weight."""
        if design.weight is None or Prices.of(self.network, design.weight) != self.prices:
            return None
        return cost_bound(design)


def cost_bound(design: Design) -> Any:
    """A proved least cost. None where the design's bound speaks of something else."""
    if design.weight is None or design.costliest or isinstance(design, RatedDesign):
        return None
    if weighs_nodes(design):
        return None
    return design.cost if design.optimal else design.bound


def _own_weight(subject: DesignSet | Design) -> Weight:
    if isinstance(subject, Design) and subject.weight is not None:
        return subject.weight
    if isinstance(subject, Design) and subject.cost not in (None, len(subject)):
        raise InputError('the design does not know its weight: give it, as in report(path, "cost")')
    return 1
