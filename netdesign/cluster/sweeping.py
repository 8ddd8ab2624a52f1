"""Many problems side by side."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from netdesign.cluster.clients import following, require_client
from netdesign.cluster.worker import Job
from netdesign.questions.solving import solve
from netdesign.results.design_set import DesignSet
from zdd_core import InputTypeError, active_session


def sweep(
    client: Any, problems: Iterable[Sequence[Any]], *, progress: bool | None = None, **options: Any
) -> list[DesignSet | BaseException]:
    """Solve many problems side by side, one on each worker.

    Parameters
    ----------
    client
    problems : list of (graph, constraint)
        A problem may add options of its own, as a dict in third place.
    progress
    **options
        Those of `netdesign.solve`, for every problem.

    Returns
    -------
    list
        For each problem in order, its `DesignSet` or the error that stopped it.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> problems = [(nx.wheel_graph(4), nd.AtMost(k)) for k in (3, 4)]
    >>> [designs.count() for designs in nd.cluster.sweep(client, problems)]
    [16, 31]
    """
    require_client(client)
    results: list[Any] = []
    places = {}
    for place, problem in enumerate(problems):
        results.append(None)
        try:
            places[Job(partial(_solve, _packed(problem, options))).submit(client, "solve")] = place
        except (TypeError, AttributeError, pickle.PicklingError) as error:
            results[place] = InputTypeError(f"problem {place} cannot be sent: {error}")
    with following(client, list(places), "problem", progress) as (completed, bar):
        for future in completed:
            try:
                results[places[future]] = future.result()
            except (Exception, CancelledError) as error:  # such as a worker that kept dying
                results[places[future]] = error
            future.release()
            bar.update()
    return results


def _packed(problem: Sequence[Any], options: Mapping[str, Any]) -> bytes:
    """Pickled at once, so that a generator may go on to change the same graph."""
    from distributed.protocol.pickle import dumps

    if not isinstance(problem, tuple | list) or len(problem) not in (2, 3):
        raise TypeError(f"a problem is (graph, constraint), not {problem!r:.80}")
    return dumps((problem[0], problem[1], {**options, **(problem[2] if problem[2:] else {})}))


def _solve(packed: bytes) -> DesignSet:
    graph, constraint, options = pickle.loads(packed)
    session = active_session()
    if session is not None and isinstance(options.get("threads"), int):
        options["threads"] = min(options["threads"], session.threads)
    return solve(graph, constraint, **{**options, "progress": False})
