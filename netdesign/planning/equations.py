"""The four equations of Suzuki, Ishihata and Minato, to the letter.

`restrict` is their ◁, `disjoint_join` their ⋈ and `subtract_each` their division. X is the family
of candidates.
"""

import operator
from collections.abc import Iterable, Iterator
from functools import partial, reduce

from netdesign.constraints import Constraint
from netdesign.constraints.base import All
from netdesign.model.pairs import Pair
from netdesign.planning.families import Blocks
from netdesign.planning.planner import Plan
from zdd_core import Zdd, checkpoint


def hop_constrained(F: Blocks, X: Zdd, M: Iterable[Pair], h: int) -> Zdd:
    """HC = ⋂ over (u,v) in M of 𝒳 ◁ (𝒫(u,v) ∩ 𝒦(h))"""
    return _intersection(X, (X.restrict(F.paths(u, v) & F.at_most(h)) for u, v in M))


def edge_connected(F: Blocks, X: Zdd, T: Iterable[Pair], k: int) -> Zdd:
    """EC = ⋂ over (u,v) in T of 𝒳 ◁ (𝒫(u,v) ⋈ … ⋈ 𝒫(u,v)), k factors"""
    return _intersection(X, (X.restrict(_disjoint_power(F.paths(u, v), k)) for u, v in T))


def vertex_connected(F: Blocks, X: Zdd, T: Iterable[Pair], k: int) -> Zdd:
    """VC = ⋂ over (u,v) in T of 𝒳 ◁ ((Q ⋈ … ⋈ Q) / {V}), k factors, Q = 𝒱[𝒫(u,v)] / {{u,v}}"""

    def term(u: object, v: object) -> Zdd:
        Q = F.with_vertices(F.paths(u, v)).subtract_each(F.vertices([u, v]))
        return X.restrict(F.links_only(_disjoint_power(Q, k).subtract_each(F.vertices())))

    return _intersection(X, (term(u, v) for u, v in T))


def bounded_rings(F: Blocks, X: Zdd, l: int) -> Zdd:  # noqa: E741
    """BR = ⋂ over e in E of (𝒳 ∖ 𝒳(e)) ∪ (𝒳(e) ◁ ((ℛ ◁ {{e}}) ∩ 𝒦(l))), 𝒳(e) = 𝒳 ◁ {{e}}"""
    R, K = F.cycles(), F.at_most(l)

    def term(e: object) -> Zdd:
        X_e = X.restrict(F.sets([e]))
        return (X - X_e) | X_e.restrict(R.restrict(F.sets([e])) & K)

    return _intersection(X, map(term, F.order))


def by_equations(F: Blocks, X: Zdd, constraint: Constraint | None) -> Zdd:
    """The members of X that meet the constraint; one with no equation is built as usual."""
    checkpoint("working through the equations")
    paper, rest = Paper(F, X), []

    def terms() -> Iterator[Zdd]:
        for member in () if constraint is None else constraint._conjuncts():
            if (term := member._equation(paper)) is None:
                rest.append(member)
            else:
                yield term

    X = _intersection(X, terms())
    return Plan(F._network, All(tuple(rest))).solve_in(F._order, X) if rest else X


class Paper:
    """The equations over one family of candidates, for a constraint's `_equation`."""

    def __init__(self, F: Blocks, X: Zdd) -> None:
        self.candidates, self.meeting = X, partial(by_equations, F, X)
        self.hop_constrained = partial(hop_constrained, F, X)
        self.edge_connected = partial(edge_connected, F, X)
        self.vertex_connected = partial(vertex_connected, F, X)
        self.bounded_rings = partial(bounded_rings, F, X)


def _disjoint_power(family: Zdd, k: int) -> Zdd:
    power = Zdd.from_sets([[]], family.n)
    for _ in range(min(k, family.n + 1)):
        power = power.disjoint_join(family)
    return power


def _intersection(X: Zdd, terms: Iterable[Zdd]) -> Zdd:
    """⋂ of subfamilies of X, as a balanced tree that holds few of them at a time."""
    pending: list[Zdd] = []
    for count, term in enumerate(terms, 1):
        while count % 2 == 0:
            term, count = pending.pop() & term, count // 2
        pending.append(term)
    return reduce(operator.and_, reversed(pending)) if pending else X
