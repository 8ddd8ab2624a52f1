"""Sets that hold a bounded number of some items."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, Spec
from zdd_core.runtime.platform cimport i64, u64


cdef class CountSpec(Spec):
    cdef i64 least
    cdef i64 most

    def __init__(self, list items, least, most):
        self.least = max(0, min(least, len(items) + 1))
        self.most = max(-1, min(most, len(items)))
        self.prepare(len(items), 1)
        for level, item in enumerate(items):
            self.items[level] = item
        self.outcome = self.verdict(0, self.depth)

    cdef int verdict(self, i64 taken, i64 left) noexcept nogil:
        if taken > self.most or taken + left < self.least:
            return REJECT
        return ACCEPT if taken >= self.least and taken + left <= self.most else CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        out[0] = state[0] + take
        return self.verdict(out[0], self.depth - level - 1)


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
