"""One simple path or cycle. Each slot holds the other end of the fragment that it ends."""

from libc.string cimport memset

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u64
from zdd_core.specs.steps cimport Step


cdef class PathSpec(LinkSpec):
    """The paths between `ends`, where None is any vertex, or with no ends the cycles, that visit
    each vertex of `through`."""

    def __init__(self, list links, tuple ends, bint directed, through=()):
        self.set_up(links, ends, directed, through, 0)

    cdef int set_up(self, list links, tuple ends, bint directed, through, int spare) except -1:
        """A subclass has `spare` words of the state before the codes."""
        self.cycle = not ends
        self.entry = ENTRY if directed else 0
        cdef dict codes = dict.fromkeys(through, WANTED)
        codes.update(zip(ends, (TERMINAL, TERMINAL | self.entry)))
        codes.pop(None, None)
        self.lay_out(links, codes)
        self.code_words = self.slots // 8 + 1
        self.prepare_links(links, spare + self.code_words)
        self.turns = <Turn*>self.filled(self.depth * sizeof(Turn), 0)
        for level, link in enumerate(links):
            for end in range(2):
                self.turns[level].is_end[end] = link[1 + end] in ends
                if self.steps[level].enters[end]:
                    self.turns[level].first_code[end] = codes.get(link[1 + end], UNUSED)
        for vertex, flag in zip(ends, (FREE_SOURCE, FREE_TARGET)):
            if vertex is None:
                (<u8*>(self.start + spare))[0] |= flag
        if self.unreached_marks:
            self.outcome = REJECT
        return 0

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* codes = <u8*>out
        cdef int i, outcome, tail = step.slot[0], head = step.slot[1]
        cdef u8 at_tail = (<const u8*>state)[tail] | self.turns[level].first_code[0]
        cdef u8 at_head = (<const u8*>state)[head] | self.turns[level].first_code[1]
        cdef u8 tail_mate, head_mate, flags = (<const u8*>state)[0]
        if take and (at_tail == CLOSED or at_head == CLOSED or flags == COMPLETE):
            return REJECT
        for i in range(self.code_words):
            out[i] = state[i]
        if flags == COMPLETE:
            return ACCEPT if level == self.depth - 1 else CONTINUE
        if take:
            at_tail = UNUSED if at_tail == WANTED else at_tail
            at_head = UNUSED if at_head == WANTED else at_head
            if at_tail & ENTRY or (at_head and (at_head & ENTRY) != self.entry):
                return REJECT
            tail_mate = at_tail or MATE + tail
            head_mate = (at_head & 0x7F) or MATE + head
            if tail_mate == MATE + head or (tail_mate == TERMINAL and head_mate == TERMINAL):
                if tail_mate != TERMINAL and not self.cycle:
                    return REJECT
                codes[tail] = codes[head] = UNUSED
                return self.finish(level, codes)
            # A terminal's mate lands in byte 0, which is restored below.
            codes[tail_mate - MATE] = head_mate | self.entry
            codes[head_mate - MATE] = tail_mate
            codes[0] = flags
            at_tail = CLOSED if at_tail else head_mate | self.entry
            at_head = CLOSED if at_head else tail_mate
        if flags:
            codes[tail], codes[head] = at_tail, at_head
            for i in range(2):
                outcome = self.leave(level, i, codes) if step.left[i] == 0 else CONTINUE
                if outcome != CONTINUE or codes[0] == COMPLETE:
                    return outcome
            return CONTINUE
        if stranded(at_tail, step.left[0]) or stranded(at_head, step.left[1]):
            return REJECT
        codes[tail] = settled(at_tail, step.left[0])
        codes[head] = settled(at_head, step.left[1])
        return CONTINUE

    cdef int finish(self, int level, u8* codes) noexcept nogil:
        """The path or cycle is whole, so nothing else may be open or wanted."""
        cdef int slot
        if self.steps[level].marks_to_come:
            return REJECT
        for slot in range(1, self.slots + 1):
            if codes[slot] > CLOSED:
                return REJECT
        memset(codes, 0, self.code_words * sizeof(u64))
        codes[0] = COMPLETE
        return ACCEPT if level == self.depth - 1 else CONTINUE

    cdef int leave(self, int level, int end, u8* codes) noexcept nogil:
        """Free the slot of the link's end. If a fragment stops there, so does the path."""
        cdef int slot = self.steps[level].slot[end]
        cdef u8 code = codes[slot], mate = code & 0x7F, flag = codes[0] & -codes[0]
        codes[slot] = UNUSED
        if code <= CLOSED:
            return CONTINUE
        if self.entry:
            flag = codes[0] & (FREE_SOURCE if code & ENTRY else FREE_TARGET)
        if not flag or code == WANTED or self.turns[level].is_end[end]:
            return REJECT
        if mate == TERMINAL:
            return self.finish(level, codes)
        codes[0] ^= flag
        codes[mate - MATE] = TERMINAL | (codes[mate - MATE] & ENTRY)
        return CONTINUE


cdef inline bint stranded(u8 code, int links_left) noexcept nogil:
    return (links_left == 0 and code > CLOSED) or (links_left == 1 and code == WANTED)


cdef inline u8 settled(u8 code, int links_left) noexcept nogil:
    if links_left == 0:
        return UNUSED
    # A path cannot pass through an unused vertex that has one link left.
    return CLOSED if links_left == 1 and code == UNUSED else code
