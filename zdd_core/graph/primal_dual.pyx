"""A first-order method for linear programs that are too large for the simplex method.

It is the primal-dual hybrid gradient method, with reflection, Halpern's anchor and restarts; see
Lu and Yang, Restarted Halpern PDHG for linear programming (2024). Its answers are rough, so single
precision will do.
"""

cimport cython
from libc.math cimport fabs, pow, sqrt
from libc.string cimport memcpy

from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.run cimport poll
from zdd_core.runtime.session cimport Owner


cdef enum:
    LONG_LINE = 64    # shorter ones are sorted by length, so that their loops are predicted
    CHECK_EVERY = 20  # iterations

cdef struct Entry:
    int other
    float value

# The columns, with the primal values; or the rows, with the duals.
cdef struct Side:
    int count
    int* order       # of the lines in `entries`
    int* sizes       # in that order
    Entry* entries
    float* steps
    float* lower
    float* upper
    float* sums      # of each line's entries, times the other side's values
    float* values
    float* stepped   # where one plain step from `values` led
    float* anchor


cdef inline void multiply(Side* side, const float* others) noexcept nogil:
    cdef const Entry* entry = side.entries
    cdef int place, i, size
    cdef float even, odd
    for place in range(side.count):
        size, even, odd = side.sizes[place], 0, 0
        for i in range(size >> 1):
            even += entry[2 * i].value * others[entry[2 * i].other]
            odd += entry[2 * i + 1].value * others[entry[2 * i + 1].other]
        if size & 1:
            even += entry[size - 1].value * others[entry[size - 1].other]
        side.sums[side.order[place]] = even + odd
        entry += size


cdef inline void reflect(Side side, float* reflected, float pull) noexcept nogil:
    cdef int i
    for i in range(side.count):
        reflected[i] = 2 * side.stepped[i] - side.values[i]
    for i in range(side.count):
        side.values[i] = reflected[i] + pull * (side.anchor[i] - reflected[i])


cdef double distance(const Side* side, const float* first, const float* second) noexcept nogil:
    """Squared, in the norm that the steps give."""
    cdef double total = 0
    cdef int i
    for i in range(side.count):
        total += (first[i] - second[i]) * (first[i] - second[i]) / side.steps[i]
    return total


@cython.final
cdef class PrimalDual(Owner):
    """Minimises `costs`·x for x within `box` and rows within `sides`, starting from `values` and
    `duals`. The matrix is given entry by entry. `weight` is about the size of a dual."""

    cdef Side[2] both
    cdef float* costs
    cdef float* reflected
    cdef i64 size
    cdef int since         # the last restart
    cdef double first_move
    cdef double last_move
    cdef readonly double weight
    cdef readonly int iterations

    def __init__(self, const int[::1] rows, const int[::1] columns, const float[::1] entries,
                 costs, box, sides, values, duals, double weight):
        self.size, self.weight, self.costs = len(entries), weight, self.floats(costs)
        self.lay_out(&self.both[0], columns, rows, entries, box, values)
        self.lay_out(&self.both[1], rows, columns, entries, sides, duals)
        self.reflected = <float*>self.allocate(max(len(values), len(duals)) * sizeof(float))

    cdef float* floats(self, const float[::1] given) except NULL:
        cdef float* copy = <float*>self.allocate(len(given) * sizeof(float))
        memcpy(copy, &given[0], len(given) * sizeof(float))
        return copy

    cdef int lay_out(self, Side* side, const int[::1] lines, const int[::1] others,
                     const float[::1] entries, ranges, values) except -1:
        cdef Owner scratch = Owner()
        cdef int line, count = len(values)
        cdef i64 i, total = 0
        cdef i64* starts = <i64*>scratch.filled(count * sizeof(i64), 0)
        cdef int* places = <int*>scratch.filled((LONG_LINE + 2) * sizeof(int), 0)
        side.count, side.lower, side.upper = count, self.floats(ranges[0]), self.floats(ranges[1])
        side.values, side.stepped = self.floats(values), self.floats(values)
        side.anchor, side.sums = self.floats(values), self.floats(values)
        side.steps = <float*>self.filled(count * sizeof(float), 0)
        side.order = <int*>self.allocate(2 * count * sizeof(int))
        side.sizes = side.order + count
        side.entries = <Entry*>self.allocate(self.size * sizeof(Entry))
        with nogil:
            for i in range(self.size):
                starts[lines[i]] += 1
                side.steps[lines[i]] += fabs(entries[i])
            for line in range(count):
                side.steps[line] = 1 / max(side.steps[line], 1e-3)
                places[min(starts[line], LONG_LINE) + 1] += 1
            for i in range(LONG_LINE):
                places[i + 1] += places[i]
            for line in range(count):
                side.order[places[min(starts[line], LONG_LINE)]] = line
                places[min(starts[line], LONG_LINE)] += 1
            for i in range(count):
                line = side.order[i]
                side.sizes[i], starts[line] = starts[line], total
                total += side.sizes[i]
            for i in range(self.size):
                side.entries[starts[lines[i]]] = Entry(others[i], entries[i])
                starts[lines[i]] += 1
        return 0

    cdef double iterate(self, bint measure) noexcept nogil:
        """If asked, it returns how far the plain step went."""
        cdef Side x = self.both[0], y = self.both[1]
        cdef const float* costs = self.costs
        cdef float weight = self.weight, inverse = 1 / weight, pull = 1.0 / (self.since + 2)
        cdef float above, below
        cdef double moved = 0
        cdef int i
        multiply(&x, y.values)
        for i in range(x.count):
            x.sums[i] = x.values[i] + inverse * x.steps[i] * (x.sums[i] - costs[i])
        for i in range(x.count):
            x.stepped[i] = min(max(x.sums[i], x.lower[i]), x.upper[i])
        if measure:
            moved = distance(&x, x.stepped, x.values) * weight
        reflect(x, self.reflected, pull)
        multiply(&y, self.reflected)
        for i in range(y.count):
            y.sums[i] -= y.values[i] / (weight * y.steps[i])
        for i in range(y.count):
            above, below = y.sums[i], min(max(y.sums[i], y.lower[i]), y.upper[i])
            y.stepped[i] = weight * y.steps[i] * (below - above)
        if measure:
            moved += distance(&y, y.stepped, y.values) * inverse
        reflect(y, self.reflected, pull)
        return sqrt(moved)

    cdef void restart(self) noexcept nogil:
        """The weight goes towards the ratio of how far the two sides have moved."""
        cdef double[2] moved
        cdef Side* side
        cdef int which
        for which in range(2):
            side = &self.both[which]
            moved[which] = distance(side, side.stepped, side.anchor)
            memcpy(side.values, side.stepped, side.count * sizeof(float))
            memcpy(side.anchor, side.stepped, side.count * sizeof(float))
        if moved[0] > 1e-4 and moved[1] > 0:
            self.weight = pow(self.weight, 0.8) * pow(moved[1] / moved[0], 0.1)
        self.since = 0

    def run(self, int iterations, bint last):
        """The `last` of several calls ends with a restart."""
        cdef double move
        cdef bint measure
        cdef int turn
        with nogil:
            for turn in range(iterations):
                measure = self.since % CHECK_EVERY == 0
                move = self.iterate(measure)
                if self.since == 0:
                    self.first_move = move
                self.since += 1
                self.iterations += 1
                if (last and turn == iterations - 1) or measure and self.since > 40 and (
                    move < 0.2 * self.first_move or self.last_move < move < 0.8 * self.first_move
                    or self.since > 0.36 * self.iterations + 40
                ):
                    self.restart()
                if measure:
                    self.last_move = move
                if poll(self.arena.run, 0) < 0:
                    break
        self.session.check()

    def read(self, float[::1] values, float[::1] duals):
        """Copy out the point that has been reached."""
        memcpy(&values[0], self.both[0].stepped, self.both[0].count * sizeof(float))
        memcpy(&duals[0], self.both[1].stepped, self.both[1].count * sizeof(float))
