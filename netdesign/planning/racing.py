"""Choose between link orders by racing them on cheap relatives of the problem.

Frontier width alone misjudges an order up to a hundredfold. Two trials do better: plain
connectivity, and the hop and ring constraints with lowered bounds. The real problem lies between
them, so an order's score is the product of their work. Work is counted in states, which makes the
choice the same on every machine, and a trial stops as soon as it has lost. Rings alone spend their
time on the last few products, so there the size of the trial's result is a third factor.

A path or cycle within a limit is its own trial, with the limit lowered.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial

from netdesign.constraints.base import All
from netdesign.constraints.paths import ShortRoute
from netdesign.constraints.presolve.bounding import lean_of, short_route, tightened
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.planning.ordering import OrderSearch
from zdd_core import Condition, SizeLimitError, WorkLimitError, build, checkpoint, limits

_NARROW = 3**4.5  # mean 3^width below which any order will do
_LONGEST_SCREENING = 500_000
_FAR_BEHIND = 3  # times the work on connectivity, which an order seldom makes up on rings
_TELLING_TRIAL = 25_000
_EASY_TRIAL = 100_000
_TELLING_ROUTE = 150_000
_LONGEST_TRIAL = 6_000_000


class Race:
    def __init__(self, network: Network, constraint: All, fixed: Mapping[int, bool]) -> None:
        self._network, self._fixed = network, fixed
        members = constraint.members
        profiles = [member._profile(network) for member in members]
        self._trial = easable(network, constraint)
        self._by_size = all(profile.by_size for profile in profiles if profile.eases)
        self._terminals = {node for profile in profiles for node in profile.terminals}
        ends = Counter(node for pair in constraint._routed_pairs() for node in pair)
        root = network.node_number(ends.most_common(1)[0][0]) if ends else None
        self._search = OrderSearch(network, fixed, max((p.growth for p in profiles), default=1))
        self._first = self._search.first(root)
        hard = any(profile.hard for profile in profiles)
        self._narrow = self._search.cost(self._first) <= _NARROW * len(self._first)
        self._route = short_route(members)
        self.worth_running = bool(self._trial.members) or not (self._route is None or self._narrow)
        self.favourite = Frame.along(network, self._first, fixed)
        one_route = any(profile.one_route for profile in profiles)
        if one_route and root is None and not self._trial.members:
            self.favourite = Frame.along(network, self._search.reversed(self._first), fixed)
        elif hard and root is None and not self._narrow:
            self.favourite = self._screened[0][1]

    def looks_easy(self) -> bool:
        """Whether the favourite is likely to finish the real problem before a race would."""
        if self._narrow or self._route is not None:
            return True
        return self._trial_in(self.favourite, 2, _EASY_TRIAL) is not None

    def winner(self) -> Frame:
        """The order with the best score."""
        if self._route is not None:
            return self._winner_for(self._route)
        best = self.favourite
        screening = next(work for work, frame in self._screened if frame.sweep == best.sweep)
        by_size = self._by_size
        rivals = [
            (work, frame)
            for work, frame in self._screened
            if frame.sweep != best.sweep and not (by_size and work > _FAR_BEHIND * screening)
        ]
        if not rivals:
            return best
        easing = 3
        outcome = self._trial_in(best, easing, _LONGEST_TRIAL)
        if outcome is not None and outcome[0] < _TELLING_TRIAL:
            easing = 2
            outcome = self._trial_in(best, easing, _LONGEST_TRIAL)
        if outcome is None:  # unless a rival finishes the trial, connectivity alone decides
            best = self._screened[0][1]
        least, size = outcome or (_LONGEST_TRIAL, 0)
        score = screening * least
        for screening, frame in rivals:
            most = min(_LONGEST_TRIAL, score * (12 if by_size else 9) // (10 * screening))
            if (outcome := self._trial_in(frame, easing, most)) is not None:
                work, nodes = outcome
                if not (by_size and size) or 10 * screening * work * nodes < 9 * score * size:
                    best, score, size = frame, screening * work, nodes
        return best

    def _winner_for(self, route: ShortRoute) -> Frame:
        """Raise the limit until the favourite has real work to do, and let the others try that."""
        best = self.favourite
        for trial in tightened(route, best):
            least = _work(partial(trial._parts, best), 10 * _TELLING_ROUTE)
            if least is None or least > _TELLING_ROUTE:
                break
        else:
            return best
        least = least or 10 * _TELLING_ROUTE
        for sweep in self._search.for_route(lean_of(route, best)):
            frame = Frame.along(self._network, sweep, self._fixed)
            if sweep == self.favourite.sweep:
                continue
            if (work := _work(partial(trial._parts, frame), least * 9 // 10)) is not None:
                best, least = frame, work
        return best

    @cached_property
    def _screened(self) -> list[tuple[int, Frame]]:
        """Each order with the work that plain connectivity takes in it, least first."""
        terminals = self._terminals or range(len(self._network.nodes))
        results = []
        for sweep in self._search.rivals(self._first):
            frame = Frame.along(self._network, sweep, self._fixed)
            most = _LONGEST_SCREENING + 100 * len(sweep)
            work = _work(lambda f=frame: build([f.graph.connected(terminals)]), most)
            results.append((most if work is None else work + 1, frame))
        return sorted(results, key=lambda result: result[0])

    def _trial_in(self, frame: Frame, easing: int, most: int) -> tuple[int, int] | None:
        """The trial's work and the nodes of its result, unless it takes more than `most`."""
        eased, results = replace(frame, easing=easing), []
        work = _work(
            lambda: results.append(self._trial._narrow(eased, Condition.constant(True))), most
        )
        return None if work is None else (work, results[0].node_count)


def easable(network: Network, constraint: All) -> All:
    """The members whose bounds `Frame.easing` lowers."""
    return All(tuple(member for member in constraint.members if member._profile(network).eases))


def _work(task: Callable[..., object], most: int) -> int | None:
    """The states that the task visits, or None if there are more than `most`."""
    checkpoint("racing link orders")
    try:
        with limits(work=most) as session:
            before = session.work
            task()
            return session.work - before
    except (WorkLimitError, SizeLimitError):
        return None
