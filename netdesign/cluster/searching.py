"""One search on many workers, which share the best design and the best bound between rounds."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, cycle
from typing import Any

from netdesign.cluster.clients import distributed, following, require_client
from netdesign.cluster.worker import Job
from netdesign.constraints import Constraint
from netdesign.model.network import Network
from netdesign.model.weights import Weight
from netdesign.optimising.steering import EFFORT, Steering
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.quest import Quest, Start
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design import Design
from zdd_core import Error, InputError, LimitError, Number, checkpoint, limits, spend

_FIRST_ROUND = EFFORT
_GROWTH = 3  # of a round's work, so that starting afresh wastes at most a third
_METHODS = ("auto", "heuristic", "mip", "diagrams")  # in turn; further workers search locally
_POLL_SECONDS, _REPLY_SECONDS = 0.05, 0.5


def cheapest(
    client: Any,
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
    """Run `netdesign.cheapest` with another seed and method on each worker, sharing the best.

    `effort`, `threads` and `memory` are for each worker.

    Parameters
    ----------
    client, graph, constraint, weight, gap, node_weight, candidates
    seed, effort, start, method, threads, memory, timeout, progress

    Returns
    -------
    Design
        At a limit it is the best so far, and comes with a warning.

    Raises
    ------
    InputError, Infeasible, LimitError, Interrupted

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cluster.cheapest(client, nx.wheel_graph(5)).cost
    4
    """
    require_client(client)
    problem = problem_of(
        constraint, candidates, graph, "cluster.cheapest(client, graph, {}, weight)"
    )
    steering = Steering.checked(seed, effort, method, gap, timeout)
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        quest = Quest(plan_for(graph, problem), weight, steering, session, start, node_weight)
        asked = quest.plan.network, problem, weight, node_weight, Settings(threads, memory)
        quest.solve = partial(_rounds, client, quest, steering, partial(_attempt, *asked))  # type: ignore[method-assign]
        return quest.best(problem)


def _rounds(client: Any, quest: Quest, steering: Steering, attempt: Any) -> None:
    incumbent, seeds = quest.incumbent, count(steering.seed * 1000)
    if not (workers := len(client.nthreads())):
        raise InputError("the cluster has no workers")
    methods = (
        [*_METHODS, *["heuristic"] * workers] if steering.method == "auto" else [steering.method]
    )
    left, work, idle = steering.work or math.inf, _FIRST_ROUND, 0
    endless = steering.method == "heuristic" and steering.horizon == math.inf
    while not incumbent.settled and not (endless and idle):
        with limits() as session:
            seconds = session.seconds_left - _REPLY_SECONDS
        work, cost = int(min(work, left)), incumbent.cost
        futures = []
        for _, method in zip(range(workers), cycle(methods)):
            own = replace(steering, seed=next(seeds), method=method, work=work, horizon=work)
            task = partial(attempt, own, incumbent.best or quest.start, incumbent.bound)
            futures.append(Job(task, timeout=min(max(seconds, 0.05), 1e9)).submit(client, "search"))
        with following(client, futures, "search", False):
            checkpoint("searching on the cluster")
            for future in futures:  # in this order, so that a search repeats
                _take(quest, _awaited(future))
        left, idle = left - work, incumbent.best is not None and incumbent.cost == cost
        if not incumbent.settled:
            spend(work + (left <= 0))
        work *= _GROWTH


def _awaited(future: Any) -> Any:
    while True:
        try:
            return future.result(_POLL_SECONDS)
        except distributed().TimeoutError:
            checkpoint()


def _take(quest: Quest, outcome: Any) -> None:
    if isinstance(outcome, Error):
        raise outcome
    links, bound, source = outcome
    if links is not None:
        quest.incumbent.accept(links, quest.problem.cost_of(links), source)
    quest.incumbent.prove(bound, source)


def _attempt(
    network: Network,
    problem: Constraint,
    weight: Weight,
    node_weight: Weight | None,
    settings: Settings,
    steering: Steering,
    start: frozenset[int] | None,
    bound: int,
) -> tuple[frozenset[int] | None, int, str]:
    """On a worker: the best design, the bound, and the method."""
    with replace(settings, progress=False).running("reading the graph") as session:
        links = None if start is None else [network.links[link] for link in start]
        quest = Quest(Plan(network, problem), weight, steering, session, links, node_weight)
        quest.incumbent.prove(bound, "cluster")
        with suppress(LimitError):
            quest.search_from_start()
    return quest.incumbent.best, quest.incumbent.bound, steering.method
