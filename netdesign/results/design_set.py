"""`DesignSet`: all the designs of a problem, and the questions that can be put to them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, overload

from netdesign.constraints import Constraint
from netdesign.constraints.base import as_constraint
from netdesign.constraints.serving import ceilings_of
from netdesign.errors import Infeasible, counted
from netdesign.model.network import Link, Network
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Odds, Prices, Weight, frozen, thawed
from netdesign.planning.exposure import Exposure, named_nodes
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.results.design import Design
from netdesign.results.diversity import diverse_members
from netdesign.results.submodular import Maximum, maximize
from netdesign.results.wording import count_text
from zdd_core import (
    Condition,
    InputError,
    InputTypeError,
    LimitError,
    Number,
    Session,
    Zdd,
    exact,
    polled,
    random_ranks,
)


class DesignSet:
    """All the designs of a problem, however many, as `solve` and `near_cheapest` give them.

    It is immutable, and held as a decision diagram, so questions are answered without listing the
    designs. As with a set, use `in`, iteration, `&`, `|`, `-`, `^`, `==` and `<=`. `designs[i]` is
    the design at a place. There is no `len`: use `count`. Any method raises `LimitError` past the
    limits that were given to `solve`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> trees = nd.solve(nx.cycle_graph(4), candidates=nd.SpanningTree())
    >>> trees.count(), [(0, 1), (1, 2), (2, 3)] in trees
    (4, True)
    """

    def __init__(
        self,
        network: Network,
        order: Sequence[int],
        zdd: Zdd,
        settings: Settings | None = None,
        recipe: Constraint | None = None,
        ceilings: Iterable[tuple[Number, Weight]] = (),
    ) -> None:
        self._network = network
        self._order = list(order)
        self._zdd = zdd
        self._settings = settings or Settings()
        self._recipe = recipe  # where known, the constraint that gives exactly this set
        self._ceilings = list(ceilings) or ceilings_of(recipe)

    @property
    def network(self) -> Network:
        """The graph that was solved, as a `Network`."""
        return self._network

    @property
    def constraint(self) -> Constraint | None:
        """What gives exactly this set, candidates included; None for a loaded or combined one."""
        return self._recipe

    @property
    def zdd(self) -> Zdd:
        """The diagram, as a `Zdd` whose item i is the link `order[i]`."""
        return self._zdd

    @property
    def order(self) -> tuple[Link, ...]:
        """The link that each item of `zdd` stands for."""
        return tuple(self._network.links[link] for link in self._order)

    @property
    def ceilings(self) -> list[tuple[Number, Weight]]:
        """Each `(limit, weight)` at which the set was cut off, as by `near_cheapest` or a
        `Budget`. Unlike the constraint, these are saved with the set."""
        return [(limit, thawed(weight)) for limit, weight in self._ceilings]

    def ceiling(self, weight: Weight) -> Number | None:
        """The cost at which the set was cut off.

        Parameters
        ----------
        weight : str, mapping or number
            What each link costs.

        Returns
        -------
        number or None
            The lowest of the `ceilings` on this weight, or None if there is none.

        Raises
        ------
        InputError
            If a link lacks the weight.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.near_cheapest(nx.complete_graph(4), None, 1, within=0.5).ceiling(1)
        4
        """
        prices = Prices.of(self._network, weight)
        caps = [cap for cap, on in self._ceilings if Prices.of(self._network, on) == prices]
        return min(caps, key=exact, default=None)

    def graph(self) -> Any:
        """A new copy of the graph as it was solved.

        Returns
        -------
        networkx graph

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).graph().number_of_edges()
        3
        """
        return self._network.graph()

    # As a set

    def count(self) -> int:
        """The number of designs, exactly.

        Returns
        -------
        int

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.complete_graph(7)).count()
        1866256
        """
        with self._running("counting"):
            return self._zdd.count()

    def count_by_size(self) -> dict[int, int]:
        """The number of designs for each number of links that occurs.

        Returns
        -------
        dict
            From a number of links to a number of designs.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).count_by_size()
        {3: 4, 4: 1}
        """
        with self._running("counting"):
            return self._zdd.count_by_size()

    def __bool__(self) -> bool:
        return bool(self._zdd)

    def __iter__(self) -> Iterator[Design]:
        return (self._design(items) for items in polled(self._zdd))

    def __contains__(self, links: Any) -> bool:
        try:
            numbers = set(self._network.link_numbers(links))
        except InputError:
            if any(len(self._network.matching(link)) > 1 for link in links):
                raise
            return False
        return [item for item, link in enumerate(self._order) if link in numbers] in self._zdd

    @overload
    def __getitem__(self, rank: int) -> Design: ...

    @overload
    def __getitem__(self, rank: slice) -> list[Design]: ...

    def __getitem__(self, rank: int | slice) -> Design | list[Design]:
        """The design that iteration gives at this place."""
        if isinstance(rank, slice):
            return self._at(range(self.count())[rank])
        if not self:
            raise _NoSuchDesign(NO_DESIGN)
        return self._at([rank])[0]

    def __and__(self, other: DesignSet) -> DesignSet:
        return self._combine(other, Zdd.__and__)

    def __or__(self, other: DesignSet) -> DesignSet:
        return self._combine(other, Zdd.__or__)

    def __sub__(self, other: DesignSet) -> DesignSet:
        return self._combine(other, Zdd.__sub__)

    def __xor__(self, other: DesignSet) -> DesignSet:
        return self._combine(other, Zdd.__xor__)

    def __le__(self, other: DesignSet) -> bool:
        return not self - other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DesignSet):
            return NotImplemented
        try:
            self._network.counterparts(other._network)
        except InputError:
            return False
        with self._running("comparing sets"):
            if self.count() != other.count():
                return False
            _, mine, theirs = self._aligned(other)
            return mine == theirs

    def __hash__(self) -> int:
        return hash((len(self._order), self.count()))

    def where(
        self,
        constraint: Constraint,
        *,
        threads: int | None = None,
        memory: float | str | None = None,
        timeout: float | None = None,
        progress: bool | None = None,
    ) -> DesignSet:
        """Narrow the set to the designs that also meet a constraint.

        Parameters
        ----------
        constraint : Constraint
            The further requirement.
        threads, memory, timeout, progress : optional
            As for `solve`. They default to those that it was given.

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError, LimitError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).where(nd.Forbid([(0, 1)])).count()
        1
        """
        settings = self._settings.inherited(
            threads=threads, memory=memory, timeout=timeout, progress=progress
        )
        with settings.running("narrowing the set"):
            plan = Plan(self._network, as_constraint(constraint, "constraint"))
            zdd = plan.solve_in(self._order, self._zdd)
        recipe = None if self._recipe is None else self._recipe & constraint
        ceilings = self._ceilings + ceilings_of(constraint)
        return DesignSet(self._network, self._order, zdd, self._settings, recipe, ceilings)

    # Sets made from this one

    def containing(self, other: DesignSet) -> DesignSet:
        """The designs that have all the links of some design of the other set.

        Parameters
        ----------
        other

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError
            If the sets are of different graphs.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> ring = nx.cycle_graph(4)
        >>> nd.solve(ring).containing(nd.solve(ring, candidates=nd.Cycle())).count_by_size()
        {4: 1}
        """
        return self._combine(other, Zdd.restrict)

    def inside(self, other: DesignSet) -> DesignSet:
        """The designs whose links all belong to some one design of the other set.

        Parameters
        ----------
        other

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError
            If the sets are of different graphs.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> ring = nx.cycle_graph(4)
        >>> nd.solve(ring).inside(nd.solve(ring, nd.Forbid([(0, 1)]))).count_by_size()
        {3: 1}
        """
        return self._combine(other, Zdd.permit)

    def join(self, other: DesignSet) -> DesignSet:
        """The union of each design with each design of the other set.

        Parameters
        ----------
        other

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError
            If the sets are of different graphs.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> ring = nx.cycle_graph(4)
        >>> nd.solve(ring).join(nd.solve(ring, candidates=nd.Cycle())).count_by_size()
        {4: 1}
        """
        return self._combine(other, Zdd.join)

    def meet(self, other: DesignSet) -> DesignSet:
        """The links that each design shares with each design of the other set.

        Parameters
        ----------
        other

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError
            If the sets are of different graphs.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> ring = nx.cycle_graph(4)
        >>> nd.solve(ring).meet(nd.solve(ring, nd.Forbid([(0, 1)]))).count_by_size()
        {2: 3, 3: 1}
        """
        return self._combine(other, Zdd.meet)

    def minimal(self) -> DesignSet:
        """The designs that contain no other.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).minimal().count_by_size()
        {3: 4}
        """
        return self._derived(Zdd.minimal)

    def maximal(self) -> DesignSet:
        """The designs that lie inside no other.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).maximal().count_by_size()
        {4: 1}
        """
        return self._derived(Zdd.maximal)

    def minimal_cuts(self) -> DesignSet:
        """The sets of links whose loss breaks every design, and that have no link to spare.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4), candidates=nd.Connected([0, 2])).minimal_cuts().count()
        4
        """
        return self._derived(lambda zdd: zdd.hitting_sets().minimal())

    def complements(self) -> DesignSet:
        """For each design, the links that it lacks: the open switches of a radial grid.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).complements().count_by_size()
        {0: 1, 1: 4}
        """
        return self._derived(Zdd.complements)

    def add_one(self) -> DesignSet:
        """Each design with any one further link.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).add_one().count_by_size()
        {4: 1}
        """
        return self._derived(Zdd.add_one)

    def remove_one(self) -> DesignSet:
        """Each design without any one of its links.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).remove_one().count_by_size()
        {2: 6, 3: 4}
        """
        return self._derived(Zdd.remove_one)

    def swap_one(self) -> DesignSet:
        """Each design with any one of its links replaced by one that it lacks.

        Returns
        -------
        DesignSet

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).swap_one().count_by_size()
        {3: 4}
        """
        return self._derived(Zdd.swap_one)

    # Costs

    def cheapest(self, weight: Weight) -> Design:
        """A design of least total weight. Sums are exact, with floats taken as they print.

        Parameters
        ----------
        weight

        Returns
        -------
        Design
            With its `cost`.

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).cheapest({(0, 1): 5, (1, 2): 7, (0, 2): 9}).cost
        12
        """
        return proved_first(self.by_cost(weight), weight)

    def costliest(self, weight: Weight) -> Design:
        """A design of greatest total weight, such as the longest of a set of paths.

        Parameters
        ----------
        weight

        Returns
        -------
        Design
            With its `cost`.

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).costliest({(0, 1): 5, (1, 2): 7, (0, 2): 9}).cost
        21
        """
        return proved_first(self.by_cost(weight, reverse=True), weight, costliest=True)

    def by_cost(self, weight: Weight, reverse: bool = False) -> Iterator[Design]:
        """Every design in order of cost. Each is found only when you ask for it.

        Parameters
        ----------
        weight
        reverse : bool
            Start with the costliest, not the cheapest.

        Returns
        -------
        iterator of Design

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> ranked = nd.solve(nx.cycle_graph(3)).by_cost({(0, 1): 5, (1, 2): 7, (0, 2): 9})
        >>> [design.cost for design in ranked]
        [12, 14, 16, 21]
        """
        prices, sign = Prices.of(self._network, weight), -1 if reverse else 1
        with self._running("ranking the designs" if reverse else "finding the cheapest designs"):
            ranked = self._zdd.by_cost([sign * units for units in self._by_item(prices.units)])
        return (self._design(items, prices.value(sign * units)) for units, items in polled(ranked))

    def link_costs(self, weight: Weight) -> dict[Link, tuple[Any, Any]]:
        """What it costs to insist on each link, or to do without it.

        Parameters
        ----------
        weight

        Returns
        -------
        dict
            For each link, the cheapest design's cost with it and without it; None where there is no
            such design.

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).link_costs({(0, 1): 5, (1, 2): 7, (0, 2): 9})
        {(0, 1): (12, 16), (0, 2): (14, 12), (1, 2): (12, 14)}
        """
        prices = Prices.of(self._network, weight)
        self._require_designs()
        with self._running("pricing each link"):
            costs = self._zdd.costs_by_item(self._by_item(prices.units))
        return self._by_link(
            [tuple(None if units is None else prices.value(units) for units in c) for c in costs]
        )

    def diverse(self, n: int, weight: Weight, within: float = 0.1) -> list[Design]:
        """A few cheap designs that differ in as many links as it can find.

        Parameters
        ----------
        n : int
            How many.
        weight
        within : float
            The share above the cheapest that a design may cost.

        Returns
        -------
        list of Design
            The cheapest comes first. Fewer than n means that there are no more.

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> first, second = nd.solve(nx.complete_graph(4)).diverse(2, 1)
        >>> first.cost, second.cost, first == second
        (3, 3, False)
        """
        prices = Prices.of(self._network, weight)
        self._require_designs()
        with self._running("looking for different designs"):
            members = diverse_members(self._zdd, self._by_item(prices.units), n, within)
        return [self._design(items, prices.value(units)) for units, items in members]

    def maximize(self, function: Callable[[frozenset[Link]], float]) -> Maximum:
        """A design that scores well on a goal with diminishing returns, such as `Coverage`.

        Parameters
        ----------
        function : function
            From a frozenset of links to a number. It must be monotone and submodular: a further
            link never lowers it, and adds no more to a large set than to a small one.

        Returns
        -------
        Maximum
            Its gain over no links at all is at least `guarantee` times the best design's.

        Raises
        ------
        InputError
            If the function is seen to be of another kind.
        Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> homes = nd.Coverage({(0, 1): {"a", "b"}, (1, 2): {"b"}, (0, 2): {"c"}})
        >>> nd.solve(nx.cycle_graph(3), nd.AtMost(2)).maximize(homes).value
        3
        """
        self._require_designs()
        with self._running("maximising"):
            found = maximize(self._network, self._order, self._zdd, function)
        found.constraint = self._recipe
        return found

    # Shares and chances

    def sample(self, n: int, seed: Any = None) -> list[Design]:
        """Draw designs at random, each as likely as any other. One may be drawn twice.

        Parameters
        ----------
        n : int
            How many.
        seed : number or str, optional
            The same seed gives the same designs.

        Returns
        -------
        list of Design

        Raises
        ------
        Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> len(nd.solve(nx.complete_graph(6)).sample(3, seed=1))
        3
        """
        if n:
            self._require_designs()
        with self._running("sampling"):
            return self._at(random_ranks(self._zdd.count(), n, seed))

    def frequencies(self) -> dict[Link, float]:
        """For each link, the share of the designs that use it.

        Returns
        -------
        dict
            From each link to a number from 0 to 1.

        Raises
        ------
        Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).frequencies()
        {(0, 1): 0.75, (0, 2): 0.75, (1, 2): 0.75}
        """
        self._require_designs()
        with self._running("counting links"):
            return self._by_link(self._zdd.frequencies())

    def always_used(self) -> list[Link]:
        """The links that every design has.

        Returns
        -------
        list of links

        Raises
        ------
        Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.lollipop_graph(3, 1)).always_used()
        [(2, 3)]
        """
        self._require_designs()
        with self._running("counting links"):
            return list(self._design(self._zdd.universal_items()))

    def never_used(self) -> list[Link]:
        """The links that no design has.

        Returns
        -------
        list of links

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.lollipop_graph(3, 1), candidates=nd.Cycle()).never_used()
        [(2, 3)]
        """
        return list(self._design(set(range(self._zdd.n)).difference(self._zdd.used_items())))

    def probability(
        self, availability: Weight, *, nodes: Weight | None = None, groups: Groups | None = None
    ) -> float:
        """The chance that the links that work form a design of the set, when they fail
        independently.

        Parameters
        ----------
        availability, nodes, groups

        Returns
        -------
        float

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(3)).probability(0.5)
        0.5
        """
        return self._chance(availability, nodes, groups)[0]

    def failure_probability(
        self, availability: Weight, *, nodes: Weight | None = None, groups: Groups | None = None
    ) -> float:
        """The chance that the links that work form no design of the set, accurate however small.

        Parameters
        ----------
        availability, nodes, groups

        Returns
        -------
        float

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> round(nd.solve(nx.cycle_graph(3)).failure_probability(0.9), 6)
        0.028
        """
        return self._chance(availability, nodes, groups)[1]

    def importance(
        self, availability: Weight, *, nodes: Weight | None = None, groups: Groups | None = None
    ) -> dict[Any, float]:
        """How much `probability` gains from each availability (Birnbaum importance).

        Parameters
        ----------
        availability, nodes, groups

        Returns
        -------
        dict
            The derivatives, with the keys of `netdesign.importance`.

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.path_graph(3)).importance(0.5)
        {(0, 1): 0.5, (1, 2): 0.5}
        """
        if nodes is None and groups is None:
            return self._by_link(self._with_odds(Condition.slopes, availability))
        with self._running("summing chances"):
            return self._exposure(availability, nodes, groups).importance(nodes is not None)

    # Keeping and showing

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the set and its graph to one file, for `netdesign.load`.

        Parameters
        ----------
        path : path
            The file to write.

        Raises
        ------
        InputError
            If a node or an attribute is of a type that the file cannot keep.
        FileAccessError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.cycle_graph(4)).save("ring.nds")
        """
        from netdesign.io.storage import save

        save(self, path)

    def plot(self, values: Any = None, ax: Any = None, **options: Any) -> Any:
        """Draw the network with its links coloured, by default by their `frequencies`.

        Parameters
        ----------
        values : dict, optional
            A number for each link.
        ax
        **options
            Any of those below.

        Other Parameters
        ----------------
        label : str
            The name of the colour bar.
        log : bool
            Make its scale logarithmic.
        cmap : str
            The name of a matplotlib colour map.
        hubs, labels
            As for `netdesign.plot`.

        Returns
        -------
        matplotlib axes

        Raises
        ------
        MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> axes = nd.solve(nx.wheel_graph(5)).plot()
        """
        from netdesign.views.plotting import plot_values

        return plot_values(self, values, ax, **options)

    def report(self, path: str | os.PathLike[str], weight: Weight = 1, **options: Any) -> None:
        """Write one self-contained HTML page that recommends the cheapest design of the set.

        Parameters
        ----------
        path : path
            The file to write.
        weight
        **options
            Any of those below.

        Other Parameters
        ----------------
        title, notes : str, list of str
            The heading, and some remarks.
        top : int
            How many of a set's designs to draw; 3 by default.
        availability, nodes, groups
            As for `reliability`, to tell the minutes down a year. By default the links'
            `availability` attribute is used, if they have one.
        service : Constraint
            When the network counts as up. By default, when the sites that the problem joins reach
            each other.
        front : bool
            Add what more availability costs.
        savings : bool
            If false, leave out what each requirement costs.
        hubs, existing : list
            The hubs and the existing links, where the constraint does not tell them.
        timeout, memory, threads
            Limits on the page's own searches, which share 20 seconds by default.

        Raises
        ------
        FileAccessError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.solve(nx.wheel_graph(5)).report("options.html", top=2)
        """
        from netdesign.views.report import write_report

        write_report(self, path, weight, **options)

    def explore(self, weight: Weight = 1, **options: Any) -> Any:
        """A notebook widget in which a click requires, forbids or frees a link.

        Parameters
        ----------
        weight
        **options
            Any of those below.

        Other Parameters
        ----------------
        hubs : list of nodes
            The nodes to mark.
        solve_again : bool
            A click may rule out every design under the set's cost ceiling. The widget then searches
            for dearer ones, unless this is false.
        timeout : number
            The most seconds for such a search; 60 by default.

        Returns
        -------
        widget
            Its `designs`, `design` and `constraint` follow the clicks. Its `require`, `forbid`,
            `free`, `next`, `previous`, `undo` and `reset` do what clicks do.

        Raises
        ------
        MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> explorer = nd.solve(nx.cycle_graph(3)).explore()
        >>> explorer.forbid((0, 1))
        >>> explorer.design.links
        ((0, 2), (1, 2))
        """
        from netdesign.views.explorer import explore  # type: ignore[import-not-found]

        return explore(self, weight, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return DesignSet, (self._network, self._order, self._zdd, None, self._recipe, self.ceilings)

    def __sizeof__(self) -> int:
        return self._zdd.__sizeof__() + 400 * len(self._order)

    def __repr__(self) -> str:
        return f"<DesignSet of {set_title(self)}>"

    def _repr_html_(self) -> str:
        from netdesign.views.display import set_html

        return set_html(self)

    def _running(self, stage: str) -> AbstractContextManager[Session]:
        return self._settings.inherited().running(stage)

    def _require_designs(self) -> None:
        if not self:
            raise Infeasible(NO_DESIGN)

    def _design(self, items: Any, cost: Any = None) -> Design:
        return member(self._network, self._recipe, map(self._order.__getitem__, items), cost)

    def _at(self, ranks: Any) -> list[Design]:
        with self._running("finding designs by rank"):
            members = self._zdd.members_at(ranks, self._order)
        return [member(self._network, self._recipe, numbers) for numbers in polled(members)]

    def _by_item(self, by_link: Sequence[Any]) -> list[Any]:
        return [by_link[link] for link in self._order]

    def _by_link(self, by_item: Sequence[Any]) -> dict[Link, Any]:
        values = dict(zip(self._order, by_item, strict=True))
        return {link: values[number] for number, link in enumerate(self._network.links)}

    def _chance(self, availability: Weight, nodes: Weight | None, groups: Groups | None) -> Odds:
        if nodes is None and groups is None:
            return self._with_odds(Condition.chance, availability)
        with self._running("summing chances"):
            return self._exposure(availability, nodes, groups).event().chance()

    def _exposure(
        self, availability: Weight, nodes: Weight | None, groups: Groups | None
    ) -> Exposure:
        risks = Risks.of(self._network, availability, nodes, groups)
        named = named_nodes(self._network, self._recipe)
        return Exposure(self._network, self._order, Condition.from_zdd(self._zdd), named, risks)

    def _with_odds(self, sweep: Callable[[Condition, Any], Any], availability: Weight) -> Any:
        chances = self._by_item(Risks.of(self._network, availability, None, None).links)
        with self._running("summing chances"):
            return sweep(Condition.from_zdd(self._zdd), chances)

    def _combine(self, other: DesignSet, operation: Callable[[Zdd, Zdd], Zdd]) -> DesignSet:
        if not isinstance(other, DesignSet):
            hint = "; narrow a set with .where(…)" if isinstance(other, Constraint) else ""
            raise InputTypeError(f"the operand must be a DesignSet, not {other!r:.80}{hint}")
        with self._running("combining sets"):
            order, mine, theirs = self._aligned(other)
            return DesignSet(self._network, order, operation(mine, theirs), self._settings)

    def _derived(self, operation: Callable[[Zdd], Zdd]) -> DesignSet:
        with self._running("deriving a set"):
            return DesignSet(self._network, self._order, operation(self._zdd), self._settings)

    def _aligned(self, other: DesignSet) -> tuple[list[int], Zdd, Zdd]:
        """Both diagrams in one order: that of the larger, which has more to lose."""
        here = self._network.counterparts(other._network)
        if other._zdd.node_count > self._zdd.node_count:
            order = [here[link] for link in other._order]
            return order, self._in_order(order), other._zdd
        there = other._network.counterparts(self._network)
        return self._order, self._zdd, other._in_order([there[link] for link in self._order])

    def _in_order(self, order: list[int]) -> Zdd:
        if order == self._order:
            return self._zdd
        if self._recipe is not None and self._zdd.node_count > _FEW_NODES:
            return Plan(self._network, self._recipe).solve_in(order)  # faster than reordering
        item_of = {link: item for item, link in enumerate(order)}
        return self._zdd.renamed([item_of[link] for link in self._order])


_FEW_NODES = 200
NO_DESIGN = "there is no design in this set; netdesign.explain says why a problem has none"


class _NoSuchDesign(Infeasible, IndexError):
    """A rank was asked of an empty set."""


def member(
    network: Network, recipe: Constraint | None, numbers: Iterable[int], cost: Any = None
) -> Design:
    """A design that knows the constraint of the set that it came from."""
    design = Design(network, numbers, cost)
    design.constraint = recipe
    return design


def proved_first(ranked: Iterator[Design], weight: Weight, costliest: bool = False) -> Design:
    """The head of a whole set's ranking, which is thereby optimal."""
    design = next(ranked, None)
    if design is None:
        raise Infeasible(NO_DESIGN)
    design.weight = thawed(frozen(weight))
    design.optimal, design.bound, design.costliest = True, design.cost, costliest
    return design


def set_title(designs: DesignSet) -> str:
    try:
        count = count_text(designs.count())
    except LimitError:
        count = "designs too many to count within its limits"
    network = designs.network
    nodes, links = counted(len(network.nodes), "node"), counted(len(network.links), "link")
    return f"{count} on {nodes} and {links}"


def _unpickle(graph: Any, order: list[Link], zdd: Zdd, recipe: Any, hubs: list[int]) -> DesignSet:
    """Pickles of version 1 call this."""
    network = Network(graph)
    network.hubs = hubs
    return DesignSet(network, network.order_of(order), zdd, recipe=recipe)
