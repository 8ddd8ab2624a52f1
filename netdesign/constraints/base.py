"""What every constraint is, and the three ways to combine them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any, ClassVar

from netdesign.errors import listing
from netdesign.frame import Frame
from netdesign.network import Network, Node
from netdesign.pairs import Pair
from zdd_core import Condition, InputTypeError, checkpoint, intersect


class Stage(IntEnum):
    """When the planner applies a constraint: small, tight diagrams go first."""

    LINKS = 0
    SHAPE = 1
    CONNECTIVITY = 2
    RINGS = 3
    ROUTES = 4
    LOGIC = 5
    TOTALS = 6
    BUDGET = 7  # cheap as a filter on what is left, and often hopeless alone


class Constraint(ABC):
    """An immutable condition on a design. It knows no graph until it is solved.

    A new constraint is a frozen dataclass with `_holds` and `_parts`; the rest is optional.
    """

    _stage: ClassVar[Stage] = Stage.SHAPE

    def holds(self, graph: Any, links: Iterable[Any]) -> bool:
        """Whether the design with these links meets the constraint, by networkx alone."""
        network = Network(graph, quiet=True)
        self._check(network)
        return self._holds(network, frozenset(network.link_numbers(links)))

    def __and__(self, other: Constraint) -> Constraint:
        return All((*self._conjuncts(), *as_constraint(other, "the operand of &")._conjuncts()))

    def __or__(self, other: Constraint) -> Constraint:
        return Either((*self._choices(), *as_constraint(other, "the operand of |")._choices()))

    def __invert__(self) -> Constraint:
        return Not(self)

    def __bool__(self) -> bool:
        raise InputTypeError("combine constraints with &, | and ~, not with and, or and not")

    @abstractmethod
    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        """The definition, on link numbers."""

    @abstractmethod
    def _parts(self, frame: Frame) -> list[Condition]:
        """Conditions that hold together, related ones next to each other."""

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        """The designs of `within` that meet the constraint."""
        checkpoint(f"building {type(self).__name__}")
        return within if within.never else intersect([within, *self._parts(frame)])

    def _check(self, network: Network) -> None:  # noqa: B027
        """Raise for names or weights that the graph does not have."""

    @property
    def _monotone(self) -> bool:
        """Whether adding a link never breaks it."""
        return False

    def _conjuncts(self) -> tuple[Constraint, ...]:
        return (self,)

    def _choices(self) -> tuple[Constraint, ...]:
        return (self,)

    def _atoms(self) -> Sequence[Constraint]:
        """The smallest constraints that it is the conjunction of, for explanations."""
        return (self,)

    def _fixings(self, network: Network) -> Iterable[tuple[int, bool]]:
        """Links that every design has (True) or lacks (False)."""
        return ()

    def _routed_pairs(self) -> Iterable[Pair]:
        """Pairs that need short routes; the link order starts from their commonest node."""
        return ()

    def _sites(self) -> Iterable[Node]:
        """The nodes that it is about, for pictures to mark."""
        return ()

    def _after_failures(self, network: Network, count: int) -> Constraint | None:
        """A simpler constraint that says "still so after `count` links fail", if there is one."""
        return None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        """In plain words, why no design within these links can meet the constraint."""
        return None

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        arguments = [getattr(self, field.name) for field in fields(self)]  # type: ignore[arg-type]
        while arguments and arguments[-1] is None:
            arguments.pop()
        shown = (f"[{listing(a, 12)}]" if type(a) is tuple else repr(a) for a in arguments)
        return f"{type(self).__name__}({', '.join(shown)})"


def as_constraint(value: Any, name: str) -> Constraint:
    if isinstance(value, type) and issubclass(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not its class: {value.__name__}(…)")
    if not isinstance(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not {value!r:.80}")
    return value


@dataclass(frozen=True, repr=False)
class AnySubgraph(Constraint):
    """Every design."""

    @property
    def _monotone(self) -> bool:
        return True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return True

    def _parts(self, frame: Frame) -> list[Condition]:
        return []

    def _conjuncts(self) -> tuple[Constraint, ...]:
        return ()

    def _atoms(self) -> Sequence[Constraint]:
        return ()


@dataclass(frozen=True, repr=False)
class _Combination(Constraint):
    members: tuple[Constraint, ...]

    _stage = Stage.LOGIC

    @property
    def _monotone(self) -> bool:
        return all(member._monotone for member in self.members)

    def _check(self, network: Network) -> None:
        for member in self.members:
            member._check(network)

    def _routed_pairs(self) -> Iterator[Pair]:
        for member in self.members:
            yield from member._routed_pairs()

    def _sites(self) -> Iterable[Node]:
        return [node for member in self.members for node in member._sites()]


class All(_Combination):
    """`a & b`."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return all(member._holds(network, links) for member in self.members)

    def _parts(self, frame: Frame) -> list[Condition]:
        return [part for member in self.members for part in member._parts(frame)]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        for member in sorted(self.members, key=lambda member: member._stage):
            within = member._narrow(frame, within)
        return within

    def _conjuncts(self) -> tuple[Constraint, ...]:
        return self.members

    def _atoms(self) -> Sequence[Constraint]:
        return [atom for member in self.members for atom in member._atoms()]

    def _fixings(self, network: Network) -> Iterator[tuple[int, bool]]:
        for member in self.members:
            yield from member._fixings(network)

    def __repr__(self) -> str:
        return f"({' & '.join(map(repr, self.members))})" if self.members else "AnySubgraph()"


class Either(_Combination):
    """`a | b`."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return any(member._holds(network, links) for member in self.members)

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        union = Condition.constant(False)
        for member in self.members:
            union |= member._narrow(frame, within)
        return union

    def _choices(self) -> tuple[Constraint, ...]:
        return self.members

    def __repr__(self) -> str:
        return f"({' | '.join(map(repr, self.members))})"


@dataclass(frozen=True, repr=False)
class Not(Constraint):
    """`~a`."""

    member: Constraint

    _stage = Stage.LOGIC

    def __invert__(self) -> Constraint:
        return self.member

    def _check(self, network: Network) -> None:
        self.member._check(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return not self.member._holds(network, links)

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        return within - self.member._narrow(frame, within)

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.member._routed_pairs()

    def __repr__(self) -> str:
        return f"~{self.member!r}"
