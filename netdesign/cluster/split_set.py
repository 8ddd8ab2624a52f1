"""A design set held in parts on the workers, whose answers are combined exactly."""

from __future__ import annotations

import heapq
import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, islice
from typing import Any

from netdesign.cluster.clients import require_client
from netdesign.cluster.parts import Built, Part, Splitter
from netdesign.cluster.splitting import links_to_fix
from netdesign.cluster.worker import Job
from netdesign.constraints import Constraint
from netdesign.constraints.base import as_constraint
from netdesign.errors import Infeasible, counted
from netdesign.model.frame import Frame
from netdesign.model.network import Link, Network
from netdesign.model.risks import Risks
from netdesign.model.weights import Prices, Weight
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design import Design
from netdesign.results.design_set import NO_DESIGN, DesignSet, member, proved_first
from netdesign.results.wording import count_text
from zdd_core import Condition, Error, Zdd, limits, parse_memory, random_ranks, whole_number

_FIRST_BATCH = 16


def solve(
    client: Any,
    graph: Any,
    constraint: Constraint | None = None,
    parts: int | None = None,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    order: Iterable[Any] | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> SplitDesignSet:
    """Run `netdesign.solve` on a problem too big for one machine, in parts that stay on the
    workers.

    Parameters
    ----------
    client, graph, constraint
    parts : int, optional
        How many to start with. By default, two for each worker.
    candidates, order
    memory : number or str, optional
        The most for one part. A part that passes this, or its worker's memory, is halved.
    timeout, progress

    Returns
    -------
    SplitDesignSet

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cluster.solve(client, nx.complete_graph(4)).count()
    38
    """
    require_client(client)
    problem = problem_of(
        constraint, candidates, graph, "cluster.solve(client, graph, {})", every=True
    )
    count = 2 * max(1, len(client.nthreads())) if parts is None else parts
    count = whole_number(count, "parts", least=1)
    size = None if memory is None else parse_memory(memory)
    with limits(timeout=timeout):
        plan = plan_for(graph, problem)
        if order is None:
            frame = plan.best_frame()
        else:
            numbers = plan.network.order_of(order)
            frame = Frame(plan.network, numbers, numbers, plan.fixed)
        links = links_to_fix(plan, frame)
    splitter = Splitter(client, plan.network, frame.order, links, size, timeout, progress)
    return SplitDesignSet(splitter, splitter.build(problem, splitter.first_parts(count)), problem)


class SplitDesignSet:
    """A set of designs held in parts on the workers, as `netdesign.cluster.solve` gives it.

    It answers as a `DesignSet` does, and as exactly. The parts live as long as it and its client.

    Attributes
    ----------
    parts : tuple
        Each part's `count`, `nodes`, `peak_bytes` and `work`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> len(nd.cluster.solve(client, nx.complete_graph(4), parts=2).parts)
    2
    """

    def __init__(self, splitter: Splitter, parts: Sequence[Part], recipe: Constraint) -> None:
        self._splitter = splitter
        self._network, self._order = splitter.network, splitter.order
        self._recipe = recipe
        self.parts = tuple(parts)
        self._filled = [part for part in parts if part.count]

    @property
    def network(self) -> Network:
        """The graph that was solved, as a `Network`."""
        return self._network

    @property
    def order(self) -> tuple[Link, ...]:
        """The links, in the order in which the diagrams decide them."""
        return tuple(self._network.links[link] for link in self._order)

    def count(self) -> int:
        """The number of designs, exactly.

        Returns
        -------
        int

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(4)).count()
        5
        """
        return sum(part.count for part in self.parts)

    def __bool__(self) -> bool:
        return bool(self._filled)

    def __repr__(self) -> str:
        return (
            f"<SplitDesignSet of {count_text(self.count())} in {counted(len(self.parts), 'part')}>"
        )

    def where(self, constraint: Constraint) -> SplitDesignSet:
        """Narrow each part to the designs that also meet a constraint.

        Parameters
        ----------
        constraint : Constraint
            The further requirement.

        Returns
        -------
        SplitDesignSet

        Raises
        ------
        InputError, LimitError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(4)).where(nd.AtMost(3)).count()
        4
        """
        as_constraint(constraint, "constraint")._check(self._network)
        parts = self._splitter.build(constraint, self.parts)
        return SplitDesignSet(self._splitter, parts, self._recipe & constraint)

    def cheapest(self, weight: Weight) -> Design:
        """A design of least total weight.

        Parameters
        ----------
        weight

        Returns
        -------
        Design

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(4)).cheapest(10).cost
        30
        """
        return proved_first(self.by_cost(weight), weight)

    def costliest(self, weight: Weight) -> Design:
        """A design of greatest total weight.

        Parameters
        ----------
        weight

        Returns
        -------
        Design

        Raises
        ------
        InputError, Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(4)).costliest(10).cost
        40
        """
        return proved_first(self.by_cost(weight, reverse=True), weight, costliest=True)

    def by_cost(self, weight: Weight, reverse: bool = False) -> Iterator[Design]:
        """Every design in order of cost; each part is asked for more in growing batches.

        Parameters
        ----------
        weight
        reverse : bool
            Start with the costliest, not the cheapest.

        Returns
        -------
        iterator of Design

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> [design.cost for design in nd.cluster.solve(client, nx.cycle_graph(3)).by_cost(1)]
        [2, 2, 2, 3]
        """
        prices, sign = Prices.of(self._network, weight), -1 if reverse else 1
        units = [sign * prices.units[link] for link in self._order]

        def ranking(part: Part, batch: list[Any]) -> Iterator[tuple[int, list[int]]]:
            given = 0
            while batch:
                yield from batch
                given += len(batch)
                if given == part.count:
                    return
                (batch,) = self._ask([(part, partial(_ranked, units, given, 4 * given))])

        firsts = self._ask(
            (part, partial(_ranked, units, 0, _FIRST_BATCH)) for part in self._filled
        )
        link_of = self._order.__getitem__
        merged = heapq.merge(*map(ranking, self._filled, firsts), key=operator.itemgetter(0))
        return (
            member(self._network, self._recipe, map(link_of, items), prices.value(sign * cost))
            for cost, items in merged
        )

    def sample(self, n: int, seed: Any = None) -> list[Design]:
        """Draw designs at random from the whole set, each as likely as any other.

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
        >>> len(nd.cluster.solve(client, nx.cycle_graph(4)).sample(3, seed=1))
        3
        """
        if n:
            self._require_designs()
        starts = [0, *accumulate(part.count for part in self._filled)]
        homes = []
        wanted: list[list[int]] = [[] for _ in self._filled]
        for rank in random_ranks(self.count(), n, seed):
            homes.append(bisect_right(starts, rank) - 1)
            wanted[homes[-1]].append(rank - starts[homes[-1]])
        questions = [partial(Zdd.members_at, ranks=r, labels=self._order) for r in wanted]
        found = list(map(iter, self._ask(zip(self._filled, questions, strict=True))))
        return [member(self._network, self._recipe, next(found[home])) for home in homes]

    def frequencies(self) -> dict[Link, float]:
        """For each link, the share of the designs that use it.

        Returns
        -------
        dict

        Raises
        ------
        Infeasible

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(3)).frequencies()[0, 1]
        0.75
        """
        self._require_designs()
        total = self.count()
        weights = [part.count / total for part in self._filled]
        columns = zip(*self._ask((part, Zdd.frequencies) for part in self._filled), strict=True)
        shares = {
            link: math.fsum(map(operator.mul, weights, column)) / math.fsum(weights)
            for link, column in zip(self._order, columns, strict=True)
        }
        return {name: shares[link] for link, name in enumerate(self._network.links)}

    def probability(self, availability: Weight) -> float:
        """The chance that the links that work form a design of the set.

        Parameters
        ----------
        availability

        Returns
        -------
        float

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> round(nd.cluster.solve(client, nx.cycle_graph(3)).probability(0.9), 6)
        0.972
        """
        return self._chance(availability, 0)

    def failure_probability(self, availability: Weight) -> float:
        """The chance that the links that work form no design of the set, accurate however small.

        Parameters
        ----------
        availability

        Returns
        -------
        float

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> round(nd.cluster.solve(client, nx.cycle_graph(3)).failure_probability(0.9), 6)
        0.028
        """
        return self._chance(availability, 1)

    def gather(self) -> DesignSet:
        """Bring the whole set into this process, for every other question.

        Returns
        -------
        DesignSet

        Raises
        ------
        MemoryLimitError
            If it does not fit.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cluster.solve(client, nx.cycle_graph(4)).gather().count_by_size()
        {3: 4, 4: 1}
        """
        pieces = (self._ask([(part, _itself)])[0] for part in self._filled)
        whole = reduce(operator.or_, pieces, Zdd.empty(len(self._order)))
        return DesignSet(self._network, self._order, whole, recipe=self._recipe)

    def _chance(self, availability: Weight, side: int) -> float:
        """Each part answers given its fixed links, so a small failure chance stays accurate."""
        chances = Risks.of(self._network, availability, None, None).links
        weights, questions = [], []
        for part in self.parts:
            fixed = dict(zip(self._splitter.links, part.values, strict=False))
            weights.append(math.prod(chances[link][not value] for link, value in fixed.items()))
            given = [(fixed[i], not fixed[i]) if i in fixed else chances[i] for i in self._order]
            questions.append((part, partial(_chance, given)))
        answers = self._ask(questions)
        return min(1.0, math.fsum(w * a[side] for w, a in zip(weights, answers, strict=True)))

    def _require_designs(self) -> None:
        if not self:
            raise Infeasible(NO_DESIGN)

    def _ask(self, questions: Iterable[tuple[Part, Callable[[Zdd], Any]]]) -> list[Any]:
        client, timeout = self._splitter.client, self._splitter.timeout
        answers = client.gather(
            [
                Job(partial(_answer, question), timeout=timeout).submit(client, "ask", part.future)
                for part, question in questions
            ]
        )
        for answer in answers:
            if isinstance(answer, Error):
                raise answer
        return answers


def _answer(question: Callable[[Zdd], Any], built: Built) -> Any:
    return question(built.zdd)


def _ranked(units: list[int], start: int, stop: int, zdd: Zdd) -> list[tuple[int, list[int]]]:
    return list(islice(zdd.by_cost(units), start, stop))


def _chance(chances: list[tuple[float, float]], zdd: Zdd) -> tuple[float, float]:
    return Condition.from_zdd(zdd).chance(chances)


def _itself(zdd: Zdd) -> Zdd:
    return zdd
