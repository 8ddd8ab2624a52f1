"""What a constraint may also tell, grouped by who asks. Every default is correct; an override
makes something faster or plainer. `Rule` stands for `Constraint`."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from enum import IntEnum
from typing import Any, ClassVar, Generic, TypeVar

from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair
from zdd_core import Condition, InputError, checkpoint

Rule = TypeVar("Rule")


class Stage(IntEnum):
    """When the planner applies a constraint: small, tight diagrams go first."""

    LINKS = 0
    SHAPE = 1
    CONNECTIVITY = 2
    RINGS = 3
    ROUTES = 4
    LOGIC = 5
    TOTALS = 6
    BUDGET = 7  # cheap as a filter on what is left, and often hopeless alone
    TESTS = 8  # known only by trying designs, so the fewer are left the better


class AskedOnInput:
    """Before any work."""

    def _sites(self) -> Iterable[Node]:
        """The nodes that it names. Pictures mark them."""
        return ()

    def _check(self, network: Network) -> None:
        """Raise for names or weights that the graph does not have."""
        for node in self._sites():
            network.node_number(node)


class AskedByPlanner(Generic[Rule]):
    """To choose an order and build the diagram."""

    _stage: ClassVar[Stage] = Stage.SHAPE

    def _conjuncts(self: Any) -> tuple[Rule, ...]:
        """The operands of its `&`."""
        return (self,)

    def _fixings(self, network: Network) -> Iterable[tuple[int, bool]]:
        """Links that every design has (True) or lacks (False)."""
        return ()

    def _routed_pairs(self) -> Iterable[Pair]:
        """Pairs that need short routes; the link order starts from their commonest node."""
        return ()

    def _narrow(self: Any, frame: Frame, within: Condition) -> Condition:
        """The designs of `within` that meet the constraint."""
        checkpoint(f"building {type(self).__name__}")
        return within if within.never else frame.intersect(within, self._parts(frame))


class AskedOfOneDesign(Generic[Rule]):
    """By `cheapest`, which adds only what a design violates, and by `explain`."""

    @property
    def _monotone(self) -> bool:
        """Whether adding a link never breaks it."""
        return False

    def _atoms(self: Any) -> Sequence[Rule]:
        """The smallest constraints that it is the conjunction of."""
        return (self,)

    def _relaxed(self: Any, network: Network) -> Sequence[Rule]:
        """Cheap constraints that it implies, for a search to start from."""
        return (self,) if self._stage <= Stage.CONNECTIVITY else ()

    def _violations(self: Any, network: Network) -> Callable[[frozenset[int]], Iterator[Rule]]:
        """A function from a design to the constraints that this one implies and the design
        breaks, worst first. There is at least one unless the design meets this one."""
        atoms = self._atoms()
        return lambda links: (atom for atom in atoms if not atom._holds(network, links))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        """In plain words, why no design within these links can meet the constraint."""
        return None


class AskedBySurvives(Generic[Rule]):
    """To say what it means after a failure."""

    def _after_failures(self, network: Network, count: int) -> Rule | None:
        """A simpler constraint that says "still so after `count` links fail", if there is one."""
        return None

    def _links_like(self, network: Network, nodes: int) -> int:
        """A design that outlasts the loss of so many nodes outlasts that of this many links."""
        return 0

    def _excusing(self, network: Network, failed: Set[Node]) -> Rule:
        """What it asks of the links that are left once these nodes have failed."""
        raise InputError(
            f"{type(self).__name__} has no meaning once a node has failed, since it does not say "
            "what is asked of the other nodes; put it beside Survives with &, not inside it"
        )
