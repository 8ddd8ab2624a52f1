"""What runs on a worker: engine calls, one at a time, within the worker's threads and memory."""

import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from netdesign.cluster.clients import distributed
from zdd_core import Error, limits

_SHARE = 0.75  # of a worker's memory; Dask pauses a worker at 80% and kills it at 95%
_LEAST_BYTES = 4_000_000
_turns: dict[str, threading.Lock] = defaultdict(threading.Lock)


@dataclass(frozen=True)
class Job:
    """A call that Dask treats as opaque. The project's errors come back as values, since running
    out of memory is an answer here, not a failure for Dask to log."""

    function: Callable[..., Any]
    memory: int | None = None
    timeout: float | None = None

    def __call__(self, *inputs: Any) -> Any:
        for given in inputs:
            if isinstance(given, Error):
                return given
        worker = distributed().get_worker()
        with _turns[worker.address]:
            memory = self.memory
            if limit := worker.memory_manager.memory_limit:
                room = max(int(limit * _SHARE) - worker.monitor.get_process_memory(), _LEAST_BYTES)
                memory = min(memory or room, room)
            try:
                with limits(threads=worker.state.nthreads, memory=memory, timeout=self.timeout):
                    return self.function(*inputs)
            except Error as error:
                return type(error)(*error.args)  # its traceback would keep diagrams alive

    def submit(self, client: Any, name: str, *inputs: Any) -> Any:
        return client.submit(self, *inputs, key=f"netdesign-{name}-{uuid4().hex}")
