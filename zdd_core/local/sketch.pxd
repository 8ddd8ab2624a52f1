# A design that changes link by link, and the base of the checks that follow it.
from zdd_core.runtime.platform cimport atomic_get, i64
from zdd_core.runtime.run cimport Run, poll
from zdd_core.runtime.session cimport Owner

cdef enum:
    LOG = 1 << 12  # changes that are remembered
    VISITS_A_STATE = 14  # of nodes and links, that take as long as a state of a diagram

cdef struct Side:
    int other
    int arc  # 2 * link at the link's tail, and 2 * link + 1 at its head

cdef struct Net:
    int n
    int m
    bint directed
    int* ends     # by arc: the node that it leaves
    int* starts   # by node, into `sides`
    Side* sides   # the design's own links come first
    int* places   # by arc, in `sides`
    int* degree
    char* has
    int size      # links in the design
    int* log      # the links that changed last
    i64 logged
    i64 visits
    i64 stop      # set by another thread
    Run* run      # the limits to watch, if this is the thread that they belong to
    i64* seen     # scratch for any one search, by node: equal to `clock` once it is seen
    i64 clock
    int* queue
    int failures[8]  # that the design was last found not to outlast: links, and ~nodes
    int blamed


cdef inline void flip(Net* net, int link) noexcept nogil:
    cdef int arc, node, edge, place
    cdef bint adding = not net.has[link]
    for arc in range(2 * link, 2 * link + 2):
        node, place = net.ends[arc], net.places[arc]
        edge = net.starts[node] + net.degree[node] - (not adding)
        net.sides[place], net.sides[edge] = net.sides[edge], net.sides[place]
        net.places[net.sides[place].arc], net.places[arc] = place, edge
        net.degree[node] += 1 if adding else -1
    net.has[link] = adding
    net.size += 1 if adding else -1
    net.log[net.logged & (LOG - 1)] = link
    net.logged += 1


cdef inline Side* built(Net* net, int node) noexcept nogil:
    """The first of the node's `degree` sides in the design. It counts the visit."""
    net.visits += 1 + net.degree[node]
    return net.sides + net.starts[node]


cdef inline bint leads(Net* net, Side side, bint backward) noexcept nogil:
    return not net.directed or (side.arc & 1) == backward


cdef inline void blame(Net* net, int failure) noexcept nogil:
    if net.blamed < 8:
        net.failures[net.blamed] = failure
        net.blamed += 1


cdef inline bint stopped(Net* net) noexcept nogil:
    return atomic_get(&net.stop) or (net.run != NULL and poll(net.run, 0) < 0)


cdef class Sketch(Owner):
    cdef Net net
    cdef object error  # what a callback raised

    cdef int finish(self) except -1


cdef class Term(Owner):
    cdef readonly Sketch sketch
    cdef Net* net
    cdef i64 read             # how far it has read the log
    cdef int unread           # links to go through, once the log has overflowed
    cdef public bint strict   # a search never breaks it, once it holds
    cdef bint mends           # it has a `remedy`
    cdef readonly bint dear   # a search checks it only now and then, if it seldom fails

    cdef double violation(self, double most) noexcept nogil
    cdef int remedy(self, int** links) noexcept nogil
    cdef int changed(self) noexcept nogil
    cdef char* marks(self, nodes) except NULL
    cdef i64* longs(self, values) except NULL
    cdef double* reals(self, values) except NULL
