"""Partitions into connected parts, each with every link inside it.

A link that is left out parts its two components for good. So beside the labels, the state has a
bit for each two leaders that must stay apart, and the number of finished parts.
"""

cimport cython

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.limbs cimport less, subtract
from zdd_core.runtime.platform cimport u8, u32, u64
from zdd_core.specs.labels cimport relabel, retire
from zdd_core.specs.loads cimport (
    MOST_LIMBS,
    LoadedSpec,
    close_load,
    enter_load,
    move_load,
    read_load,
)
from zdd_core.specs.steps cimport Step


cdef enum:
    COUNT_BITS = 32  # the number of finished parts comes before the pairs


cdef inline int pair_bit(int a, int b) noexcept nogil:
    cdef int high = max(a, b) - 1
    return COUNT_BITS + (high * (high - 1) >> 1) + min(a, b) - 1


cdef inline bint are_apart(const u64* pairs, int a, int b) noexcept nogil:
    cdef int bit = pair_bit(a, b)
    return pairs[bit >> 6] >> (bit & 63) & 1


cdef inline void set_apart(u64* pairs, int a, int b) noexcept nogil:
    cdef int bit = pair_bit(a, b)
    pairs[bit >> 6] |= (<u64>1) << (bit & 63)


cdef inline void hand_over(u64* pairs, const u8* labels, int slots, int old,
                           int new) noexcept nogil:
    """Move a former leader's pairs to the new one, or drop them if that is 0."""
    cdef int i, bit
    for i in range(1, slots + 1):
        if labels[i] == i and are_apart(pairs, i, old):
            bit = pair_bit(i, old)
            pairs[bit >> 6] ^= (<u64>1) << (bit & 63)
            if new:
                set_apart(pairs, i, new)


@cython.final
cdef class PartitionSpec(LoadedSpec):
    """Into `parts` parts, or any number for None. The steps in `absent` are never taken."""

    cdef int parts        # negative for any number
    cdef int label_words
    cdef int* absent
    cdef int* to_enter    # for each step, the vertices that enter later

    def __init__(self, list links, list absent, parts, bounds):
        self.parts = -1 if parts is None else parts
        self.lay_out(links, ())
        self.label_words = self.slots // 8 + 1
        words = self.label_words + (pair_bit(self.slots + 1, 1) + 63) // 64
        self.prepare_loads(links, words, bounds)
        self.absent = self.integers(absent)
        self.to_enter = self.integers([0] * len(links))
        for level in range(len(links) - 1, 0, -1):
            entering = self.steps[level].enters[0] + self.steps[level].enters[1]
            self.to_enter[level - 1] = self.to_enter[level] + entering
        if not links:
            self.outcome = REJECT if parts else ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Step* step = &self.steps[level]
        cdef u8* labels = <u8*>out
        cdef u64* pairs = out + self.label_words
        cdef int i, end, slot, heir, left
        cdef u8 tail = (<const u8*>state)[step.slot[0]] or step.slot[0]
        cdef u8 head = (<const u8*>state)[step.slot[1]] or step.slot[1]
        cdef u8 low = min(tail, head), high = max(tail, head)
        cdef bint settled = low == high or are_apart(state + self.label_words, low, high)
        take = take and not self.absent[level]
        if settled and take != (low == high):
            return REJECT
        for i in range(self.words[0]):
            out[i] = state[i]
        for end in range(2):
            if step.enters[end]:
                labels[step.slot[end]] = step.slot[end]
                enter_load(&self.loads, out, step.slot[end], level, end)
                self.part_from_heavy(out, step.slots, step.slot[end])
        if settled:
            if step.left[0] and step.left[1]:
                return CONTINUE
        elif not take:
            set_apart(pairs, low, high)
        elif move_load(&self.loads, out, high, low):
            relabel(labels, step.slots, low, high, low)
            hand_over(pairs, labels, step.slots, high, low)
            self.part_from_heavy(out, step.slots, low)
        else:
            return REJECT
        left = self.parts - <int><u32>pairs[0]
        for end in range(2):
            if step.left[end]:
                continue
            slot = step.slot[end]
            if labels[slot] != slot:
                labels[slot] = 0
                continue
            heir = retire(labels, slot, step.slots)
            hand_over(pairs, labels, step.slots, slot, heir)
            if heir:
                if not move_load(&self.loads, out, slot, heir):
                    return REJECT
                continue
            if self.parts >= 0:
                if left == 0:
                    return REJECT
                left -= 1
                pairs[0] += 1
            if not close_load(&self.loads, out, slot, level, step.slots, left):
                return REJECT
        if self.parts >= 0 and not can_make(labels, pairs, step.slots, self.to_enter[level], left):
            return REJECT
        return ACCEPT if level == self.depth - 1 else CONTINUE

    cdef inline void part_from_heavy(self, u64* state, int slots, int leader) noexcept nogil:
        """Set apart what is too heavy to join the leader, so that it no longer matters whether a
        link between them was left out."""
        cdef u64[MOST_LIMBS] room, load
        cdef int i
        if self.loads.limbs == 0 or self.loads.saturating:
            return
        read_load(&self.loads, state, leader, load)
        subtract(room, self.loads.ceiling, load, self.loads.limbs)
        for i in range(1, slots + 1):
            if (<u8*>state)[i] != i or i == leader:
                continue
            read_load(&self.loads, state, i, load)
            if less(room, load, self.loads.limbs):
                set_apart(state + self.label_words, i, leader)


cdef inline bint can_make(const u8* labels, const u64* pairs, int slots, int to_enter,
                          int parts) noexcept nogil:
    """Whether the components and the vertices to come might still make this many parts."""
    cdef u8[128] leaders
    cdef int i, count = 0
    for i in range(1, slots + 1):
        leaders[count] = i
        count += labels[i] == i
    if count + to_enter < parts or (parts == 0 and count + to_enter):
        return False
    return count <= parts or parts > 2 or colourable(pairs, leaders, count, parts)


cdef bint colourable(const u64* pairs, u8* leaders, int count, int colours) noexcept nogil:
    """Whether one or two parts can keep every pair apart. `leaders` doubles as a queue."""
    cdef u8[128] side
    cdef int i, j, reached = 0
    for i in range(count):
        if i == reached:
            side[i] = 0
            reached += 1
        for j in range(i + 1, count):
            if not are_apart(pairs, leaders[i], leaders[j]):
                continue
            if colours == 1 or (j < reached and side[j] == side[i]):
                return False
            if j >= reached:
                leaders[j], leaders[reached] = leaders[reached], leaders[j]
                side[reached] = 1 - side[i]
                reached += 1
    return True
