"""k-edge-connectivity from a root to terminals, as a bit-sliced table of small cuts.

Put the root on the near side. For each way to put the frontier on the near or far side, the state
holds the fewest links that cross, over all sides for the vertices already passed: once for any
cut, and once for cuts with a terminal on the far side. Bit s of plane j says "split s has a cut of
at most j links", so a step is a few word operations on 2k planes.
"""

cimport cython
from libc.string cimport memcpy, memset

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, MAX_WORDS
from zdd_core.runtime.platform cimport i64, reversed_bytes, u64
from zdd_core.specs.steps cimport LinkSpec, Step

from zdd_core.errors import SizeLimitError

# The shapes that `step` names pay only if they are inlined, which gcc would find too large.
cdef extern from *:
    """
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    """

# For slots 0 to 6: the splits, within a word, that put the slot on the far side.
cdef u64[7] FAR_IN_WORD = [
    0,
    0xAAAAAAAAAAAAAAAAULL, 0xCCCCCCCCCCCCCCCCULL, 0xF0F0F0F0F0F0F0F0ULL,
    0xFF00FF00FF00FF00ULL, 0xFFFF0000FFFF0000ULL, 0xFFFFFFFF00000000ULL,
]


cdef inline u64 far(int slot, int word) noexcept nogil:
    return FAR_IN_WORD[slot] if slot <= 6 else -<u64>((word >> (slot - 7)) & 1)


cdef inline int plane_words(int slots) noexcept nogil:
    return 1 << max(0, slots - 6)


cdef inline u64 flipped(u64 bits, int slot) noexcept nogil:
    """The same splits with the slot (1 to 6) on the other side."""
    cdef int distance = 1 << (slot - 1)
    return (bits & FAR_IN_WORD[slot]) >> distance | (bits & ~FAR_IN_WORD[slot]) << distance


cdef inline void loosen(u64* table, int k, int width, int slot, int price) noexcept nogil:
    """Let the slot's vertex change sides for `price` more links.

    With the links that it has left as the price, no answer changes, and states that differ only
    in what those links could never tell apart become equal. At price 0 the vertex is forgotten.
    """
    cdef int plane, word
    cdef u64* row
    for plane in range(k - 1, price - 1, -1):
        row = table + plane * width
        if slot > 6:
            for word in range(width):
                row[word] |= row[(word ^ (1 << (slot - 7))) - price * width]
        elif slot and price:
            for word in range(width):
                row[word] |= flipped(row[word - price * width], slot)
        elif slot:
            for word in range(width):
                row[word] |= flipped(row[word], slot)


cdef inline void mirror(u64* table, int k, int width, int price) noexcept nogil:
    """`loosen` for the root: in an undirected graph, moving it is moving everything else."""
    cdef int word, slot, shift = price * width
    cdef u64 bits
    for word in range(k * width - 1, shift - 1, -1):
        bits = reversed_bytes(table[(word - shift) ^ (width - 1)])  # flips slots 4 to 6
        for slot in range(1, 4):
            bits = flipped(bits, slot)
        table[word] |= bits


cdef inline void exchange(u64* table, int size, int high, int low) noexcept nogil:
    """Swap a slot above 6 with one within the word."""
    cdef int word, bit = 1 << (high - 7), distance = 1 << (low - 1)
    cdef u64 differing
    for word in range(size):
        if not word & bit:
            differing = (table[word] >> distance ^ table[word + bit]) & ~FAR_IN_WORD[low]
            table[word] ^= differing << distance
            table[word + bit] ^= differing


cdef inline void resize(const u64* table, int width, u64* out, int out_width,
                        int planes) noexcept nogil:
    """Planes repeat along unused slots, so they can be cut short or doubled."""
    cdef int plane, word
    for plane in range(planes):
        for word in range(out_width):
            out[plane * out_width + word] = table[plane * width + (word & (width - 1))]


@cython.final
cdef class CutSpec(LinkSpec):
    """Planes 0 … k−1 are for any cut, k … 2k−1 for cuts that separate a terminal."""

    cdef int k
    cdef bint directed
    cdef int* root_prices  # by level: for `mirror`, or k where that would change nothing
    cdef u64** futures  # by level: the same table for all later links together

    def __init__(self, list links, root, set terminals, k, bint directed):
        self.directed, self.cheap_slots = directed, 6
        self.lay_out(links, terminals, (root,))
        if not terminals or k == 0:
            self.outcome = ACCEPT
            return
        if self.unreached_marks or k > len(links):
            return
        self.k = k
        if self.slots > 20 or 2 * k * plane_words(self.slots) > MAX_WORDS:
            raise SizeLimitError(f"a frontier of {self.slots} vertices is too wide for a cut table")
        self.prepare_links(links, 2 * self.k)
        memset(self.start, 0xFF, self.k * sizeof(u64))
        for level in range(self.depth):
            self.words[level + 1] = 2 * self.k * plane_words(self.steps[level].slots_after)
        self.grain = max(16, 4096 // (2 * self.k * plane_words(self.slots)))
        self.root_prices = <int*>self.allocate(self.depth * sizeof(int))
        cdef const Step* step
        cdef int later = 0
        for level in range(self.depth - 1, -1, -1):
            step = &self.steps[level]
            at_root = step.slot[0] == 0 or step.slot[1] == 0
            admits = step.enters[0] and step.marked[0] or step.enters[1] and step.marked[1]
            self.root_prices[level] = later if (at_root or admits) and not directed else self.k
            later += at_root
        self.look_ahead()

    cdef int look_ahead(self) except -1:
        cdef u64[MAX_WORDS] table
        cdef int level, end, width, planes = 2 * self.k
        cdef const Step* step
        cdef i64 total = sum([self.words[level + 1] for level in range(self.depth)])
        self.futures = <u64**>self.allocate(self.depth * sizeof(u64*) + total * sizeof(u64))
        cdef u64* free = <u64*>(self.futures + self.depth)
        for level in range(self.depth):
            self.futures[level] = free
            free += self.words[level + 1]
        memcpy(self.futures[self.depth - 1], self.start, planes * sizeof(u64))
        for level in range(self.depth - 1, 0, -1):
            step = &self.steps[level]
            width = plane_words(step.slots)
            resize(self.futures[level], plane_words(step.slots_after), table, width, planes)
            if step.moves[0]:
                exchange(table, planes * width, step.moves[0], step.moves[1])
            self.advance(step, table, self.k, width, True)
            for end in range(2):
                if step.enters[end]:
                    loosen(table, planes, width, step.slot[end], 0)
            resize(table, width, self.futures[level - 1], self.words[level] // planes, planes)
        return 0

    cdef inline void advance(self, const Step* step, u64* table, int k, int width,
                             bint take) noexcept nogil:
        """Admit the terminals that enter at the step, and add its link if taken."""
        cdef int end, plane, word
        cdef u64 crossing, tail, head, below, current
        cdef u64* half
        for end in range(2):
            if step.enters[end] and step.marked[end]:
                for word in range(k * width):
                    table[k * width + word] |= table[word] & far(step.slot[end], word)
        if not take:
            return
        for word in range(width):
            tail, head = far(step.slot[0], word), far(step.slot[1], word)
            crossing = head & ~tail if self.directed else head ^ tail
            for end in range(2):
                half = table + end * k * width + word
                below = 0
                for plane in range(k):
                    current = half[plane * width]
                    half[plane * width] = (current & ~crossing) | below
                    below = current

    cdef inline int decide(self, int level, const u64* state, bint take, u64* out, u64* table,
                           int k, int width) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef int end, plane, word, half = k * width, out_width = plane_words(step.slots_after)
        cdef const u64* future = self.futures[level]
        cdef const u64* matching
        cdef u64 too_small = 0, threats = 0
        if out_width == width:
            table = out
        if self.words[level] == 2 * half:
            memcpy(table, state, 2 * half * sizeof(u64))
        elif self.words[level] == half:
            resize(state, width >> 1, table, width, 2 * k)
        else:
            resize(state, self.words[level] // (2 * k), table, width, 2 * k)
        self.advance(step, table, k, width, take)
        for end in range(2):
            if step.left[end] < k:
                loosen(table, k, width, step.slot[end], step.left[end])
                loosen(table + half, k, width, step.slot[end], step.left[end])
        if self.root_prices[level] < k:
            mirror(table + half, k, width, self.root_prices[level])
        if step.moves[0]:
            exchange(table, 2 * half, step.moves[0], step.moves[1])
        if step.marks_to_come:
            for word in range(half):
                table[word] |= table[half + word]
        else:
            memset(table, 0, half * sizeof(u64))
            for word in range(width):
                threats |= table[2 * half - width + word]
            if not threats:
                return ACCEPT
        # Hopeless if a cut stays below k even with every later link. Taking one changes nothing.
        for plane in range(0 if take and level else k):
            for word in range(width):
                matching = future + (k - 1 - plane) * out_width + (word & (out_width - 1))
                too_small |= table[half + plane * width + word] & matching[0]
                too_small |= table[plane * width + word] & matching[k * out_width]
        if too_small:
            return REJECT
        if 2 * out_width == width:
            resize(table, width, out, width >> 1, 2 * k)
        elif table != out:
            resize(table, width, out, out_width, 2 * k)
        return CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef u64[MAX_WORDS] table
        cdef int k = self.k, width = plane_words(self.steps[level].slots)
        # The commonest shapes, with their loops compiled away.
        if k == 2 and width == 1:
            return self.decide(level, state, take, out, table, 2, 1)
        if k == 2 and width == 2:
            return self.decide(level, state, take, out, table, 2, 2)
        if k == 2 and width == 4:
            return self.decide(level, state, take, out, table, 2, 4)
        if k == 3 and width == 1:
            return self.decide(level, state, take, out, table, 3, 1)
        if k == 3 and width == 2:
            return self.decide(level, state, take, out, table, 3, 2)
        if k == 3 and width == 4:
            return self.decide(level, state, take, out, table, 3, 4)
        return self.decide(level, state, take, out, table, k, width)
