# The load of each part on the frontier, for specs that bound it. A part's load is kept at the slot
# that leads the part; every other slot holds 0.
from libc.stdint cimport int16_t
from libc.string cimport memcpy

from zdd_core.runtime.limbs cimport add, copy, less
from zdd_core.runtime.platform cimport i64, u64
from zdd_core.specs.steps cimport LinkSpec


cdef enum:
    MOST_LIMBS = 40  # enough for any floats

cdef struct Loads:
    int limbs        # 0 where loads do not matter
    bint narrow      # a load is stored in 16 bits
    bint saturating  # only the least load binds, so a load stops growing at the ceiling
    int offset       # words of the state before the loads
    u64* entering    # for each step, of its two ends
    u64* to_come     # for each step, of the vertices that enter later
    u64* ranges      # for each number of parts, the least and the most that they hold together
    u64* ceiling     # on a part that may still grow


cdef class LoadedSpec(LinkSpec):
    cdef Loads loads

    cdef int prepare_loads(self, list links, int words, bounds) except -1


cdef inline void read_load(const Loads* loads, const u64* state, int slot,
                           u64* load) noexcept nogil:
    cdef int16_t narrow
    if loads.narrow:
        memcpy(&narrow, <const char*>(state + loads.offset) + 2 * (slot - 1), 2)
        load[0] = <i64>narrow
    else:
        copy(load, state + loads.offset + (slot - 1) * loads.limbs, loads.limbs)


cdef inline void write_load(const Loads* loads, u64* state, int slot,
                            const u64* load) noexcept nogil:
    cdef int16_t narrow = <int16_t>load[0]
    if loads.narrow:
        memcpy(<char*>(state + loads.offset) + 2 * (slot - 1), &narrow, 2)
    else:
        copy(state + loads.offset + (slot - 1) * loads.limbs, load, loads.limbs)


cdef inline void take_load(const Loads* loads, u64* state, int slot, u64* load) noexcept nogil:
    read_load(loads, state, slot, load)
    write_load(loads, state, slot, loads.ranges)  # what no parts hold is 0


cdef inline void enter_load(const Loads* loads, u64* state, int slot, int level,
                            int end) noexcept nogil:
    if loads.limbs:
        write_load(loads, state, slot, loads.entering + (2 * level + end) * loads.limbs)


cdef inline bint move_load(const Loads* loads, u64* state, int old, int new) noexcept nogil:
    """Add one slot's load to another's; say whether the sum can still end within the bounds."""
    cdef u64[MOST_LIMBS] moved, total
    if loads.limbs == 0 or old == new:
        return True
    take_load(loads, state, old, moved)
    read_load(loads, state, new, total)
    add(total, total, moved, loads.limbs)
    cdef bint over = less(loads.ceiling, total, loads.limbs)
    write_load(loads, state, new, loads.ceiling if over else total)
    return loads.saturating or not over


cdef inline bint in_range(const Loads* loads, const u64* load, int parts) noexcept nogil:
    cdef const u64* least = loads.ranges + 2 * parts * loads.limbs
    return not (less(load, least, loads.limbs) or less(least + loads.limbs, load, loads.limbs))


cdef inline bint close_load(const Loads* loads, u64* state, int slot, int level, int slots,
                            int parts_left) noexcept nogil:
    """Say whether a finished part is within the bounds, and leaves a load that the other parts
    can share. Their number is negative if it is not known."""
    cdef u64[MOST_LIMBS] load, rest
    cdef int i
    if loads.limbs == 0:
        return True
    take_load(loads, state, slot, load)
    if not in_range(loads, load, 1):
        return False
    if parts_left < 0 or loads.saturating:
        return True
    copy(rest, loads.to_come + level * loads.limbs, loads.limbs)
    for i in range(1, slots + 1):
        read_load(loads, state, i, load)
        add(rest, rest, load, loads.limbs)
    return in_range(loads, rest, parts_left)
