# Components on the frontier: a byte for each slot, with the slot that leads its component and a
# flag. A free slot holds 0.
from zdd_core.runtime.platform cimport u8


cdef enum:
    LABEL = 0x7F
    FLAG = 0x80


cdef inline void relabel(u8* labels, int slots, u8 first, u8 second, u8 label) noexcept nogil:
    cdef int i
    for i in range(1, slots + 1):
        labels[i] = label if labels[i] == first or labels[i] == second else labels[i]


cdef inline int retire(u8* labels, int slot, int slots) noexcept nogil:
    """Free the slot, and return the one that then leads its component: the lowest that is left
    if it led itself, or 0 if the component has left the frontier."""
    cdef u8 label = labels[slot], heir = 0
    cdef int i
    labels[slot] = 0
    if (label & LABEL) != slot:
        return label & LABEL
    for i in range(slot + 1, slots + 1):
        if labels[i] == label:
            heir = heir or (i | (label & FLAG))
            labels[i] = heir
    return heir & LABEL
