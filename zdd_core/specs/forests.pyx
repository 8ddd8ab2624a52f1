"""Forests with a root in each tree, where arcs have a direction or trees a load."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport u8, u64
from zdd_core.specs.labels cimport FLAG, LABEL, relabel, retire
from zdd_core.specs.loads cimport LoadedSpec, close_load, enter_load, move_load, write_load
from zdd_core.specs.steps cimport Step


cdef enum:
    ROOTED = FLAG


cdef class ForestSpec(LoadedSpec):
    """A tree is led by its lowest slot, with two exceptions. A directed tree that has no root yet
    is led by its top, the one vertex that an arc may still enter. Without loads the rooted trees
    need not be told apart, and have no leader.

    In a directed graph no arc may enter a root, and some arc must enter each other vertex.
    Unless the forest is `spanning`, a vertex has no label until it has a link, and may do without.
    """

    cdef bint directed
    cdef bint spanning
    cdef int* last_entry  # for each step: no later arc has the same head

    def __init__(self, list links, set roots, bint directed, bounds, bint spanning=True):
        self.directed, self.spanning = directed, spanning
        self.lay_out(links, roots)
        self.prepare_loads(links, self.slots // 8 + 1, bounds)
        last = {link[2]: level for level, link in enumerate(links)}
        self.last_entry = self.integers([last[link[2]] == i for i, link in enumerate(links)])
        if not links:
            self.outcome = ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* labels = <u8*>out
        cdef int i, end, slot, heir, trees, head = step.slot[1]
        cdef u8 label
        for i in range(self.words[0]):
            out[i] = state[i]
        for end in range(2):
            if step.enters[end]:
                slot = step.slot[end]
                labels[slot] = slot if self.spanning else 0
                if step.marked[end]:
                    labels[slot] = ROOTED | (slot if self.loads.limbs else 0)
                enter_load(&self.loads, out, slot, level, end)
        if take:
            for end in range(2):
                labels[step.slot[end]] = labels[step.slot[end]] or step.slot[end]
            if self.directed and labels[head] != head:
                return REJECT
            if not self.join(out, step.slots, labels[step.slot[0]], labels[head]):
                return REJECT
        elif self.directed and self.last_entry[level] and labels[head] == head:
            return REJECT
        for end in range(2):
            if step.left[end]:
                continue
            slot, label = step.slot[end], labels[step.slot[end]]
            if not label and self.loads.limbs:
                write_load(&self.loads, out, slot, self.loads.ranges)  # which begin with 0
            heir = retire(labels, slot, step.slots)
            if (label & LABEL) != slot:
                continue
            if heir and (label & ROOTED or not self.directed):  # no arc can enter a top that left
                if not move_load(&self.loads, out, slot, heir):
                    return REJECT
                continue
            if not label & ROOTED:
                return REJECT
            trees = step.marks_to_come
            for i in range(1, step.slots + 1):
                trees += labels[i] == (i | ROOTED)
            trees = trees if self.spanning else -1
            if not close_load(&self.loads, out, slot, level, step.slots, trees):
                return REJECT
        return ACCEPT if level == self.depth - 1 else CONTINUE

    cdef bint join(self, u64* state, int slots, u8 first, u8 second) noexcept nogil:
        """Join the tail's tree and the head's, if they may be joined."""
        cdef u8* labels = <u8*>state
        cdef int leader = first & LABEL
        if first == second or first & second & ROOTED:
            return False
        if leader and (first & ROOTED or not self.directed):
            leader = 1
            while labels[leader] != first and labels[leader] != second:
                leader += 1
        relabel(labels, slots, first, second, leader | ((first | second) & ROOTED))
        if not move_load(&self.loads, state, second & LABEL, first & LABEL):
            return False
        return move_load(&self.loads, state, first & LABEL, leader)
