"""Connected induced subgraphs. A vertex is undecided, barred, or in a component.

Every link so far at an undecided vertex was left out. So which of them exclude each other follows
from the graph, and needs no room in the state.
"""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.labels cimport FLAG, LABEL, relabel, retire
from zdd_core.specs.steps cimport LinkSpec, Step


cdef enum:
    UNDECIDED = 0
    BARRED = FLAG


cdef class InducedSpec(LinkSpec):
    """It holds the vertices of `inside`, or else at least one link. The steps in `absent` are
    never taken. Byte 0 says that it is complete."""

    cdef int* absent
    cdef int* neighbours  # the slots that earlier links lead to, for each end of each step
    cdef int* starts      # where each end's list begins

    def __init__(self, list links, list absent, set inside):
        self.lay_out(links, inside)
        self.prepare_links(links, self.slots // 8 + 1)
        self.absent = self.integers(absent)
        met, slots, starts = {}, [], [0]
        for level, link in enumerate(links):
            for end in range(2):
                slots += met.setdefault(link[1 + end], {}).values()
                starts.append(len(slots))
            for end in range(2):
                met[link[1 + end]][link[2 - end]] = self.steps[level].slot[1 - end]
            for end in range(2):
                if self.steps[level].left[end] == 0:
                    for other in met.pop(link[1 + end]):
                        del met[other][link[1 + end]]
        self.neighbours, self.starts = self.integers(slots), self.integers(starts)
        if not links or (self.unreached_marks and len(inside) > 1):
            self.outcome = ACCEPT if len(inside) == 1 else REJECT
        elif self.unreached_marks:
            (<u8*>self.start)[0] = True

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* labels = <u8*>out
        cdef int i, end, slot, tail = step.slot[0], head = step.slot[1]
        cdef int complete = ACCEPT if level == self.depth - 1 else CONTINUE
        cdef u8 label
        take = take and not self.absent[level]
        for i in range(self.words[0]):
            out[i] = state[i]
        if labels[0]:
            return REJECT if take else complete
        for end in range(2):
            if step.enters[end] and step.marked[end]:
                labels[step.slot[end]] = step.slot[end]
        if take:
            for end in range(2):
                slot = step.slot[end]
                if labels[slot] == BARRED:
                    return REJECT
                if labels[slot] == UNDECIDED:
                    labels[slot] = slot
                    for i in range(self.starts[2 * level + end], self.starts[2 * level + end + 1]):
                        labels[self.neighbours[i]] = BARRED
            relabel(labels, step.slots, labels[tail], labels[head], min(labels[tail], labels[head]))
        elif labels[tail] & LABEL:
            if labels[head] & LABEL:
                return REJECT
            labels[head] = BARRED
        elif labels[head] & LABEL:
            labels[tail] = BARRED
        for end in range(2):
            if step.left[end]:
                continue
            label = labels[step.slot[end]]
            if not retire(labels, step.slot[end], step.slots) and label & LABEL:
                for i in range(1, step.slots + 1):
                    if labels[i] & LABEL:
                        return REJECT
                for i in range(self.words[0]):
                    out[i] = 0
                labels[0] = True
                return REJECT if step.marks_to_come else complete
        return CONTINUE
