"""Multicommodity flow in exact arithmetic: the method of `zdd_core.Multiflow`, which it finishes.

Started from that kernel's routing, it seldom needs more than a pivot for each split demand.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from zdd_core import scaled, spend

Path = tuple[int, ...]  # links
Variable = int | tuple[int, Path]  # a link's slack, or the amount of a demand on a path
Vector = dict[Any, Any]


class Simplex:
    """Minimises prices times loads plus a penalty times the overload. `keys` has a path for each
    demand, which takes what the paths of `others` leave of it."""

    def __init__(
        self,
        capacities: Mapping[int, int],
        amounts: Sequence[int],
        keys: Sequence[Path],
        others: Mapping[tuple[int, Path], Any],
    ) -> None:
        self._keys, self._left = list(keys), list[Any](amounts)
        self._values: Vector = dict(capacities)  # of the basic variables
        self._waiting: Vector = {}  # paths in use that are not yet basic
        for (demand, path), amount in others.items():
            if path != keys[demand] and (amount := min(amount, self._left[demand])) > 0:
                self._waiting[demand, path] = amount
                self._left[demand] -= amount
        for _, path, amount in self.routes():
            for link in path:
                self._values[link] -= amount
        self._links = list(capacities)
        self._over = {link for link in capacities if self._values[link] < 0}
        self._inverse: dict[int, Vector] = {}  # the columns of the full links
        self._random = random.Random(0)  # ties broken at random cannot cycle for ever
        self.lengths: Vector = {}

    @property
    def fits(self) -> bool:
        return not any(self._values[link] for link in self._over)

    def routes(self) -> list[tuple[int, Path, Any]]:
        found = [(demand, path, self._left[demand]) for demand, path in enumerate(self._keys)]
        for amounts in (self._values, self._waiting):
            found += [(*key, amount) for key, amount in amounts.items() if type(key) is tuple]
        return [route for route in found if route[2]]

    def optimise(
        self,
        shortest: Callable[[Mapping[int, int]], Iterable[Path]],
        prices: Sequence[int] | None = None,
        penalty: int = 1,
    ) -> None:
        """`shortest` gives a path for each demand. With no prices, it stops once the routes fit."""
        self._prices: Any = prices or defaultdict(int)
        self._penalty = penalty
        self._settle()
        while self._waiting and (prices or not self.fits):
            entering, amount = self._waiting.popitem()
            if self._gain(*entering) > 0:
                self._step(entering, 1, amount)
            else:
                self._step(entering, -1, amount)
        improved = True
        while improved and (prices or not self.fits):
            improved = False
            whole = dict(zip(self.lengths, scaled(self.lengths.values())[0], strict=True))
            for demand, path in enumerate(shortest(whole)):
                if not improved and _along(path, whole) == _along(self._keys[demand], whole):
                    continue
                if path != self._keys[demand] and self._gain(demand, path) > 0:
                    self._step((demand, path), 1)
                    improved = True

    def _gain(self, demand: int, path: Path) -> Any:
        return _along(self._keys[demand], self.lengths) - _along(path, self.lengths)

    def _settle(self) -> None:
        """Set the lengths, and release full links until each one's is within its range."""
        while True:
            slopes = {
                link: self._prices[link] + self._penalty * (link in self._over)
                for link in self._links
            }
            self.lengths = dict(slopes)
            for link, column in self._inverse.items():
                length = sum(slopes[key] * n for key, n in column.items() if slopes.get(key))
                self.lengths[link] = length
                if not 0 <= length - slopes[link] <= self._penalty:
                    self._move(link, 1 if length < slopes[link] else -1, 0)
                    break
            else:
                return

    def _step(self, entering: Variable, sign: int, value: Any = 0) -> None:
        self._move(entering, sign, value)
        self._settle()

    def _move(self, entering: Variable, sign: int, value: Any) -> None:
        """Raise or lower a variable until something is in the way, which leaves the basis."""
        spend(500 + 10 * len(self._links) + 200 * len(self._inverse))
        column: Vector = defaultdict(int)
        falls: Vector = defaultdict(int)  # of the key paths
        if isinstance(entering, int):
            column.update(self._inverse[entering])
        else:
            falls[entering[0]] = 1
            for path, times in ((entering[1], 1), (self._keys[entering[0]], -1)):
                for link in path:
                    for key, n in self._inverse.get(link, {link: 1}).items():
                        column[key] += times * n
        column = {key: n for key, n in column.items() if n}
        stops: list[tuple[Any, Any, int | None]] = []  # how far, and which variable or key path
        for key, n in column.items():
            if type(key) is tuple:
                falls[key[0]] -= n
            if (sign * n > 0) != (key in self._over):
                stops.append((Fraction(self._values[key], sign * n), key, None))
        for demand, n in falls.items():
            if sign * n > 0:
                stops.append((Fraction(self._left[demand], sign * n), None, demand))
        if value and sign < 0:
            stops.append((value, entering, None))
        least = min(stop[0] for stop in stops)
        _, leaving, demand = self._random.choice([stop for stop in stops if stop[0] == least])
        for key, n in column.items():
            self._values[key] -= sign * least * n
        for key, n in falls.items():
            self._left[key] -= sign * least * n
        value += sign * least
        if demand is not None:
            others = [key for key in self._values if type(key) is tuple and key[0] == demand]
            _, path = others[0] if others else entering  # type: ignore[misc]
            leaving, self._keys[demand] = (demand, self._keys[demand]), path
            self._left[demand] = self._values.pop(others[0]) if others else value
            if not others:
                return
            for vector in self._inverse.values():
                vector[leaving] = -sum(vector.get(key, 0) for key in others)
                vector.pop(others[0], None)
            column.pop(others[0], None)
            column[leaving] = falls[demand]
        if leaving != entering:
            self._pivot(leaving, entering, column)
            self._values[entering] = value
            if sign < 0 and isinstance(entering, int):
                self._over.add(entering)

    def _pivot(self, leaving: Variable, entering: Variable, column: Vector) -> None:
        self._values.pop(leaving, None)
        if isinstance(entering, int):
            del self._inverse[entering]
        if isinstance(leaving, int):
            self._over.discard(leaving)
            self._inverse[leaving] = {leaving: 1}
        pivot = column.pop(leaving)
        spend(50 * len(column) * sum(leaving in vector for vector in self._inverse.values()))
        for vector in self._inverse.values():
            if times := vector.pop(leaving, 0):
                times = vector[entering] = _ratio(times, pivot)
                for key, n in column.items():
                    if changed := vector.pop(key, 0) - times * n:
                        vector[key] = changed


def _along(path: Path, lengths: Mapping[int, Any]) -> Any:
    return sum(map(lengths.__getitem__, path))


def _ratio(above: Any, below: Any) -> Any:
    """An int if it can be, since Fractions are slow."""
    ratio = Fraction(above, below)
    return ratio.numerator if ratio.denominator == 1 else ratio
