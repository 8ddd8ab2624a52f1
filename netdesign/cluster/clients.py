"""Reaching a cluster, and following its futures."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any

from netdesign.errors import optional
from netdesign.planning.running import progress_bar, wants_progress
from zdd_core import InputError, InputTypeError, limits, whole_number

_CONNECT_SECONDS = 10


def distributed() -> ModuleType:
    return optional("distributed", "cluster", "dask[distributed]")


def require_client(client: Any) -> None:
    if not isinstance(client, distributed().Client):
        raise InputTypeError(f"a dask.distributed.Client was expected, not {client!r:.80}")


@contextmanager
def connect(scheduler: str | None = None, workers: int | None = None) -> Iterator[Any]:
    """Reach a Dask cluster, or start one on this machine, for the length of a `with` block.

    Parameters
    ----------
    scheduler : str, optional
        The address of a running scheduler, such as "tcp://host:8786".
    workers : int, optional
        Start so many processes instead. They share this machine's cores and memory, and listen on
        loopback only. In a script, do so under `if __name__ == "__main__":`.

    Yields
    ------
    dask.distributed.Client

    Raises
    ------
    InputError
        Unless exactly one of the two is given, or if the scheduler cannot be reached.
    MissingPackageError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> with nd.cluster.connect(workers=1) as client:
    ...     nd.cluster.solve(client, nx.cycle_graph(4)).count()
    5
    """
    if (scheduler is None) == (workers is None):
        raise InputError("give either a scheduler's address or a number of workers")
    dask = distributed()
    with ExitStack() as stack:
        address = scheduler
        if workers is not None:
            count = whole_number(workers, "the number of workers", least=1)
            with limits() as session:
                threads, memory = max(1, session.threads // count), session.memory_allowed // count
            address = stack.enter_context(
                dask.LocalCluster(
                    n_workers=count,
                    threads_per_worker=threads,
                    memory_limit=memory,
                    host="127.0.0.1",
                    dashboard_address=None,
                    # Even with no dashboard the scheduler serves HTTP, by default to everyone.
                    scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                    silence_logs=logging.ERROR,
                )
            )
        try:
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {scheduler!r}: {error}") from error
        yield stack.enter_context(client)


@contextmanager
def following(
    client: Any, futures: list[Any], unit: str, progress: bool | None
) -> Iterator[tuple[Any, Any]]:
    """The futures as they complete, and a bar. Work is called off if the block fails."""
    quiet = not wants_progress(progress)
    queue = distributed().as_completed(futures, loop=client.loop)
    with progress_bar(total=len(futures), unit=unit, disable=quiet, delay=not progress) as bar:
        try:
            yield queue, bar
        except BaseException:
            client.cancel([*futures, *queue.futures])
            raise
