"""Rows for traffic: flows, and rounded cuts round clusters of a fractional design."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from netdesign.constraints.handlers.arborescence import Arborescence
from netdesign.constraints.handlers.flows import Star
from netdesign.model.linear import CUT, Array, LinearProgram
from netdesign.model.network import Network
from zdd_core import checkpoint, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_MOST_CUTS = 40
_VIOLATED = 0.02


def add_flows(
    program: LinearProgram,
    network: Network,
    arcs: tuple[Array, Array, Array],
    sizes: list[int],
    stars: list[Star],
) -> None:
    """A column is the share of a link's capacity that one star's traffic takes along an arc."""
    tails, heads, links = arcs
    columns = program.shares(np.tile(links, len(stars))).reshape(len(stars), -1)
    room = np.array(sizes)[links]
    order = np.argsort(np.append(heads, tails), kind="stable")
    starts = np.searchsorted(np.append(heads, tails)[order], np.arange(len(network.nodes) + 1))
    for own, (root, outward, amounts) in zip(columns, stars, strict=True):
        checkpoint()
        both, entries = np.tile(own, 2)[order], np.append(room, -room)[order] * (2 * outward - 1)
        for node in set(range(len(network.nodes))) - {root}:
            sides = slice(starts[node], starts[node + 1])
            program.row(both[sides], entries[sides], amounts.get(node, 0))


def _clusters(model: Formulation, values: Array, root: int) -> Iterator[Array]:
    """The clusters that form as the links are taken in, fullest first; with a root other than
    -1, also what is left as a cluster grows from it."""
    count = len(model.network.nodes)
    used = np.flatnonzero(values[: len(model.ends)] > 1e-3)
    used = used[np.argsort(-values[used], kind="stable")]
    labels, near = np.arange(count), np.arange(count) == root
    yield from (labels == node for node in range(count) if node != root)
    for tail, head in model.ends[used].tolist():
        if labels[tail] != labels[head] and root not in (tail, head):
            labels[labels == labels[tail]] = labels[head]
            yield labels == labels[head]
    for _ in range(min(count - 1, 60) if root >= 0 else 0):
        yield ~near
        crossing = used[near[model.ends[used]].sum(axis=1) == 1]
        pull = np.bincount(model.ends[crossing].ravel(), np.repeat(values[crossing], 2), count)
        near[np.argmax(np.where(near, -1, pull))] = True


def separate_balance(
    model: Formulation, roots: Sequence[int], loads: Sequence[int], most: int, values: Array
) -> None:
    """In a spanning forest, a link leaves any set whose roots cannot feed it, or the rest."""
    spare = -np.array(loads, object)
    spare[list(roots)] += most
    tails, heads = model.ends.T
    used, cuts = np.flatnonzero(values[: len(tails)] > 1e-6), {}
    for inside in (each for root in roots for each in _clusters(model, values, root)):
        spend(400 + len(loads))
        if values[used[inside[tails[used]] != inside[heads[used]]]].sum() < 1 - _VIOLATED and (
            min(spare[inside].sum(), spare[~inside].sum()) < 0
        ):
            cuts[inside.tobytes()] = np.flatnonzero(inside[tails] != inside[heads])
    for links in list(cuts.values())[:_MOST_CUTS]:
        model.program.row(links, 1, 1, kind=CUT)


class CapacityCuts:
    """The links into a set of nodes must number its traffic over their capacity, rounded up. For
    one source they are the arcs of its flow, in `tree`, which is stronger."""

    def __init__(
        self,
        model: Formulation,
        sizes: list[int],
        stars: list[Star],
        spare: int,
        tree: Arborescence | None,
    ) -> None:
        self._model, self._sizes, self._spare, self._tree = model, np.array(sizes), spare, tree
        demands = [
            (root, node, amount) if outward else (node, root, amount)
            for root, outward, amounts in stars
            for node, amount in amounts.items()
        ]
        self._sources, self._targets, self._amounts = np.array(demands).T
        self._root = stars[0][0] if len(stars) == 1 else -1

    def separate(self, values: Array) -> None:
        model, tree = self._model, self._tree
        tails, heads, links = model.arcs() if tree is None else tree.graph[2:5]
        columns = links if tree is None else tree.columns
        used = np.flatnonzero(values[columns] > 1e-6)
        starts, ends, sizes, shares = (
            tails[used],
            heads[used],
            self._sizes[links[used]],
            values[columns[used]],
        )
        found: list[tuple[float, int, Array, int, int, int]] = []
        for inside in _clusters(model, values, self._root):
            sources, targets = inside[self._sources], inside[self._targets]
            apart = targets & ~sources if model.network.directed else targets != sources
            need, crossing = self._amounts[apart].sum(), inside[ends] & ~inside[starts]
            spend(600 + (len(used) + len(sources)) // 4)
            if need > 0:
                size = min(need, max(1, sizes[crossing].max(initial=1)))
                if self._spare:
                    size = min(need, max(1, self._sizes.max()))
                least = -(-need // size) + self._spare
                lack = least - -(-np.minimum(sizes[crossing], need) // size) @ shares[crossing]
                if lack > _VIOLATED:
                    found.append((-lack, len(found), inside, need, size, least))
        for *_, inside, need, size, least in sorted(found)[:_MOST_CUTS]:
            crossing = inside[heads] & ~inside[tails]
            entries = np.minimum(-(-np.minimum(self._sizes[links[crossing]], need) // size), least)
            model.program.row(columns[crossing], entries, least, kind=CUT)
