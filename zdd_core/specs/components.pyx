"""Connected terminals and trees. Each slot holds the lowest slot of its component."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.labels cimport FLAG, LABEL, relabel, retire
from zdd_core.specs.steps cimport LinkSpec, Step


cdef enum:
    NEEDED = FLAG  # the component holds a terminal or, where it must be alone, a link


cdef class ComponentSpec(LinkSpec):
    """The terminals are joined; with `alone`, by a component that has all the links, and with
    `tree`, by one that also has no cycle. Byte 0 says that it is complete."""

    cdef bint tree
    cdef bint alone

    def __init__(self, list links, set terminals, bint tree, bint alone=False):
        self.tree, self.alone = tree, alone or tree
        self.lay_out(links, terminals)
        self.prepare_links(links, self.slots // 8 + 1)
        if len(terminals) < 2 and not (self.alone and links):
            self.outcome = ACCEPT
        elif self.unreached_marks and len(terminals) > 1:
            self.outcome = REJECT
        elif self.unreached_marks:
            (<u8*>self.start)[0] = True

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* labels = <u8*>out
        cdef int i, end, needed = 0
        cdef u8 first, second, merged
        cdef int unfinished = ACCEPT if level == self.depth - 1 else CONTINUE
        for i in range(self.words[0]):
            out[i] = state[i]
        if labels[0]:
            return REJECT if take else unfinished
        for end in range(2):
            if step.enters[end]:
                labels[step.slot[end]] = step.slot[end] | (NEEDED if step.marked[end] else 0)
        if take:
            first, second = labels[step.slot[0]], labels[step.slot[1]]
            if self.tree and first == second:
                return REJECT
            merged = min(first & LABEL, second & LABEL)
            merged |= NEEDED if self.alone else (first | second) & NEEDED
            relabel(labels, step.slots, first, second, merged)
        for i in range(1, step.slots + 1):
            needed += labels[i] == (i | NEEDED)
        cdef bint joined = needed == 1 and step.marks_to_come == 0
        if joined and not self.alone:
            return ACCEPT
        for end in range(2):
            if step.left[end]:
                continue
            first = labels[step.slot[end]]
            if not retire(labels, step.slot[end], step.slots) and first & NEEDED:
                if not joined:
                    return REJECT
                for i in range(self.words[0]):
                    out[i] = 0
                labels[0] = True
                break
        return unfinished
