"""What a constraint may also tell, grouped by who asks. Every default is correct; an override
makes something faster or plainer. `Rule` stands for `Constraint`."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from enum import IntEnum
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from netdesign.constraints.handlers import Handler
from netdesign.constraints.handlers.clauses import clauses_of
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import Prices
from zdd_core import Condition, InputError, Zdd, checkpoint

Rule = TypeVar("Rule")
Say = Any  # a `views.words.Phrases`
Paper = Any  # a `planning.equations.Paper`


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


class Cap(NamedTuple):
    """A design meets the constraint if its `prices` add up to `limit` units or less, and it meets
    the `rest`."""

    prices: Prices
    limit: int
    rest: tuple[Any, ...] = ()


class Profile(NamedTuple):
    """What a diagram's work depends on, for the choice of a link order."""

    growth: int  # about how many states one frontier node can be in
    hard: bool  # it pays to screen several orders
    terminals: Sequence[int] = ()  # the nodes to screen them on
    eases: bool = False  # `Frame.easing` lowers its bounds, which makes a cheap trial
    by_size: bool = False  # the size of that trial's result matters too
    one_route: bool = False  # the design is a single path or cycle


class Role(NamedTuple):
    """What a constraint asks for its sites, with its bounds and spare routes left out."""

    roots: Sequence[Node] = ()  # hubs and sources, which other sites hang on
    centres: Sequence[Node] = ()  # of stars of pairs
    pairs: Iterable[Pair] = ()  # enough pairs to say who must reach whom
    homing: Any = None  # the constraint that its sites reach some hub
    everyone: bool = False  # it names every node of the graph
    plain: bool = False  # it asks only that the nodes that it names are connected
    feeders: bool = False  # each branch of a root has a capacity


class AskedOnInput:
    """Before any work."""

    def _sites(self) -> Iterable[Node]:
        """The nodes that it names. Pictures mark them."""
        return ()

    def _check(self, network: Network) -> None:
        """Raise for names or weights that the graph does not have."""
        for node in self._sites():
            network.node_number(node)

    def _spans(self, graph: Any) -> bool | None:
        """True if it connects every node, as the default candidates do, and False for a shape
        that they would cut down. The graph is None where it is not known."""
        return None


class AskedByReports:
    """To word a problem, draw it, and say when a built design is up."""

    def _words(self, say: Say) -> str:
        """A clause that never begins with a name, which a capital would change."""
        return f"the design meets a rule of the planner's own{say.described(type(self))}"

    def _role(self) -> Role:
        return Role()

    def _as_built(self, network: Network, links: frozenset[int]) -> Any:
        """What it asks of this design, with the sites and hubs that the design has chosen."""
        return self


class AskedByPlanner(Generic[Rule]):
    """To choose an order and build the diagram."""

    _stage: ClassVar[Stage] = Stage.SHAPE

    def _conjuncts(self: Any) -> tuple[Rule, ...]:
        """The operands of its `&`."""
        return (self,)

    def _alternatives(self: Any) -> tuple[Rule, ...]:
        """The operands of its `|`."""
        return (self,)

    def _cap(self, network: Network) -> Cap | None:
        """Its upper limit on a total."""
        return None

    def _usable(self, network: Network, links: frozenset[int]) -> frozenset[int]:
        """Those of the links that some design within them may have."""
        return links.difference(link for link, present in self._fixings(network) if not present)

    def _profile(self, network: Network) -> Profile:
        growth = 3 if Stage.SHAPE <= self._stage <= Stage.LOGIC else 1
        return Profile(growth, hard=Stage.RINGS <= self._stage <= Stage.LOGIC)

    def _equation(self, paper: Paper) -> Zdd | None:
        """The candidates that meet it, if the paper has an equation for them."""
        return None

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

    @property
    def _has_greatest(self) -> bool:
        """Whether its `_usable` links meet it, if any design within them does."""
        return self._monotone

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

    def _why_broken(self, network: Network, links: frozenset[int]) -> str | None:
        """In plain words, why no design that has all these links can meet the constraint."""
        return None

    def _why_unusable(self, network: Network, links: frozenset[int], link: int) -> str | None:
        """Why `_usable` drops the link, unless that goes without saying."""
        return None

    def _why_exceeded(self, total: Any) -> str:
        """That the other conditions need this total, which is over its `_cap`."""
        return f"the cheapest design without the budget costs {total}"


class AskedByOptimiser(Generic[Rule]):
    """For its linear program, its local search and its diagrams under a ceiling on cost."""

    _only_fixes = False  # its `_fixings` say all

    def _handlers(self: Any, network: Network) -> Sequence[Handler]:
        """General conditions that together say the same, or as nearly as they can."""
        return clauses_of(network, self._parts)

    @property
    def _slow(self) -> bool:
        """Whether its check is dear, so that a design should meet the others first."""
        return False

    @property
    def _filters(self) -> bool:
        """Whether it is far cheaper to apply to a diagram than to build whole."""
        return False

    def _widened(self) -> Rule | None:
        """Of a lazy constraint: more of the same requirement, to take where that is cheap."""
        return None


class AskedBySurvives(Generic[Rule]):
    """To say what it means after a failure."""

    def _check_survivable(self) -> None:
        """Raise if it has no meaning inside `Survives`."""

    def _after_failures(self, network: Network, count: int) -> Rule | None:
        """A simpler constraint that says "still so after `count` links fail", if there is one."""
        return None

    def _outlasting(self, network: Network, links: int, nodes: int) -> Rule | None:
        """Likewise for links or else nodes, where it need only be simpler to check."""
        return None if nodes else self._after_failures(network, links)

    def _relaxed_after(self, network: Network, nodes: int) -> Sequence[Rule]:
        """Cheap constraints that a design meets if it outlasts the loss of so many nodes."""
        return ()

    def _links_like(self, network: Network, nodes: int) -> int:
        """A design that outlasts the loss of so many nodes outlasts that of this many links."""
        return 0

    def _excusing(self, network: Network, failed: Set[Node]) -> Rule:
        """What it asks of the links that are left once these nodes have failed."""
        raise InputError(
            f"{type(self).__name__} has no meaning once a node has failed, since it does not say "
            "what is asked of the other nodes; put it beside Survives with &, not inside it"
        )
