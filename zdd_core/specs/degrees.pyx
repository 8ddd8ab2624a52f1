"""Bounds on every vertex's degree. Each slot holds its vertex's links so far."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.steps cimport LinkSpec, Step

from zdd_core.errors import SizeLimitError


cdef enum:
    SAFE = 0xFF  # in place of a degree that ends within the bounds whatever follows


cdef class DegreeSpec(LinkSpec):
    cdef int least
    cdef int most

    def __init__(self, list links, least, most):
        if max(least, most or 0) >= SAFE:
            raise SizeLimitError(f"a state holds degrees below {SAFE}")
        self.least, self.most = least, len(links) if most is None else most
        self.lay_out(links, ())
        self.prepare_links(links, self.slots // 8 + 1)
        if not links:
            self.outcome = ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef int i, end, degree, left
        for i in range(self.words[0]):
            out[i] = state[i]
        for end in range(2):
            degree, left = (<const u8*>state)[step.slot[end]], step.left[end]
            if degree != SAFE:
                degree += take
                if degree > self.most or degree + left < self.least:
                    return REJECT
                if degree >= self.least and degree + left <= self.most:
                    degree = SAFE
            (<u8*>out)[step.slot[end]] = degree if left else 0
        return ACCEPT if level == self.depth - 1 else CONTINUE
