"""Why a problem has no design: a minimal set of conditions that conflict, and the plain reason."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from netdesign.constraints import AtMost, BoundedRings, Budget, Constraint, Forbid, Require
from netdesign.constraints.base import All
from netdesign.constraints.pairwise import PairConstraint
from netdesign.constraints.routes import hops_apart
from netdesign.errors import listing
from netdesign.model.network import Network
from netdesign.model.pairs import Pair
from netdesign.model.weights import Prices, Weight
from netdesign.planning.optimising.record import Record
from netdesign.planning.optimising.search import Search
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.solving import DEFAULT_CANDIDATES, problem_of
from zdd_core import LimitError, checkpoint, limits

_SECONDS_FOR_A_REASON = 10


@dataclass(frozen=True, repr=False)
class Explanation:
    """No design meets all of `conflict`, and one does as soon as any of them is dropped."""

    conflict: tuple[Constraint, ...]
    reasons: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.conflict

    def __repr__(self) -> str:
        if self.feasible:
            return "There is no conflict: designs exist."
        what = "this condition" if len(self.conflict) == 1 else "these conditions together"
        lines = [f"No design meets {what}:", *(f"  {atom!r}" for atom in self.conflict)]
        return "\n".join([*lines, *(f"{text[0].upper()}{text[1:]}." for text in self.reasons)])


def explain(
    graph: Any,
    constraint: Constraint | None = None,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Explanation:
    """Why `solve` finds no design, down to single pairs and links.

    >>> import networkx as nx, netdesign as nd
    >>> nd.explain(nx.path_graph("abcd"), nd.Hops([("a", "b"), ("a", "d")], 2))
    No design meets this condition:
      Hops([('a', 'd')], 2)
    'a' and 'd' are 3 hops apart even with every link.
    """
    problem = problem_of(constraint, candidates)
    with Settings(threads, memory, timeout, progress).running("looking for the conflict"):
        network = Network(graph)
        problem._check(network)
        return _explanation(network, problem)


def _explanation(network: Network, problem: Constraint) -> Explanation:
    atoms = stated = list(dict.fromkeys(problem._atoms()))

    def feasible(chosen: Sequence[Constraint]) -> bool:
        return _feasible(network, chosen)

    # A conflict among the simple conditions needs no diagram, and has the plainest reason.
    simple = [atom for atom in atoms if _is_simple(atom)]
    if not feasible(simple):
        atoms = simple
    elif len(simple) == len(atoms) or feasible(atoms):
        return Explanation(())
    conflict = _minimal_conflict([], atoms, feasible)
    return Explanation(tuple(conflict), tuple(_reasons(network, conflict, stated)))


def why_infeasible(plan: Plan, record: Record) -> str:
    """For a search that has proved that there is no design."""
    with suppress(LimitError), limits(timeout=_SECONDS_FOR_A_REASON):
        for part in islice(record.hopeless(), 1):
            if obstacle := part._obstacle(record.network, record.greatest):
                left = "" if len(record.greatest) == len(record.units) else " that is left"
                return f"there is no design: {obstacle} even with every link{left}"
        members = plan.stated._conjuncts()
        for member in members:  # one search, where a least conflict takes many
            if isinstance(member, AtMost) or (isinstance(member, Budget) and member.least is None):
                rest = [other for other in members if other is not member]
                if reason := _limit_needed(plan.network, member, rest):
                    return f"there is no design within {member!r:.80}: {reason}"
        return repr(_explanation(plan.network, plan.stated))
    return "there is no design; netdesign.explain finds the conditions that conflict"


def _minimal_conflict(
    kept: list[Constraint], atoms: list[Constraint], feasible: Callable[[list[Constraint]], bool]
) -> list[Constraint]:
    """Junker's QuickXplain: `kept` alone is feasible, and with all of `atoms` it is not."""
    if len(atoms) == 1:
        return atoms
    early, late = atoms[: len(atoms) // 2], atoms[len(atoms) // 2 :]
    needed = _minimal_conflict(kept + early, late, feasible) if feasible(kept + early) else []
    if needed and not feasible(kept + needed):
        return needed
    return _minimal_conflict(kept + needed, early, feasible) + needed


def _is_simple(atom: Constraint) -> bool:
    return atom._monotone or isinstance(atom, Forbid | BoundedRings)


def _greatest_design(network: Network, atoms: Sequence[Constraint]) -> frozenset[int]:
    """The links that neither a `Forbid` nor a ring bound rules out."""
    fixings = All(tuple(atoms))._fixings(network)
    links = frozenset(range(len(network.links))) - {i for i, present in fixings if not present}
    for atom in atoms:
        if isinstance(atom, BoundedRings):
            links -= set(atom._ringless(network, links))
    return links


def _feasible(network: Network, atoms: Sequence[Constraint]) -> bool:
    checkpoint()
    if all(map(_is_simple, atoms)):
        links = _greatest_design(network, atoms)
        return all(atom._holds(network, links) for atom in atoms if atom._monotone)
    for atom in atoms:
        if isinstance(atom, Budget) and atom.least is None:  # with no diagram of the budget
            best = _cheapest(network, [other for other in atoms if other is not atom], atom.weight)
            return best is not None and atom._holds(network, best)
    return bool(Plan(network, All(_regrouped(atoms))).solve()[1])


def _cheapest(
    network: Network, atoms: Sequence[Constraint], weight: Weight
) -> frozenset[int] | None:
    plan = Plan(network, All(_regrouped(atoms)))
    record = Record(network, plan.constraint, plan.fixed, Prices.of(network, weight).units)
    with limits() as session:
        Search(record, session).run()
    return record.best


def _least_total(network: Network, atoms: Sequence[Constraint], weight: Weight) -> Any:
    prices, best = Prices.of(network, weight), _cheapest(network, atoms, weight)
    return None if best is None else prices.value(sum(prices.units[link] for link in best))


def _regrouped(atoms: Sequence[Constraint]) -> tuple[Constraint, ...]:
    """Atoms that differ only in their pair, as one constraint again."""
    pairs: dict[Constraint, list[Pair]] = {}
    for atom in atoms:
        if isinstance(atom, PairConstraint):
            pairs.setdefault(atom._among(()), []).extend(atom.pairs)
    grouped = [
        kind._among(tuple(its)) for kind, its in pairs.items() if isinstance(kind, PairConstraint)
    ]
    return (*grouped, *(atom for atom in atoms if not isinstance(atom, PairConstraint)))


def _reasons(
    network: Network, conflict: Sequence[Constraint], atoms: Sequence[Constraint]
) -> list[str]:
    links = _greatest_design(network, conflict)
    allowed = _greatest_design(network, [a for a in conflict if isinstance(a, Forbid)])
    scope = "every link" if len(links) == len(network.links) else "every link that is left"
    reasons = []
    for atom in conflict:
        others = [other for other in conflict if other is not atom]
        if obstacle := atom._obstacle(network, links):
            reasons.append(f"{obstacle} even with {scope}")
        elif isinstance(atom, Require) and not atom._holds(network, allowed):
            reasons.append(f"link {listing(list(atom.links))} is both required and forbidden")
        elif isinstance(atom, BoundedRings) and all(map(_is_simple, conflict)):
            reasons += _ring_reasons(network, atom, allowed, others)
        elif isinstance(atom, Budget | AtMost):
            reasons.append(
                _total_reason(network, atom, [a for a in atoms if a is not atom], others)
            )
    return reasons


def _total_reason(
    network: Network,
    atom: Budget | AtMost,
    rest: Sequence[Constraint],
    others: Sequence[Constraint],
) -> str:
    """What the limit would have to be: for all the `rest` of the problem, not only for the
    `others` of the conflict, unless the rest has a conflict of its own."""
    if isinstance(atom, Budget) and atom.least is not None:
        return f"no design without the budget costs from {atom.least} to {atom.limit}"
    if reason := _limit_needed(network, atom, rest):
        return reason
    total = _least_total(network, others, _weight_of(network, atom))
    return f"these conditions alone need a total of {total}, and others conflict as well"


def _limit_needed(
    network: Network, atom: Budget | AtMost, rest: Sequence[Constraint]
) -> str | None:
    if (total := _least_total(network, rest, _weight_of(network, atom))) is None:
        return None
    if isinstance(atom, Budget):
        return f"the cheapest design without the budget costs {total}"
    return f"the other conditions need at least {total} of those links"


def _weight_of(network: Network, atom: Budget | AtMost) -> Weight:
    if isinstance(atom, Budget):
        return atom.weight
    among = set(atom._among(network))
    return {link: int(number in among) for number, link in enumerate(network.links)}


def _ring_reasons(
    network: Network, rings: BoundedRings, allowed: frozenset[int], others: Sequence[Constraint]
) -> list[str]:
    """Name only as many of the ruled-out links as it takes to break the other conditions."""
    ringless = rings._ringless(network, allowed)
    forbids: list[Constraint] = [Forbid([network.links[link]]) for link in ringless]
    culprits = _minimal_conflict(list(others), forbids, lambda atoms: _feasible(network, atoms))
    reasons = []
    for link, _ in All(tuple(culprits))._fixings(network):
        tail, head = network.ends[link]
        if hops := hops_apart(network.skeleton(allowed - {link}), head, tail):
            fault = f"lies on no ring shorter than {hops + 1} links"
        else:
            fault = "lies on no ring" if network.directed else "is a bridge, so it lies on no ring"
        reasons.append(f"link {network.links[link]!r} {fault}")
    return reasons
