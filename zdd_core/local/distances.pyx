"""Checks on shortest routes: from some sources to many nodes, and between all of some nodes."""

cimport cython

from zdd_core.local.sketch cimport Side, Sketch, Term, built, leads, stopped

cdef double APART = 1e6  # no saving makes up for a node that is cut off


cdef int measure(Net* net, const int* sources, int count, const i64* lengths, bint backward,
                 i64* distances) noexcept nogil:
    """From the nearest source, in links if there are no lengths. Gives the nodes reached.

    Designs are nearly trees, where correcting labels in a queue beats a heap.
    """
    cdef int node, index, other, first = 0, last = count, reached = count
    cdef i64 distance
    cdef Side* sides
    net.clock += 1
    net.visits += net.n // 4
    for node in range(net.n):
        distances[node] = FAR
    for index in range(count):
        net.queue[index], distances[sources[index]] = sources[index], 0
    while first != last:
        node, first = net.queue[first], 0 if first == net.n else first + 1
        net.seen[node], sides = 0, built(net, node)
        for index in range(net.degree[node]):
            other = sides[index].other
            distance = distances[node] + (lengths[sides[index].arc >> 1] if lengths else 1)
            if distance < distances[other] and leads(net, sides[index], backward):
                reached += distances[other] == FAR
                distances[other] = distance
                if net.seen[other] != net.clock:
                    net.seen[other], net.queue[last] = net.clock, other
                    last = 0 if last == net.n else last + 1
    return reached


cdef class Distances(Term):
    cdef int* nodes
    cdef int count
    cdef i64* lengths
    cdef i64 limit
    cdef double unit
    cdef i64* far
    cdef public bint optional  # a node with no link may be at any distance

    def __init__(self, Sketch sketch, nodes, lengths, i64 limit):
        super().__init__(sketch)
        self.nodes, self.count, self.limit, self.unit = self.integers(nodes), len(nodes), limit, 1
        self.far = <i64*>self.allocate(3 * self.net.n * sizeof(i64))
        if lengths:
            self.lengths = self.longs(lengths)
            self.unit = max(1, sorted(lengths)[min(len(lengths) - 1, self.net.n)])

    cdef double excess(self, const i64* far, const i64* other) noexcept nogil:
        """By how much the nodes are past the limit, each by the greater of two distances."""
        cdef int place
        cdef i64 distance
        cdef double total = 0
        self.net.visits += self.count // 2
        for place in range(self.count):
            distance = max(far[self.nodes[place]], other[self.nodes[place]])
            if distance == FAR:
                total += 0 if self.optional and not self.net.degree[self.nodes[place]] else APART
            elif distance > self.limit:
                total += 0.3 + (distance - self.limit) / self.unit
        return total


@cython.final
cdef class Reach(Distances):
    """Each of the nodes is within the limit from a source, or with `backward` to one."""

    cdef int* sources
    cdef int source_count
    cdef bint backward

    def __init__(self, Sketch sketch, sources, nodes, lengths, i64 limit, bint backward):
        super().__init__(sketch, nodes, lengths, limit)
        self.sources, self.source_count = self.integers(sources), len(sources)
        self.backward = backward

    cdef double violation(self, double most) noexcept nogil:
        measure(self.net, self.sources, self.source_count, self.lengths, self.backward, self.far)
        return self.excess(self.far, self.far)


@cython.final
cdef class Span(Distances):
    """Every two of the nodes are within the limit, in an undirected graph.

    Two sweeps find a far pair, which settles a tree. Otherwise each search from a node shows
    which others are near enough to everything, as in Takes and Kosters's bounds on eccentricity.
    """

    cdef int culprit

    cdef int farthest(self, int source, i64* far) noexcept nogil:
        cdef int place, found = source
        measure(self.net, &source, 1, self.lengths, False, far)
        for place in range(self.count):
            found = self.nodes[place] if far[self.nodes[place]] > far[found] else found
        return found

    cdef double violation(self, double most) noexcept nogil:
        cdef Net* net = self.net
        cdef i64* first = self.far
        cdef i64* second = first + net.n
        cdef i64* depth = second + net.n
        cdef int node, place, centre = 0, end = self.farthest(self.nodes[self.culprit], first)
        cdef double total = self.excess(first, first)
        if total > most:
            return total
        self.farthest(self.farthest(end, first), second)
        total = self.excess(first, second)
        if total or (self.count == net.n and net.size == net.n - 1):
            return total
        for node in range(net.n):
            if max(first[node], second[node]) < max(first[centre], second[centre]):
                centre = node
        self.farthest(centre, depth)
        for node in range(net.n):
            second[node] = FAR  # no node is farther than this from it
        while not stopped(net):
            # Nodes that are not settled yet are at most twice as far apart as the deepest is deep.
            end = -1
            for place in range(self.count):
                node = self.nodes[place]
                if second[node] > self.limit and (end < 0 or depth[node] > depth[self.nodes[end]]):
                    end = place
            if end < 0 or 2 * depth[self.nodes[end]] <= self.limit:
                return 0
            node = self.farthest(self.nodes[end], first)
            if first[node] > self.limit:
                self.culprit = end
                return self.excess(first, first)
            net.visits += 2 * net.n
            for place in range(net.n):
                second[place] = min(second[place], first[place] + first[node])
        return APART
