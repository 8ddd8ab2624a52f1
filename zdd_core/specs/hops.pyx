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
    lanes_half,
    lanes_halves,
    lanes_load,
    lanes_min,
    lanes_or,
    lanes_store,
)
from zdd_core.runtime.platform cimport i64, u8, u64
from zdd_core.specs.squares cimport Square, by_rows, first_row, flipped, onward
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
    cdef u8[ROW] after
    cdef int row, lane
    cdef u8 before
    for lane in range(0, stride, 16):
        lanes_store(after + lane, lanes_load(matrix + head * stride + lane) if head
                    else lanes_all(FAR))
    after[head] = 0
    for row in range(rows if tail else 1):
        before = 0 if row == tail else matrix[row * stride + tail]
        for lane in range(0, stride, 16):
            lanes_store(matrix + row * stride + lane, lanes_min(
                lanes_load(matrix + row * stride + lane),
                lanes_add(lanes_add(lanes_load(after + lane), lanes_all(length)),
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


cdef inline Lanes useless(Lanes entries, Lanes arrivals, Lanes departures, Lanes too_long,
                          Lanes from_source, Lanes to_target) noexcept nogil:
    """The entries that are too long even at best, or no better than a walk already there."""
    cdef Lanes walks = lanes_add(entries, arrivals)
    return lanes_or(
        lanes_at_least(lanes_add(walks, departures), too_long),
        lanes_or(lanes_at_least(walks, from_source),
                 lanes_at_least(lanes_add(entries, departures), to_target)),
    )


cdef inline u64 only(int slot) noexcept nogil:
    """Eight distances: 0 to the slot, and FAR to the others."""
    return ~((<u64>FAR) << 8 * slot)


cdef inline Lanes twice(u64 distances) noexcept nogil:
    return lanes_halves(distances, distances)


cdef inline void add_square_arc(Square* matrix, u64 column, u64 row, int tail, int head,
                                u8 length) noexcept nogil:
    """`add_arc`, given the tail's column and the head's row."""
    cdef Square before = by_rows(twice(only(tail) & (column if tail else <u64>-1)))
    cdef Lanes after = lanes_add(twice(only(head) & (row if head else <u64>-1)), lanes_all(length))
    cdef int i
    for i in range(4):
        matrix.pairs[i] = lanes_min(matrix.pairs[i], lanes_add(before.pairs[i], after))


cdef inline u8 square_arrivals(Lanes* result, const Square* past,
                               const Square* future) noexcept nogil:
    """`least_arrivals`; slot 0 of the result is 0."""
    cdef Lanes not_zero = twice(FAR), reached = first_row(past), old
    cdef Lanes arrivals = onward(first_row(future), lanes_or(reached, not_zero), future)
    while True:
        reached, old = onward(reached, lanes_or(arrivals, not_zero), past), arrivals
        arrivals = onward(arrivals, lanes_or(reached, not_zero), future)
        if lanes_half(arrivals, 0) == lanes_half(old, 0):
            result[0] = lanes_min(arrivals, twice(only(0)))
            return <u8>lanes_half(lanes_min(arrivals, reached), 0)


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
    cdef Square* squares  # the same two, where they fit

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
        self.squares = <Square*>self.filled(2 * <i64>self.depth * sizeof(Square), FAR)
        cdef u8* free = <u8*>(self.futures + self.depth)
        memset(matrix, FAR, (self.slots + 1) * stride)
        for level in range(self.depth - 1, -1, -1):
            step = &self.steps[level]
            rows = step.slots_after + 1
            self.futures[level] = free
            memcpy(free, matrix, rows * stride)
            transpose(matrix, free + rows * stride, rows, stride)
            free += 2 * rows * stride
            for row in range(min(rows, 8)):
                memcpy(<u64*>&self.squares[2 * level] + row, matrix + row * stride, 8)
            self.squares[2 * level + 1] = flipped(self.squares[2 * level])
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
        cdef Lanes entries, dropped, too_long = lanes_all(self.hops + 1)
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
                dropped = useless(
                    entries, lanes_all(arrivals[row]), lanes_load(departures + lane), too_long,
                    lanes_load(matrix + lane) if row else lanes_all(FAR),
                    lanes_all(matrix[row * stride] if row else FAR),
                )
                lanes_store(erased + lane, lanes_or(entries, dropped))
            for word in range(words):
                memcpy(out + row * words + word, erased + 8 * word, 8)
            if row:
                (<u8*>(out + row * words))[row] = FAR
                (<u8*>(out + row * words))[0] = (
                    matrix[row * stride] if arrivals[row] + matrix[row * stride] <= self.hops
                    else FAR
                )
        return CONTINUE

    cdef inline int advance_square(self, int level, const u64* state, bint take,
                                   u64* out) noexcept nogil:
        """`advance` in registers, for up to seven slots."""
        cdef const Step* step = &self.steps[level]
        cdef int i, tail = step.slot[0], head = step.slot[1], rows = self.words[level]
        cdef u64[8] lines
        cdef Square matrix, columns
        cdef Lanes arrivals, departures
        for i in range(4):
            matrix.pairs[i] = lanes_halves(state[2 * i] if 2 * i < rows else <u64>-1,
                                           state[2 * i + 1] if 2 * i + 1 < rows else <u64>-1)
        if take:
            # No shortest walk uses the link both ways, so both arcs start from the old matrix.
            columns = flipped(matrix)
            memcpy(lines, &columns, sizeof(Square))
            if self.directions[level] & FORWARD:
                add_square_arc(&matrix, lines[tail], state[head] if head < rows else <u64>-1,
                               tail, head, self.length)
            if self.directions[level] & BACKWARD:
                add_square_arc(&matrix, lines[head], state[tail] if tail < rows else <u64>-1,
                               head, tail, self.length)
            if <u8>lanes_half(matrix.pairs[0], 0) <= self.hops:
                return ACCEPT
        if square_arrivals(&arrivals, &matrix, &self.squares[2 * level]) > self.hops:
            return REJECT
        columns = flipped(matrix)
        square_arrivals(&departures, &columns, &self.squares[2 * level + 1])
        cdef Square before = by_rows(arrivals), to_target = by_rows(first_row(&columns))
        cdef Lanes from_source = first_row(&matrix)
        for i in range(4):
            # Row 0 and column 0 are the walks already there, so they do not outdo themselves.
            matrix.pairs[i] = lanes_or(
                lanes_or(matrix.pairs[i], lanes_halves(~only(2 * i), ~only(2 * i + 1))),
                useless(
                    matrix.pairs[i], before.pairs[i], departures, lanes_all(self.hops + 1),
                    lanes_or(from_source, lanes_halves(FAR if i else <u64>-1, FAR)),
                    lanes_or(to_target.pairs[i], lanes_halves(FAR if i else <u64>-1, FAR)),
                ),
            )
        memcpy(lines, &matrix, sizeof(Square))
        for i in range(step.slots_after + 1):
            out[i] = lines[i]
        return CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        if self.steps[level].slots < 8:
            return self.advance_square(level, state, take, out)
        if self.stride == 16:  # with the loops over lanes compiled away
            return self.advance(level, state, take, out, 16)
        return self.advance(level, state, take, out, self.stride)
