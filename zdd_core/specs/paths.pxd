# The state of a path or cycle: byte 0 holds flags, and each slot's byte one of the codes.
from zdd_core.runtime.platform cimport u8
from zdd_core.specs.steps cimport LinkSpec


cdef enum:
    COMPLETE = 1
    FREE_SOURCE = 2  # any vertex may yet become the source
    FREE_TARGET = 4

cdef enum:
    UNUSED = 0
    CLOSED = 1     # can take no further link
    TERMINAL = 2   # ends a fragment whose other end is the source or the target
    MATE = 2       # plus the slot of the fragment's other end
    ENTRY = 0x80   # added in a directed graph: the fragment begins here
    WANTED = 0x80  # alone: unused, and must be visited

cdef struct Turn:
    u8[2] first_code  # of the link's tail and head, if they enter here
    u8[2] is_end      # it is the given source or target


cdef class PathSpec(LinkSpec):
    cdef bint cycle
    cdef u8 entry
    cdef int code_words
    cdef Turn* turns

    cdef int set_up(self, list links, tuple ends, bint directed, through, int spare) except -1
    cdef int finish(self, int level, u8* codes) noexcept nogil
    cdef int leave(self, int level, int end, u8* codes) noexcept nogil
