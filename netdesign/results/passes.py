"""`Passes`: the user's own test as a constraint. It lives here because it hands out designs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, field, replace
from typing import Any

from netdesign.constraints.base import Check, Constraint
from netdesign.constraints.hooks import Say
from netdesign.constraints.lessons import Beyond, Tested
from netdesign.errors import UsersError
from netdesign.model.network import Network, Node
from netdesign.results.design import Design
from zdd_core import InputTypeError, LimitError, checkpoint


@dataclass(frozen=True, repr=False)
class Passes(Tested):
    """The design passes a test of your own, such as a simulation.

    Parameters
    ----------
    test : function
        It takes a `Design`, and gives True or False. Adding a link must never turn True into False,
        since each design that fails rules out all smaller ones.
    failed : frozenset of nodes
        Nodes to take out of the graph that the test sees. `Survives` sets this for you.

    Raises
    ------
    InputTypeError
        If `test` is no function, or gives None.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> compact = nd.Passes(lambda design: nx.has_path(design.graph(), 0, 2))
    >>> nd.cheapest(nx.cycle_graph(5), candidates=compact).links
    ((0, 1), (1, 2))
    """

    test: Callable[[Design], Any]
    failed: frozenset[Node] = field(default=frozenset(), kw_only=True)

    def __post_init__(self) -> None:
        if not callable(self.test):
            raise InputTypeError(f"the test must be a function of a design, not {self.test!r:.80}")

    def _violations(self, network: Network) -> Check:
        shown, numbers = network, {link: link for link in range(len(network.links))}
        if self.failed:
            graph = network.graph()
            graph.remove_nodes_from(self.failed)
            shown = Network(graph)
            numbers = {network.link_number(link): i for i, link in enumerate(shown.links)}
        outcomes: dict[bool, list[frozenset[int]]] = {True: [], False: []}

        def passes(links: frozenset[int]) -> bool:
            links = links.intersection(numbers)
            if any(known <= links for known in outcomes[True]):
                return True
            if any(links <= known for known in outcomes[False]):
                return False
            try:
                verdict = self.test(Design(shown, map(numbers.__getitem__, links)))
            except LimitError as error:
                checkpoint()  # unless the limit is the search's own
                raise UsersError(error) from error
            if verdict is None:
                raise InputTypeError(f"the test {self._name} gave None, not True or False")
            outcomes[bool(verdict)].append(links)
            return bool(verdict)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            if not passes(links):
                yield Beyond(links, passes, list(numbers))

        return violations

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return None if self._holds(network, links) else f"the test {self._name} fails"

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return replace(self, failed=self.failed | failed)

    @property
    def _name(self) -> str:
        return getattr(self.test, "__name__", None) or repr(self.test)

    def __hash__(self) -> int:
        return hash((type(self.test), self.failed))  # a simulator need not be hashable

    def _call(self) -> str:
        return f"Passes({self._name})"

    def _words(self, say: Say) -> str:
        return f"the design passes the planner's own test{say.described(self.test)}"
