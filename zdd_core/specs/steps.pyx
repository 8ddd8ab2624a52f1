"""Give each vertex a slot in the packed state for as long as it is on the frontier."""

from libc.string cimport memchr, memset

from zdd_core.runtime.session cimport Owner

from zdd_core.errors import InputError, SizeLimitError

MAX_WIDTH = MOST_SLOTS

cdef struct Vertex:
    int slot  # -1 until it enters
    int left
    bint marked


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
        """Each link begins with (item, tail, head). Pinned vertices sit in slot 0 throughout, and
        the `early` ones hold slots 1, 2, … from the start."""
        cdef char[MOST_SLOTS + 1] taken
        cdef Owner scratch = Owner()
        cdef dict numbers = {}
        cdef int level, end, highest = 0, to_come = 0, count = len(links)
        cdef Vertex** ends = <Vertex**>scratch.allocate(2 * count * sizeof(Vertex*))
        cdef Vertex* vertices = <Vertex*>scratch.filled(2 * count * sizeof(Vertex), 0)
        cdef Vertex* vertex
        cdef Vertex* holders[MOST_SLOTS + 1]
        cdef Step* step
        memset(taken, 0, sizeof(taken))
        self.steps = <Step*>self.allocate(count * sizeof(Step))
        for level in range(count):
            link = links[level]
            for end in range(2):
                name = link[1 + end]
                vertex = vertices + <int>numbers.setdefault(name, len(numbers))
                ends[2 * level + end] = vertex
                if vertex.left == 0:
                    vertex.slot, vertex.marked = -1, name in marked
                    to_come += vertex.marked
                vertex.left += 1
            if ends[2 * level] == vertex:
                raise InputError(f"a link joins vertex {name!r} to itself")
        self.unreached_marks = len(marked) - to_come
        for name in pinned:
            if name in numbers:
                vertices[<int>numbers[name]].slot = 0
        for name in early or ():
            highest = take_slot(taken)
            if name in numbers:
                vertices[<int>numbers[name]].slot = highest
        for level in range(count):
            step = &self.steps[level]
            for end in range(2):
                vertex = ends[2 * level + end]
                step.enters[end], step.marked[end] = vertex.slot < 0, vertex.marked
                if step.enters[end]:
                    vertex.slot = take_slot(taken)
                    to_come -= vertex.marked
                vertex.left -= 1
                step.slot[end], step.left[end] = vertex.slot, vertex.left
                highest = max(highest, vertex.slot)
            step.marks_to_come = to_come
            step.slots = highest
            self.slots = max(self.slots, highest)
            for end in range(2):
                if step.left[end] == 0:
                    taken[step.slot[end]] = False
                holders[step.slot[end]] = ends[2 * level + end]
            step.moves = [0, 0]
            if highest > self.cheap_slots and taken[highest] and memchr(
                taken + 1, 0, self.cheap_slots
            ):
                vertex, taken[highest] = holders[highest], False
                vertex.slot = take_slot(taken)
                step.moves = [highest, vertex.slot]
            while highest and not taken[highest]:
                highest -= 1
            step.slots_after = highest
        return 0

    cdef int prepare_links(self, list links, int words) except -1:
        self.prepare(len(links), words)
        for level, link in enumerate(links):
            self.items[level] = link[0]
        return 0
