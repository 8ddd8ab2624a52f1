"""Tables of partial Steiner trees, for dynamic programming along an elimination order.

A table keeps only the forests that some completion could prefer: a basis, cheapest first, of the
matrix of forests by cuts. See Bodlaender, Cygan, Kratsch and Nederlof, Deterministic single
exponential time algorithms for connectivity problems parameterized by treewidth (2015).
"""

cimport cython
from libc.string cimport memcpy, memset

from zdd_core.runtime.memory cimport release
from zdd_core.runtime.platform cimport bit_length, i64, mix, u32, u64
from zdd_core.runtime.session cimport Owner

MOST_SLOTS = 15

cdef u64 EACH = 0x1111111111111111ULL
cdef u64 ITSELF = 0x0FEDCBA987654321ULL  # each slot as a piece of its own
cdef u64 DEAD = <u64>-1

cdef struct Forest:
    u64 labels  # four bits a slot: 0 if the tree misses it, else 1 + the lowest slot of its piece
    i64 cost
    u32 used    # a bit for each slot with a label
    u32[2] sources


cdef inline u64 label(u64 labels, int slot) noexcept nogil:
    return (labels >> 4 * slot) & 15


cdef inline u64 holding(u64 labels, u64 wanted) noexcept nogil:
    """1 in each slot that has this label."""
    labels ^= wanted * EACH
    labels |= labels >> 2
    return ~(labels | labels >> 1) & EACH


cdef inline int lowest(u64 bits) noexcept nogil:
    return bit_length(bits & -bits) - 1


cdef inline u64 merged(u64 labels, u64 other, u64 followers) noexcept nogil:
    """Join each follower to its piece's first slot in `other`. DEAD if that closes a cycle."""
    cdef u64 one, two
    cdef int slot
    while followers:
        slot = lowest(followers) >> 2
        followers &= followers - 1
        one, two = label(labels, slot), label(labels, label(other, slot) - 1)
        if one == two:
            return DEAD
        labels ^= holding(labels, max(one, two)) * (one ^ two)
    return labels


cdef inline u64 without_first(u64 labels, bint last) noexcept nogil:
    """A piece may end with slot 0 only if it is the `last`, and the whole tree."""
    cdef u64 rest = labels >> 4, own = holding(rest, 1)
    if labels & 15 and not own:
        return 0 if last and not rest else DEAD
    return rest + own * ((lowest(own) >> 2) + 1) - (EACH ^ holding(rest, 0))


cdef inline u32 used_slots(u64 labels) noexcept nogil:
    labels = EACH ^ holding(labels, 0)
    labels = (labels | labels >> 3) & 0x0303030303030303ULL
    labels = (labels | labels >> 6) & 0x000F000F000F000FULL
    labels = (labels | labels >> 12) & 0x000000FF000000FFULL
    return (labels | labels >> 24) & 0xFFFF


cdef void sort(Forest** forests, Forest** spare, i64 count, bint by_cost) noexcept nogil:
    """By use, and first perhaps by cost: a byte at a time, where they differ."""
    cdef u32[257] places
    cdef u64 costs = 0, uses = 0
    cdef i64 i
    cdef int byte
    for i in range(count):
        costs |= (forests[0][i].cost ^ forests[0][0].cost) & -<i64>by_cost
        uses |= forests[0][i].used ^ forests[0][0].used
    for byte in range(10):
        if (costs >> 8 * byte if byte < 8 else uses >> 8 * (byte - 8)) & 255:
            memset(places, 0, sizeof(places))
            for i in range(count):
                places[digit(&forests[0][i], byte) + 1] += 1
            for i in range(256):
                places[i + 1] += places[i]
            for i in range(count):
                spare[0][places[digit(&forests[0][i], byte)]] = forests[0][i]
                places[digit(&forests[0][i], byte)] += 1
            forests[0], spare[0] = spare[0], forests[0]


cdef inline int digit(const Forest* forest, int byte) noexcept nogil:
    return (forest.cost >> 8 * byte if byte < 8 else forest.used >> 8 * (byte - 8)) & 255


cdef void write_cuts(u64 labels, u64* row, int words, u32* cuts) noexcept nogil:
    """A bit for each way to cut the used slots that parts no piece. The first is on one side."""
    cdef u32[16] pieces
    cdef int i, piece, count = 1, place = -1
    memset(pieces, 0, sizeof(pieces))
    memset(row, 0, words * sizeof(u64))
    while labels:
        if labels & 15:
            pieces[labels & 15] |= 1 << (place + 1)
            place += 1
        labels >>= 4
    cuts[0] = 0
    for piece in range(1, 16):
        if pieces[piece] and not pieces[piece] & 1:
            for i in range(count):
                cuts[count + i] = cuts[i] | pieces[piece] >> 1
            count *= 2
    for i in range(count):
        row[cuts[i] >> 6] |= (<u64>1) << (cuts[i] & 63)


cdef bint extends(u64* basis, int* rows, int rank, int words, i64* work) noexcept nogil:
    """Whether the row after the basis is independent of it. `rows` has each pivot's row, or -1."""
    cdef u64* row = basis + rank * words
    cdef const u64* other
    cdef int word, i, pivot
    for word in range(words - 1, -1, -1):
        while row[word]:
            pivot = 64 * word + bit_length(row[word]) - 1
            if rows[pivot] < 0:
                rows[pivot] = rank
                return True
            other = basis + rows[pivot] * words
            for i in range(word + 1):
                row[i] ^= other[i]
            work[0] += 8 + word
    return False


@cython.final
cdef class Forests(Owner):
    """Forests whose pieces all reach some slots. Costs are above 0. It starts with those given
    as (labels, cost), where `labels` has a hexadecimal digit for each slot."""

    cdef Forest* forests
    cdef u32* sources
    cdef i64 room
    cdef readonly i64 count

    def __init__(self, list given=None):
        if given:
            self.forests = <Forest*>self.allocate(len(given) * sizeof(Forest))
            for labels, cost in given:
                self.forests[self.count] = Forest(labels, cost, 0, [0, 0])
                self.count += 1

    def cost(self, i64 place):
        return self.forests[place].cost

    def source(self, i64 place, int side):
        """Which forest of the two joined tables it came from."""
        return self.sources[2 * place + side]

    cdef Forest* moved(self, Owner scratch, list slots, u32 shared, int side) except NULL:
        """It gives up its forests, in other slots, sorted by their use of the shared ones."""
        cdef Forest* forests = <Forest*>scratch.allocate(self.count * sizeof(Forest))
        cdef Forest* spare = self.forests
        cdef const int* names = scratch.integers(slots)
        cdef int slot, size = len(slots)
        cdef u64 old
        cdef i64 i
        with nogil:
            memset(forests, 0, self.count * sizeof(Forest))
            for i in range(self.count):
                forests[i].cost, forests[i].sources[side] = self.forests[i].cost, i
                for slot in range(size):
                    old = label(self.forests[i].labels, slot)
                    if old:
                        forests[i].labels |= <u64>(names[old - 1] + 1) << 4 * names[slot]
                        forests[i].used |= shared & 1 << names[slot]
            sort(&forests, &spare, self.count, False)
            if forests == self.forests:
                forests = <Forest*>memcpy(spare, forests, self.count * sizeof(Forest))
        release(&self.arena, self.forests)
        self.forests = NULL
        return forests

    def joined(self, list slots, Forests other, list other_slots, bint forget, bint last,
               i64 most):
        """The unions of two tables' forests that cost `most` or less, which uses both up. Their
        slots become the given ones, which ascend. With `forget`, slot 0 then goes."""
        cdef Owner scratch = Owner()
        cdef Forests result = Forests()
        cdef u32 shared = sum([1 << slot for slot in slots if slot in other_slots])
        cdef Forest* first = self.moved(scratch, slots, shared, 0)
        cdef Forest* second = other.moved(scratch, other_slots, shared, 1)
        cdef i64 i, j, start = 0, pairs = 0
        cdef u64 own, followers, alone, labels
        result.grow()
        for j in range(other.count):
            while start < self.count and first[start].used < second[j].used:
                start += 1
            own = EACH ^ holding(second[j].labels, 0)
            followers = own & ~holding(second[j].labels ^ ITSELF, 0)
            alone, i = 15 * own & ITSELF, start
            while 2 * (result.count + self.count) > result.room:
                result.grow()
            with nogil:
                while i < self.count and first[i].used == second[j].used:
                    labels = first[i].labels | alone & 15 * holding(first[i].labels, 0)
                    labels = merged(labels, second[j].labels, followers)
                    if forget and labels != DEAD:
                        labels = without_first(labels, last)
                    if labels != DEAD and first[i].cost + second[j].cost <= most:
                        result.offer(Forest(labels, first[i].cost + second[j].cost, 0,
                                            [first[i].sources[0], second[j].sources[1]]))
                    i += 1
            pairs += 4 + i - start
            if pairs > 100_000:
                scratch.session.spend(pairs // 2)
                pairs = 0
        scratch.session.spend(pairs // 2 + 2 * (self.count + other.count) + 4 * result.count)
        result.reduce(scratch)
        return result

    cdef inline void offer(self, Forest forest) noexcept nogil:
        cdef u64 place = mix(forest.labels) & (self.room - 1)
        while self.forests[place].labels != forest.labels and self.forests[place].labels != DEAD:
            place = (place + 1) & (self.room - 1)
        if self.forests[place].labels == DEAD:
            self.count += 1
        elif self.forests[place].cost <= forest.cost:
            return
        self.forests[place] = forest

    cdef int grow(self) except -1:
        """While they are gathered, the forests are a hash table."""
        cdef Forest* old = self.forests
        cdef i64 i, size = self.room
        self.forests = <Forest*>self.filled(max(16, 2 * size) * sizeof(Forest), 0xFF)
        self.room, self.count = max(16, 2 * size), 0
        for i in range(size):
            if old[i].labels != DEAD:
                self.offer(old[i])
        release(&self.arena, old)
        return 0

    cdef int reduce(self, Owner scratch) except -1:
        cdef Forest* forests = <Forest*>scratch.allocate(self.count * sizeof(Forest))
        cdef Forest* spare = self.forests
        cdef Forest* table = self.forests
        cdef i64 i, start = 0, end = 0, kept = 0, work
        cdef int slot, columns, words, rank
        cdef Owner matrix
        cdef u64* basis
        cdef int* rows
        with nogil:
            for i in range(self.room):
                if table[i].labels != DEAD:
                    forests[end] = table[i]
                    forests[end].used = used_slots(table[i].labels)
                    end += 1
            self.count = end
            sort(&forests, &spare, end, True)
        while start < self.count:
            end, columns, rank, work = start, 1, 0, 0
            while end < self.count and forests[end].used == forests[start].used:
                end += 1
            for slot in range(15):
                columns <<= forests[start].used >> slot & 1
            columns, matrix = max(1, columns >> 1), Owner()
            words = (columns + 63) >> 6
            basis = <u64*>matrix.allocate((min(columns, end - start) + 1) * words * sizeof(u64))
            rows = <int*>matrix.filled(2 * columns * sizeof(int), 0xFF)
            with nogil:
                for i in range(start, end):
                    if rank < columns:
                        write_cuts(forests[i].labels, basis + rank * words, words,
                                   <u32*>rows + columns)
                        if extends(basis, rows, rank, words, &work):
                            forests[kept] = forests[i]
                            kept, rank = kept + 1, rank + 1
            scratch.session.spend(work // 100 + end - start)
            start = end
        self.sources = <u32*>self.allocate(2 * kept * sizeof(u32))
        self.count, self.forests = kept, <Forest*>self.allocate(kept * sizeof(Forest))
        for i in range(kept):
            self.forests[i] = forests[i]
            memcpy(self.sources + 2 * i, forests[i].sources, 2 * sizeof(u32))
        release(&self.arena, table)
        return 0
