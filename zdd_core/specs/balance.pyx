"""The members of a finished diagram whose components have loads in range.

Partial loads multiply a spec's states, so it pays to settle all else first and keep these states
tiny. One is a header, with the diagram's node and the number of parts left, and a cell for each
slot: a leader's holds its component's load and the top bit, any other the slot of its leader.
"""

cimport cython
from libc.stdint cimport uint16_t
from libc.string cimport memcpy

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE
from zdd_core.layered.layers cimport Diagram, Layers
from zdd_core.runtime.limbs cimport from_ints
from zdd_core.runtime.platform cimport u32, u64
from zdd_core.specs.steps cimport LinkSpec, Step


ctypedef fused Cell:
    uint16_t
    u32
    u64

cdef enum:
    COUNT_BITS = 8
    COUNT = 0xFF    # as a count: it is not known
    SETTLED = 0     # as a count: one part is left, and its load is in range

GUIDE_WIDTH = 1 << (32 - COUNT_BITS)
MOST_LOAD = 1 << 54


@cython.no_gc
@cython.final
cdef class BalanceSpec(LinkSpec):
    """`guide` is over these links, is narrower than `GUIDE_WIDTH`, and has the number of parts
    right. The loads are not negative, and their total is below `MOST_LOAD`."""

    cdef Layers owner
    cdef const Diagram* guide
    cdef int* layer_of  # for each step, the guide's layer or -1
    cdef int* absent
    cdef u64* entering  # for each step, the loads of its two ends
    cdef u64* to_come
    cdef u64 least
    cdef u64 most
    cdef bint saturating  # only the least load binds, so a load stops growing there
    cdef int cell_bytes

    def __init__(self, list links, list absent, bounds, Layers guide not None):
        load_of, least, most, parts = bounds
        total = sum(load_of.values())
        self.owner, self.guide = guide, &guide.diagram
        self.lay_out(links, ())
        implied = total if parts is None else total - (parts - 1) * least
        self.saturating = most >= implied >= 2 * least
        most = min(most, implied)
        if self.guide.root == 0 or most < max(least, *load_of.values()):
            return
        self.least, self.most = least, most
        self.cell_bytes = 2 if most < 1 << 15 else 4 if most < 1 << 31 else 8
        self.prepare_links(links, (max(4, self.cell_bytes) + self.slots * self.cell_bytes + 7) // 8)
        counted = parts is not None and parts < COUNT and not self.saturating
        (<u32*>self.start)[0] = self.guide.root << COUNT_BITS | (parts if counted else COUNT)
        layers = {item: layer for layer, item in enumerate(guide.items)}
        self.layer_of = self.integers([layers.get(link[0], -1) for link in links])
        self.absent = self.integers(absent)
        entering, to_come = [], []
        for level, link in enumerate(links):
            for end in range(2):
                load = load_of[link[1 + end]] if self.steps[level].enters[end] else 0
                entering.append(min(load, least) if self.saturating else load)
                total -= load
            to_come.append(total)
        self.entering, self.to_come = from_ints(self, entering, 1), from_ints(self, to_come, 1)

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef u32 header = (<const u32*>state)[0], node = header >> COUNT_BITS
        cdef int i, left = header & COUNT
        if self.layer_of[level] >= 0:
            node = self.guide.layers[self.layer_of[level]].arcs[take][node]
            if node == 0:
                return REJECT
        for i in range(self.words[0]):
            memcpy(out + i, state + i, sizeof(u64))  # as bytes, since the cells are of another type
        if left != SETTLED:
            take = take and not self.absent[level]
            if self.cell_bytes == 2:  # the cell of slot 1 follows the header
                left = advance(self, level, <uint16_t*>out + 1, take, left)
            elif self.cell_bytes == 4:
                left = advance(self, level, <u32*>out, take, left)
            else:
                left = advance(self, level, out, take, left)
            if left < 0:
                return REJECT
        (<u32*>out)[0] = node << COUNT_BITS | left
        return ACCEPT if level == self.depth - 1 else CONTINUE


cdef inline int advance(BalanceSpec spec, int level, Cell* cells, bint take,
                        int left) noexcept nogil:
    """Return the new count, or -1 if a load is out of range."""
    cdef const Step* step = &spec.steps[level]
    cdef Cell low, high, slot, heir, leads = (<Cell>1) << (8 * sizeof(Cell) - 1)
    cdef u64 load
    cdef int i, end
    for end in range(2):
        if step.enters[end]:
            cells[step.slot[end]] = leads | spec.entering[2 * level + end]
    low = step.slot[0] if cells[step.slot[0]] & leads else cells[step.slot[0]]
    high = step.slot[1] if cells[step.slot[1]] & leads else cells[step.slot[1]]
    if take and low != high:
        low, high = min(low, high), max(low, high)
        load = <u64>(cells[low] ^ leads) + (cells[high] ^ leads)
        if spec.saturating:
            load = min(load, spec.least)
        elif load > spec.most:
            return -1
        cells[low], cells[high] = leads | load, low
        for i in range(<int>high + 1, step.slots + 1):
            cells[i] = low if cells[i] == high else cells[i]
    for end in range(2):
        if step.left[end]:
            continue
        slot, heir = step.slot[end], 0
        high, cells[slot] = cells[slot], 0
        if not high & leads:
            continue
        for i in range(<int>slot + 1, step.slots + 1):
            if cells[i] == slot:
                cells[i] = heir or high
                heir = heir or i
        if heir:
            continue
        if <u64>(high ^ leads) < spec.least:
            return -1
        if left == COUNT:
            continue
        left -= 1
        load = spec.to_come[level]
        for i in range(1, step.slots + 1):
            load += cells[i] ^ leads if cells[i] & leads else 0
        if not left * spec.least <= load <= left * spec.most:
            return -1
        if left < 2:
            for i in range(1, step.slots + 1):
                cells[i] = 0
            return SETTLED
    return left
