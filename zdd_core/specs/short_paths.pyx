# A tour's loops are too short to gain from vectors.
# distutils: extra_compile_args = -fno-tree-vectorize
"""The paths and cycles within a limit on their weight, and heavier ones that share their nodes.

A state carries the least that was spent to reach it. It is dropped unless its fragments can be
strung together for what is left, going from each to the next by the shortest way over the links
still to come.
"""

cimport cython
from libc.stdint cimport uint16_t as u16
from libc.string cimport memcpy

from zdd_core.layered.drafts cimport REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.layered.pricing cimport PriceList
from zdd_core.runtime.platform cimport bit_length, mix, u8, u32, u64
from zdd_core.specs.paths cimport (
    COMPLETE,
    ENTRY,
    FREE_SOURCE,
    FREE_TARGET,
    MATE,
    TERMINAL,
    PathSpec,
)
from zdd_core.specs.steps cimport Step


cdef enum:
    FAR = 0x7FFF
    MOST_ENDS = 32    # a state with more is kept unexamined
    MOST_TRIES = 200  # and so is one whose search takes longer

# A table of distances has a row for each of these, and then one for each slot.
cdef enum:
    ANYWHERE = 0      # a free end, at no distance from anything
    SOURCE = 1        # until it enters the frontier
    TARGET = 2
    SLOT = 2          # plus the slot, which is at least 1

MAX_LIMIT = FAR - 1

# Each thread remembers its last verdicts, as many states differ only in their closed vertices.
cdef extern from *:
    """
    enum { VERDICT_BITS = 14, VERDICT_WORDS = 4 };
    static __thread uint64_t verdicts[VERDICT_WORDS << VERDICT_BITS];
    """
    enum:
        VERDICT_BITS
        VERDICT_WORDS  # a question's number and the answer, then the open ends
    u64* verdicts

cdef u64 questions = 0  # numbered so far, by all specs

cdef struct Outlook:  # over the links after a step
    u16* distances
    # 1 for each row in which the loss of the step's link made a distance longer. The slots' rows
    # line up with the bytes of a state.
    u8* changed
    u64 question      # its number, once what is left to spend is added
    int rows
    int weight        # of the step's link
    int lightest      # of the links after it
    bint[2] to_come   # the source and the target

cdef struct Tour:
    # From end 0 to end 1 through each fragment, whose ends are 2i and 2i + 1.
    int count
    int tries
    int[MOST_ENDS] rows
    int[MOST_ENDS] shares
    int[MOST_ENDS][MOST_ENDS] costs


@cython.final
cdef class ShortPathSpec(PathSpec):
    cdef Outlook* outlooks
    cdef PriceList ceiling

    def __init__(self, list links, tuple ends, bint directed, through, list weights,
                 PriceList ceiling not None):
        """`weights` go by link, the forced ones too; the ceiling has the same weights by item."""
        global questions
        self.set_up(links, ends, directed, through, 1)
        self.grain = 256
        self.ceiling, self.prices = ceiling, &ceiling.prices
        self.outlooks = <Outlook*>self.filled(self.depth * sizeof(Outlook), 0)
        cdef int level, end, i, rows = SLOT + self.slots + 1, lightest = FAR
        cdef u16* table = <u16*>self.allocate(rows * rows * sizeof(u16))
        cdef const Step* step
        cdef Outlook* outlook
        cdef bint[2] to_come = [False, False]
        for i in range(rows):
            isolate(table, rows, i)
        for level in range(self.depth - 1, -1, -1):
            self.session.checkpoint()
            step, outlook, link = &self.steps[level], &self.outlooks[level], links[level]
            outlook.weight, outlook.to_come = min(weights[level], FAR), to_come
            outlook.question = questions = questions + FAR
            outlook.rows = SLOT + step.slots + 1
            outlook.lightest, lightest = lightest, min(lightest, outlook.weight)
            outlook.distances = <u16*>self.allocate(2 * outlook.rows * outlook.rows)
            outlook.changed = <u8*>self.filled(8 + 8 * self.code_words, 0) + 8 - SLOT
            for end in range(2):
                if step.left[end] == 0:
                    isolate(table, rows, SLOT + step.slot[end])
            for i in range(outlook.rows):
                memcpy(outlook.distances + i * outlook.rows, table + i * rows, 2 * outlook.rows)
            for end in range(1 if directed else 2):
                add_arc(table, rows, SLOT + step.slot[end], SLOT + step.slot[1 - end], outlook)
            for end in range(2):
                if step.enters[end] and self.turns[level].is_end[end]:
                    i = ends.index(link[1 + end])
                    copy_row(table, rows, SLOT + step.slot[end], SOURCE + i)
                    to_come[i] = True

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Outlook* outlook = &self.outlooks[level]
        out[0] = state[0] + (outlook.weight if take else 0)
        cdef int left = <int>self.prices.limit - <int>out[0]
        if left < 0:
            return REJECT
        cdef int outcome = PathSpec.step(self, level, state + 1, take, out + 1)
        if outcome != CONTINUE or <u8>out[1] == COMPLETE:
            return outcome
        return CONTINUE if self.plausible(outlook, out + 1, left, take) else REJECT

    cdef inline bint plausible(self, const Outlook* outlook, const u64* state, int left,
                               bint taken) noexcept nogil:
        """`affordable`, unless counting the open ends settles it."""
        cdef const u64* changed = <const u64*>(outlook.changed + SLOT)
        cdef u64 opened, ends = 0, moved = 0
        cdef int word, flags = (<const u8*>state)[0]
        for word in range(self.code_words):
            opened = open_ends(state[word], word)
            ends += opened
            moved += opened & changed[word]
        cdef int loose = byte_sum(ends) + outlook.to_come[0] + outlook.to_come[1]
        loose -= (flags & FREE_SOURCE != 0) + (flags & FREE_TARGET != 0)
        if (loose >> 1) * outlook.lightest > left:
            return False
        if not taken and byte_sum(moved) + outlook.changed[SOURCE] + outlook.changed[TARGET] < 2:
            return True
        if not 1 < self.code_words < VERDICT_WORDS:  # a narrow frontier is quickly toured
            return self.affordable(outlook, state, left)
        return self.recalled(outlook, state, left)

    cdef inline bint recalled(self, const Outlook* outlook, const u64* state,
                              int left) noexcept nogil:
        """`affordable`, unless this thread has just answered the same question."""
        cdef u64[VERDICT_WORDS] asked
        cdef u64 code = outlook.question + left, different
        cdef int word
        asked[0] = 2 * code
        for word in range(VERDICT_WORDS - 1):
            asked[word + 1] = 0
            if word < self.code_words:
                asked[word + 1] = state[word] & 0xFF * (open_ends(state[word], word) | (word == 0))
                code = mix(code) + asked[word + 1]
        cdef u64* verdict = verdicts + VERDICT_WORDS * (mix(code) >> (64 - VERDICT_BITS))
        different = (verdict[0] ^ asked[0]) >> 1
        for word in range(1, VERDICT_WORDS):
            different |= verdict[word] ^ asked[word]
        if different:
            asked[0] += self.affordable(outlook, state, left)
            memcpy(verdict, asked, sizeof(asked))
        return verdict[0] & 1

    cdef bint affordable(self, const Outlook* outlook, const u64* state, int left) noexcept nogil:
        cdef Tour tour
        cdef const u8* codes = <const u8*>state
        cdef int word, slot, code, side, terminals = 0
        cdef u64 opened
        tour.count = 0 if self.cycle else 2
        for side in range(2):
            if outlook.to_come[side] or codes[0] & (FREE_TARGET if side else FREE_SOURCE):
                tour.rows[side] = SOURCE + side if outlook.to_come[side] else ANYWHERE
                terminals |= 1 << side
        for word in range(self.code_words):
            opened = open_ends(state[word], word)
            while opened:
                slot = 8 * word + (bit_length(opened & -opened) >> 3)
                opened &= opened - 1
                code = codes[slot]
                if code & 0x7F == TERMINAL:
                    side = code >> 7 if self.entry else terminals & 1
                    tour.rows[side] = SLOT + slot
                    terminals |= 1 << side
                elif code >= ENTRY or (not self.entry and code - MATE > slot):
                    if tour.count == MOST_ENDS:
                        return True
                    side = tour.count == 0  # a cycle leaves its first fragment, and returns to it
                    tour.rows[tour.count + side] = SLOT + slot
                    tour.rows[tour.count + 1 - side] = SLOT + (code & 0x7F) - MATE
                    tour.count += 2
        return tour.count == 0 or can_tour(&tour, outlook, left, self.entry)


cdef inline u64 open_ends(u64 codes, int word) noexcept nogil:
    """1 in each byte whose slot ends a fragment."""
    codes = ((codes & 0x7E7E7E7E7E7E7E7EULL) + 0x7E7E7E7E7E7E7E7EULL) >> 7
    return codes & (0x0101010101010101ULL if word else 0x0101010101010100ULL)


cdef inline int byte_sum(u64 word) noexcept nogil:
    return word * 0x0101010101010101ULL >> 56


cdef bint can_tour(Tour* tour, const Outlook* outlook, int left, bint directed) noexcept nogil:
    """False only if every tour costs more than is left."""
    cdef int i, j, first, second, cost, least, count = tour.count, here = tour.rows[0], total = 0
    for i in range(2, count, 2):
        total += outlook.distances[here * outlook.rows + tour.rows[i]]
        here = tour.rows[i + 1]
    if total + outlook.distances[here * outlook.rows + tour.rows[1]] <= left:
        return True
    if count == 2:
        return False
    # Each end gets a share, such that no hop costs less than the shares of its two ends.
    for i in range(count):
        least = 2 * FAR
        for j in range(i & ~1):
            first, second = (j, i) if directed and exits(j) else (i, j)
            cost = 2 * outlook.distances[tour.rows[first] * outlook.rows + tour.rows[second]]
            if directed and exits(i) == exits(j):
                cost = 2 * FAR
            tour.costs[i][j] = tour.costs[j][i] = cost
            least, tour.shares[j] = min(least, cost), min(tour.shares[j], cost >> 1)
        tour.costs[i][i] = tour.costs[i][i ^ 1] = 2 * FAR
        tour.shares[i] = least >> 1
    left *= 2
    for i in range(count):
        least = 2 * FAR
        for j in range(count):
            least = min(least, tour.costs[i][j] - tour.shares[j])
        tour.shares[i] = least
        left -= least
    tour.tries = MOST_TRIES
    return left >= 0 and tours_on(tour, 0, <u32>((<u64>1 << count) - 4), left)


cdef inline bint exits(int end) noexcept nogil:
    """In a directed tour: whether a hop starts at this end."""
    return end == 0 or (end > 1 and end & 1)


cdef bint tours_on(Tour* tour, int here, u32 unvisited, int spare) noexcept nogil:
    """Whether the rest can be toured for at most `spare` beyond the shares."""
    cdef u32 choices = unvisited
    cdef int there, rest
    spare += tour.shares[here]
    if not unvisited:
        return tour.costs[here][1] - tour.shares[1] <= spare
    tour.tries -= 1
    while choices:
        there = bit_length(choices & -choices) - 1
        choices &= choices - 1
        rest = spare - tour.costs[here][there] + tour.shares[there]
        if rest >= 0 and (
            tour.tries < 0 or tours_on(tour, there ^ 1, unvisited & ~(3U << (there & ~1)), rest)
        ):
            return True
    return False


cdef void isolate(u16* table, int rows, int row) noexcept:
    cdef int other
    for other in range(rows):
        table[row * rows + other] = table[other * rows + row] = (
            0 if other == row or other == ANYWHERE or row == ANYWHERE else FAR
        )


cdef void copy_row(u16* table, int rows, int source, int target) noexcept:
    cdef int other
    for other in range(rows):
        table[target * rows + other] = table[source * rows + other]
    for other in range(rows):
        table[other * rows + target] = table[other * rows + source]


cdef void add_arc(u16* table, int rows, int tail, int head, Outlook* outlook) noexcept:
    cdef int i, j, distance
    for i in range(SOURCE, outlook.rows):
        for j in range(SOURCE, outlook.rows):
            distance = table[i * rows + tail] + outlook.weight + table[head * rows + j]
            if distance < table[i * rows + j]:
                table[i * rows + j] = distance
                outlook.changed[i] = outlook.changed[j] = True
