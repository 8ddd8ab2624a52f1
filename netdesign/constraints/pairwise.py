"""The base of constraints that ask the same of each of some pairs of nodes."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import chain
from typing import Any

from netdesign.constraints.base import Constraint
from netdesign.constraints.hooks import Role
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair, pair_tuple
from zdd_core import checkpoint, polled


@dataclass(frozen=True, repr=False)
class PairConstraint(Constraint):
    pairs: Iterable[Pair]

    def __post_init__(self) -> None:
        self._set(pairs=pair_tuple(self.pairs))

    @abstractmethod
    def _shortfall(self, network: Network, design: Any, source: int, target: int) -> str | None:
        """None if the design (a `Network.skeleton`) serves the pair, else what the two "are"."""

    @property
    def _monotone(self) -> bool:
        return True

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
        return dict.fromkeys(chain.from_iterable(self.pairs))

    def _atoms(self) -> Sequence[Constraint]:
        return [self._among((pair,)) for pair in self.pairs]

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return self._among(tuple(pair for pair in self.pairs if failed.isdisjoint(pair)))

    def _among(self, pairs: tuple[Pair, ...]) -> Constraint:
        """The same for other pairs, which need no checking."""
        other = object.__new__(type(self))
        other._set(**{**vars(self), "pairs": pairs})
        return other

    def _for(self, network: Network, pair: tuple[int, int]) -> Constraint:
        return self._among(((network.nodes[pair[0]], network.nodes[pair[1]]),))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        design = network.skeleton(links)
        for source, target in self._numbered(network):
            checkpoint()
            if shortfall := self._shortfall(network, design, source, target):
                return f"{network.nodes[source]!r} and {network.nodes[target]!r} are {shortfall}"
        return None

    def _role(self) -> Role:
        """A centre is paired with most of the other sites, where not all of them are."""
        if isinstance(self.pairs, Clique):
            return Role(pairs=self.pairs.band(1))
        distinct = {frozenset(pair): pair for pair in self.pairs}
        partners = Counter(chain.from_iterable(distinct.values()))
        fewest = min(partners.values(), default=0)
        centres = [node for node, n in partners.items() if n > fewest and 2 * n >= len(partners)]
        return Role(centres=centres, pairs=self.pairs)
