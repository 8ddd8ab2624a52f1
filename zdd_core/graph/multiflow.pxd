from zdd_core.graph.heap cimport Entry
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.session cimport Owner


cdef struct Path:
    int* links
    int size
    int room
    int demand
    double amount

cdef struct Label:
    double distance
    double spent   # of the limit on a route's weight
    int hops
    int vertex
    int link
    int parent
    int next       # the label settled before it at its vertex


cdef class Multiflow(Owner):
    cdef int n, m, demands, groups, hops
    cdef double limit
    cdef i64 work
    cdef int* starts         # by vertex, into `arcs`
    cdef int* arcs           # (head, link) pairs
    cdef int* source_starts  # by group of demands with the same sources
    cdef int* sources
    cdef int* demand_starts  # by group
    cdef int* target_starts  # by demand
    cdef int* targets
    cdef double* amounts
    cdef double* weights
    # By link. The caller sets the first three and then calls `optimise`.
    cdef double* wanted      # capacity
    cdef double* price       # of each unit of load
    cdef double* penalty     # of each unit of overload
    cdef double* capacity    # in force, and a little perturbed against stalling
    cdef double* slack
    cdef double* length      # the dual value
    cdef char* over          # which side of 0 a basic slack is on
    cdef int* place          # in the basis, or -1 for a full link
    cdef double** inverse    # its column of the basis's inverse, if it is full
    cdef int* full
    cdef int fulls
    # By place in the basis.
    cdef int* holder         # the link whose slack is there, or -1 for a path
    cdef Path* paths
    cdef double* direction
    cdef double* scratch
    # By demand.
    cdef Path* keys
    cdef double* falls
    cdef Path entering
    cdef Label* labels
    cdef Entry* heap         # of labels
    cdef int room
    cdef int* settled        # by vertex: its last label
    cdef int* offered        # by vertex: the shortest label on the heap
    cdef int group
    cdef i64 pivots, inverted, counted, last_pivot

    cdef int search(self, int group, const double* lengths, double tie) noexcept nogil
    cdef int nearest(self, int demand) noexcept nogil
    cdef int trace(self, int label, Path* path) noexcept nogil
    cdef double traffic_length(self, const double* lengths) noexcept nogil
    cdef void recount(self) noexcept nogil
    cdef int invert(self) noexcept nogil
    cdef void add_column(self, int link, double times) noexcept nogil
    cdef void add_path(self, Path* path, double times) noexcept nogil
    cdef int step(self, int link, double sign, double most) noexcept nogil
    cdef void change_key(self, int demand, int place, bint own) noexcept nogil
    cdef int pivot(self, int place, int link, double sign) noexcept nogil
    cdef int settle(self) noexcept nogil
    cdef int improve(self, int group) noexcept nogil
    cdef int optimise(self) noexcept nogil
    cdef double overload(self) noexcept nogil
    cdef int lift(self) noexcept nogil
    cdef int account(self) except -1
