"""No odd cycle. Each slot holds the lowest slot of its component, and whether it is on the other
side from that one."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.labels cimport FLAG, LABEL
from zdd_core.specs.steps cimport LinkSpec, Step


cdef inline void follow(u8* labels, int slots, int old, u8 new) noexcept nogil:
    """Give the leader `old` the label `new`, and its component the labels that go with that."""
    cdef int i
    for i in range(old, slots + 1):
        labels[i] = new ^ (labels[i] & FLAG) if (labels[i] & LABEL) == old else labels[i]


cdef class BipartiteSpec(LinkSpec):
    def __init__(self, list links):
        self.lay_out(links, ())
        self.prepare_links(links, self.slots // 8 + 1)
        if not links:
            self.outcome = ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* labels = <u8*>out
        cdef int i, end, slot
        for i in range(self.words[0]):
            out[i] = state[i]
        for end in range(2):
            if step.enters[end]:
                labels[step.slot[end]] = step.slot[end]
        cdef u8 first = labels[step.slot[0]], second = labels[step.slot[1]]
        cdef int low = min(first & LABEL, second & LABEL), high = max(first & LABEL, second & LABEL)
        if take and first == second:
            return REJECT
        if take and low != high:
            follow(labels, step.slots, high, low | ((first ^ second ^ FLAG) & FLAG))
        for end in range(2):
            if step.left[end] == 0:
                slot = step.slot[end]
                labels[slot] = 0
                for i in range(slot + 1, step.slots + 1):
                    if (labels[i] & LABEL) == slot:
                        follow(labels, step.slots, slot, i | (labels[i] & FLAG))
                        break
        return ACCEPT if level == self.depth - 1 else CONTINUE
