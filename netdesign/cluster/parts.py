"""Build the disjoint parts of a problem on the workers, splitting again those that do not fit."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from netdesign.cluster.clients import following
from netdesign.cluster.worker import Job
from netdesign.constraints import Constraint, Forbid, Require
from netdesign.model.network import Network
from netdesign.planning.planner import Plan
from zdd_core import Error, MemoryLimitError, TimeLimitError, Zdd, active_session

_MOST_RESPLITS = 10  # halvings of one part; past a thousand pieces, splitting is not working


@dataclass(frozen=True)
class Part:
    """The designs that agree with `values` on the first links to be fixed."""

    values: tuple[bool, ...]
    future: Any = None  # of a `Built`, which stays on its worker
    count: int = 0
    nodes: int = 0
    peak_bytes: int = 0
    work: int = 0


@dataclass(frozen=True)
class Built:
    zdd: Zdd
    figures: tuple[int, int, int, int]  # count, nodes, peak bytes, work

    def __sizeof__(self) -> int:
        return self.zdd.__sizeof__()


@dataclass(frozen=True)
class Splitter:
    client: Any
    network: Network
    order: Sequence[int]
    links: Sequence[int]  # to fix, in turn
    memory: int | None
    timeout: float | None
    progress: bool | None

    def first_parts(self, count: int) -> list[Part]:
        pieces: list[tuple[bool, ...]] = [()]
        while len(pieces) < count and len(pieces[0]) < len(self.links):
            whole = pieces.pop(0)
            pieces += [(*whole, False), (*whole, True)]
        return [Part(values) for values in pieces]

    def build(self, constraint: Constraint, within: Sequence[Part]) -> list[Part]:
        """The designs of each given part that meet the constraint. Dask rebuilds a lost part."""
        deadline = None if self.timeout is None else time.monotonic() + self.timeout
        pending: dict[Any, tuple[Part, tuple[bool, ...], Any]] = {}

        def start(parent: Part, values: tuple[bool, ...]) -> Any:
            chosen = [self.network.links[link] for link in self.links[: len(values)]]
            present = [link for link, value in zip(chosen, values, strict=True) if value]
            fixed = constraint & Require(present) & Forbid(set(chosen).difference(present))
            job = Job(partial(_build, self.network, self.order, fixed), self.memory, self.timeout)
            inputs = [] if parent.future is None else [parent.future]
            future = job.submit(self.client, "part", *inputs)
            figures = self.client.submit(_figures, future, pure=False, priority=1)
            pending[figures] = parent, values, future
            return figures

        parts = []
        started = [start(parent, parent.values) for parent in within]
        with following(self.client, started, "part", self.progress) as (completed, bar):
            for figures in completed:
                parent, values, future = pending.pop(figures)
                outcome = figures.result()
                if not isinstance(outcome, Error):
                    parts.append(Part(values, future, *outcome))
                    bar.update()
                elif isinstance(outcome, MemoryLimitError) and len(values) < min(
                    len(self.links), len(parent.values) + _MOST_RESPLITS
                ):
                    completed.update([start(parent, (*values, value)) for value in (False, True)])
                    bar.total += 1
                else:
                    raise outcome
                if pending and deadline is not None and time.monotonic() > deadline:
                    raise TimeLimitError(
                        f"Out of time with {len(parts)} parts built and {len(pending)} to go. "
                        "Allow a longer timeout, or add workers."
                    )
        return sorted(parts, key=lambda part: part.values)


def _build(
    network: Network, order: Sequence[int], constraint: Constraint, within: Built | None = None
) -> Built:
    zdd = Plan(network, constraint).solve_in(order, within.zdd if within else None)
    session = active_session()
    assert session is not None
    return Built(zdd, (zdd.count(), zdd.node_count, session.peak_bytes, session.work))


def _figures(built: Built | Error) -> Any:
    return built if isinstance(built, Error) else built.figures
