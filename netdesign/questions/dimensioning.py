"""`dimension`: the cheapest links, and whole modules on them, for the traffic."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.constraints.sized import Scenarios
from netdesign.errors import Infeasible
from netdesign.model.modules import Modules
from netdesign.model.network import Network
from netdesign.model.weights import Weight
from netdesign.optimising.sizing.problem import Counts, Sizing
from netdesign.optimising.steering import Steering
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.quest import Quest, Start, links_to_start
from netdesign.questions.solving import problem_of
from netdesign.results.history import History
from netdesign.results.routing import as_number
from netdesign.results.sized import SizedDesign
from zdd_core import InputTypeError, Number, Session, exact

_ANY = AnySubgraph()


def dimension(
    graph: Any,
    constraint: Constraint,
    modules: Modules,
    weight: Weight = 0,
    *,
    per: Weight = 1,
    routing: Weight = 0,
    single: bool = False,
    gap: Number = 0,
    candidates: Constraint = _ANY,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> SizedDesign:
    """Choose the cheapest links, and the equipment on each, that carry the traffic.

    Parameters
    ----------
    graph
    constraint : Constraint
        What a design must meet. In each `Carries` of it, also inside `Survives`, a link's modules
        add to its capacity.
    modules : list of (capacity, price), str or mapping
        What a link can take: one list for all, an attribute's name, or a mapping from links.
    weight : Weight
        What a link costs before any module, such as its trench.
    per : Weight
        A module costs its price times the link's `per`, such as its length.
    routing : Weight
        The cost of each unit of a link's traffic, with nothing failed.
    single : bool
        Allow one module a link at most, as for a cable type.
    gap
    candidates : Constraint
        The designs to choose among, such as `SpanningTree()`. By default, any.
    seed, effort
    start : Design or list of links, optional
        A design to begin from. One that came from `dimension` brings its modules.
    method : {"auto", "mip", "heuristic", "diagrams"}
        Only the linear program bounds the cost of modules, so the last two give up on a proof.
    threads, memory, timeout, progress

    Returns
    -------
    SizedDesign
        With `modules`, `capacities`, `cost`, `bound`, and whether it is proved `optimal`. At a
        limit it is the best so far, and comes with a warning.

    Raises
    ------
    Infeasible
        If no design exists. It names a demand that no modules can carry.
    InputError
        If a module has no capacity or a negative price, or a `Carries` is inside `|` or `~`.
    LimitError, Interrupted

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> safe = nd.Survives(nd.Carries([(0, 1, 70), (1, 2, 20)], 0), links=1)
    >>> sized = nd.dimension(nx.cycle_graph(3), safe, [(10, 4), (100, 15)])
    >>> sized.cost, sized.optimal, sized.modules[1, 2]
    (45, True, {(100, 15): 1})
    """
    problem = problem_of(constraint, candidates)
    steering = Steering.checked(seed, effort, method, gap, timeout)
    if single not in (True, False):
        raise InputTypeError(f"single must be True or False, not {single!r:.80}")
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        network = Network(graph)
        problem._check(network)
        network.hubs = sorted(set(map(network.node_number, problem._sites())))
        sizing = Sizing(network, problem, modules, weight, per, routing, bool(single))
        design = _SizingQuest(sizing, steering, session, start).best(problem)
    assert isinstance(design, SizedDesign)
    return design


def _counts_to_start(sizing: Sizing, start: Start) -> Counts:
    """Its modules, with those that are not on offer replaced by as much capacity."""
    counts = {}
    laid = start.modules if isinstance(start, SizedDesign) else {}
    by_number = {sizing.network.link_number(link): own for link, own in laid.items()}
    for link in sorted(links_to_start(sizing.network, start) or ()):
        own, offered = by_number.get(link, {}), sizing.modules[link]
        counts[link] = [own.get(module, 0) for module in offered]
        for module in own.keys() - offered:
            others = sizing.fitted(link, math.ceil(exact(module[0]) * sizing.size_scale))
            counts[link] = [n + own[module] * m for n, m in zip(counts[link], others, strict=True)]
    return {link: sizing.allowed(link, own) for link, own in counts.items()}


class _SizingQuest(Quest):
    """Its `problem` and `plan` are those of the links alone, with all the capacity there can be."""

    def __init__(self, sizing: Sizing, steering: Steering, session: Session, start: Start) -> None:
        from netdesign.optimising.sizing.search import SizingSearch  # it needs numpy and HiGHS

        self._sizing, self._steering, self._session, self.start = sizing, steering, session, None
        self._counts = _counts_to_start(sizing, start)
        search: Any = SizingSearch(sizing, steering, frozenset(self._counts))
        self.search, self.problem, self.incumbent = search, search.links, search.incumbent
        self.plan = Plan(sizing.network, self.problem.rules.constraint)
        self.history = History(session)
        self.incumbent.listeners.append(lambda source: self.history.note(*self._standing, source))

    @property
    def found(self) -> bool:
        return self.incumbent.best is not None

    def value(self, units: int) -> Any:
        return as_number(units / self._sizing.cost_scale)

    def search_from_start(self) -> None:
        if self._counts:
            self._sizing.offer(self.incumbent, self._counts, "start")
        super().search_from_start()

    def run(self) -> None:
        try:
            super().run()
        except Infeasible as error:
            raise Infeasible(self._too_much() or str(error)) from None

    def _too_much(self) -> str | None:
        """A demand that does not fit even alone."""
        sizing = self._sizing
        links = sizing.topology.usable
        for traffic in Scenarios(sizing.network, sizing.sized(sizing.largest)).intact:
            if found := traffic.misfit(links, whole=self.search.radial is not None):  # type: ignore[attr-defined]
                return f"there is no design: no modules can carry {found}"
        return None

    def design(self, constraint: Constraint) -> SizedDesign:
        sizing, incumbent = self._sizing, self.incumbent
        counts, sized, running = incumbent.detail
        laid = {
            link: {module: n for module, n in zip(sizing.modules[link], own, strict=True) if n}
            for link, own in counts.items()
        }
        scale = sizing.cost_scale
        parts = {i: (sizing.weights[i] / scale, Fraction(running.get(i, 0)) / scale) for i in laid}
        design = SizedDesign(sizing.network, sized, laid, {i: sizing.per[i] for i in laid}, parts)
        design.optimal, design.bound = incumbent.bound >= incumbent.cost, self._standing[1]
        design.history, design.tolls = (
            self.history.entries,
            sizing.prices if sizing.priced else None,
        )
        return design
