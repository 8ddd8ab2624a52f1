# The contract between the frontier driver and a spec.
#
# A spec decides `depth` steps in turn. Its state before step i is `words[i]` 64-bit words, and
# states with equal words are merged, so unused bits must be cleared. `step` writes the state after
# leaving (take = 0) or taking (take = 1) the step's item and returns CONTINUE, or else returns
# REJECT or ACCEPT ("whatever follows"). It may be called from many threads at once. A state that
# outlives the last step is rejected.
from zdd_core.layered.pricing cimport Prices
from zdd_core.runtime.platform cimport u64
from zdd_core.runtime.session cimport Owner


cdef enum:
    CONTINUE = 2
    FORCED = -1      # in place of an item: a step that is always taken and leaves no layer
    MAX_WORDS = 2048


cdef class Spec(Owner):
    cdef int depth
    cdef int* items   # ascending, FORCED aside
    cdef int* words   # depth + 1 of them
    cdef u64* start
    cdef int outcome  # CONTINUE, or the answer where it is known before any step
    cdef int grain    # states to a task; 0 keeps the spec on one thread
    # If set, the low half of a state's first word is the cost so far. States that differ only in
    # that are merged, and keep the least.
    cdef const Prices* prices

    cdef int prepare(self, int depth, int start_words) except -1
    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil
