"""Which sites are neighbours: Delaunay's triangulation and the nearest others, by site number."""

import math
from typing import Any

import numpy as np
from scipy import spatial

from netdesign.model.geometry import EARTH_RADIUS_KM, Point
from netdesign.model.network import MAX_LINKS
from zdd_core import SizeLimitError

_FLAT = 1e-9  # a spread this much smaller than the largest is rounding


def refuse_past_the_limit(links: float) -> None:
    if links > MAX_LINKS:
        raise SizeLimitError(
            f"that would be {math.ceil(links):,} links or more, past the limit of {MAX_LINKS:,}: "
            "take fewer of the nearest sites, or leave out the long links"
        )


class Sites:
    """Degrees become points on the unit sphere, which has no edge and no special meridian.
    Each method gives an array of pairs, none of them further apart than `reach`."""

    def __init__(self, points: list[Point], degrees: bool, reach: float) -> None:
        self._points: Any = np.array(points, float)
        self._reach = reach
        if degrees:
            x, y = np.radians(self._points.T)
            self._points = np.c_[np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)]
            angle = reach / EARTH_RADIUS_KM
            self._reach = 2 * math.sin(angle / 2) if angle < math.pi else math.inf
        self._reach = self._reach * (1 + _FLAT) + 1e-14  # the caller decides what is on the edge

    def nearest(self, count: int) -> Any:
        size, tree = len(self._points), spatial.KDTree(self._points)
        counts = np.full(size, min(count, size - 1))
        if self._reach < math.inf:
            inside = tree.query_ball_point(self._points, self._reach, return_length=True)
            counts = np.minimum(counts, inside - 1)
        refuse_past_the_limit(counts.sum() / 2)
        pairs = [np.empty((0, 2), int)]
        for most in np.unique(counts[counts > 0]):
            sites = np.flatnonzero(counts == most)
            found = tree.query(self._points[sites], most + 1)[1]
            # Among sites that coincide, a site need not come first in its own list.
            others = found != sites[:, None]
            others &= others.cumsum(1) <= most
            pairs.append(np.c_[sites.repeat(most), found[others]])
        return np.concatenate(pairs)

    def towards(self, hubs: list[int]) -> Any:
        everyone, pairs, total = np.arange(len(self._points)), [np.empty((0, 2), int)], 0
        for hub in hubs:
            pairs.append(self._short(np.c_[everyone, np.full_like(everyone, hub)]))
            refuse_past_the_limit((total := total + len(pairs[-1])) / 2)
        return np.concatenate(pairs)

    def triangulated(self) -> Any:
        """A site that coincides with another is linked to that one, and to its neighbours."""
        places, firsts = np.unique(self._points.round(14), axis=0, return_index=True)
        pairs = firsts[_delaunay(places)]
        kept = np.unique(pairs) if len(pairs) else firsts[:1]
        twins = np.setdiff1d(np.arange(len(self._points)), kept)
        hosts = kept[spatial.KDTree(self._points[kept]).query(self._points[twins])[1]]
        around: dict[int, list[int]] = {host: [host] for host in hosts.tolist()}
        for site, other in [*pairs.tolist(), *pairs[:, ::-1].tolist()]:
            around.get(site, []).append(other)
        extra = [(t, v) for t, host in zip(twins, hosts, strict=True) for v in around[host]]
        return self._short(np.r_[pairs, np.array(extra, int).reshape(-1, 2)])

    def _short(self, pairs: Any) -> Any:
        apart = np.linalg.norm(self._points[pairs[:, 0]] - self._points[pairs[:, 1]], axis=1)
        return pairs[apart <= self._reach]


def _delaunay(points: Any) -> Any:
    if len(points) < 3:
        return np.array([(0, 1)] * (len(points) - 1), int).reshape(-1, 2)
    if points.shape[1] == 3:
        middle = points.mean(0) / (np.linalg.norm(points.mean(0)) or 1)
        if (heights := points @ middle).min() > 0:
            # A stereographic map keeps circles, so triangles too, and is precise over metres.
            across = np.linalg.svd(middle[None])[2][1:]
            points = points @ across.T / (1 + heights[:, None])
    centred = points - points.mean(0)
    _, spreads, axes = np.linalg.svd(centred, full_matrices=False)
    turned = centred @ axes.T / spreads[0]
    if spreads[-1] > _FLAT * spreads[0]:
        # On the whole globe, the triangles are the faces of the hull.
        mesh = spatial.Delaunay(turned) if len(axes) == 2 else spatial.ConvexHull(turned)
        return mesh.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    if len(axes) == 2:  # in a line
        order = np.argsort(turned[:, 0])
        return np.c_[order[:-1], order[1:]]
    order = np.argsort(np.arctan2(turned[:, 1], turned[:, 0]))  # on a circle round the globe
    return np.c_[order, np.roll(order, 1)]
