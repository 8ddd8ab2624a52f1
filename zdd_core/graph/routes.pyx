"""Find the few links that can lie on a short path, so that each pair's spec stays local."""

cimport cython

from zdd_core.layered.frontier cimport FORCED
from zdd_core.runtime.session cimport Owner


cdef enum:
    FAR = 1 << 29

cdef struct Arc:
    int other
    int index  # of its link
    int item
    int way    # 1 from the link's tail, 2 from its head

cdef struct Search:
    int* hops   # by vertex; FAR but for those in `found`
    int* found
    int count


@cython.final
cdef class Routes(Owner):
    cdef list links
    cdef list names
    cdef dict numbers
    cdef int* starts[2]  # by vertex, into its outgoing and its incoming arcs
    cdef Arc* arcs[2]
    cdef Search[3] searches
    cdef bint any_forced

    def __init__(self, list links, bint directed):
        self.links, self.names = links, sorted({vertex for link in links for vertex in link[1:]})
        self.numbers = {name: number for number, name in enumerate(self.names)}
        cdef int side, count = len(self.names) + 2  # two stand for vertices with no link
        for side in range(2):
            rows = [[] for _ in range(count)]
            for index, (item, *ends) in enumerate(links):
                self.any_forced |= item == FORCED
                for end in [side] if directed else [0, 1]:
                    here, there = self.numbers[ends[end]], self.numbers[ends[1 - end]]
                    rows[here] += there, index, item, 1 + end
            starts = [0]
            for row in rows:
                starts.append(starts[len(starts) - 1] + len(row) // 4)
            self.starts[side] = self.integers(starts)
            self.arcs[side] = <Arc*>self.integers([number for row in rows for number in row])
        for side in range(3):
            self.searches[side] = Search(
                self.integers([FAR] * count), self.integers([0] * count), 0
            )

    cdef Search* search(self, int which, int start, int stop, int limit, int skipped,
                        bint forced_only=False, const int* remaining=NULL) noexcept:
        """Hops from `start`, never through `stop`, to vertices whose `remaining` hops still fit.
        Search 1 goes against the arcs."""
        cdef Search* search = &self.searches[which]
        cdef int i, vertex, hops, place = 0, side = which & 1
        cdef const Arc* arc
        for i in range(search.count):
            search.hops[search.found[i]] = FAR
        search.found[0], search.hops[start], search.count = start, 0, 1
        while place < search.count:
            vertex, place = search.found[place], place + 1
            hops = search.hops[vertex] + 1
            if vertex == stop or hops > limit:
                continue
            for i in range(self.starts[side][vertex], self.starts[side][vertex + 1]):
                arc = &self.arcs[side][i]
                if search.hops[arc.other] < FAR or arc.index == skipped:
                    continue
                if forced_only and arc.item != FORCED:
                    continue
                if remaining == NULL or hops + remaining[arc.other] <= limit:
                    search.hops[arc.other], search.found[search.count] = hops, arc.other
                    search.count += 1
        return search

    def between(self, first, last, hops, without, int easing):
        """The open links of use, as (item, tail, head, directions), the bound, and the distances
        of use over forced links; or None where forced links alone will do."""
        cdef int source = self.numbers.get(first, len(self.names))
        cdef int target = self.numbers.get(last, len(self.names) + 1)
        cdef int limit = len(self.links) if hops is None else hops
        cdef int i, place, vertex, skipped = -1 if without is None else without
        cdef const int* to_target = self.search(1, target, source, limit, skipped).hops
        cdef const Arc* arc
        if easing and hops is not None:
            limit = hops = max(limit - easing, min(to_target[source], limit))
        if self.any_forced:
            if self.search(0, source, target, limit, skipped, True).hops[target] < FAR:
                return None
        cdef Search* near = self.search(0, source, target, limit, skipped, False, to_target)
        cdef Search* forced
        cdef dict directions = {}, known = {}
        for place in range(near.count):
            vertex = near.found[place]
            for i in range(self.starts[0][vertex], self.starts[0][vertex + (vertex != target)]):
                arc = &self.arcs[0][i]
                if arc.item == FORCED or arc.index == skipped or arc.other == source:
                    continue
                if near.hops[vertex] + 1 + to_target[arc.other] <= limit:
                    directions[arc.index] = directions.get(arc.index, 0) | arc.way
        useful = [(*self.links[index], directions[index]) for index in sorted(directions)]
        if self.any_forced and useful:
            ends = {self.numbers[name] for link in useful for name in link[1:3]}
            for vertex in sorted((ends | {source}) - {target}):
                forced = self.search(
                    2, vertex, target, limit - near.hops[vertex], skipped, True, to_target
                )
                for place in range(1, forced.count):
                    i = forced.found[place]
                    if i != source and (i in ends or i == target):
                        known[self.names[vertex], self.names[i]] = forced.hops[i]
        return useful, hops, known
