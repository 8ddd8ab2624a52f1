"""The four equations of Suzuki, Ishihata and Minato, to the letter.

`restrict` is their ◁, `disjoint_join` their ⋈ and `subtract_each` their division. X is the family
of candidates.
"""

import operator
from collections.abc import Iterable
from functools import reduce

from netdesign.constraints import BoundedRings, Constraint, EdgeConnected, Hops, VertexConnected
from netdesign.constraints.base import All, Either, Not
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
    match constraint:
        case None:
            return X
        case Hops():
            return hop_constrained(F, X, constraint.pairs, constraint.h)
        case EdgeConnected(bounded=False):
            return edge_connected(F, X, constraint.pairs, constraint.k)
        case VertexConnected(bounded=False):
            return vertex_connected(F, X, constraint.pairs, constraint.k)
        case BoundedRings():
            return bounded_rings(F, X, constraint.l)
        case Not():
            return X - by_equations(F, X, constraint.member)
        case Either():
            return reduce(operator.or_, (by_equations(F, X, c) for c in constraint.members))
        case All():
            stated = [c for c in constraint.members if isinstance(c, _WITH_EQUATIONS)]
            X = _intersection(X, (by_equations(F, X, member) for member in stated))
            rest = tuple(c for c in constraint.members if not isinstance(c, _WITH_EQUATIONS))
            return Plan(F._network, All(rest)).solve_in(F._order, X) if rest else X
    return Plan(F._network, constraint).solve_in(F._order, X)


_WITH_EQUATIONS = (Hops, EdgeConnected, VertexConnected, BoundedRings, Not, Either)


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
