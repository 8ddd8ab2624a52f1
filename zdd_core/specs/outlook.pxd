# What a finished diagram tells about the components on its frontier.
#
# A situation is one of its nodes with the components that lead there, numbered by their lowest
# slots. A move's targets have four bits for each component and then for each end of the link: the
# component of the next situation that its load goes to, or `CLOSED` and up for a finished part.
from libc.stdint cimport int16_t, uint16_t

from zdd_core.runtime.platform cimport bit_length, i64, u8, u32, u64
from zdd_core.specs.steps cimport LinkSpec


cdef enum:
    CLOSED = 14
    NO_MOVE = -1
    MANY = 0xFF  # as a number of parts: at least so many

cdef struct Situation:
    u64[2] targets
    int[2] next
    u8[2] closes     # parts that the move finishes
    u8 components
    u8 fewest_parts  # that are still to be finished
    u8 most_parts

cdef struct Prospect:  # of a component, with loads shifted right by `coarseness`
    uint16_t company   # the components that may end in its part
    int16_t need       # what they must hold together, even if it gets all that it can
    int16_t room       # what it may hold, even if it gets no more than it must

cdef struct Level:
    Situation* situations
    Prospect* prospects  # `width` for each situation
    i64 count
    int width            # the most components
    i64[2] entering      # the loads of the link's ends, if they are new
    i64 to_come


cdef class OutlookSpec(LinkSpec):
    cdef Level* levels
    cdef i64 least
    cdef i64 most
    cdef int coarseness

    cdef int look_down(self, list absent, guide) except -1
    cdef int look_up(self) except -1


cdef inline int lowest_bit(u32 bits) noexcept nogil:
    return bit_length(bits & -bits) - 1
