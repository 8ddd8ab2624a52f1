"""What handlers tell a local search: its checks, the degrees of nodes, and the kind of design."""

from collections.abc import Iterable, Sequence
from typing import Any

from netdesign.model.network import Network
from zdd_core import local


def sketch_of(network: Network) -> local.Sketch:
    ends = [node for pair in network.ends for node in pair]
    return local.Sketch(len(network.nodes), ends, network.directed)


class Landscape:
    """By node, `degrees` has the least and the most, and whether it must have any link at all."""

    def __init__(self, network: Network, sketch: local.Sketch | None = None) -> None:
        self.network, self.sketch = network, sketch or sketch_of(network)
        self.terms: list[local.Term] = []
        self.degrees = [(1, len(network.links), False)] * len(network.nodes)
        self.shape: dict[str, Any] = {}  # for `Annealing`; a mesh has none
        self.roots: Sequence[int] = ()  # where routes start
        self.shaped = False  # its terms alone do not say all
        self.joined: list[tuple[int, set[int]]] = []  # so many paths join each of these sets

    def take(self, handlers: Sequence[Any]) -> bool:
        """Add the handlers' terms; say whether all had some."""
        ranked = sorted(handlers, key=lambda handler: -handler.connectivity)
        return all([handler.terms(self) for handler in ranked])  # noqa: C419

    def add(self, term: local.Term, monotone: bool = True) -> None:
        """A mesh keeps to a `monotone` term throughout, since it starts from every link."""
        term.strict = monotone
        self.terms.append(term)

    def bound_degrees(
        self, nodes: Iterable[int], least: int, most: int | None = None, required: bool = True
    ) -> None:
        most = len(self.network.links) if most is None else most
        for node in nodes:
            low, high, needed = self.degrees[node]
            low = min(max(low, least), len(self.network.links) + 1)
            self.degrees[node] = low, min(high, most), needed or (required and least > 0)

    def holds(self, links: frozenset[int]) -> bool:
        self.sketch.load(links)
        return all(term.holds() for term in self.terms)
