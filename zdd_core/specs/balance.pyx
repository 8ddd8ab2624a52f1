"""The members of a finished diagram whose components have loads in range.

Partial loads multiply a spec's states, so it pays to settle all else first. A state is then just
the number of a situation and the loads of its components, in as few bits as they need.
"""

cimport cython
from libc.string cimport memcpy

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.runtime.platform cimport i64, u32, u64
from zdd_core.specs.outlook cimport (
    CLOSED,
    MANY,
    NO_MOVE,
    Level,
    OutlookSpec,
    Prospect,
    Situation,
    lowest_bit,
)

MOST_LOAD = 1 << 54


@cython.final
cdef class BalanceSpec(OutlookSpec):
    """`guide` is over these links, whose frontier is at most `MOST_OUTLOOK_SLOTS` wide, and has the
    number of parts right. The loads are not negative, and their total is below `MOST_LOAD`."""

    cdef i64 cap  # where only the least load binds, a load stops growing there
    cdef u64 situation_mask
    cdef u64 load_mask
    cdef int[CLOSED] word_of  # each component's load
    cdef int[CLOSED] shift_of
    cdef i64[16] zeros  # to copy, since compilers clear so few bytes slowly

    def __init__(self, list links, list absent, bounds, guide):
        load_of, least, most, parts = bounds
        total = sum(load_of.values())
        implied = total if parts is None else total - (parts - 1) * least
        most = min(most, implied)
        if guide.constant is False or most < max(least, *load_of.values()):
            return
        self.least, self.most = least, most
        self.cap = least if most == implied >= 2 * least else most
        self.lay_out(links, ())
        self.prepare_links(links, 1)
        self.levels = <Level*>self.filled((self.depth + 1) * sizeof(Level), 0)
        for level, link in enumerate(links):
            for end in range(2):
                load = load_of[link[1 + end]] if self.steps[level].enters[end] else 0
                self.levels[level].entering[end] = load
                total -= load
            self.levels[level].to_come = total
        self.look_down(absent, guide)
        self.look_up()
        self.pack()

    cdef int pack(self) except -1:
        used = max([self.levels[level].count for level in range(self.depth)]).bit_length()
        bits, word = int(self.cap).bit_length() or 1, 0
        self.situation_mask, self.load_mask = (1 << used) - 1, (1 << bits) - 1
        for component in range(CLOSED):
            if used + bits > 64:
                word, used = word + 1, 0
            self.word_of[component], self.shift_of[component] = word, used
            used += bits
        for level in range(self.depth):
            if self.levels[level].width:
                self.words[level] = self.word_of[self.levels[level].width - 1] + 1
        return 0

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Level* here = &self.levels[level]
        cdef const Situation* situation = &here.situations[state[0] & self.situation_mask]
        cdef i64[16] loads
        cdef i64 i, load, number = situation.next[take]
        cdef i64 total = here.entering[0] + here.entering[1] + here.to_come
        cdef u64 targets = situation.targets[take]
        if number == NO_MOVE:
            return REJECT
        memcpy(loads, self.zeros, sizeof(loads))
        for i in range(situation.components):
            load = (state[self.word_of[i]] >> self.shift_of[i]) & self.load_mask
            loads[targets & 15] += load
            total += load
            targets >>= 4
        loads[targets & 15] += here.entering[0]
        loads[(targets >> 4) & 15] += here.entering[1]
        for i in range(situation.closes[take]):
            if not self.least <= loads[CLOSED + i] <= self.most:
                return REJECT
            total -= loads[CLOSED + i]
        if level == self.depth - 1:
            return ACCEPT
        situation = &here[1].situations[number]
        if total < situation.fewest_parts * self.least or (
            total > situation.most_parts * self.most and situation.most_parts != MANY
        ):
            return REJECT
        if situation.most_parts == 1:  # the last part is in range, whatever its load
            loads[0] = max(0, self.least - here.to_come)
        elif not self.can_fit(here[1].prospects + number * here[1].width, situation, loads):
            return REJECT
        out[0] = number
        for i in range(1, self.words[level + 1]):
            out[i] = 0
        for i in range(situation.components):
            out[self.word_of[i]] |= <u64>min(loads[i], self.cap) << self.shift_of[i]
        return CONTINUE

    cdef inline bint can_fit(self, const Prospect* prospects, const Situation* situation,
                             const i64* loads) noexcept nogil:
        cdef i64 i, together
        cdef u32 company
        for i in range(situation.components):
            if loads[i] > self.most or loads[i] >> self.coarseness > prospects[i].room:
                return False
            if loads[i] >> self.coarseness < prospects[i].need:
                together, company = 0, prospects[i].company
                while company:
                    together += loads[lowest_bit(company)]
                    company &= company - 1
                if together >> self.coarseness < prospects[i].need:
                    return False
        return True
