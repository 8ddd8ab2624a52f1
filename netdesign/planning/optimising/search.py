"""Share the time between diagrams, HiGHS and the improvement of the best design.

Diagrams win by far where routes are bounded, since the linear relaxation is weak there. HiGHS wins
once the frontier is wide. Where it is not clear which, they take ever longer turns.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from netdesign.constraints.hooks import Stage
from netdesign.model.frame import Frame
from netdesign.planning.optimising.diagrams import Diagrams
from netdesign.planning.optimising.effort import seconds_along, seconds_at_best
from netdesign.planning.optimising.integer import IntegerProgram
from netdesign.planning.optimising.loop import rounds
from netdesign.planning.optimising.parts import Part, kernel, restricted, terminals_of
from netdesign.planning.optimising.record import Record
from netdesign.planning.optimising.regions import Regions
from netdesign.planning.ordering import frontier_widths
from zdd_core import (
    Condition,
    LimitError,
    MemoryLimitError,
    Session,
    SizeLimitError,
    TimeLimitError,
    WorkLimitError,
    cheapest,
    checkpoint,
    limits,
)

_NARROW = 3**4.5  # mean 3^width up to which the whole set is tried first
_WORK_PER_LINK = 2000
_POLISHING = 0.25  # of the time
_WORTH_FIXING = 0.2  # of the open links
_BRIEF, _HOPELESS = 0.15, 600  # seconds


class Search:
    """It leaves its findings in the record, even when a limit stops it."""

    def __init__(
        self, record: Record, session: Session, report: Callable[[], None] = lambda: None
    ) -> None:
        self._record, self._session, self._report = record, session, report
        self._began, self._polishing = session.seconds, 0.0
        self._regions = Regions(record)
        self.diagrams: Diagrams | None = None  # with their lessons, for the designs near the best
        self._share = 0.05 if record.routed else 0.35  # of a diagram's time, for HiGHS before it
        self._head_start = 0.4 if record.routed else 3  # seconds before regions get their share

    def run(self, shrunk: bool = False) -> None:
        """A problem that is `shrunk` is a kernel already."""
        record = self._record
        if next(record.hopeless(), None) is not None:
            record.prove(record.target + 1)
            return
        record.offer(record.greatest)
        if not (shrunk or record.settled) and (terminals := terminals_of(record)) is not None:
            self._delegate(kernel(record, terminals), shrunk=True)
        if record.settled:
            return
        turn = seconds_at_best(record) * self._share
        if turn > _BRIEF:  # a careful order is not worth finding yet
            self._by_program(turn)
            if record.settled:
                return
        frame = record.frame
        widths = frontier_widths(record.network, frame.usable)
        if sum(3**width for width in widths) <= _NARROW * len(widths):
            self._try_whole(frame)
        if not record.settled:
            self._take_turns(frame, seconds_along(record, frame.usable))

    def _delegate(self, part: Part, shrunk: bool = False) -> None:
        def report() -> None:
            part.tell()
            self._report()

        try:
            report()
            Search(part.record, self._session, report).run(shrunk)
        finally:
            part.tell()

    def _try_whole(self, frame: Frame) -> None:
        """A long, narrow network has many small conditions, which are quickest all at once."""
        record = self._record
        if all(member._stage < Stage.BUDGET for member in record.members):
            with suppress(WorkLimitError), limits(work=_WORK_PER_LINK * len(frame.order)):
                whole = record.constraint._narrow(frame, Condition.constant(True))
                units = [0 if link in frame.fixed else record.units[link] for link in frame.order]
                if found := cheapest(whole, units):
                    record.accept(frame.links_of(found[1]))
                record.prove(record.target + 1 if found is None else record.cost)

    def _take_turns(self, frame: Frame, estimate: float) -> None:
        record, session, share = self._record, self._session, self._share
        while estimate < _HOPELESS and not record.settled:
            if estimate * share > _BRIEF / (1 if record.routed else 3):
                self._by_program(estimate * share)
            if record.settled or estimate > session.seconds_left / 3:
                break
            try:
                if estimate > min(_BRIEF * 10, session.seconds_left / 20):
                    record.find_first()
                checkpoint("building the relaxation")
                with limits(timeout=None if record.opaque else 3 * estimate + _BRIEF / share):
                    began = session.seconds
                    self.diagrams = Diagrams(record, frame)
                    self._head_start += 1.5 * (session.seconds - began)
            except TimeLimitError:
                checkpoint()
                estimate = 8 * estimate + _BRIEF / share
                continue
            except (MemoryLimitError, SizeLimitError) as error:
                return self._after(error)
            try:
                self._follow(rounds(record, self.diagrams))
            except (MemoryLimitError, SizeLimitError) as error:
                self.diagrams = None
                return self._after(error)
        self._by_program(math.inf)

    def _after(self, error: LimitError) -> None:
        """Diagrams do not fit. Without a timeout, HiGHS must not go on for ever in their place."""
        error.__traceback__ = None  # it holds the diagrams
        left = self._session.seconds_left
        self._by_program(math.inf if left < math.inf else 10 + 3 * self._elapsed)
        if not self._record.settled:
            raise error

    @cached_property
    def _program(self) -> IntegerProgram:
        return IntegerProgram(self._record)

    def _by_program(self, seconds: float) -> None:
        self._record.find_first()
        if not self._record.settled:
            end = self._session.seconds + seconds
            self._program.end = end
            if self._session.threads > 1:
                self._program.idle = self._beside_program
            self._follow(self._program_rounds(), end)

    def _program_rounds(self) -> Iterator[None]:
        """The linear relaxation points to a good design, and with that it settles most links.
        What is left is often narrow enough for diagrams."""
        record, program = self._record, self._program
        for _ in rounds(record, program):
            if program.ripe and not record.settled:
                program.ripe = False
                if self._polishing < _POLISHING * self._elapsed:
                    began = self._elapsed
                    self._polish(program.values)
                    self._polishing += self._elapsed - began
                fixed = program.fixings()
                if not record.settled and len(fixed) > _WORTH_FIXING * len(record.open):
                    self._delegate(restricted(record, fixed, complete=True))
            yield

    def _polish(self, values: list[float]) -> None:
        """Search among the links on which the relaxation and the best design differ."""
        record = self._record
        if terminals_of(record) is None:
            record.thin(values)
        if (best := record.best) is not None:
            fixed = {i: i in best for i in record.open if abs(values[i] - (i in best)) < 1e-4}
            if len(fixed) > _WORTH_FIXING * len(record.open) and not record.settled:
                with suppress(LimitError), limits(timeout=_BRIEF + _POLISHING * self._elapsed):
                    self._delegate(restricted(record, fixed, complete=False))
                checkpoint()

    def _beside_program(self) -> None:
        """HiGHS needs one thread, so the others improve the design."""
        if self._elapsed > self._head_start:
            with limits(threads=self._session.threads - 1):
                self._regions.improve()
            self._report()

    def _follow(self, steps: Iterator[None], end: float = math.inf) -> None:
        checkpoint("searching for the cheapest design")
        for _ in steps:
            while self._regions_are_due() and self._regions.improve():
                pass
            self._report()
            checkpoint("searching for the cheapest design")
            if self._session.seconds > end:
                return

    def _regions_are_due(self) -> bool:
        regions, seconds = self._regions, self._elapsed - self._head_start
        return regions.seconds < 0.3 * seconds and regions.fruitless_seconds < 0.12 * seconds

    @property
    def _elapsed(self) -> float:
        return self._session.seconds - self._began
