from zdd_core.graph.heap cimport Entry
from zdd_core.local.sketch cimport Net, Side, Sketch
from zdd_core.runtime.platform cimport i64, mix, u64
from zdd_core.runtime.session cimport Owner


cdef class Moves(Owner):
    cdef Sketch sketch
    cdef Net* net
    cdef u64 state
    cdef double* costs
    cdef double* node_costs
    cdef char* fixed
    cdef int* least       # by node: its degree, if it has any link or is required
    cdef int* most
    cdef char* required
    cdef char* anchor     # it is required, or worth reaching
    cdef bint spanning    # every node is an anchor
    cdef int* roots
    cdef int root_count
    cdef int* near_starts
    cdef Side* near       # each node's open links, cheapest first
    cdef double cost
    cdef u64 fingerprint  # of the design
    cdef int misfit       # by how much the degrees are out of range, in all
    cdef double misfit_penalty
    cdef double typical   # the cost of a link, or of a path between anchors
    cdef int* journal     # the links toggled since the design was last known to be valid
    cdef int written
    cdef int room
    cdef i64* moved       # by link: the last move that toggled it
    cdef i64 move
    # A spanning forest of the design, in preorder
    cdef bint stale
    cdef int* order
    cdef int* place
    cdef int* below
    cdef int* up
    cdef int* piece
    # Searches for paths
    cdef double* far
    cdef int* via
    cdef Entry* heap
    cdef int heaped

    cdef int misfit_at(self, int node) noexcept nogil
    cdef void toggle(self, int link) noexcept nogil
    cdef void undo(self, int mark) noexcept nogil
    cdef double value(self) noexcept nogil
    cdef int remove(self, int node, int link) noexcept nogil
    cdef int trim(self, int node) noexcept nogil
    cdef void label(self, int node, double distance, int via) noexcept nogil
    cdef int nearest(self) noexcept nogil
    cdef void lay(self, int node) noexcept nogil
    cdef bint suits(self, int node, int aim) noexcept nogil
    cdef int connect(self, int node, int aim, double budget) noexcept nogil
    cdef int shed(self, int node) noexcept nogil
    cdef bint trail(self, int node, double limit) noexcept nogil
    cdef void survey(self) noexcept nogil
    cdef bint exchange(self, int node, double limit) noexcept nogil
    cdef int between(self, int node, int other) noexcept nogil
    cdef int lift(self, int node) noexcept nogil
    cdef bint graft(self, int node, int other) noexcept nogil
    cdef bint relocate(self, int node) noexcept nogil
    cdef bint refeed(self, int node) noexcept nogil
    cdef void join(self, int node, int piece) noexcept nogil
    cdef bint regroup(self, int node) noexcept nogil
    cdef void grow(self, const double* prices, double stretch) noexcept nogil
    cdef void divide(self, int parts) noexcept nogil


cdef inline int below(u64* state, int count) noexcept nogil:
    """A random number from 0 to count − 1."""
    state[0] += 0x9E3779B97F4A7C15ULL
    return <int>(((mix(mix(state[0])) >> 32) * <u64>count) >> 32)


cdef inline double uniform(u64* state) noexcept nogil:
    return (below(state, 1 << 30) + 0.5) / (1 << 30)
