"""A linear or mixed-integer program in HiGHS, solved under the engine's limits."""

import math
import os
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from zdd_core import MemoryLimitError, active_session, checkpoint, limits

INFINITY = math.inf
_POLL_SECONDS, _IDLE_SECONDS, _GRACE_SECONDS = 0.01, 0.3, 0.2
_GROWTH = 3  # HiGHS copies the rows before it can be watched again


def _resident_bytes() -> int:
    with suppress(OSError), open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return 0


class Program:
    """Columns are numbered as they are added. It minimises."""

    def __init__(self) -> None:
        import highspy

        self.highs: Any = highspy.Highs()
        self.highs.silent()
        self.option(threads=1)
        self.columns = self.rows = 0
        self.whole: list[int] = []  # the columns that `make_whole` is for
        self._uppers: list[float] = []
        self._rows: list[tuple[float, float, Mapping[int, float]]] = []
        self._thread: threading.Thread | None = None
        self._resident = _resident_bytes()

    def option(self, **values: Any) -> None:
        for name, value in values.items():
            self.highs.setOptionValue(name, value)

    def column(self, most: float = 1) -> int:
        """A new variable from 0 to `most`, at no cost."""
        self._uppers.append(most)
        self.columns += 1
        return self.columns - 1

    def row(self, entries: Mapping[int, float], least: float, most: float = INFINITY) -> int:
        self._rows.append((least, most, entries))
        self.rows += 1
        if not self.rows % 256:
            self._watch(_GROWTH)
        return self.rows - 1

    def _watch(self, growth: int = 1) -> None:
        checkpoint()
        session = active_session()
        if session and growth * (_resident_bytes() - self._resident) > session.memory_allowed:
            raise MemoryLimitError(
                f"Out of memory (limit {session.memory_allowed / 1e6:,.0f} MB) in "
                f"HiGHS while {session.stage}. Allow more memory."
            )

    def costs(self, costs: Mapping[int, float]) -> None:
        self._flush()
        self.highs.changeColsCost(len(costs), list(costs), list(costs.values()))

    def bounds(self, columns: list[int], least: list[float], most: list[float]) -> None:
        self._flush()
        self.highs.changeColsBounds(len(columns), columns, least, most)

    def drop_idle(self, rows: list[int]) -> list[int]:
        """Delete, and name, those of the rows that have room in the last solution. Later rows
        move up."""
        levels, count = self.highs.getSolution().row_value, len(rows)
        least = self.highs.getRows(count, rows)[2].tolist() if rows else []
        idle = [row for row, low in zip(rows, least, strict=True) if levels[row] > low + 1e-3]
        self.highs.deleteRows(len(idle), idle)
        self.rows -= len(idle)
        return idle

    def make_whole(self) -> None:
        self._flush()
        chosen, self.whole = self.whole, []
        self.highs.changeColsIntegrality(len(chosen), chosen, [1] * len(chosen))

    def _flush(self) -> None:
        while self._thread and self._thread.is_alive():
            checkpoint()
            self._thread.join(_POLL_SECONDS)
        if self._uppers:
            self.highs.addVars(len(self._uppers), [0.0] * len(self._uppers), self._uppers)
        if self._rows:
            least, most, entries = zip(*self._rows, strict=True)
            starts: list[int] = []
            columns: list[int] = []
            values: list[float] = []
            for row in entries:
                starts.append(len(columns))
                columns += row
                values += row.values()
            self.highs.addRows(len(starts), least, most, len(columns), starts, columns, values)
        self._uppers, self._rows = [], []

    def solve(self, seconds: float = INFINITY, idle: Callable[[], None] | None = None) -> str:
        """The name of HiGHS's status, such as "Optimal" or "Infeasible".

        HiGHS runs on a thread of its own while this one watches the limits and Ctrl-C, and calls
        `idle` over and over.
        """
        self._flush()
        with limits() as session:
            checkpoint()
            # HiGHS counts from the start of a mixed-integer solve, but adds up its linear ones.
            self.option(time_limit=self.highs.getRunTime() + session.seconds_left + 1)
            finished, began = threading.Event(), session.seconds

            def run() -> None:
                try:
                    self.highs.run()
                finally:
                    finished.set()

            self._thread = threading.Thread(target=run)
            self._thread.start()
            try:
                while not finished.wait(_POLL_SECONDS):
                    self._watch()
                    if session.seconds > began + seconds:
                        self._stop()
                    # A short solve is not worth a delay.
                    elif idle and session.seconds > began + _IDLE_SECONDS:
                        idle()
            finally:
                if not finished.is_set():
                    self._stop()
                # Some of its steps ignore the clock for many seconds. It then ends by itself.
                self._thread.join(_GRACE_SECONDS)
        return self.highs.getModelStatus().name[1:]

    def _stop(self) -> None:
        self.option(time_limit=0.0)  # unlike a callback, this needs no GIL in HiGHS

    @property
    def values(self) -> list[float]:
        return self.highs.getSolution().col_value
