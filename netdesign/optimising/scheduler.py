"""Strategies take turns by counted work, so a search repeats. The clock only stops it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from zdd_core import (
    LimitError,
    MemoryLimitError,
    Session,
    SizeLimitError,
    WorkLimitError,
    limits,
    spend,
)

BY_STATES, WITH_ALGEBRA, BY_TIME = range(3)  # ways to count work
_LEAST_STEP = 500  # the work of a step that counts none


class Strategy(ABC):
    """A relaxation or a heuristic. It leaves its findings in an incumbent."""

    name = ""
    spent = 0.0  # its work so far, each step divided by its share at the time

    @property
    def share(self) -> float:
        """How much of the work it asks for, against the others; 0 if it has nothing to do."""
        return 1

    @abstractmethod
    def step(self) -> None:
        """Do a little, and count the work: the engine does so itself, other code by `spend`."""

    def close(self) -> None:  # noqa: B027
        """Stop whatever it has running on other threads."""


class Scheduler(Strategy):
    """Each step goes to the strategy that is furthest behind its share."""

    def __init__(self, strategies: Iterable[Strategy] = ()) -> None:
        self.strategies = list(strategies)
        self._clock = 0.0

    @property
    def share(self) -> float:
        return float(any(strategy.share for strategy in self.strategies))

    def step(self) -> None:
        if not (waiting := [strategy for strategy in self.strategies if strategy.share]):
            return
        strategy = min(waiting, key=lambda strategy: strategy.spent)
        # One that has been idle does not make up for it.
        self._clock = strategy.spent = max(strategy.spent, self._clock)
        with weighed() as session:
            before, share = session.work, strategy.share
            spend(_LEAST_STEP)
            try:
                strategy.step()
            except (MemoryLimitError, SizeLimitError) as error:
                self.failed(strategy, error)
            strategy.spent += (session.work - before) / share

    def failed(self, strategy: Strategy, error: LimitError) -> None:
        """The strategy does not fit in memory. A subclass may go on without it."""
        raise error

    def run(self, finished: Callable[[], bool]) -> None:
        """Until it is finished, no strategy has anything to do, or a limit raises."""
        try:
            while not finished() and self.share:
                self.step()
        finally:
            self.close()

    def close(self) -> None:
        for strategy in self.strategies:
            strategy.close()


@contextmanager
def weighed(weighs: int = BY_TIME) -> Iterator[Session]:
    """Count work in one of these ways. Only under a limit do threads count exactly."""
    with limits(work=1 << 60) as session:
        before, session.weighs = session.weighs, weighs
        try:
            yield session
        finally:
            session.weighs = before


def finishes(task: Callable[[], object], work: float) -> bool:
    """Run the task; say whether it ended within so much work."""
    try:
        with weighed(), limits(work=int(min(work, 1 << 60))):
            task()
    except WorkLimitError:
        spend(1)  # it may be the limit of an enclosing block
        return False
    return True
