"""Local search for cuts and partitions whose links hold less than the traffic that must cross."""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.string cimport memcpy, memset

from zdd_core.runtime.memory cimport release
from zdd_core.runtime.platform cimport mix, u64
from zdd_core.runtime.session cimport Owner
from zdd_core.sizing.chance cimport below, uniform

cdef enum:
    KEPT = 64  # sets that one search can give


cdef struct Sums:
    double* between  # n by n, both directions together
    double* gain     # by node: what its joining the set adds to the cut
    double* leaving  # by node
    double cut


cdef inline void add(Sums* sums, int n, int tail, int head, double amount) noexcept nogil:
    sums.between[<size_t>tail * n + head] += amount
    sums.between[<size_t>head * n + tail] += amount
    sums.leaving[tail] += amount


cdef inline void flip(Sums* sums, int n, int node, double sign) noexcept nogil:
    cdef int other
    cdef double* row = sums.between + <size_t>node * n
    sums.cut += sign * sums.gain[node]
    for other in range(n):
        sums.gain[other] -= sign * row[other]


cdef inline double whole(double traffic, double unit) noexcept nogil:
    return ceil(traffic / unit - 1e-7)


cdef inline void merge(double* between, size_t n, int first, int second, int other) noexcept nogil:
    between[first * n + other] += between[second * n + other]
    between[other * n + first] = between[first * n + other]


@cython.final
cdef class Cutsets(Owner):
    """`arcs` are (tail, head, link), and `demands` (source, target, amount). Where there is no
    direction, both are given both ways round."""

    cdef int n, count
    cdef int* arcs
    cdef Sums traffic, room
    cdef double* sign  # by node: 1 outside the set, and -1 inside
    cdef int* free_at  # by node: the step until which it stays where it is
    cdef char* found
    cdef double[KEPT] lacks
    cdef u64[KEPT] names
    cdef u64 state

    def __init__(self, int n, list arcs, list demands, u64 seed):
        self.n, self.count, self.state = n, len(arcs), seed
        self.arcs = self.integers([number for arc in arcs for number in arc])
        cdef size_t size = <size_t>n * n
        cdef double* block = <double*>self.filled((2 * size + 5 * n) * sizeof(double), 0)
        self.traffic = Sums(block, block + size, block + size + n, 0)
        block += size + 2 * n
        self.room = Sums(block, block + size, block + size + n, 0)
        self.sign = block + size + 2 * n
        self.free_at = <int*>self.allocate(n * sizeof(int))
        self.found = <char*>self.allocate(KEPT * n)
        for source, target, amount in demands:
            add(&self.traffic, n, source, target, amount)

    cdef void keep(self, u64 name, double lack, int most) noexcept nogil:
        cdef int i, worst = 0
        for i in range(most):
            if self.names[i] == name:
                return
            worst = i if self.lacks[i] < self.lacks[worst] else worst
        if lack > self.lacks[worst]:
            self.lacks[worst], self.names[worst] = lack, name
            for i in range(self.n):
                self.found[worst * self.n + i] = self.sign[i] < 0

    cdef void walk(self, int node, double unit, double top, int steps, int most) noexcept nogil:
        """Grow a set from the node, then move one node at a time."""
        cdef int n = self.n, size = 0, step, other, grown = 1 + below(&self.state, n // 2)
        cdef double best, lack, need, sign, noise
        cdef u64 name = 0
        for other in range(n):
            self.sign[other], self.free_at[other] = 1, 0
            self.traffic.gain[other] = self.traffic.leaving[other]
            self.room.gain[other] = self.room.leaving[other]
        self.traffic.cut = self.room.cut = 0
        for step in range(grown + steps):
            sign = self.sign[node]
            flip(&self.traffic, n, node, sign)
            flip(&self.room, n, node, sign)
            self.sign[node], self.free_at[node] = -sign, step + 3 + below(&self.state, 4)
            size, name = size + <int>sign, name ^ mix(node + 1)
            need = self.traffic.cut / unit
            lack = min(ceil(need - 1e-7), top) - self.room.cut
            if lack > 1e-3:
                self.keep(name, lack - 1e-3 * self.room.cut / (1 + need), most)
            best, node = -INFINITY, -1
            noise = 0.5 if step < grown else 0.02
            for other in range(n):
                sign = self.sign[other]
                if self.free_at[other] > step or not 0 < size + sign < n:
                    continue
                if step < grown if sign < 0 else self.room.gain[other] == self.room.leaving[other]:
                    continue  # it grows first, and only by neighbours
                lack = min(whole(self.traffic.cut + sign * self.traffic.gain[other], unit), top)
                lack -= sign * self.room.gain[other]
                if lack + noise > best:
                    lack += noise / 1024 * below(&self.state, 1024)
                    if lack > best:
                        best, node = lack, other
            if node < 0:
                break

    cdef int load(self, values) except -1:
        cdef int i
        cdef int* arc
        memset(self.room.between, 0, (<size_t>self.n * self.n + 2 * self.n) * sizeof(double))
        for i in range(self.count):
            arc = self.arcs + 3 * i
            add(&self.room, self.n, arc[0], arc[1], values[arc[2]] + 1e-9)
        self.session.spend(self.count + self.n * self.n // 100)
        return 0

    def short(self, values, double unit, starts, int most, double top=INFINITY):
        """Up to `most` sets whose leaving links have `values` that add up to less than the traffic
        that leaves, in whole units up to `top`. Each set is a flag for each node. A search begins
        at each of the `starts`."""
        cdef int i, start, n = self.n, steps = 10 + min(n // 2, 30)
        most = min(most, KEPT)
        self.load(values)
        for i in range(most):
            self.lacks[i], self.names[i] = 0, 0
        for start in starts:
            with nogil:
                self.walk(start, unit, top, steps, most)
            self.session.spend(n * (n // 4 + steps) // 6)
        return [self.found[i * n : (i + 1) * n] for i in range(most) if self.lacks[i]]

    def partition(self, values, double unit, int pieces, double noise):
        """With no direction: parts whose links hold too little, as each node's part, or None.

        They need half of what the parts' own cuts do in all, rounded up, and enough to join up
        into so many `pieces`. Parts are merged greedily, and the worst partition is kept.
        """
        cdef int n = self.n, parts = n, i, first = 0, second = 0, u, v
        cdef size_t size = <size_t>n * n
        cdef double held = 0, needed = 0, worst = 1e-3, best, merit
        cdef int* part = self.free_at
        cdef double* traffic = <double*>self.allocate((size + 2 * n) * sizeof(double))
        cdef double* leaving = traffic + size + n
        cdef double* room = self.room.between
        found = None
        self.load(values)
        memcpy(traffic, self.traffic.between, (size + 2 * n) * sizeof(double))
        for i in range(n):
            part[i], held = i, held + self.room.leaving[i] / 2
            needed += whole(leaving[i], unit)
        while parts > 2:
            merit = max(ceil(needed / 2), parts - pieces) - held
            if merit > worst:
                worst, found = merit, [part[i] for i in range(n)]
            best = -INFINITY
            for i in range(self.count):
                u, v = part[self.arcs[3 * i]], part[self.arcs[3 * i + 1]]
                if u < v:
                    merit = whole(leaving[u] + leaving[v] - traffic[<size_t>u * n + v], unit)
                    merit = max(2, whole(leaving[u], unit) + whole(leaving[v], unit) - merit)
                    merit = room[<size_t>u * n + v] - merit + noise * uniform(&self.state)
                    if merit > best:
                        best, first, second = merit, u, v
            if best == -INFINITY:
                break
            needed -= whole(leaving[first], unit) + whole(leaving[second], unit)
            leaving[first] += leaving[second] - traffic[<size_t>first * n + second]
            needed += whole(leaving[first], unit)
            held, parts = held - room[<size_t>first * n + second] / 2, parts - 1
            for i in range(n):
                part[i] = first if part[i] == second else part[i]
                merge(traffic, n, first, second, i)
                merge(room, n, first, second, i)
        release(&self.arena, traffic)
        self.session.spend(n * (self.count + n) // 8)
        return found
