"""A check that any one of several groups of checks passes."""

cimport cython
from libc.math cimport INFINITY

from zdd_core.local.sketch cimport Sketch, Term, stopped

cdef enum:
    PERIOD = 4  # failures of the group in favour, for each try of the next one in turn


@cython.final
cdef class AnyOf(Term):
    """It keeps to the group that passed last, and only now and then tries another, so it may fail
    a design that one would pass. A count with no limit tries them all."""

    cdef list groups
    cdef void** terms
    cdef int* starts
    cdef int count
    cdef int favourite
    cdef unsigned int turn

    def __init__(self, Sketch sketch, list groups):
        super().__init__(sketch)
        terms, starts = [], [0]
        for group in groups:
            terms += group
            starts.append(len(terms))
        self.groups, self.count, self.starts = groups, len(groups), self.integers(starts)
        self.dear = any([term.dear for term in terms])
        self.terms = <void**>self.allocate(len(terms) * sizeof(void*))
        for place, term in enumerate(terms):
            self.terms[<int>place] = <void*>term

    cdef double amount_of(self, int group, double most) noexcept nogil:
        cdef int place
        cdef double total = 0
        for place in range(self.starts[group], self.starts[group + 1]):
            if total <= most:
                total += (<Term>self.terms[place]).violation(most - total)
        return total

    cdef double violation(self, double most) noexcept nogil:
        cdef double amount = self.amount_of(self.favourite, most)
        cdef int group, first = 0, last = self.count
        if amount and most < INFINITY:
            self.turn += 1
            first = self.turn // PERIOD % self.count
            last = first + (self.turn % PERIOD == 0)
        for group in range(first, last if amount else 0):
            if group != self.favourite and not stopped(self.net) and not self.amount_of(group, 0):
                self.favourite = group
                return 0
        return amount
