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
    BANDS,
    Band,
    Lanes,
    Square,
    Twin,
    band_add,
    band_at_least,
    band_first,
    band_least,
    band_load,
    band_min,
    band_or,
    band_repeating,
    band_store,
    lanes_add,
    lanes_all,
    lanes_at_least,
    lanes_from,
    lanes_half,
    lanes_halves,
    lanes_load,
    lanes_min,
    lanes_only,
    lanes_or,
    lanes_store,
    lanes_transpose,
    square_by_column,
    square_by_rows,
    square_flipped,
    square_load,
    twin_differ,
    twin_load,
    twin_lower,
    twin_part,
)
from zdd_core.runtime.platform cimport i64, u8, u64
from zdd_core.specs.steps cimport LinkSpec, Step

from itertools import chain


cdef enum:
    FAR = 255     # no walk
    ROW = 128     # the most bytes in a row
    FORWARD = 1   # the directions in which a link is of use
    BACKWARD = 2
    GUARD = 0     # of use in neither: the path is asked for only if this link is taken

MAX_HOPS = 120

cdef extern from *:
    const u64 EACH "0x0101010101010101ULL"

# Row 0 and column 0 are the walks already there, so they do not outdo themselves.
cdef u64[8] BORDER = [<u64>-1, FAR, FAR, FAR, FAR, FAR, FAR, FAR]
cdef u64[8] DIAGONAL = [(<u64>FAR) << 8 * slot for slot in range(8)]


cdef inline Lanes zero_at(Lanes entries, int lane) noexcept nogil:
    return lanes_min(entries, lanes_at_least(lanes_all(0), lanes_only(lane)))


cdef inline void add_arc(u8* matrix, int rows, int stride, int tail, int head,
                         u8 length) noexcept nogil:
    cdef u8[ROW] after
    cdef int row, lane
    cdef u8 before
    cdef Lanes walks
    for lane in range(0, stride, 16):
        walks = lanes_load(matrix + head * stride + lane) if head else lanes_all(FAR)
        lanes_store(after + lane, lanes_add(zero_at(walks, head - lane), lanes_all(length)))
    for row in range(rows if tail else 1):
        before = 0 if row == tail else matrix[row * stride + tail]
        for lane in range(0, stride, 16):
            lanes_store(matrix + row * stride + lane, lanes_min(
                lanes_load(matrix + row * stride + lane),
                lanes_add(lanes_load(after + lane), lanes_all(before)),
            ))


cdef inline bint extend(Twin* ends, const Twin* starts, const u8* matrix, const u8* transposed,
                        int rows, int stride) noexcept nogil:
    """Lower `ends` by going on from `starts` through the matrix, and through its transpose; say
    whether anything changed."""
    cdef int row, block, part, place
    cdef Twin best
    cdef bint changed = False
    for part in range(stride >> 4):
        best = ends[part]
        for block in range(stride >> 4):
            for row in range(block == 0, 16):
                if 16 * block + row >= rows:
                    break
                place = (16 * block + row) * stride + 16 * part
                best = twin_lower(
                    best, starts[block], row, twin_load(matrix + place, transposed + place)
                )
        changed |= twin_differ(best, ends[part])
        ends[part] = best
    return changed


cdef inline u8 least_arrivals(u8* arrivals, u8* departures, const u8* past, const u8* transposed,
                              const u8* future, int rows, int stride) noexcept nogil:
    """For each slot, the shortest walk from slot 0 that arrives by a later link, if all of them
    are taken; and the same backward. Returns the shortest walk to the far end."""
    cdef Twin[ROW >> 4] reached, least
    cdef const u8* backward = future + rows * stride
    cdef int part
    for part in range(stride >> 4):
        least[part] = twin_load(future + 16 * part, backward + 16 * part)
        reached[part] = twin_load(past + 16 * part, transposed + 16 * part)
    extend(least, reached, future, backward, rows, stride)
    while True:
        extend(reached, least, past, transposed, rows, stride)
        if not extend(least, reached, future, backward, rows, stride):
            break
    for part in range(stride >> 4):
        lanes_store(arrivals + 16 * part, zero_at(twin_part(least[part], 0), -16 * part))
        lanes_store(departures + 16 * part, zero_at(twin_part(least[part], 1), -16 * part))
    return <u8>lanes_half(lanes_min(twin_part(least[0], 0), twin_part(reached[0], 0)), 0)


cdef inline void transpose(const u8* matrix, u8* out, int stride) noexcept nogil:
    cdef int row, column
    for row in range(0, stride, 16):
        for column in range(0, stride, 16):
            lanes_transpose(matrix + row * stride + column, out + column * stride + row, stride)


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


cdef inline Band first_row(Square square) noexcept nogil:
    return band_repeating(band_first(square.bands[0]))


cdef inline Square with_arc(Square matrix, u64 row, int tail, int head, u8 length) noexcept nogil:
    """`add_arc`, given the head's row."""
    cdef Square before = square_by_column(matrix, tail)
    cdef Square staying = square_by_rows(band_repeating(only(tail)))
    cdef Band after = band_add(band_repeating(only(head) & (row if head else <u64>-1)),
                               band_repeating(length * EACH))
    cdef Band barred = band_repeating(-<u64>(tail == 0))  # column 0 ends at the target
    cdef int i
    for i in range(BANDS):
        matrix.bands[i] = band_min(matrix.bands[i], band_add(
            band_min(band_or(before.bands[i], barred), staying.bands[i]), after
        ))
    return matrix


cdef inline Band onward(Band ends, Band starts, Square square) noexcept nogil:
    """`extend`."""
    cdef Square before = square_by_rows(band_or(starts, band_repeating(FAR)))
    cdef int i
    for i in range(BANDS):
        ends = band_min(ends, band_add(before.bands[i], square.bands[i]))
    return band_least(ends)


cdef inline Square stored(const u64* rows) noexcept nogil:
    cdef Square square
    cdef int i
    for i in range(BANDS):
        square.bands[i] = band_load(rows, i)
    return square


cdef struct Arrivals:  # `least_arrivals`, under way
    Band reached
    Band least
    u64 changed


cdef inline Arrivals first_arrivals(Square past, const u64* future) noexcept nogil:
    cdef Band reached = first_row(past)
    return Arrivals(reached, onward(band_repeating(future[0]), reached, stored(future)), 1)


cdef inline Arrivals next_arrivals(Arrivals old, Square past, const u64* future) noexcept nogil:
    cdef Band reached = onward(old.reached, old.least, past)
    cdef Band least = onward(old.least, reached, stored(future))
    return Arrivals(reached, least, band_first(least) ^ band_first(old.least))


cdef inline int pitch(int rows) noexcept nogil:
    """The bytes from one row of a state to the next."""
    return max(8, rows)


cdef inline int state_words(int rows) noexcept nogil:
    """Longer rows than a square's are moved sixteen bytes at a time, so the last needs room."""
    return rows if rows <= 8 else ((rows - 1) * rows + (rows + 15 & ~15) + 7) >> 3


@cython.final
cdef class HopSpec(LinkSpec):
    cdef int hops
    cdef u8 length      # of a link: 1, or 0 for plain reachability
    cdef int stride
    cdef int first_rows
    cdef int guard      # the level of the GUARD link, or -1
    cdef int* directions
    cdef u8** futures   # by level: the matrix of all later links together, then its transpose
    cdef u64* squares   # the same two, where they fit

    def __init__(self, source, target, list links, hops, dict known):
        """`links` holds (item, tail, head, directions); `known` maps pairs of vertices to
        their distance over links that are always there. With `hops` None any path will do."""
        self.hops, self.length = (0, 0) if hops is None else (hops, 1)
        early = [v for v in dict.fromkeys(chain(*known)) if v != source and v != target]
        self.lay_out(links, (), (source, target), early)
        if not links:
            return
        if self.slots >= 8 and not early:
            self.try_slots_backward(links, (source, target))
        self.directions = self.integers([link[3] for link in links])
        self.guard = -1
        for level in range(len(links)):
            if self.directions[level] == GUARD:
                self.guard = level
        self.stride = (self.slots + 16) // 16 * 16
        self.first_rows = len(early) + 1
        self.prepare_links(links, state_words(self.first_rows))
        self.grain = 128
        for level in range(self.depth):
            self.words[level + 1] = state_words(self.steps[level].slots_after + 1)
        slots = {vertex: slot + 1 for slot, vertex in enumerate(early)}
        memset(self.start, FAR, self.words[0] * sizeof(u64))
        for (tail, head), distance in known.items():
            (<u8*>self.start)[
                slots.get(tail, 0) * pitch(self.first_rows) + slots.get(head, 0)
            ] = distance * self.length
        self.look_ahead()

    cdef int try_slots_backward(self, list links, pinned) except -1:
        """Slots dealt from the last link up keep the matrix small while the frontier shrinks,
        and not while it grows. Take them if more steps then fit a square."""
        cdef Step* forward = self.steps
        cdef Step* step
        cdef int level, end, gain = 0, last = len(links) - 1
        self.lay_out(links[::-1], (), pinned)
        cdef const Step* backward = self.steps
        self.steps = forward
        for level in range(last + 1):
            gain += (backward[level].slots < 8) - (forward[level].slots < 8)
        for level in range(last + 1 if gain > 0 else 0):
            step = &forward[level]
            step[0] = backward[last - level]
            step.slots_after = backward[last - level - 1].slots_after if level < last else 0
            for end in range(2):
                step.enters[end] = step.slot[end] != 0 and step.left[end] == 0
        return 0

    cdef int look_ahead(self) except -1:
        cdef u8[ROW * ROW] matrix, transposed
        cdef int level, end, row, rows, stride = self.stride
        cdef const Step* step
        cdef i64 size = sum([self.steps[level].slots_after + 1 for level in range(self.depth)])
        self.futures = <u8**>self.allocate(self.depth * sizeof(u8*) + 2 * size * stride)
        self.squares = <u64*>self.filled(2 * <i64>self.depth * sizeof(Square), FAR)
        cdef u8* free = <u8*>(self.futures + self.depth)
        memset(matrix, FAR, stride * stride)
        for level in range(self.depth - 1, -1, -1):
            step = &self.steps[level]
            rows = step.slots_after + 1
            self.futures[level] = free
            memcpy(free, matrix, rows * stride)
            transpose(matrix, transposed, stride)
            memcpy(free + rows * stride, transposed, rows * stride)
            free += 2 * rows * stride
            for row in range(min(rows, 8)):
                memcpy(self.squares + 16 * level + row, matrix + row * stride, 8)
                memcpy(self.squares + 16 * level + 8 + row, transposed + row * stride, 8)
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
        cdef u8[ROW * ROW] matrix, transposed
        cdef u8[ROW] arrivals, departures
        cdef int row, lane
        cdef int rows = self.steps[level - 1].slots_after + 1 if level else self.first_rows
        cdef Lanes entries, dropped, border, too_long = lanes_all(self.hops + 1)
        for row in range(step.slots + 1):
            for lane in range(0, stride, 16):
                if row >= rows or lane >= rows:
                    entries = lanes_all(FAR)
                elif rows <= 8:
                    entries = lanes_halves(state[row], <u64>-1)
                else:
                    entries = lanes_or(lanes_load(<const u8*>state + row * rows + lane),
                                       lanes_from(rows - lane))
                lanes_store(matrix + row * stride + lane, entries)
        if take:
            self.add_link(level, matrix, stride)
            if matrix[0] <= self.hops:
                return ACCEPT
        rows = step.slots_after + 1
        transpose(matrix, transposed, stride)  # what lies beyond `rows` is never gone on from
        if least_arrivals(arrivals, departures, matrix, transposed, self.futures[level], rows,
                          stride) > self.hops:
            return REJECT
        out[self.words[level + 1] - 1] = <u64>-1
        for row in range(rows):
            for lane in range(0, stride, 16):
                border = lanes_only(-lane)
                entries = lanes_load(matrix + row * stride + lane)
                dropped = useless(
                    entries, lanes_all(arrivals[row]), lanes_load(departures + lane), too_long,
                    lanes_or(lanes_load(matrix + lane), border) if row else lanes_all(FAR),
                    lanes_or(lanes_all(matrix[row * stride]), border) if row else lanes_all(FAR),
                )
                entries = lanes_or(lanes_or(entries, dropped), lanes_only(row - lane))
                if rows <= 8 and lane == 0:
                    out[row] = lanes_half(entries, 0)
                elif lane < rows:
                    lanes_store(<u8*>out + row * rows + lane, entries)
        return CONTINUE

    cdef inline int advance_square(self, int level, const u64* state, bint take,
                                   u64* out) noexcept nogil:
        """`advance` in registers, for up to seven slots."""
        cdef const Step* step = &self.steps[level]
        cdef int i, tail = step.slot[0], head = step.slot[1], rows = self.words[level]
        cdef const u64* future = self.squares + 16 * level
        cdef Square matrix = square_load(state, rows)
        if take:
            # No shortest walk uses the link both ways, so the old rows will do for both arcs.
            if self.directions[level] & FORWARD:
                matrix = with_arc(matrix, state[head] if head < rows else <u64>-1,
                                  tail, head, self.length)
            if self.directions[level] & BACKWARD:
                matrix = with_arc(matrix, state[tail] if tail < rows else <u64>-1,
                                  head, tail, self.length)
            if <u8>band_first(matrix.bands[0]) <= self.hops:
                return ACCEPT
        cdef Square columns = square_flipped(matrix)
        cdef Arrivals forth = first_arrivals(matrix, future)
        cdef Arrivals back = first_arrivals(columns, future + 8)
        while forth.changed | back.changed:
            forth = next_arrivals(forth, matrix, future)
            back = next_arrivals(back, columns, future + 8)
        if <u8>band_first(band_min(forth.least, forth.reached)) > self.hops:
            return REJECT
        cdef Square before = square_by_rows(band_min(forth.least, band_repeating(only(0))))
        cdef Band after = band_min(back.least, band_repeating(only(0)))
        cdef Square to_target = square_by_column(matrix, 0)
        cdef Band entries, walks, outdone, from_source = first_row(matrix)
        cdef Band too_long = band_repeating((self.hops + 1) * EACH)
        for i in range(BANDS):  # as in `useless`
            entries = matrix.bands[i]
            walks = band_add(entries, before.bands[i])
            outdone = band_or(
                band_at_least(walks, band_or(from_source, band_load(BORDER, i))),
                band_at_least(band_add(entries, after),
                              band_or(to_target.bands[i], band_load(BORDER, i))),
            )
            band_store(out, step.slots_after + 1, i, band_or(
                band_or(entries, band_load(DIAGONAL, i)),
                band_or(outdone, band_at_least(band_add(walks, after), too_long)),
            ))
        return CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef int outcome
        if level == self.guard and not take:
            return ACCEPT
        if self.steps[level].slots < 8:
            outcome = self.advance_square(level, state, take, out)
        elif self.stride == 16:  # with the loops over lanes compiled away
            outcome = self.advance(level, state, take, out, 16)
        else:
            outcome = self.advance(level, state, take, out, self.stride)
        if outcome == REJECT and level < self.guard:
            memset(out, FAR, self.words[level + 1] * sizeof(u64))
            return CONTINUE
        return outcome
