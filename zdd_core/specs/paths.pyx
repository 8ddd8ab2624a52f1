"""One simple path or cycle. Each slot holds the other end of the fragment that it ends."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.steps cimport LinkSpec, Step


cdef enum:
    UNUSED = 0
    CLOSED = 1     # can take no further link
    TERMINAL = 2   # the other end is the source or the target
    MATE = 2       # plus the slot of the other end
    ENTRY = 0x80   # directed: the fragment begins here


cdef class PathSpec(LinkSpec):
    """The paths between `ends`, or with no ends the cycles. Byte 0 says that it is complete."""

    cdef bint cycle
    cdef u8 entry
    cdef u8* first_codes

    def __init__(self, list links, tuple ends, bint directed):
        self.cycle = not ends
        self.entry = ENTRY if directed else 0
        self.lay_out(links, ends)
        self.prepare_links(links, self.slots // 8 + 1)
        self.first_codes = <u8*>self.filled(2 * self.depth, UNUSED)
        for level, link in enumerate(links):
            for end in range(2):
                if self.steps[level].enters[end] and self.steps[level].marked[end]:
                    self.first_codes[2 * level + end] = (
                        TERMINAL if link[1 + end] == ends[0] else TERMINAL | self.entry
                    )

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* codes = <u8*>out
        cdef int i, tail = step.slot[0], head = step.slot[1], words = self.words[0]
        cdef u8 at_tail = (<const u8*>state)[tail] | self.first_codes[2 * level]
        cdef u8 at_head = (<const u8*>state)[head] | self.first_codes[2 * level + 1]
        cdef u8 tail_mate, head_mate
        cdef bint last = level == self.depth - 1
        for i in range(words):
            out[i] = state[i]
        if (<const u8*>state)[0]:
            return REJECT if take else ACCEPT if last else CONTINUE
        if take:
            if at_tail == CLOSED or at_head == CLOSED:
                return REJECT
            if at_tail & ENTRY or (at_head and (at_head & ENTRY) != self.entry):
                return REJECT
            tail_mate = at_tail or MATE + tail
            head_mate = (at_head & 0x7F) or MATE + head
            if tail_mate == MATE + head or (tail_mate == TERMINAL and head_mate == TERMINAL):
                if tail_mate != TERMINAL and not self.cycle:
                    return REJECT
                for i in range(1, self.slots + 1):
                    if codes[i] > CLOSED and i != tail and i != head:
                        return REJECT
                for i in range(words):
                    out[i] = 0
                codes[0] = True
                return ACCEPT if last else CONTINUE
            # A terminal's mate lands in byte 0, which is cleared below.
            codes[tail_mate - MATE] = head_mate | self.entry
            codes[head_mate - MATE] = tail_mate
            codes[0] = False
            at_tail = CLOSED if at_tail else head_mate | self.entry
            at_head = CLOSED if at_head else tail_mate
        if (step.left[0] == 0 and at_tail > CLOSED) or (step.left[1] == 0 and at_head > CLOSED):
            return REJECT
        codes[tail] = settled(at_tail, step.left[0])
        codes[head] = settled(at_head, step.left[1])
        return CONTINUE


cdef inline u8 settled(u8 code, int links_left) noexcept nogil:
    if links_left == 0:
        return UNUSED
    # A path cannot pass through an unused vertex that has one link left.
    return CLOSED if links_left == 1 and code == UNUSED else code
