"""`cheapest` and `near_cheapest`: the best designs, without building all the others."""

import math
from fractions import Fraction
from typing import Any

from netdesign.constraints import Budget, Constraint
from netdesign.errors import Interrupted
from netdesign.model.weights import Weight
from netdesign.optimising.near import designs_within
from netdesign.optimising.steering import Steering, share_of
from netdesign.planning.running import Settings
from netdesign.questions.quest import Quest, Start
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from zdd_core import InputError, Number, limits


def cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    *,
    gap: Number = 0,
    node_weight: Weight | None = None,
    candidates: Constraint = DEFAULT_CANDIDATES,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Design:
    """A design of least total weight, with a bound that no design beats.

    Parameters
    ----------
    graph : networkx graph
        The sites, and the links that may be built.
    constraint : Constraint, optional
        What a design must meet.
    weight : str, mapping or number
        Each link's cost: an attribute's name, a mapping from links, or one number for all.
    gap : number
        Stop once cost − bound ≤ gap × abs(cost).
    node_weight : str, mapping or number, optional
        The cost of each node that the design reaches. A negative one is a prize.
    candidates : Constraint
        The designs to choose among. By default, those that connect every node.
    seed : int
        A search that ends by proof, `gap` or `effort` gives the same design for the same seed.
    effort : number, optional
        Stop after this much counted work. 1 is about a second of one core.
    start : Design or list of links, optional
        If it is valid, the result is no worse. If not, it is a hint.
    method : {"auto", "diagrams", "mip", "heuristic"}
        Allow only that relaxation; or, with "heuristic", give up on a proof.
    threads, memory, timeout : optional
        Limits: a number of threads, bytes or a size such as "4GB", and seconds.
    progress : bool, optional
        Whether to show a bar. By default, only in a terminal or a notebook.

    Returns
    -------
    Design
        With its `cost`, `bound` and `history`, and whether it is proved `optimal`. At a limit it
        is the best so far, and comes with a warning.

    Raises
    ------
    Infeasible
        If no design exists. It says why.
    LimitError
        If a limit comes before any design.
    Interrupted
        On Ctrl-C. Its `design` is the best so far.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> best = nd.cheapest(nx.wheel_graph(9), nd.Hops(nd.all_pairs(range(9)), 2), 1)
    >>> best.cost, best.optimal
    (8, True)
    """
    problem = problem_of(constraint, candidates, graph, "cheapest(graph, {}, weight)")
    steering = Steering.checked(seed, effort, method, gap, timeout)
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        plan = plan_for(graph, problem)
        return Quest(plan, weight, steering, session, start, node_weight).best(problem)


def near_cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    within: Number = 0.02,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> DesignSet:
    """Exactly the designs that cost at most optimum + within × abs(optimum).

    The other arguments are those of `cheapest`. The set needs a proof, so a limit raises its
    error, and the method cannot be "heuristic".

    >>> import networkx as nx, netdesign as nd
    >>> nd.near_cheapest(nx.complete_graph(4), None, 1, within=0.5).count_by_size()
    {3: 16, 4: 15}
    """
    problem = problem_of(constraint, candidates, graph, "near_cheapest(graph, {}, weight)")
    share, steering = share_of(within, "within"), Steering.checked(seed, effort, method, 0, timeout)
    if method == "heuristic":
        raise InputError("near_cheapest needs a proof, so its method cannot be 'heuristic'")
    settings = Settings(threads, memory, timeout, progress)
    with settings.running("reading the graph") as session, limits(work=steering.work):
        quest = Quest(plan_for(graph, problem), weight, steering, session, start)
        try:
            quest.run()
            optimum = quest.incumbent.cost
            most = math.floor(optimum + share * abs(optimum))
            order, zdd = designs_within(
                quest.plan, quest.problem, min(most, quest.most), steering, quest.search.diagrams
            )
        except KeyboardInterrupt:
            raise Interrupted(quest.design(problem) if quest.found else None) from None
    limit = Fraction(most * quest.grain, quest.prices.scale)
    budget = Budget(int(limit) if limit.denominator == 1 else limit, weight)
    return DesignSet(quest.plan.network, order, zdd, settings, problem & budget)
