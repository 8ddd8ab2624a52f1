"""Give each vertex a slot in the packed state for as long as it is on the frontier."""

from libc.string cimport memset

from zdd_core.errors import InputError, SizeLimitError

MAX_WIDTH = MOST_SLOTS


cdef int take_slot(char* taken) except -1:
    cdef int slot
    for slot in range(1, MOST_SLOTS + 1):
        if not taken[slot]:
            taken[slot] = True
            return slot
    raise SizeLimitError(
        f"The frontier is wider than the limit of {MOST_SLOTS} vertices: the graph is too large "
        "and dense, or the link order jumps around it. Leave the order to the search, or fix "
        "some links in or out."
    )


cdef class LinkSpec(Spec):
    cdef int lay_out(self, list links, marked, pinned=(), list early=None) except -1:
        """`links` holds (item, tail, head). Pinned vertices sit in slot 0 throughout, and
        the `early` ones hold slots 1, 2, … from the start."""
        cdef char[MOST_SLOTS + 1] taken
        cdef dict left = {}, slot_of = {}
        cdef int level, end, highest = 0, to_come
        cdef Step* step
        memset(taken, 0, sizeof(taken))
        self.steps = <Step*>self.allocate(len(links) * sizeof(Step))
        for _, tail, head in links:
            if tail == head:
                raise InputError(f"a link joins vertex {tail!r} to itself")
            left[tail] = left.get(tail, 0) + 1
            left[head] = left.get(head, 0) + 1
        to_come = sum([vertex in left for vertex in marked])
        self.unreached_marks = len(marked) - to_come
        for vertex in pinned:
            slot_of[vertex] = 0
        for vertex in early or ():
            slot_of[vertex] = highest = take_slot(taken)
        for level, link in enumerate(links):
            step = &self.steps[level]
            for end in range(2):
                vertex = link[1 + end]
                step.enters[end] = vertex not in slot_of
                step.marked[end] = vertex in marked
                if step.enters[end]:
                    slot_of[vertex] = take_slot(taken)
                    to_come -= step.marked[end]
                step.slot[end] = slot_of[vertex]
                step.left[end] = left[vertex] = left[vertex] - 1
                highest = max(highest, step.slot[end])
            step.marks_to_come = to_come
            step.slots = highest
            self.slots = max(self.slots, highest)
            for end in range(2):
                if step.left[end] == 0:
                    taken[step.slot[end]] = False
            while highest and not taken[highest]:
                highest -= 1
            step.slots_after = highest
        return 0

    cdef int prepare_links(self, list links, int words) except -1:
        self.prepare(len(links), words)
        for level, link in enumerate(links):
            self.items[level] = link[0]
        return 0
