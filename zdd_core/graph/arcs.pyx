"""Small cuts and long routes of one design after another, on a fixed graph."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from zdd_core.graph.heap cimport Entry, pop, push
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.session cimport Owner

from array import array

cdef double NOISE = 1e-9

cdef struct Arc:
    int tail
    int head
    int link  # -1 for an arc that is always there, with a capacity of 1


@cython.final
cdef class Arcs(Owner):
    """Arcs(n, arcs, links)

    A fixed graph on which to find the small cuts and long routes of one design after another. Use
    it inside a `limits` block.

    Parameters
    ----------
    n : int
        The number of vertices.
    arcs : list of (tail, head, link)
        Several arcs may belong to one link.
    links : int
        The number of links.

    Examples
    --------
    >>> from zdd_core import Arcs, limits
    >>> with limits():
    ...     Arcs(2, [(0, 1, 0), (1, 0, 0)], 1).weak_cuts({0}, 0, [1], 1, 1)
    []
    """

    cdef int n
    cdef int count
    cdef int links
    cdef Arc* arcs
    cdef int* starts    # by vertex, into `sides`
    cdef int* sides     # 2 * arc where the vertex is its head, and 2 * arc + 1 where its tail
    cdef int* live      # by vertex: its sides before this place are those with any capacity
    cdef int* places    # by side, in `sides`
    cdef i64 visits
    cdef double* room   # by side: what can still flow towards the vertex
    cdef double* values  # by link
    cdef int* queue
    cdef int* via       # the side by which a search came
    cdef i64* seen
    cdef i64 clock
    cdef int* changed   # the arcs whose room must be put back
    cdef int changes
    cdef char* used     # by arc: it is among them

    def __init__(self, int n, list arcs, int links):
        self.n, self.count, self.links = n, len(arcs), links
        self.arcs = <Arc*>self.integers([number for arc in arcs for number in arc])
        rows = [[] for _ in range(n)]
        for index, (tail, head, _) in enumerate(arcs):
            rows[head].append(2 * index)
            rows[tail].append(2 * index + 1)
        starts = [0]
        for row in rows:
            starts.append(starts[len(starts) - 1] + len(row))
        self.starts = self.integers(starts)
        self.sides = self.integers([side for row in rows for side in row])
        self.live = self.integers(starts)
        self.places = <int*>self.allocate(2 * self.count * sizeof(int))
        for index in range(2 * self.count):
            self.places[self.sides[<int>index]] = index
        self.room = <double*>self.allocate(2 * self.count * sizeof(double))
        self.values = <double*>self.allocate(links * sizeof(double))
        self.changed = <int*>self.allocate(self.count * sizeof(int))
        self.used = <char*>self.allocate(self.count)
        self.queue = <int*>self.allocate(n * sizeof(int))
        self.via = <int*>self.allocate(n * sizeof(int))
        self.seen = <i64*>self.filled(n * sizeof(i64), 0)

    cdef int load(self, design) except -1:
        """A set of links, each with a capacity of 1, or a list of every link's capacity."""
        cdef int link
        if isinstance(design, list):
            for link in range(self.links):
                self.values[link] = design[link]
            return 0
        memset(self.values, 0, self.links * sizeof(double))
        for link in design:
            if 0 <= link < self.links:
                self.values[link] = 1
        return 0

    cdef inline double capacity(self, int arc) noexcept nogil:
        return self.values[self.arcs[arc].link] if self.arcs[arc].link >= 0 else 1

    cdef inline int beyond(self, int side) noexcept nogil:
        return self.arcs[side >> 1].head if side & 1 else self.arcs[side >> 1].tail

    cdef inline void enliven(self, int arc) noexcept nogil:
        """Searches pass over the arcs with no capacity, which are most of a dense graph's."""
        cdef int side, vertex, place, edge
        for side in range(2 * arc, 2 * arc + 2):
            vertex = self.beyond(side ^ 1)
            place, edge = self.places[side], self.live[vertex]
            if place >= edge:
                self.sides[place], self.sides[edge] = self.sides[edge], side
                self.places[self.sides[place]], self.places[side] = place, edge
                self.live[vertex] += 1

    cdef int count_work(self, Owner scratch) except -1:
        work, self.visits = self.visits // 12, 0
        scratch.session.spend(work)
        return 0

    cdef inline void widen(self, int side, double amount) noexcept nogil:
        self.room[side] += amount
        if not self.used[side >> 1]:
            self.used[side >> 1], self.changed[self.changes] = True, side >> 1
            self.changes += 1

    cdef int fill(self, int target, const char* feeds, double need) noexcept nogil:
        """Send `need` to the target. If that fails, return the size of its side, in `queue`."""
        cdef int place, size, vertex, other, position, side, found
        cdef double amount
        while need > 1e-6:
            self.clock += 1
            self.queue[0], self.seen[target], place, size, found = target, self.clock, 0, 1, -1
            while place < size and found < 0:
                vertex = self.queue[place]
                place += 1
                self.visits += 2 + self.live[vertex] - self.starts[vertex]
                for position in range(self.starts[vertex], self.live[vertex]):
                    side = self.sides[position]
                    other = self.beyond(side)
                    if self.room[side] > NOISE and self.seen[other] != self.clock:
                        self.seen[other], self.via[other] = self.clock, side
                        self.queue[size] = other
                        size += 1
                        if feeds[other]:
                            found = other
                            break
            if found < 0:
                return size
            amount, vertex = need, found
            while vertex != target:
                amount = min(amount, self.room[self.via[vertex]])
                vertex = self.beyond(self.via[vertex] ^ 1)
            while found != target:
                self.widen(self.via[found], -amount)
                self.widen(self.via[found] ^ 1, amount)
                found = self.beyond(self.via[found] ^ 1)
            need -= amount
        return 0

    def weak_cuts(self, design, int source, list targets, double need, int most, int nested=1):
        """weak_cuts(design, source, targets, need, most, nested=1)

        Find cuts of too little capacity between a source and some targets.

        A target that has been tried feeds the later ones, which keeps each search local.

        Parameters
        ----------
        design : set of int, or list of float
            The links that are there, or each link's capacity. A negative one is in no cut.
        source, targets : int, list of int
            The vertices to part.
        need : float
            A cut is weak if it has less than this.
        most, nested : int
            The most cuts in all, and the most for one target, which have no arc in common.

        Returns
        -------
        list of (int, list of int)
            Each cut's target, and the links of its arcs. It is empty only if there is no such cut.

        Examples
        --------
        >>> from zdd_core import Arcs, limits
        >>> with limits():
        ...     Arcs(3, [(0, 1, 0), (1, 2, 1)], 2).weak_cuts({0}, 0, [2], 1, 1)
        [(2, [1])]
        """
        cdef Owner scratch = Owner()
        cdef char* feeds = <char*>scratch.filled(self.n, 0)
        cdef int target, arc, size, place
        self.load(design)
        feeds[source] = True
        cuts = []
        memcpy(self.live, self.starts, self.n * sizeof(int))
        for arc in range(self.count):
            self.used[arc], self.changed[arc] = True, arc
            if self.capacity(arc) > NOISE:
                self.enliven(arc)
        self.changes, self.visits = self.count, 4 * self.count
        for target in targets:
            for place in range(self.changes):
                arc = self.changed[place]
                self.room[2 * arc], self.room[2 * arc + 1] = max(0, self.capacity(arc)), 0
                self.used[arc] = False
            self.changes = 0
            for _ in range(0 if feeds[target] or len(cuts) == most else nested):
                with nogil:
                    size = self.fill(target, feeds, need - self.inflow(target))
                if size == 0:
                    break
                crossing = self.crossing(size, need if nested > 1 else 0)
                cuts.append((target, crossing))
                if len(cuts) == most or not crossing:
                    break
            feeds[target] = True
            if self.visits > 100_000:
                self.count_work(scratch)
        self.count_work(scratch)
        return cuts

    cdef list crossing(self, int size, double extra):
        """The links into the side that `fill` found. Their arcs get `extra` room."""
        cdef int place, position, side, vertex
        links, arcs = [], []
        for place in range(size):
            vertex = self.queue[place]
            self.visits += self.starts[vertex + 1] - self.starts[vertex]
            for position in range(self.starts[vertex], self.starts[vertex + 1]):
                side = self.sides[position]
                if not side & 1 and self.seen[self.beyond(side)] != self.clock:
                    if self.capacity(side >> 1) >= 0:
                        links.append(self.arcs[side >> 1].link)
                        arcs.append(side)
        for side in arcs if extra else ():
            self.enliven(side >> 1)
            self.widen(side, extra)
        self.visits += 30 * len(links)
        return links

    def ascent(self, list costs, int source, list targets):
        """ascent(costs, source, targets)

        Bound the cheapest arcs that lead from a source to every target, by Wong's dual ascent.

        Parameters
        ----------
        costs : list of float
            For each arc, which must be a link of its own.
        source, targets : int, list of int
            The vertices to join.

        Returns
        -------
        (list, list of float)
            Each cut that it raised with its dual, and what is left of the costs.

        Examples
        --------
        >>> from zdd_core import Arcs, limits
        >>> with limits():
        ...     cuts, left = Arcs(3, [(0, 1, 0), (1, 2, 1)], 2).ascent([3.0, 4.0], 0, [2])
        >>> sum(dual for cut, dual in cuts)
        7.0
        """
        cdef Owner scratch = Owner()
        cdef char* active = <char*>scratch.filled(self.n, 0)
        cdef Entry* heap = <Entry*>scratch.allocate((len(targets) + 1) * sizeof(Entry))
        cdef int* cut = <int*>scratch.allocate((self.count + 1) * sizeof(int))
        cdef int target, place, width, size = 0
        cdef double step
        self.load(costs)
        active[source] = True
        for target in targets:
            if not active[target]:
                active[target] = True
                push(heap, size, Entry(0, target))
                size += 1
        cuts = []
        while size:
            size -= 1
            target = pop(heap, size).vertex
            with nogil:
                width = self.moat(target, active, cut)
            self.count_work(scratch)
            active[target] = width > 0
            if width == 0:
                continue
            if size == 0 or width <= 1.1 * heap[0].distance:  # narrow cuts give the best bounds
                step = INFINITY
                for place in range(width):
                    step = min(step, self.values[cut[place]])
                for place in range(width):
                    self.values[cut[place]] -= step
                cuts.append((array("i", (<char*>cut)[:width * sizeof(int)]), step))
            push(heap, size, Entry(width, target))
            size += 1
        return cuts, [self.values[place] for place in range(self.links)]

    cdef int moat(self, int target, const char* active, int* cut) noexcept nogil:
        """The links into the vertices that reach the target for nothing; none if one of those
        is active."""
        cdef int position, side, other, vertex, place = 0, size = 1, found = 0, width = 0
        self.clock += 1
        self.queue[0], self.seen[target] = target, self.clock
        while place < size:
            vertex = self.queue[place]
            place += 1
            self.visits += 2 * (self.starts[vertex + 1] - self.starts[vertex])
            for position in range(self.starts[vertex], self.starts[vertex + 1]):
                side = self.sides[position]
                other = self.beyond(side)
                if side & 1 or self.seen[other] == self.clock:
                    continue
                if self.capacity(side >> 1) > 0:
                    cut[found] = side >> 1
                    found += 1
                elif active[other]:
                    return 0
                else:
                    self.seen[other], self.queue[size] = self.clock, other
                    size += 1
        for place in range(found):
            if self.seen[self.arcs[cut[place]].tail] != self.clock:
                cut[width] = self.arcs[cut[place]].link
                width += 1
        return width

    cdef double inflow(self, int vertex) noexcept nogil:
        cdef int position
        cdef double total = 0
        for position in range(self.starts[vertex], self.live[vertex]):
            if not self.sides[position] & 1:
                total += self.room[self.sides[position] ^ 1]
        return total

    cdef void measure(self, int source, const double* lengths, double* distances,
                      Entry* heap) noexcept nogil:
        """Dijkstra's search; with no lengths, the heap is a plain queue."""
        cdef int vertex, position, side, head, first = 0, size = 1
        cdef double distance
        cdef Entry entry
        for vertex in range(self.n):
            distances[vertex] = INFINITY
        distances[source], heap[0] = 0, Entry(0, source)
        while first < size:
            if lengths:
                size -= 1
                entry = pop(heap, size)
            else:
                entry = heap[first]
                first += 1
            if entry.distance > distances[entry.vertex]:
                continue
            for position in range(self.starts[entry.vertex], self.starts[entry.vertex + 1]):
                side = self.sides[position]
                if side & 1 and self.capacity(side >> 1):
                    head = self.arcs[side >> 1].head
                    distance = lengths[self.arcs[side >> 1].link] if lengths else 1
                    distance += entry.distance
                    if distance < distances[head]:
                        distances[head] = distance
                        if lengths:
                            push(heap, size, Entry(distance, head))
                        else:
                            heap[size] = Entry(distance, head)
                        size += 1

    def far_pairs(self, design, const int[::1] ends, const double[::1] lengths, double limit):
        """far_pairs(design, ends, lengths, limit)

        Find the pairs that are too far apart.

        Parameters
        ----------
        design : set of int
            The links that are there.
        ends : array of int
            A source and a target for each pair, grouped by source.
        lengths : array of float, or None
            For each link. None counts links.
        limit : float
            The greatest distance that is allowed.

        Returns
        -------
        list of (float, int)
            Each such pair's distance and index.

        Examples
        --------
        >>> from zdd_core import Arcs, limits
        >>> from array import array
        >>> with limits():
        ...     Arcs(3, [(0, 1, 0), (1, 2, 1)], 2).far_pairs({0, 1}, array("i", [0, 2]), None, 1)
        [(2.0, 0)]
        """
        cdef Owner scratch = Owner()
        cdef double* distances = <double*>scratch.allocate(self.n * sizeof(double))
        cdef Entry* heap = <Entry*>scratch.allocate((self.count + 2) * sizeof(Entry))
        cdef const double* given = NULL if lengths is None or not self.links else &lengths[0]
        cdef int index, source = -1
        self.load(design)
        far = []
        for index in range(ends.shape[0] // 2):
            if ends[2 * index] != source:
                source = ends[2 * index]
                with nogil:
                    self.measure(source, given, distances, heap)
                self.visits += 2 * self.count
                self.count_work(scratch)
            if distances[ends[2 * index + 1]] > limit:
                far.append((distances[ends[2 * index + 1]], index))
        return far
