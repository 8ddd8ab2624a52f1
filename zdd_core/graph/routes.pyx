"""Find the few links that can lie on a short path, so that each pair's spec stays local."""

from zdd_core.layered.frontier cimport FORCED


cdef dict distances(dict arcs, start, stop, limit, skipped, dict remaining=None,
                    bint forced_only=False):
    """Hops from `start`, never through `stop`, to vertices whose `remaining` hops still fit."""
    cdef dict found = {start: 0}
    cdef list queue = [start]
    for vertex in queue:
        distance = found[vertex] + 1
        if vertex == stop or distance > limit:
            continue
        for other, index, item in <list>arcs.get(vertex, []):
            if other in found or index == skipped or (forced_only and item != FORCED):
                continue
            if remaining is None or distance + remaining.get(other, limit) <= limit:
                found[other] = distance
                queue.append(other)
    return found


cdef class Routes:
    cdef list links
    cdef dict outgoing
    cdef dict incoming
    cdef bint directed
    cdef bint any_forced

    def __init__(self, list links, bint directed):
        self.links = links
        self.directed = directed
        self.outgoing = {}
        self.incoming = {} if directed else self.outgoing
        for index, (item, tail, head) in enumerate(links):
            self.outgoing.setdefault(tail, []).append((head, index, item))
            self.incoming.setdefault(head, []).append((tail, index, item))
            self.any_forced |= item == FORCED

    def between(self, source, target, hops, skipped, easing):
        """The open links of use, as (item, tail, head, directions), the bound, and the distances
        of use over forced links; or None where forced links alone will do."""
        limit = len(self.links) if hops is None else hops
        cdef dict to_target = distances(self.incoming, target, source, limit, skipped)
        if easing and hops is not None:
            limit = hops = max(hops - easing, to_target.get(source, hops))
        if self.any_forced and target in distances(
            self.outgoing, source, target, limit, skipped, None, True
        ):
            return None
        cdef dict from_source = distances(self.outgoing, source, target, limit, skipped, to_target)
        cdef dict directions = {}, known = {}
        for vertex, distance in from_source.items():
            if vertex == target:
                continue
            for other, index, item in <list>self.outgoing.get(vertex, []):
                if item == FORCED or index == skipped or other == source:
                    continue
                if distance + 1 + to_target.get(other, limit) <= limit:
                    forward = vertex == self.links[index][1]
                    directions[index] = directions.get(index, 0) | (1 if forward else 2)
        useful = [(*self.links[index], directions[index]) for index in sorted(directions)]
        if self.any_forced and useful:
            ends = {vertex for link in useful for vertex in link[1:3]}
            for tail in sorted((ends | {source}) - {target}):
                slack = limit - from_source[tail]
                for head, distance in distances(
                    self.outgoing, tail, target, slack, skipped, to_target, True
                ).items():
                    if head != tail and head != source and (head in ends or head == target):
                        known[tail, head] = distance
        return useful, hops, known
