"""Cuts between a site and the hubs, as far as the site is reached and the hubs are chosen."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from netdesign.model.cuts import arcs_of
from netdesign.model.linear import CUT, Array
from zdd_core import Arcs, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation
    from netdesign.constraints.handlers.homing import Homing

_VIOLATED = 1e-3
_MOST_CUTS = 100  # for the sites that are reached equally far


class HomingCuts:
    """A cut has links, nodes and hubs. Its links and chosen hubs must make up for what its nodes
    leave of the k paths. Capacities are numbered by link, then by node, then by hub."""

    def __init__(self, model: Formulation, homing: Homing) -> None:
        self._model, self._k, program = model, homing.k, model.program
        count, links, hubs = len(model.network.nodes), len(model.ends), homing.hubs
        # Paths are followed back from the hubs. They leave a node from its second vertex.
        arcs = [(head + count, tail, link) for tail, head, link in arcs_of(model.network)]
        arcs += [(node, node + count, links + node) for node in range(count)]
        arcs += [(2 * count, hub, links + count + place) for place, hub in enumerate(hubs)]
        self._arcs = Arcs(2 * count + 1, arcs, links + count + len(hubs))
        self._chosen = np.zeros(0, int)
        if homing.choose is not None:
            self._chosen = program.shares(np.full(len(hubs), program.one))
            program.row(self._chosen, -1, -homing.choose)
        self._own, self._hubs = dict(zip(hubs, self._chosen.tolist(), strict=False)), len(hubs)
        self._reached = {
            site: model.reached(site) if homing.optional else program.one for site in homing.sites
        }
        for site in homing.sites:
            star = [i for i in model.network.incident[site] if not model.network.directed]
            if star:
                self._add(site, star, self._k)

    def _add(self, site: int, columns: list[int], paths: int) -> None:
        """A site that is chosen as a hub needs no path."""
        entries = dict.fromkeys(columns, 1) | {self._reached[site]: -paths}
        entries |= {self._own[site]: paths} if site in self._own else {}
        self._model.program.row(list(entries), list(entries.values()), 0, kind=CUT)

    def separate(self, values: Array) -> None:
        model, links, count = self._model, len(self._model.ends), len(self._model.network.nodes)
        levels = defaultdict(list)
        for site, reached in self._reached.items():
            need = values[reached] - (values[self._own[site]] if site in self._own else 0)
            levels[round(need, 4)].append(site)
        design, seen = np.where(model.available(), values[:links], -1), set()
        for need, sites in levels.items():
            if need < 0.01:
                continue
            hubs = np.minimum(values[self._chosen], need) if self._own else [need] * self._hubs
            room = np.concatenate([design, np.full(count, need), hubs]).tolist()
            spend(2 * len(room))
            for site, cut in self._arcs.weak_cuts(
                room, 2 * count, sites, self._k * need, _MOST_CUTS
            ):
                columns, paths = [place for place in cut if place < links], self._k
                for place in (place - links - count for place in cut if place >= links):
                    if place >= 0 and self._own and values[self._chosen[place]] < need:
                        columns.append(self._chosen[place])
                    else:
                        paths -= 1
                key = frozenset(columns), paths, need
                rest = [column for column in columns if column != self._own.get(site)]
                if values[rest].sum() < paths * need - _VIOLATED and key not in seen:
                    seen.add(key)
                    self._add(site, rest, paths)
                spend(500)
