"""The one loop that both kinds of relaxation serve."""

from collections.abc import Iterator
from itertools import chain
from typing import Protocol

from netdesign.constraints import Constraint
from netdesign.planning.optimising.record import Record


class Relaxation(Protocol):
    def propose(self) -> frozenset[int] | None:
        """Its cheapest design, if it has one ready. It raises the record's bound."""

    def learn(self, links: frozenset[int], violated: Iterator[Constraint]) -> None:
        """Take in what that design violates, which is nothing if it is valid."""


def rounds(record: Record, relaxation: Relaxation) -> Iterator[None]:
    """Relax, take the cheapest, check, add what is violated; with a pause after each round."""
    while not record.settled:
        links = relaxation.propose()
        if links is not None:
            violated = record.violations(links)
            first = next(violated, None)
            if first is None:
                record.accept(links)
            if not record.settled:
                relaxation.learn(links, chain(() if first is None else [first], violated))
        yield
