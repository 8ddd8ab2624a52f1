"""A design that changes link by link, and the base of the checks that follow it."""

cimport cython
from libc.math cimport INFINITY

from zdd_core.runtime.platform cimport atomic_set


@cython.final
cdef class Sketch(Owner):
    """It starts with no links. `ends` has the tail and the head of each link in turn."""

    def __init__(self, int n, ends, bint directed):
        cdef Net* net = &self.net
        cdef int arc, node
        net.n, net.m, net.directed = n, len(ends) // 2, directed
        net.ends = self.integers(ends)
        net.starts = <int*>self.filled((n + 1) * sizeof(int), 0)
        net.degree = <int*>self.filled((n + 1) * sizeof(int), 0)
        net.sides = <Side*>self.allocate(2 * net.m * sizeof(Side))
        net.places = <int*>self.allocate(2 * net.m * sizeof(int))
        net.has = <char*>self.filled(net.m, 0)
        net.log = <int*>self.allocate(LOG * sizeof(int))
        net.seen = <i64*>self.filled(n * sizeof(i64), 0)
        net.queue = <int*>self.allocate((n + 1) * sizeof(int))
        for arc in range(2 * net.m):
            net.places[arc] = net.starts[net.ends[arc] + 1]
            net.starts[net.ends[arc] + 1] += 1
        for node in range(n):
            net.starts[node + 1] += net.starts[node]
        for arc in range(2 * net.m):
            net.places[arc] += net.starts[net.ends[arc]]
            net.sides[net.places[arc]] = Side(net.ends[arc ^ 1], arc)

    def load(self, links):
        """Become the design with these links, for a check on this thread and under its limits."""
        cdef int link
        cdef Owner scratch = Owner()
        cdef char* wanted = <char*>scratch.filled(self.net.m, 0)
        for link in links:
            if 0 <= link < self.net.m:
                wanted[link] = True
        for link in range(self.net.m):
            if wanted[link] != self.net.has[link]:
                flip(&self.net, link)
        self.session, self.net.run = scratch.session, scratch.arena.run
        self.net.visits, self.net.blamed = 4 * self.net.m, 0

    def failures(self):
        """The links, and the nodes, whose loss the last check found that it does not outlast."""
        blamed = [self.net.failures[place] for place in range(self.net.blamed)]
        return [link for link in blamed if link >= 0], [~node for node in blamed if node < 0]

    def halt(self):
        """End the search that another thread runs on it."""
        atomic_set(&self.net.stop, 1)

    cdef int finish(self) except -1:
        """After a check: raise what stopped it, and count its work."""
        error, self.error = self.error, None
        if error is not None:
            atomic_set(&self.net.stop, 0)
            raise error
        work, self.net.visits = self.net.visits // VISITS_A_STATE, 0
        self.session.spend(work)
        return 0


cdef class Term(Owner):
    """One condition on a sketch."""

    def __init__(self, Sketch sketch):
        self.sketch, self.net, self.unread = sketch, &sketch.net, sketch.net.m
        self.read = sketch.net.logged

    cdef double violation(self, double most) noexcept nogil:
        """0 if the design meets it, or else about how many links are amiss. It may stop counting
        past `most`."""
        return 0

    cdef int remedy(self, int** links) noexcept nogil:
        """After a violation: how many links would mend its first part, or -1 if it cannot tell."""
        return -1

    cdef int changed(self) noexcept nogil:
        """The next of the links that may have changed since it last asked, or -1."""
        cdef Net* net = self.net
        if net.logged - self.read > LOG // 2:  # the rest may hold moves that were taken back
            self.read, self.unread = net.logged, net.m
        net.visits += 1
        if self.unread:
            self.unread -= 1
            return self.unread
        if self.read == net.logged:
            return -1
        self.read += 1
        return net.log[(self.read - 1) & (LOG - 1)]

    def holds(self):
        """Whether the design that the sketch has loaded meets it."""
        cdef double amount
        with nogil:
            amount = self.violation(0)
        self.sketch.finish()
        return amount == 0

    cdef char* marks(self, nodes) except NULL:
        cdef char* marked = <char*>self.filled(self.net.n, 0)
        cdef int node
        for node in nodes:
            marked[node] = True
        return marked

    cdef i64* longs(self, values) except NULL:
        cdef i64* array = <i64*>self.allocate(len(values) * sizeof(i64))
        cdef Py_ssize_t index
        for index, value in enumerate(values):
            array[index] = value
        return array

    cdef double* reals(self, values) except NULL:
        cdef double* array = <double*>self.allocate(len(values) * sizeof(double))
        cdef Py_ssize_t index
        for index, value in enumerate(values):
            array[index] = value
        return array


@cython.final
cdef class Callback(Term):
    """`count(links)` gives the violation. Each call counts as `work` states."""

    cdef object count
    cdef i64 work

    def __init__(self, Sketch sketch, count, i64 work):
        super().__init__(sketch)
        self.count, self.work, self.dear = count, work, True

    cdef double violation(self, double most) noexcept nogil:
        cdef int link
        self.net.visits += self.work * VISITS_A_STATE
        if atomic_get(&self.net.stop):
            return INFINITY
        with gil:
            try:
                links = [link for link in range(self.net.m) if self.net.has[link]]
                return self.count(frozenset(links))
            except BaseException as error:
                self.sketch.error = error
                self.sketch.halt()
                return INFINITY


@cython.final
cdef class Without(Term):
    """A failure: terms on a sketch of their own, which follows this one but for the lost links."""

    cdef list terms
    cdef Net* left
    cdef char* lost
    cdef void** inner
    cdef int count

    def __init__(self, Sketch sketch, lost, Sketch left, list terms):
        super().__init__(sketch)
        self.left, self.terms, self.count, self.dear = &left.net, [left, *terms], len(terms), True
        self.lost = <char*>self.filled(self.net.m, 0)
        self.inner = <void**>self.allocate(self.count * sizeof(void*))
        for link in lost:
            self.lost[<int>link] = True
        for place, term in enumerate(terms):
            self.inner[<int>place] = <void*>term

    cdef double violation(self, double most) noexcept nogil:
        cdef int place, link = self.changed()
        cdef double total = 0
        while link >= 0:
            if not self.lost[link] and self.left.has[link] != self.net.has[link]:
                flip(self.left, link)
            link = self.changed()
        self.left.run, self.left.visits = self.net.run, 0
        for place in range(self.count):
            if total <= most:
                total += (<Term>self.inner[place]).violation(most - total)
        self.net.visits += self.left.visits
        return total


@cython.final
cdef class Sums(Term):
    """Rows as (links, their coefficients, least): the design's coefficients add up to that."""

    cdef int* starts      # by link, into `rows` and `entries`
    cdef int* rows
    cdef double* entries
    cdef double* lack     # by row
    cdef double* scales
    cdef char* has
    cdef int broken
    cdef double total

    def __init__(self, Sketch sketch, list rows):
        super().__init__(sketch)
        columns = [[] for _ in range(self.net.m)]
        for row, (links, coefficients, _) in enumerate(rows):
            for link, coefficient in zip(links, coefficients):
                columns[link].append((row, coefficient))
        starts = [0]
        for column in columns:
            starts.append(starts[len(starts) - 1] + len(column))
        scales = [len(given) / (sum(map(abs, given)) or 1) or 1 for _, given, _ in rows]
        self.starts, self.scales = self.integers(starts), self.reals(scales)
        self.rows = self.integers([row for column in columns for row, _ in column])
        self.entries = self.reals([entry for column in columns for _, entry in column])
        self.lack = self.reals([least for _, _, least in rows])
        self.has = <char*>self.filled(self.net.m, 0)
        for row in range(len(rows)):
            self.count(row, 1)

    cdef inline void count(self, int row, int sign) noexcept nogil:
        if self.lack[row] > 0:
            self.broken += sign
            self.total += sign * self.lack[row] * self.scales[row]

    cdef double violation(self, double most) noexcept nogil:
        cdef int place, row, link = self.changed()
        while link >= 0:
            if self.has[link] != self.net.has[link]:
                self.has[link] = self.net.has[link]
                self.net.visits += 2 * (self.starts[link + 1] - self.starts[link])
                for place in range(self.starts[link], self.starts[link + 1]):
                    row = self.rows[place]
                    self.count(row, -1)
                    self.lack[row] += self.entries[place] * (-1 if self.has[link] else 1)
                    self.count(row, 1)
            link = self.changed()
        if not self.broken:
            self.total = 0
        return max(self.total, 1e-3) if self.broken else 0
