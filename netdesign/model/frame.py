"""A network under one link order, with some links fixed: what a constraint is built on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from netdesign.model.network import Network
from zdd_core import FORCED, Condition, LinkGraph, Spec, Zdd, build, intersect


@dataclass(frozen=True)
class Frame:
    """A condition built on a frame mentions only its open links, and is right for the designs
    that agree with `fixed`."""

    network: Network
    order: Sequence[int]  # the link of each item
    sweep: Sequence[int]  # the same, but with each fixed link at its place in the graph
    fixed: Mapping[int, bool] = field(default_factory=dict)
    easing: int = 0  # for a trial run: how far hop and ring bounds are lowered
    merged: frozenset[int] = frozenset()  # nodes that `graph` has as one: the least of them

    @classmethod
    def along(cls, network: Network, sweep: Sequence[int], fixed: Mapping[int, bool]) -> Frame:
        """Fixed links go on top, where each costs at most one node."""
        return cls(network, sorted(sweep, key=lambda link: link not in fixed), sweep, fixed)

    def without(self, links: Iterable[int]) -> Frame:
        return replace(self, fixed={**self.fixed, **dict.fromkeys(links, False)})

    @cached_property
    def item_of(self) -> list[int]:
        return sorted(range(len(self.order)), key=self.order.__getitem__)

    @cached_property
    def usable(self) -> list[int]:
        """The links of `graph`: all but the forbidden."""
        return [link for link in self.sweep if self.fixed.get(link, True)]

    @cached_property
    def required(self) -> list[int]:
        return [link for link, present in self.fixed.items() if present]

    @cached_property
    def graph(self) -> LinkGraph:
        return self.subgraph(self.usable)

    def subgraph(self, links: Iterable[int]) -> LinkGraph:
        ends = self.network.ends
        steps = [(FORCED if i in self.fixed else self.item_of[i], *ends[i]) for i in links]
        if self.merged:
            name = dict.fromkeys(self.merged, min(self.merged))
            steps = [(item, name.get(u, u), name.get(v, v)) for item, u, v in steps]
            steps = [step for step in steps if step[1] != step[2]]
        return LinkGraph(steps, self.network.directed)

    @cached_property
    def place_of(self) -> list[int]:
        """For each node, how far along the sweep its last link lies."""
        places = [0] * len(self.network.nodes)
        for place, link in enumerate(self.usable):
            tail, head = self.network.ends[link]
            places[tail] = places[head] = place
        return places

    @property
    def plain(self) -> Frame:
        """The frame whose conditions are right for every design; see `PrunedFrame`."""
        return self

    def build(self, specs: Iterable[Spec]) -> list[Condition]:
        """The condition of each spec."""
        return build(specs)

    def intersect(self, within: Condition, parts: Sequence[Condition]) -> Condition:
        return intersect([within, *parts])

    def containing(self, family: Zdd, items: Sequence[int]) -> Condition:
        """Having some member of the family, whose item i stands for `items[i]`."""
        return Condition.from_zdd(family.upward(), items)

    def links_of(self, items: Iterable[int]) -> frozenset[int]:
        """The design with these open items."""
        return frozenset([*self.required, *map(self.order.__getitem__, items)])

    def open_items(self, links: Iterable[int]) -> list[int]:
        return [self.item_of[link] for link in links if link not in self.fixed]

    def required_among(self, links: Iterable[int]) -> list[int]:
        return [link for link in links if self.fixed.get(link)]
