"""What every constraint is, and the three ways to combine them."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import partial, reduce
from typing import Any

from netdesign.constraints.hooks import (
    AskedByPlanner,
    AskedByReports,
    AskedBySurvives,
    AskedOfOneDesign,
    AskedOnInput,
    Paper,
    Role,
    Say,
    Stage,
)
from netdesign.errors import listing, users_errors
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import alike, thawed
from zdd_core import Condition, InputTypeError, Zdd, limits


class Constraint(
    AskedOnInput,
    AskedByReports,
    AskedByPlanner["Constraint"],
    AskedOfOneDesign["Constraint"],
    AskedBySurvives["Constraint"],
    ABC,
):
    """An immutable condition on a design. It knows no graph until it is solved.

    A new constraint is a frozen dataclass with `_holds` and `_parts`; the rest is optional.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "__eq__" not in vars(cls):  # or `dataclass` would write its own
            cls.__eq__ = cls.__eq__  # type: ignore[method-assign]

    def __eq__(self, other: object) -> bool:
        """Equal only if they mean the same, which Python's equality of numbers does not ensure."""
        if self is other or type(self) is not type(other) or not is_dataclass(self):
            return self is other
        names = [field.name for field in fields(self) if field.compare]
        return all(alike(getattr(self, name), getattr(other, name)) for name in names)

    __hash__ = object.__hash__

    @abstractmethod
    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        """The definition, on link numbers."""

    @abstractmethod
    def _parts(self, frame: Frame) -> list[Condition]:
        """Conditions that hold together, related ones next to each other."""

    def holds(self, graph: Any, links: Iterable[Any]) -> bool:
        """Whether the design with these links meets the constraint, with no diagram."""
        network = Network(graph, quiet=True)
        self._check(network)
        with limits(), users_errors():
            return self._holds(network, frozenset(network.link_numbers(links)))

    def __and__(self, other: Constraint) -> Constraint:
        return All((*self._conjuncts(), *as_constraint(other, "the operand of &")._conjuncts()))

    def __or__(self, other: Constraint) -> Constraint:
        return Either(
            (*self._alternatives(), *as_constraint(other, "the operand of |")._alternatives())
        )

    def __invert__(self) -> Constraint:
        return Not(self)

    def __bool__(self) -> bool:
        raise InputTypeError("combine constraints with &, | and ~, not with and, or and not")

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __reduce__(self) -> Any:
        """As the public call that makes it, which every later release accepts."""
        if type(self).__module__ != "netdesign":
            return super().__reduce__()
        arguments = {f.name: thawed(getattr(self, f.name)) for f in fields(self)}  # type: ignore[arg-type]
        return partial(type(self), **arguments), ()

    def __repr__(self) -> str:
        shown, in_place = [], True
        for field in sorted(fields(self), key=lambda field: bool(field.kw_only)):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if value is None or (field.kw_only and value == field.default):
                in_place = False
                continue
            several = type(value) is tuple and field.name not in ("s", "t", "root")  # one node each
            text = f"[{listing(value, 12)}]" if several else repr(value)
            shown.append(text if in_place and not field.kw_only else f"{field.name}={text}")
        return f"{type(self).__name__}({', '.join(shown)})"


Check = Callable[[frozenset[int]], Iterator[Constraint]]


class AboutLinks(Constraint):
    """A constraint that names no node, and so means the same whichever have failed."""

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return self


def conjuncts(constraint: Constraint) -> tuple[Constraint, ...]:
    """The operands of its `&`: the requirements as the user stated them."""
    return constraint._conjuncts()


def as_constraint(value: Any, name: str) -> Constraint:
    if isinstance(value, type) and issubclass(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not its class: {value.__name__}(…)")
    if not isinstance(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not {value!r:.80}")
    return value


@dataclass(frozen=True, repr=False)
class AnySubgraph(AboutLinks):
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

    def _words(self, say: Say) -> str:
        return "any choice of links will do"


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

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return replace(self, members=tuple(m._excusing(network, failed) for m in self.members))

    def _role(self) -> Role:
        return Role(everyone=any(member._role().everyone for member in self.members))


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

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [weaker for member in self.members for weaker in member._relaxed(network)]

    def _violations(self, network: Network) -> Check:
        members = sorted(self.members, key=lambda member: member._stage)
        checks = [member._violations(network) for member in members]
        return lambda links: (part for check in checks for part in check(links))

    def _fixings(self, network: Network) -> Iterator[tuple[int, bool]]:
        for member in self.members:
            yield from member._fixings(network)

    def __reduce__(self) -> Any:
        return reduce, (operator.and_, (AnySubgraph(), AnySubgraph(), *self.members))

    def __repr__(self) -> str:
        return f"({' & '.join(map(repr, self.members))})" if self.members else "AnySubgraph()"

    def _words(self, say: Say) -> str:
        return say.numbered("all of these hold", self.members or [AnySubgraph()])


class Either(_Combination):
    """`a | b`."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return any(member._holds(network, links) for member in self.members)

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame.plain, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        union = Condition.constant(False)
        for member in self.members:
            union |= member._narrow(frame, within)
        return union

    def _violations(self, network: Network) -> Check:
        checks = [member._violations(network) for member in self.members]

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            parts = []
            for check in checks:
                if (part := next(check(links), None)) is None:
                    return
                parts.append(part)
            yield Either(tuple(parts))

        return violations

    def __reduce__(self) -> Any:
        return reduce, (operator.or_, self.members)

    def __repr__(self) -> str:
        return f"({' | '.join(map(repr, self.members))})"

    def _words(self, say: Say) -> str:
        return say.numbered("at least one of these holds", self.members)

    def _alternatives(self) -> tuple[Constraint, ...]:
        return self.members

    def _equation(self, paper: Paper) -> Zdd:
        return reduce(operator.or_, map(paper.meeting, self.members))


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
        return [self._narrow(frame.plain, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        return within - self.member._narrow(frame, within)

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.member._routed_pairs()

    def _violations(self, network: Network) -> Check:
        check = self.member._violations(network)
        return lambda links: iter([self] if next(check(links), None) is None else [])

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return Not(self.member._excusing(network, failed))

    def __reduce__(self) -> Any:
        return operator.invert, (self.member,)

    def __repr__(self) -> str:
        return f"~{self.member!r}"

    def _words(self, say: Say) -> str:
        return f"it is not the case that {say.clause(self.member)}"

    def _equation(self, paper: Paper) -> Zdd:
        return paper.candidates - paper.meeting(self.member)
