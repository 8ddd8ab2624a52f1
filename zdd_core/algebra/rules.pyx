"""The family algebra. Every rule reads: base cases, cache, recursion on the top item, store."""

from zdd_core.algebra.nodes cimport Nodes
from zdd_core.algebra.workspace cimport FULL, HAS_EMPTY, Node, Workspace, make, recall, remember


cdef struct Split:
    int item  # the top item of either operand
    u32 f0    # the members without it
    u32 f1    # the members with it, less the item
    u32 g0
    u32 g1

cdef struct Request:
    Operation operation
    u32 f
    u32 g


cdef inline Split split(const Space* space, u32 f, u32 g) noexcept nogil:
    cdef Node a = space.nodes[f], b = space.nodes[g]
    if a.item < b.item:
        return Split(a.item, a.low, a.high, g, 0)
    if b.item < a.item:
        return Split(b.item, f, 0, b.low, b.high)
    return Split(a.item, a.low, a.high, b.low, b.high)


cdef inline bint has_empty(const Space* space, u32 f) noexcept nogil:
    return space.nodes[f].flags & HAS_EMPTY


cdef inline bint covers(const Space* space, u32 f, u32 g) noexcept nogil:
    """Whether f is a power set that holds all of g."""
    return space.nodes[f].flags & FULL and space.nodes[f].item <= space.nodes[g].item


cdef u32 combine(Space* space, Operation operation, u32 f, u32 g) noexcept nogil:
    """The four operations of sets."""
    cdef u32 result
    if f == g:
        return f if operation == UNION or operation == INTERSECTION else 0
    if operation != DIFFERENCE and f > g:
        f, g = g, f
    if f == 0:
        return 0 if operation == INTERSECTION or operation == DIFFERENCE else g
    if g == 0:
        return f
    if operation != SYMMETRIC_DIFFERENCE and covers(space, g, f):
        return g if operation == UNION else f if operation == INTERSECTION else 0
    if operation <= INTERSECTION and covers(space, f, g):
        return f if operation == UNION else g
    if recall(space, operation, f, g, &result):
        return result
    cdef Split s = split(space, f, g)
    result = make(
        space, s.item, combine(space, operation, s.f0, s.g0), combine(space, operation, s.f1, s.g1)
    )
    return remember(space, operation, f, g, result)


cdef inline u32 unite(Space* space, u32 f, u32 g) noexcept nogil:
    return combine(space, UNION, f, g)


cdef u32 pairwise(Space* space, Operation operation, u32 f, u32 g) noexcept nogil:
    """The operations that make one set from each member of f and each member of g."""
    cdef u32 result, low, high
    if f == 0 or g == 0:
        return 0
    if operation != SUBTRACT_EACH and f > g:
        f, g = g, f
    if f == 1:
        return g if operation == JOIN or operation == DISJOINT_JOIN else 1
    if g == 1:
        return f
    if recall(space, operation, f, g, &result):
        return result
    cdef Split s = split(space, f, g)
    if operation == JOIN or operation == DISJOINT_JOIN:
        low = pairwise(space, operation, s.f0, s.g0)
        high = unite(space, pairwise(space, operation, s.f1, s.g0),
                     pairwise(space, operation, s.f0, s.g1))
        if operation == JOIN:
            high = unite(space, high, pairwise(space, JOIN, s.f1, s.g1))
    else:
        if operation == SUBTRACT_EACH:
            s.g0, s.g1 = s.g1, s.g0  # f minus g is f met with g's complement
        low = unite(space, pairwise(space, operation, s.f0, unite(space, s.g0, s.g1)) if s.f0
                    else 0, pairwise(space, operation, s.f1, s.g0))
        high = pairwise(space, operation, s.f1, s.g1)
    return remember(space, operation, f, g, make(space, s.item, low, high))


cdef inline u32 least_of(Space* space, u32 low, u32 high) noexcept nogil:
    """The members once their top item is free, less those that this makes redundant. Dropping
    them lets equal questions look equal, which the cache needs."""
    return unite(space, high, supersets(space, NON_SUPERSETS, low, high))


cdef u32 supersets(Space* space, Operation operation, u32 f, u32 g) noexcept nogil:
    """The members of f that contain a member of g (RESTRICT), or that contain none."""
    cdef u32 result, high
    while f and space.nodes[g].item < space.nodes[f].item:
        g = space.nodes[g].low
    if f == 0 or g == 0:
        return 0 if operation == RESTRICT else f
    if f == g or has_empty(space, g):
        return f if operation == RESTRICT else 0
    if recall(space, operation, f, g, &result):
        return result
    cdef Split s = split(space, f, g)
    if operation == RESTRICT:
        high = supersets(space, RESTRICT, s.f1, least_of(space, s.g0, s.g1)) if s.f1 else 0
    else:
        high = supersets(space, operation, supersets(space, operation, s.f1, s.g1), s.g0)
    result = make(space, s.item, supersets(space, operation, s.f0, s.g0), high)
    return remember(space, operation, f, g, result)


cdef u32 subsets(Space* space, Operation operation, u32 f, u32 g) noexcept nogil:
    """The members of f that lie inside a member of g (PERMIT), or inside none."""
    cdef u32 result, low
    if f == 0 or g == 0:
        return 0 if operation == PERMIT else f
    if f == 1 or f == g or covers(space, g, f):
        return f if operation == PERMIT else 0
    if recall(space, operation, f, g, &result):
        return result
    cdef Split s = split(space, f, g)
    if s.f0 == 0:
        low = 0
    elif operation == PERMIT:
        low = subsets(space, PERMIT, s.f0, unite(space, s.g0, s.g1))
    else:
        low = subsets(space, operation, subsets(space, operation, s.f0, s.g1), s.g0)
    result = make(space, s.item, low, subsets(space, operation, s.f1, s.g1))
    return remember(space, operation, f, g, result)


cdef u32 quotient(Space* space, u32 f, u32 g) noexcept nogil:
    cdef u32 result
    if g == 1:
        return f
    if f == g:
        return 1
    if space.nodes[f].item > space.nodes[g].item:
        return 0
    if recall(space, QUOTIENT, f, g, &result):
        return result
    cdef Split s = split(space, f, g)
    if s.g1 == 0:
        result = make(space, s.item, quotient(space, s.f0, g), quotient(space, s.f1, g))
    else:
        result = quotient(space, s.f1, s.g1)
        if result and s.g0:
            result = combine(space, INTERSECTION, result, quotient(space, s.f0, s.g0))
    return remember(space, QUOTIENT, f, g, result)


cdef u32 extremes(Space* space, Operation operation, u32 f) noexcept nogil:
    """The minimal or the maximal members."""
    cdef u32 result
    if f < 2:
        return f
    if operation == MINIMAL and has_empty(space, f):
        return 1
    if recall(space, operation, f, 0, &result):
        return result
    cdef Node node = space.nodes[f]
    cdef u32 low = extremes(space, operation, node.low)
    cdef u32 high = extremes(space, operation, node.high)
    if operation == MINIMAL:
        high = supersets(space, NON_SUPERSETS, high, low)
    else:
        low = subsets(space, NON_SUBSETS, low, high)
    return remember(space, operation, f, 0, make(space, node.item, low, high))


cdef u32 closure(Space* space, Operation operation, u32 f, int item) noexcept nogil:
    """The sets of items from `item` on that contain some member (UPWARD), or meet every one."""
    cdef u32 result, low, high
    if has_empty(space, f):
        if operation == HITTING_SETS:
            return 0
        f = 1
    elif f == 0 and operation == UPWARD:
        return 0
    if item == space.n:
        return 1
    if recall(space, operation, f, item, &result):
        return result
    cdef Node node = space.nodes[f]
    if node.item > item:
        low = high = closure(space, operation, f, item + 1)
    elif operation == UPWARD:
        low = closure(space, UPWARD, node.low, item + 1)
        high = unite(space, low, closure(space, UPWARD, node.high, item + 1))
    else:
        high = closure(space, operation, node.low, item + 1)
        low = combine(space, INTERSECTION, high, closure(space, operation, node.high, item + 1))
    return remember(space, operation, f, item, make(space, item, low, high))


cdef u32 survivors(Space* space, u32 f) noexcept nogil:
    """The members that are still members without any one of their items."""
    cdef u32 result
    if f < 2 or space.nodes[f].flags & FULL:
        return f
    if recall(space, SURVIVORS, f, 0, &result):
        return result
    cdef Node node = space.nodes[f]
    cdef u32 high = 0
    if node.low:
        high = combine(space, INTERSECTION, survivors(space, node.high), node.low)
    result = make(space, node.item, survivors(space, node.low), high)
    return remember(space, SURVIVORS, f, 0, result)


cdef u32 edited(Space* space, Operation operation, u32 f, int item) noexcept nogil:
    """Each member with one item from `item` on added, removed or swapped, or all of them turned."""
    cdef u32 result
    if operation == ONE_REMOVED:
        item = space.nodes[f].item
    if f == 0 or item == space.n:
        return f if operation == COMPLEMENTS else 0
    if recall(space, operation, f, item, &result):
        return result
    cdef Node node = space.nodes[f]
    cdef u32 f0 = node.low if node.item == item else f, f1 = node.high if node.item == item else 0
    cdef u32 low = edited(space, operation, f0, item + 1)
    cdef u32 high = edited(space, operation, f1, item + 1)
    if operation == COMPLEMENTS:
        low, high = high, low
    elif operation == ONE_ADDED:
        high = unite(space, high, f0)
    elif operation == ONE_REMOVED:
        low = unite(space, low, f1)
    else:
        low = unite(space, low, edited(space, ONE_ADDED, f1, item + 1))
        high = unite(space, high, edited(space, ONE_REMOVED, f0, item + 1))
    return remember(space, operation, f, item, make(space, item, low, high))


cdef u32 apply(Space* space, void* context) noexcept nogil:
    cdef Operation operation = (<Request*>context).operation
    cdef u32 f = (<Request*>context).f, g = (<Request*>context).g
    if operation <= SYMMETRIC_DIFFERENCE:
        return combine(space, operation, f, g)
    if operation <= SUBTRACT_EACH:
        return pairwise(space, operation, f, g)
    if operation == RESTRICT or operation == NON_SUPERSETS:
        return supersets(space, operation, f, g)
    if operation == PERMIT or operation == NON_SUBSETS:
        return subsets(space, operation, f, g)
    if operation == QUOTIENT:
        return quotient(space, f, g)
    if operation == REMAINDER:
        return combine(space, DIFFERENCE, f, pairwise(space, JOIN, g, quotient(space, f, g)))
    if operation == MINIMAL or operation == MAXIMAL:
        return extremes(space, operation, f)
    if operation == UPWARD or operation == HITTING_SETS:
        return closure(space, operation, f, 0)
    if operation >= ONE_ADDED:
        return edited(space, operation, f, 0)
    return survivors(space, f)


def evaluate(Operation operation, Nodes first not None, Nodes second=None):
    cdef Workspace workspace = Workspace(
        first.store.n, first.store.size + (0 if second is None else second.store.size)
    )
    cdef Request request = Request(operation, workspace.load(first), 0)
    if second is not None:
        request.g = request.f if second is first else workspace.load(second)
    return workspace.export(workspace.run(apply, &request))
