"""All the designs up to a cost, without building the dearer ones."""

from netdesign.model.frame import Frame
from netdesign.planning.optimising.diagrams import Diagrams
from netdesign.planning.optimising.effort import seconds_along, seconds_at_best
from netdesign.planning.optimising.integer import IntegerProgram
from netdesign.planning.optimising.loop import rounds
from netdesign.planning.optimising.record import Record
from zdd_core import Condition, Zdd, checkpoint, limits

_LONG = 2  # seconds of a diagram, from which HiGHS is asked first
_SHARE = 0.3  # of a diagram's time, in which HiGHS may list the designs
_TIGHT = 1.1


class _Listing(Record):
    """It keeps every design within the target, which therefore never falls."""

    found: set[frozenset[int]]

    def accept(self, links: frozenset[int]) -> None:
        if self.cost_of(links) <= self.target:
            self.found.add(links)


def is_tight(record: Record, limit: int) -> bool:
    """Whether the limit is at most a little above the cost of a design that is quickly found."""
    return limit - record.floor < _TIGHT * (record.cost_of(record.thinned()) - record.floor)


def designs_within(
    record: Record, limit: int, diagrams: Diagrams | None = None
) -> tuple[Frame, Condition]:
    """Where the frontier is wide, the linear relaxation settles many links. If it stays wide,
    the designs may yet be few enough to list."""
    if diagrams is None and not record.routed and _seconds(record) > _LONG:
        listing = _Listing(record.network, record.constraint, record.fixed, record.units)
        listing.found, listing.target = set(), min(limit, listing.target)
        program = IntegerProgram(listing)
        steps = rounds(listing, program)
        for _ in steps:
            checkpoint("searching for the cheapest designs")
            if program.branching:
                break
        if fixed := program.fixings():
            record = record.part({**record.fixed, **fixed})
            program.fix(fixed)
        if (seconds := _seconds(record)) > _LONG:
            with limits() as session:
                program.end = session.seconds + _SHARE * seconds
                for _ in steps:
                    checkpoint(f"listing the designs one by one, {len(listing.found):,} so far")
                    if session.seconds > program.end:
                        break
        if listing.settled:
            return record.frame, _any_of(record.frame, listing.found)
    diagrams = diagrams or Diagrams(record, record.frame)
    return diagrams.frame, diagrams.all_within(limit)


def _seconds(record: Record) -> float:
    least = seconds_at_best(record)
    return least if least > 100 * _LONG else seconds_along(record, record.frame.usable)


def _any_of(frame: Frame, designs: set[frozenset[int]]) -> Condition:
    family = Zdd.from_sets(([frame.item_of[link] for link in d] for d in designs), len(frame.order))
    return Condition.from_zdd(family)
