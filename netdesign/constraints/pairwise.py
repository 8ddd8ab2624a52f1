"""The base of constraints that ask the same of each of some pairs of nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import chain

from netdesign.constraints.base import Constraint, Same
from netdesign.constraints.handlers import Fan, Paths
from netdesign.constraints.hooks import Role
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair, clique_of, pair_tuple
from netdesign.model.routes import Bound
from zdd_core import polled


@dataclass(frozen=True, repr=False)
class PairConstraint(Constraint):
    pairs: Iterable[Pair]

    def __post_init__(self) -> None:
        self._set(pairs=pair_tuple(self.pairs))

    @property
    def _monotone(self) -> bool:
        return True

    def _clique(self, network: Network) -> list[int] | None:
        """The nodes' numbers, if the pairs are all their pairs; both ways round, if directed."""
        nodes = clique_of(self.pairs, network.directed)
        return None if nodes is None else list(map(network.node_number, nodes))

    def _short_paths(
        self, network: Network, bounds: Sequence[Bound], k: int = 1, by_vertex: bool = False
    ) -> Paths:
        nodes = None if network.directed else self._clique(network)
        if nodes is None or len(nodes) < 3:
            return Paths.between(self._numbered(network), k, by_vertex, bounds)
        return Paths([Fan(nodes[:1], nodes[1:])], k, by_vertex, bounds=bounds, clique=True)

    def _numbered(self, network: Network) -> list[tuple[int, int]]:
        """The distinct pairs, as node numbers."""
        pairs: dict[tuple[int, int], None] = {}
        for source, target in polled(self.pairs):
            pair = network.node_number(source), network.node_number(target)
            if network.directed or pair[::-1] not in pairs:
                pairs[pair] = None
        return list(pairs)

    def _along(self, frame: Frame) -> list[tuple[int, int]]:
        """The pairs in the order in which the sweep passes them."""
        place = frame.place_of
        return sorted(
            self._numbered(frame.network),
            key=lambda pair: sorted((place[pair[0]], place[pair[1]]), reverse=True),
        )

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._obstacle(network, links) is None

    def _sites(self) -> Iterable[Node]:
        if isinstance(self.pairs, Clique):
            return self.pairs.nodes
        return dict.fromkeys(chain.from_iterable(self.pairs))

    def _atoms(self) -> Sequence[Constraint]:
        return [self._among((pair,)) for pair in polled(self.pairs)]

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        if isinstance(self.pairs, Clique):
            left = tuple(node for node in self.pairs.nodes if node not in failed)
            return self._among(Clique(left, self.pairs.ordered))
        return self._among(tuple(pair for pair in self.pairs if failed.isdisjoint(pair)))

    def _among(self: Same, pairs: Iterable[Pair]) -> Same:
        """The same for other pairs: a tuple or a `Clique`, which needs no checking."""
        return self._with(pairs=pairs, _title=None)

    def _for(self, network: Network, pair: tuple[int, int]) -> Constraint:
        return self._among(((network.nodes[pair[0]], network.nodes[pair[1]]),))

    def _role(self) -> Role:
        """A centre is paired with most of the other sites, where not all of them are."""
        if isinstance(self.pairs, Clique):
            return Role(pairs=self.pairs.band(1))
        distinct = {frozenset(pair): pair for pair in self.pairs}
        partners = Counter(chain.from_iterable(distinct.values()))
        fewest = min(partners.values(), default=0)
        centres = [node for node, n in partners.items() if n > fewest and 2 * n >= len(partners)]
        return Role(centres=centres, pairs=self.pairs)
