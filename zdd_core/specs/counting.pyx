"""Sets that hold a bounded number of some items."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, Spec
from zdd_core.runtime.platform cimport i64, u64


cdef class CountSpec(Spec):
    cdef i64 least
    cdef i64 most
    cdef int* weights
    cdef i64* to_come  # the weight of the items after each one

    def __init__(self, list items, least, most, list weights=None):
        """An item counts as its weight, which is small and not negative; by default, as 1."""
        cdef i64 total = 0
        self.prepare(len(items), 1)
        self.weights = self.integers([1] * len(items) if weights is None else weights)
        self.to_come = <i64*>self.allocate(self.depth * sizeof(i64))
        for level in range(self.depth - 1, -1, -1):
            self.items[level], self.to_come[level] = items[level], total
            total += self.weights[level]
        self.least, self.most = max(0, min(least, total + 1)), max(-1, min(most, total))
        self.outcome = self.verdict(0, total)

    cdef int verdict(self, i64 taken, i64 left) noexcept nogil:
        if taken > self.most or taken + left < self.least:
            return REJECT
        return ACCEPT if taken >= self.least and taken + left <= self.most else CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        out[0] = state[0] + take * self.weights[level]
        return self.verdict(out[0], self.to_come[level])


cdef class CubeSpec(Spec):
    """Sets that hold exactly the items whose value is true."""

    cdef int* values

    def __init__(self, dict values):
        items = sorted(values)
        self.prepare(len(items), 1)
        self.values = self.integers([bool(values[item]) for item in items])
        for level, item in enumerate(items):
            self.items[level] = item
        if not items:
            self.outcome = ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        out[0] = 0
        if take != self.values[level]:
            return REJECT
        return ACCEPT if level == self.depth - 1 else CONTINUE
