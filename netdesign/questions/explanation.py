"""Why a problem has no design: a minimal set of conditions that conflict, and the plain reason."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from netdesign.constraints import Constraint, Forbid
from netdesign.constraints.base import All, atoms_of
from netdesign.constraints.hooks import Cap
from netdesign.constraints.presolve import greatest, plain_obstacle, regrouped
from netdesign.errors import listing
from netdesign.model.network import Network
from netdesign.optimising.near import all_designs
from netdesign.optimising.problem import Problem
from netdesign.optimising.search import Search
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.solving import DEFAULT_CANDIDATES, problem_of
from zdd_core import LimitError, checkpoint, limits

_SECONDS_FOR_A_REASON = 10


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a problem has no design, as `explain` gives it. Print it to read it.

    Attributes
    ----------
    conflict : tuple of Constraint
        No design meets all of these, and one does as soon as any of them is dropped.
    reasons : tuple of str
        The cause in plain words, where one is known.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.explain(nx.path_graph(3), nd.Hops([(0, 1), (0, 2)], 1)).conflict
    (Hops([(0, 2)], 1),)
    """

    conflict: tuple[Constraint, ...]
    reasons: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        """Whether the problem has a design after all."""
        return not self.conflict

    def __repr__(self) -> str:
        if self.feasible:
            return "There is no conflict: designs exist."
        shown = list(
            {a._title or i: a._title or repr(a) for i, a in enumerate(self.conflict)}.values()
        )
        what = "this condition" if len(shown) == 1 else "these conditions together"
        lines = [f"No design meets {what}:", *(f"  {text}" for text in shown)]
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
    """Find out why no design meets a constraint, down to single pairs and links.

    Parameters
    ----------
    graph, constraint, candidates, threads, memory, timeout, progress

    Returns
    -------
    Explanation
        A least set of conditions that conflict, with the reasons.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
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
    atoms = stated = list(dict.fromkeys(atoms_of(problem)))
    feasible = partial(_feasible, network)

    def plain(chosen: Sequence[Constraint]) -> str | None:
        return plain_obstacle(network, regrouped(chosen), _all_links(network))

    # A conflict among the simple conditions needs no diagram, and has the plainest reason.
    simple = [atom for atom in atoms if atom._has_greatest]
    if not feasible(simple):
        atoms = simple
    elif len(simple) == len(atoms):
        return Explanation(())
    elif plain(atoms):
        atoms = _minimal_conflict([], atoms, lambda chosen: not plain(chosen))
        conflict = _minimal_conflict([], atoms, feasible)
        if reason := plain(conflict):
            return Explanation(tuple(conflict), (reason,))
    elif feasible(atoms):
        return Explanation(())
    conflict = _minimal_conflict([], atoms, feasible)
    return Explanation(tuple(conflict), tuple(_reasons(network, conflict, stated)))


def why_infeasible(plan: Plan, problem: Problem, dearer: Any = None) -> str:
    """For a search that has proved that there is no design. It may have found one of a `dearer`
    cost than its budget."""
    network, links = plan.network, problem.greatest
    with suppress(LimitError), limits(timeout=_SECONDS_FOR_A_REASON):
        for part in islice(problem.hopeless(), 1):
            if obstacle := part._obstacle(network, links):
                left = "" if len(links) == len(network.links) else " that is left"
                return f"there is no design: {obstacle} even with every link{left}"
        members = plan.stated._conjuncts()
        for member in members:  # one search, where a least conflict takes many
            if (cap := member._cap(plan.network)) and not cap.rest:
                rest = [other for other in members if other is not member]
                if (total := _least_total(plan.network, rest, cap)) is not None:
                    limit = member._title or f"{member!r:.80}"
                    return f"there is no design within {limit}: {member._why_exceeded(total)}"
        if obstacle := plain_obstacle(network, problem.rules.constraint, links):
            return f"there is no design: {obstacle}"
        return repr(_explanation(plan.network, plan.stated))
    if dearer is not None:
        return f"there is no design within the budget: the cheapest found costs {dearer}"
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


def _all_links(network: Network) -> frozenset[int]:
    return frozenset(range(len(network.links)))


def _feasible(network: Network, atoms: Sequence[Constraint]) -> bool:
    checkpoint()
    problem = regrouped(atoms)
    if all(atom._has_greatest for atom in atoms):
        links = greatest(network, problem, _all_links(network))
        return all(rule._holds(network, links) for rule in problem.members if rule._monotone)
    if plain_obstacle(network, problem, _all_links(network)):
        return False
    for atom in sorted(atoms, key=lambda atom: -atom._stage):
        if cap := atom._cap(network):  # with no diagram of the limit
            rest = [*(other for other in atoms if other is not atom), *cap.rest]
            best = _cheapest(network, rest, cap.prices.units)
            return best is not None and atom._holds(network, best)
    return bool(all_designs(Plan(network, problem))[1])


def _cheapest(
    network: Network, atoms: Sequence[Constraint], units: Sequence[int]
) -> frozenset[int] | None:
    plan = Plan(network, regrouped(atoms))
    problem = Problem.of(network, plan.constraint.members, plan.fixed, units)
    return Search(problem).solve().best


def _least_total(network: Network, atoms: Sequence[Constraint], cap: Cap) -> Any:
    prices, best = cap.prices, _cheapest(network, atoms, cap.prices.units)
    return None if best is None else prices.value(sum(prices.units[link] for link in best))


def _reasons(
    network: Network, conflict: Sequence[Constraint], atoms: Sequence[Constraint]
) -> list[str]:
    links = greatest(network, All(tuple(conflict)), _all_links(network))
    fixings = list(All(tuple(conflict))._fixings(network))
    allowed = _all_links(network).difference(link for link, present in fixings if not present)
    scope = "every link" if len(links) == len(network.links) else "every link that is left"
    reasons = []
    if both := [network.links[i] for i, present in fixings if present and i not in allowed]:
        reasons.append(f"link {listing(both)} is both required and forbidden")
    for atom in conflict:
        others = [other for other in conflict if other is not atom]
        if obstacle := atom._obstacle(network, links):
            reasons.append(f"{obstacle} even with {scope}")
        elif fault := atom._why_broken(network, frozenset(i for i, kept in fixings if kept)):
            reasons.append(f"{fault}, of the links that are required")
        elif cap := atom._cap(network):
            # What the limit would have to be for the whole problem, not only for the conflict.
            rest = [other for other in atoms if other is not atom]
            if (total := _least_total(network, rest, cap)) is not None:
                reasons.append(atom._why_exceeded(total))
            else:
                need = f"need a total of {_least_total(network, others, cap)}"
                reasons.append(f"these conditions alone {need}, and others conflict as well")
        elif all(rule._has_greatest for rule in conflict):
            reasons += _unusable_links(network, atom, allowed, others)
    return reasons


def _unusable_links(
    network: Network, atom: Constraint, allowed: frozenset[int], others: list[Constraint]
) -> Iterator[str]:
    """Name only as many of the ruled-out links as it takes to break the other conditions."""
    unusable = sorted(allowed - atom._usable(network, allowed))
    if forbids := [Forbid([network.links[link]]) for link in unusable]:
        culprits = _minimal_conflict(others, list(forbids), partial(_feasible, network))
        for link, _ in All(tuple(culprits))._fixings(network):
            if fault := atom._why_unusable(network, allowed, link):
                yield f"link {network.links[link]!r} {fault}"
