# The base of specs whose steps are a graph's links. A vertex holds a slot from its first link to
# its last; slots are numbered from 1, and slot 0 is each spec's own.
from zdd_core.layered.frontier cimport Spec


cdef enum:
    MOST_SLOTS = 120  # a slot number and a flag share a byte

cdef struct Step:
    int[2] slot      # of the link's tail and head
    int[2] left      # links that the end has after this one
    bint[2] enters   # this is the end's first link
    bint[2] marked   # the end is a terminal
    int marks_to_come  # terminals that enter later
    int slots        # the highest slot in use during the step
    int slots_after  # and after it
    int[2] moves     # after it, a vertex goes from this slot to that one; or 0


cdef class LinkSpec(Spec):
    cdef Step* steps
    cdef int slots    # the highest slot of any step
    cdef int cheap_slots  # if set, a vertex moves down into one of the first so many when it can
    cdef int unreached_marks  # terminals with no link

    cdef int lay_out(self, list links, marked, pinned=*, list early=*) except -1
    cdef int prepare_links(self, list links, int words) except -1
