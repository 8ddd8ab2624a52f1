"""A path of at most h links from a source to a target, as a matrix of distances.

Entry (u, v) is the shortest walk from slot u to slot v over the links taken. Row 0 starts at the
source and column 0 ends at the target. An entry is erased as soon as no completion can need it,
which keeps the states nearly as few as the diagram's nodes.
"""

cimport cython
from libc.string cimport memcpy, memset

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.lanes cimport (
    Lanes,
    lanes_add,
    lanes_all,
    lanes_at_least,
    lanes_differ,
    lanes_load,
    lanes_min,
    lanes_or,
    lanes_store,
)
from zdd_core.runtime.platform cimport i64, u8, u64
from zdd_core.specs.steps cimport LinkSpec, Step

from itertools import chain


cdef enum:
    FAR = 255     # no walk
    ROW = 128     # the most bytes in a row
    FORWARD = 1   # the directions in which a link is of use
    BACKWARD = 2

MAX_HOPS = 120


cdef inline void add_arc(u8* matrix, int rows, int stride, int tail, int head,
                         u8 length) noexcept nogil:
    cdef u8[ROW] onward
    cdef int row, lane
    cdef u8 before
    for lane in range(0, stride, 16):
        lanes_store(onward + lane, lanes_load(matrix + head * stride + lane) if head
                    else lanes_all(FAR))
    onward[head] = 0
    for row in range(rows if tail else 1):
        before = 0 if row == tail else matrix[row * stride + tail]
        for lane in range(0, stride, 16):
            lanes_store(matrix + row * stride + lane, lanes_min(
                lanes_load(matrix + row * stride + lane),
                lanes_add(lanes_add(lanes_load(onward + lane), lanes_all(length)),
                          lanes_all(before)),
            ))


cdef inline bint extend(u8* ends, const u8* starts, const u8* matrix, int rows,
                        int stride) noexcept nogil:
    """Lower `ends` by going on from `starts` through the matrix; say whether anything changed."""
    cdef int row, lane
    cdef Lanes old, best
    cdef bint changed = False
    for lane in range(0, stride, 16):
        best = old = lanes_load(ends + lane)
        for row in range(1, rows):
            best = lanes_min(
                best, lanes_add(lanes_load(matrix + row * stride + lane), lanes_all(starts[row]))
            )
        lanes_store(ends + lane, best)
        changed |= lanes_differ(best, old)
    return changed


cdef inline u8 least_arrivals(u8* arrivals, const u8* past, const u8* future, int rows,
                              int stride) noexcept nogil:
    """For each slot, the shortest walk from slot 0 that arrives by a later link, if all of them
    are taken. Returns the shortest walk to the far end."""
    cdef u8[ROW] reached
    cdef int lane
    for lane in range(0, stride, 16):
        lanes_store(arrivals + lane, lanes_load(future + lane))
        lanes_store(reached + lane, lanes_load(past + lane))
    extend(arrivals, reached, future, rows, stride)
    while (extend(reached, arrivals, past, rows, stride)
           and extend(arrivals, reached, future, rows, stride)):
        pass
    return min(arrivals[0], reached[0])


cdef inline void transpose(const u8* matrix, u8* out, int rows, int stride) noexcept nogil:
    cdef int row, column
    for row in range(rows):
        for column in range(0, stride, 16):
            lanes_store(out + row * stride + column, lanes_all(FAR))
        for column in range(rows):
            out[row * stride + column] = matrix[column * stride + row]


cdef inline int row_words(int rows) noexcept nogil:
    return (rows + 7) >> 3


@cython.final
cdef class HopSpec(LinkSpec):
    cdef int hops
    cdef u8 length      # of a link: 1, or 0 for plain reachability
    cdef int stride
    cdef int first_rows
    cdef int* directions
    cdef u8** futures   # by level: the matrix of all later links together, then its transpose

    def __init__(self, source, target, list links, hops, dict known):
        """`links` holds (item, tail, head, directions); `known` maps pairs of vertices to
        their distance over links that are always there. With `hops` None any path will do."""
        self.hops, self.length = (0, 0) if hops is None else (hops, 1)
        early = [v for v in dict.fromkeys(chain(*known)) if v != source and v != target]
        self.lay_out([link[:3] for link in links], (), (source, target), early)
        if not links:
            return
        self.directions = self.integers([link[3] for link in links])
        self.stride = (self.slots + 16) // 16 * 16
        self.first_rows = len(early) + 1
        self.prepare_links(links, self.first_rows * row_words(self.first_rows))
        self.grain = 128
        cdef int rows
        for level in range(self.depth):
            rows = self.steps[level].slots_after + 1
            self.words[level + 1] = rows * row_words(rows)
        slots = {vertex: slot + 1 for slot, vertex in enumerate(early)}
        memset(self.start, FAR, self.words[0] * sizeof(u64))
        for (tail, head), distance in known.items():
            (<u8*>self.start)[
                slots.get(tail, 0) * 8 * row_words(self.first_rows) + slots.get(head, 0)
            ] = distance * self.length
        self.look_ahead()

    cdef int look_ahead(self) except -1:
        cdef u8[ROW * ROW] matrix
        cdef int level, end, row, rows, stride = self.stride
        cdef const Step* step
        cdef i64 size = sum([self.steps[level].slots_after + 1 for level in range(self.depth)])
        self.futures = <u8**>self.allocate(self.depth * sizeof(u8*) + 2 * size * stride)
        cdef u8* free = <u8*>(self.futures + self.depth)
        memset(matrix, FAR, (self.slots + 1) * stride)
        for level in range(self.depth - 1, -1, -1):
            step = &self.steps[level]
            rows = step.slots_after + 1
            self.futures[level] = free
            memcpy(free, matrix, rows * stride)
            transpose(matrix, free + rows * stride, rows, stride)
            free += 2 * rows * stride
            self.add_link(level, matrix, stride)
            for end in range(2):
                if step.enters[end]:
                    memset(matrix + step.slot[end] * stride, FAR, stride)
                    for row in range(step.slots + 1):
                        matrix[row * stride + step.slot[end]] = FAR
        return 0

    cdef inline void add_link(self, int level, u8* matrix, int stride) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        if self.directions[level] & FORWARD:
            add_arc(matrix, step.slots + 1, stride, step.slot[0], step.slot[1], self.length)
        if self.directions[level] & BACKWARD:
            add_arc(matrix, step.slots + 1, stride, step.slot[1], step.slot[0], self.length)

    cdef inline int advance(self, int level, const u64* state, bint take, u64* out,
                            int stride) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u64[ROW * ROW >> 3] storage
        cdef u8* matrix = <u8*>storage
        cdef u8[ROW * ROW] transposed
        cdef u8[ROW] arrivals, departures, erased
        cdef int row, word, lane
        cdef int rows = self.steps[level - 1].slots_after + 1 if level else self.first_rows
        cdef int words = row_words(rows)
        cdef Lanes entries, walks, useless
        for row in range(step.slots + 1):
            for word in range(stride >> 3):
                storage[row * (stride >> 3) + word] = (
                    state[row * words + word] if row < rows and word < words else <u64>-1
                )
        if take:
            self.add_link(level, matrix, stride)
            if matrix[0] <= self.hops:
                return ACCEPT
        rows = step.slots_after + 1
        words = row_words(rows)
        cdef const u8* future = self.futures[level]
        if least_arrivals(arrivals, matrix, future, rows, stride) > self.hops:
            return REJECT
        transpose(matrix, transposed, rows, stride)
        least_arrivals(departures, transposed, future + rows * stride, rows, stride)
        arrivals[0] = departures[0] = 0
        for row in range(rows):
            for lane in range(0, stride, 16):
                entries = lanes_load(matrix + row * stride + lane)
                walks = lanes_add(entries, lanes_all(arrivals[row]))
                # Too long even at best,
                useless = lanes_at_least(
                    lanes_add(walks, lanes_load(departures + lane)), lanes_all(self.hops + 1)
                )
                if row:
                    # or no better than a walk already there from the source, or to the target.
                    useless = lanes_or(lanes_or(
                        useless, lanes_at_least(walks, lanes_load(matrix + lane))
                    ), lanes_at_least(
                        lanes_add(entries, lanes_load(departures + lane)),
                        lanes_all(matrix[row * stride]),
                    ))
                lanes_store(erased + lane, lanes_or(entries, useless))
            for word in range(words):
                memcpy(out + row * words + word, erased + 8 * word, 8)
            if row:
                (<u8*>(out + row * words))[row] = FAR
                (<u8*>(out + row * words))[0] = (
                    matrix[row * stride] if arrivals[row] + matrix[row * stride] <= self.hops
                    else FAR
                )
        return CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        if self.stride == 16:  # the common case, with its loops over lanes compiled away
            return self.advance(level, state, take, out, 16)
        return self.advance(level, state, take, out, self.stride)
