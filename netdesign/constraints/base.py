"""What every constraint is, and the three ways to combine them."""

from __future__ import annotations

import operator
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field, fields, is_dataclass
from functools import partial, reduce
from typing import Any, TypeVar

from netdesign.constraints.handlers import Handler, Opaque
from netdesign.constraints.hooks import (
    AskedByOptimiser,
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
from netdesign.constraints.plain_help import PlainHelp
from netdesign.errors import listing, users_errors
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair
from netdesign.model.weights import alike, thawed
from zdd_core import Condition, InputError, InputTypeError, Zdd, limits

Same = TypeVar("Same", bound="Constraint")
_FRAMES_A_LEVEL = 7  # the most that any walk over nested constraints takes


class Constraint(
    AskedOnInput,
    AskedByReports,
    AskedByPlanner["Constraint"],
    AskedOfOneDesign["Constraint"],
    AskedByOptimiser["Constraint"],
    AskedBySurvives["Constraint"],
    ABC,
    metaclass=PlainHelp,
):
    """A requirement that a design meets or not. It is the base of `Homed`, `Budget` and the rest.

    Combine constraints with `&` (both), `|` (either) and `~` (not). A constraint is an immutable
    value that knows no graph, so an unknown node or a missing weight raises `InputError` only when
    it is used on one.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> rule = nd.Require([(0, 1)]) & ~nd.AtLeast(4)
    >>> nd.solve(nx.cycle_graph(4), rule).count()
    3
    """

    _title: str | None = None
    _depth = 0  # of the constraints nested in it
    _derived = False  # made by presolve or a search for one network, and never shown or saved

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "__eq__" not in vars(cls):  # or `dataclass` would write its own
            cls.__eq__ = cls.__eq__  # type: ignore[method-assign]

    def __eq__(self, other: object) -> bool:
        """Equal only if they mean the same, which Python's equality of numbers does not ensure."""
        if self is other or type(self) is not type(other) or not is_dataclass(self):
            return self is other
        self._require_shallow()
        names = [f.name for f in fields(self) if f.compare]
        return all(alike(getattr(self, name), getattr(other, name)) for name in names)

    __hash__ = object.__hash__

    @abstractmethod
    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        """The definition, on link numbers."""

    @abstractmethod
    def _parts(self, frame: Frame) -> list[Condition]:
        """Conditions that hold together, related ones next to each other."""

    def holds(self, graph: Any, links: Iterable[Any]) -> bool:
        """Check one design against the constraint.

        Parameters
        ----------
        graph
        links : Design or list of links
            The links that are built.

        Returns
        -------
        bool
            Whether they meet it.

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.SpanningConnected().holds(nx.cycle_graph(3), [(0, 1)])
        False
        """
        self._require_shallow()
        network = Network(graph, quiet=True)
        with limits(), users_errors():
            self._check(network)
            return self._holds(network, frozenset(network.link_numbers(links)))

    def named(self: Same, text: str) -> Same:
        """Give the constraint a name, which reports and explanations show in its place.

        Parameters
        ----------
        text : str
            One line.

        Returns
        -------
        Constraint
            An equal constraint with that name.

        Raises
        ------
        InputError
            If the text is empty or has several lines.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.explain(nx.path_graph(4), nd.Hops([(0, 1), (0, 3)], 2).named("Low latency"))
        No design meets this condition:
          Low latency
        0 and 3 are 3 hops apart even with every link.
        """
        if not isinstance(text, str):
            raise InputTypeError(f"a constraint's name must be text, not {text!r:.80}")
        if len(text.strip().splitlines()) != 1:
            raise InputError(f"a constraint's name must be one line of text, not {text!r:.80}")
        return self._with(_title=text.strip())

    def __and__(self, other: Constraint) -> Constraint:
        other = as_constraint(other, "the operand of &")
        return All((*self._conjuncts(), *other._conjuncts()), (*terms(self), *terms(other)))

    def __or__(self, other: Constraint) -> Constraint:
        other = as_constraint(other, "the operand of |")
        choices = (*_choices(self), *_choices(other))
        return Either((*self._alternatives(), *other._alternatives()), choices)

    def __invert__(self) -> Constraint:
        return Not(self)

    def __bool__(self) -> bool:
        raise InputTypeError("combine constraints with &, | and ~, not with and, or and not")

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _with(self: Same, **values: Any) -> Same:
        """A copy with other values, which need no checking."""
        own: Any = (
            {f.name: getattr(self, f.name) for f in fields(self)} if is_dataclass(self) else {}
        )
        other = object.__new__(type(self))
        other._set(**(vars(self) | own | values))
        return other

    @property
    def _too_deep(self) -> bool:
        return self._depth * _FRAMES_A_LEVEL > sys.getrecursionlimit()

    def _require_shallow(self) -> None:
        if self._too_deep:
            raise InputError(
                f"the constraint nests &, | and ~ {self._depth:,} levels deep, which is too deep; "
                "state it as one & of several |, or raise sys.setrecursionlimit"
            )

    def __reduce_ex__(self, protocol: Any) -> Any:
        self._require_shallow()
        if self._title is None:
            return super().__reduce_ex__(protocol)
        return operator.methodcaller("named", self._title), (self._with(_title=None),)

    def __reduce__(self) -> Any:
        """As the public call that makes it, which every later release accepts."""
        if type(self).__module__ != "netdesign":
            return super().__reduce__()
        arguments = {f.name: thawed(getattr(self, f.name)) for f in fields(self)}  # type: ignore[arg-type]
        return partial(type(self), **arguments), ()

    def __repr__(self) -> str:
        if self._too_deep:
            return f"<a constraint nested {self._depth:,} levels deep>"
        return self._call() if self._title is None else f"{self._call()}.named({self._title!r})"

    def _call(self) -> str:
        """The Python that makes it, with long lists cut short."""
        shown, in_place = [], True
        for f in sorted(fields(self), key=lambda f: bool(f.kw_only)):  # type: ignore[arg-type]
            value = getattr(self, f.name)
            if value is f.default is None or (f.kw_only and value == f.default):
                in_place = False
                continue
            several = type(value) in (tuple, Clique) and f.name not in (
                "s",
                "t",
                "root",
            )  # one node each
            text = f"[{listing(value, 12)}]" if several else repr(value)
            shown.append(text if in_place and not f.kw_only else f"{f.name}={text}")
            in_place &= value is not None
        return f"{type(self).__name__}({', '.join(shown)})"


Check = Callable[[frozenset[int]], Iterator[Constraint]]


class AboutLinks(Constraint):
    """A constraint that names no node, and so means the same whichever have failed."""

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return self


def conjuncts(constraint: Constraint) -> tuple[Constraint, ...]:
    """The operands of its `&`."""
    return constraint._conjuncts()


def terms(constraint: Constraint) -> tuple[Constraint, ...]:
    """The requirements as the user stated them: its conjuncts, but a named `&` stays whole."""
    if constraint._title:
        return (constraint,)
    return constraint._shown if isinstance(constraint, All) else constraint._conjuncts()


def _choices(constraint: Constraint) -> tuple[Constraint, ...]:
    whole = constraint._title or not isinstance(constraint, Either)
    return (constraint,) if whole else constraint._shown  # type: ignore[attr-defined]


def atoms_of(constraint: Constraint) -> Sequence[Constraint]:
    """Its atoms, each under its name."""
    title = constraint._title
    return [atom.named(title) if title else atom for atom in constraint._atoms()]


def as_constraint(value: Any, name: str) -> Constraint:
    if isinstance(value, type) and issubclass(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not its class: {value.__name__}(…)")
    if not isinstance(value, Constraint):
        raise InputTypeError(f"{name} must be a constraint, not {value!r:.80}")
    value._require_shallow()
    return value


@dataclass(frozen=True, repr=False)
class AnySubgraph(AboutLinks):
    """Every design meets it. As `candidates`, it lets a design leave nodes out.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(3), candidates=nd.AnySubgraph()).count()
    8
    """

    @property
    def _monotone(self) -> bool:
        return True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return True

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return []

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
    grouped: tuple[Constraint, ...] = field(default=(), compare=False)  # as they were named

    _stage = Stage.LOGIC
    _slow = True

    def __post_init__(self) -> None:
        self._set(_depth=1 + max((member._depth for member in self._shown), default=0))

    @property
    def _shown(self) -> tuple[Constraint, ...]:
        return self.grouped or self.members

    def __hash__(self) -> int:
        self._require_shallow()
        return hash(self.members)

    @property
    def _monotone(self) -> bool:
        return all(member._monotone for member in self.members)

    def _check(self, network: Network) -> None:
        for member in self.members:
            member._check(network)

    def _check_survivable(self) -> None:
        for member in self.members:
            member._check_survivable()

    def _routed_pairs(self) -> Iterator[Pair]:
        for member in self.members:
            yield from member._routed_pairs()

    def _sites(self) -> Iterable[Node]:
        return [node for member in self.members for node in member._sites()]

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return type(self)(tuple(m._excusing(network, failed) for m in self.members))

    def _role(self) -> Role:
        return Role(everyone=any(member._role().everyone for member in self.members))


class All(_Combination):
    """`a & b`."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return all(member._holds(network, links) for member in self.members)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [handler for member in self.members for handler in member._handlers(network)]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [part for member in self.members for part in member._parts(frame)]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        for member in sorted(self.members, key=lambda member: member._stage):
            within = member._narrow(frame, within)
        return within

    def _conjuncts(self) -> tuple[Constraint, ...]:
        return self.members

    def _atoms(self) -> Sequence[Constraint]:
        return [atom for member in self._shown for atom in atoms_of(member)]

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [weaker for member in self.members for weaker in member._relaxed(network)]

    def _violations(self, network: Network) -> Check:
        members = sorted(self.members, key=lambda member: member._stage)
        checks = [member._violations(network) for member in members]
        return lambda links: (part for check in checks for part in check(links))

    def _usable(self, network: Network, links: frozenset[int]) -> frozenset[int]:
        return reduce(lambda left, member: member._usable(network, left), self.members, links)

    def _as_built(self, network: Network, links: frozenset[int]) -> Constraint:
        return All(tuple(member._as_built(network, links) for member in self.members))

    def _fixings(self, network: Network) -> Iterator[tuple[int, bool]]:
        for member in self.members:
            yield from member._fixings(network)

    def __reduce__(self) -> Any:
        return reduce, (operator.and_, (AnySubgraph(), AnySubgraph(), *self._shown))

    def _call(self) -> str:
        return f"({' & '.join(map(repr, self._shown))})" if self._shown else "AnySubgraph()"

    def _words(self, say: Say) -> str:
        return say.numbered("all of these hold", self._shown or [AnySubgraph()])


class Either(_Combination):
    """`a | b`."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return any(member._holds(network, links) for member in self.members)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Opaque()]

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
        return reduce, (operator.or_, self._shown)

    def _call(self) -> str:
        return f"({' | '.join(map(repr, self._shown))})"

    def _words(self, say: Say) -> str:
        return say.numbered("at least one of these holds", self._shown)

    def _alternatives(self) -> tuple[Constraint, ...]:
        return self.members

    def _equation(self, paper: Paper) -> Zdd:
        return reduce(operator.or_, map(paper.meeting, self.members))


@dataclass(frozen=True, repr=False)
class Not(Constraint):
    """`~a`."""

    member: Constraint

    _stage = Stage.LOGIC
    _slow = True

    def __post_init__(self) -> None:
        self._set(_depth=1 + self.member._depth)

    def __invert__(self) -> Constraint:
        return Not(self) if self._title else self.member

    def _check(self, network: Network) -> None:
        self.member._check(network)

    def _check_survivable(self) -> None:
        self.member._check_survivable()

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return not self.member._holds(network, links)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Opaque()]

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

    def _call(self) -> str:
        return f"(~{self.member!r})" if self._title else f"~{self.member!r}"

    def _words(self, say: Say) -> str:
        return f"it is not the case that {say.clause(self.member)}"

    def _equation(self, paper: Paper) -> Zdd:
        return paper.candidates - paper.meeting(self.member)
