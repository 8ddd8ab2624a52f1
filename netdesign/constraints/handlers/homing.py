"""The handler for paths to hubs, where the design chooses its sites or its hubs."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape, sketch_of
from netdesign.constraints.handlers.paths import Fan, Paths
from netdesign.model.network import Network
from netdesign.model.routes import Bound, disjoint_routes, distances, rows_of
from zdd_core import local, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_EXACT = 1 << 49
_PATIENCE = 300
_RANKED, _TRIED, _KEPT = 1000, 200, 32  # choices of hubs, for a local search
_WITNESS_LINKS = 20_000_000  # that their terms may hold in all


@dataclass(frozen=True)
class Homing(Handler):
    """Each site has k paths within the bounds to different hubs, and they share only the site.
    If `optional`, a site with no link needs none. With `choose`, only so many of the hubs count,
    and the others may be sites."""

    hubs: Sequence[int]
    sites: Sequence[int]
    k: int
    bounds: Sequence[Bound] = ()
    optional: bool = False
    choose: int | None = None
    _choices: list[Sequence[int]] = field(default_factory=list, init=False, compare=False)

    @property
    def tight(self) -> bool:
        return not self.bounds and (self.choose is None or self.k == 1)

    @property
    def connectivity(self) -> float:
        return self.k - 0.1

    @property
    def diagram_factor(self) -> float:
        """It takes one for each choice of hubs and, if they are optional, for each site."""
        choices = min(math.comb(len(self.hubs), self.choose or 0), 10**9)
        return 10 * choices * (len(self.sites) if self.optional else 1)

    def paths(self, hubs: Sequence[int]) -> Paths:
        sites = [site for site in self.sites if site not in hubs]
        return Paths([Fan(hubs, sites)], self.k, True, True, self.bounds)

    def first_rows(self, model: Formulation) -> None:
        from netdesign.constraints.handlers.homing_cuts import HomingCuts

        if self.k > 1:
            return model.separators.append(HomingCuts(model, self).separate)
        sites = ((), self.sites) if self.optional else (self.sites, ())
        model.optional_tree(self.hubs, *sites, choose=self.choose, backward=True)

    def lazy_rows(self, model: Formulation) -> None:
        """One short route, for a site that is reached."""
        if self.bounds and self.choose is None:
            for site in self.sites:
                model.routes(site, self.hubs, self.bounds, needed_by=model.reached(site))

    def terms(self, landscape: Landscape) -> bool:
        if any(bound.signed for bound in self.bounds):
            return False
        sites = [site for site in self.sites if site not in self.hubs]
        landscape.bound_degrees(sites, self.k, required=not self.optional)
        choices = [self.hubs] if self.choose is None else self._good_choices(landscape.network)
        landscape.roots = landscape.roots or choices[0]
        terms = self._terms(landscape, self.hubs)
        if self.choose is not None:  # the cheap checks for all the hubs spare most of the others
            groups = [self._terms(landscape, hubs) for hubs in choices]
            terms = [term for term in terms if not term.dear and self.k > 1]
            terms.append(local.AnyOf(landscape.sketch, groups))
        for term in terms:
            landscape.add(term)
        return True

    def _terms(self, landscape: Landscape, hubs: Sequence[int]) -> list[Any]:
        own = Landscape(landscape.network, landscape.sketch)
        self.paths(hubs).terms(own)
        for term in own.terms:
            term.optional = self.optional  # type: ignore[attr-defined]
        return own.terms

    def _good_choices(self, network: Network) -> list[Sequence[int]]:
        """Those that serve the sites with every link, nearest to them first."""
        if self._choices:
            return self._choices
        import numpy as np

        assert self.choose is not None
        links, count = frozenset(range(len(network.links))), len(self.hubs)
        back = rows_of(network, links, backward=True)
        lengths = self.bounds[-1].units if self.bounds else [1] * len(links)
        found, far = [distances(back, [hub], lengths) for hub in self.hubs], sum(lengths) + 1
        away = np.array([[each.get(site, far) / far for site in self.sites] for each in found])
        pool = list(islice(combinations(range(count), self.choose), _RANKED))
        if math.comb(count, self.choose) > _RANKED:
            rng = random.Random(0)
            pool = [tuple(sorted(rng.sample(range(count), self.choose))) for _ in pool]
        pool = sorted(set(pool), key=lambda c: (np.sort(away[list(c)], 0)[: self.k] ** 2).sum())
        spend(30 * count * len(links) + _RANKED * (200 + len(self.sites)))
        service = Service(network, replace(self, optional=False), _PATIENCE)
        choices = [[self.hubs[place] for place in choice] for choice in pool[:_TRIED]]
        good = (hubs for hubs in choices if service.serves(links, hubs))
        most = max(2, min(_KEPT, _WITNESS_LINKS // (1 + len(links) * len(self.sites))))
        self._choices.extend(islice(choices if self.optional else good, most))
        if not self._choices:
            self._choices.append(service.choice(links) or choices[0])
        return self._choices


class Service:
    """The exact check of a `Homing`, for any of its hubs. With a `patience`, a hunt for disjoint
    short paths gives up after so many steps, so it may fail a valid design."""

    def __init__(self, network: Network, homing: Homing, patience: int = -1) -> None:
        self._network, self._homing, self._sketch = network, homing, sketch_of(network)
        self._sites, self._last = list(homing.sites), list[int]()
        self._hasty = (
            Service(network, homing, _PATIENCE) if patience < 0 and homing.choose else None
        )
        self._signed = any(bound.signed for bound in homing.bounds)
        bounds = [] if self._signed else homing.bounds
        grains = [(bound, sum(bound.units) // _EXACT + 1) for bound in bounds]
        # Lengths with many digits are rounded down, and then up. Few routes fall in between.
        self._loose, self._strict = (
            local.Paths(
                self._sketch,
                [(0, -1, -1)],
                homing.hubs,
                homing.k,
                True,
                True,
                [_rounded(bound, grain, sign) for bound, grain in grains],
                patience=patience,
            )
            for sign in (1, -1)
        )
        self._exact = not self._signed and all(grain == 1 for _, grain in grains)

    def _lacks(self, links: frozenset[int], site: int, hubs: Sequence[int]) -> bool:
        if site in hubs:
            return False
        if not self._loose.serves(site, hubs):
            return True
        if self._exact or (not self._signed and self._strict.serves(site, hubs)):
            return False
        demand = self._homing.k, self._homing.bounds, True
        return disjoint_routes(self._network, links, site, hubs, *demand) is None

    def _asking(self, links: frozenset[int]) -> list[int]:
        if not self._homing.optional:
            return self._sites
        reached = {node for link in links for node in self._network.ends[link]}
        return [site for site in self._sites if site in reached]

    def unserved(self, links: frozenset[int], hubs: Sequence[int]) -> list[int]:
        self._sketch.load(links)
        return [site for site in self._asking(links) if self._lacks(links, site, hubs)]

    def serves(self, links: frozenset[int], hubs: Sequence[int]) -> bool:
        self._sketch.load(links)
        return self._first(links, self._asking(links), hubs) is None

    def _first(self, links: frozenset[int], sites: list[int], hubs: Sequence[int]) -> int | None:
        """An unserved site. It moves to the front, since it is likely to be so again."""
        site = next((site for site in sites if self._lacks(links, site, hubs)), None)
        if site is not None:
            sites.insert(0, sites.pop(sites.index(site)))
        return site

    def choice(self, links: frozenset[int]) -> list[int] | None:
        """Few enough hubs that serve the design, if there are such."""
        homing = self._homing
        if self._hasty and homing.bounds and (hubs := self._hasty.choice(links)) is not None:
            return hubs  # to prove that a poor choice fails can take far longer
        if self.serves(links, self._last):
            return self._last
        sites, most = self._asking(links), homing.choose or len(homing.hubs)

        def extended(chosen: list[int], barred: Set[int]) -> Iterator[list[int]]:
            """More hubs never harm, so a site needs one from outside any set that fails it."""
            if (site := self._first(links, sites, chosen)) is None:
                yield chosen
            elif len(chosen) < most:
                failing, needed = list(chosen), list[int]()
                for hub in sorted(set(homing.hubs) - barred - {*chosen}):
                    (failing if self._lacks(links, site, [*failing, hub]) else needed).append(hub)
                for place, hub in enumerate(needed):
                    yield from extended([*chosen, hub], barred | {*needed[:place]})

        found = next(extended([], set()), None)
        self._last = found or self._last
        return found


def _rounded(bound: Bound, grain: int, sign: int) -> tuple[list[int], int]:
    lengths = [sign * (sign * unit // grain) for unit in bound.units]
    return lengths, max(-1, min(bound.limit // grain, sum(lengths)))
