"""Which vertices reach a hub, with an item for each vertex that says so.

That item is guessed when the vertex enters and checked as links come: no link may lead from a
vertex that is cut off to one that is served, and each served vertex must come to reach a hub. So
every state of the links and vertices has exactly one member, and vertices that are cut off need no
components. Each slot holds DOWN, CUT_OFF, HUB, or the bits of the slots that it reaches.

A failed vertex with one link to come gives way to a working one that has only that link, with a
guess of its own. That changes nothing for the others, and saves the many states with DOWN in them.
"""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, FORCED
from zdd_core.runtime.platform cimport u32, u64
from zdd_core.specs.steps cimport LinkSpec, Step

from zdd_core.errors import SizeLimitError


cdef enum:
    DOWN = 0     # a failed vertex, or a free slot
    HUB = 1      # it reaches a hub
    CUT_OFF = 2
    WIDEST = 30  # slot s has bit s + 1

cdef enum:
    WORKS, SERVED, LINK, STAND_IN

cdef struct Move:
    int kind
    int end
    bint fallible
    const Step* step


cdef class ServedSpec(LinkSpec):
    cdef Move* moves
    cdef bint directed
    cdef readonly dict link_items, working_items, served_items
    cdef readonly int item_count

    def __init__(self, list links, vertices, set hubs, set fallible, bint directed):
        """`links` holds (name, tail, head), with a name of `FORCED` for one that never fails. The
        three dicts give the item of each named link, fallible vertex and vertex."""
        self.directed = directed
        self.link_items, self.working_items, self.served_items = {}, {}, {}
        lone = set(vertices).difference([vertex for link in links for vertex in link[1:]])
        links = links + [(FORCED, vertex, (vertex,)) for vertex in sorted(lone)]  # to nowhere
        self.lay_out(links, hubs)
        if self.slots > WIDEST:
            raise SizeLimitError(
                f"The frontier is wider than the limit of {WIDEST} vertices: the graph is too "
                "large and dense."
            )
        moves = []
        for place, link in enumerate(links):
            for end, vertex in enumerate(link[1:]):
                if self.steps[place].enters[end] and type(vertex) is not tuple:
                    if vertex in fallible:
                        self.working_items[vertex] = len(moves)
                        moves.append((len(moves), WORKS, end, True, place))
                    self.served_items[vertex] = len(moves)
                    moves.append((len(moves), SERVED, end, vertex in fallible, place))
            if link[0] != FORCED:
                self.link_items[link[0]] = len(moves)
            moves.append((FORCED if link[0] == FORCED else len(moves), LINK, 0, False, place))
            for end, vertex in enumerate(link[1:]):
                if vertex in fallible and self.steps[place].left[end] == 1:
                    moves.append((len(moves), STAND_IN, end, True, place))
        self.item_count = len(moves)
        self.prepare(len(moves), self.slots // 2 + 1)
        self.moves = <Move*>self.allocate(len(moves) * sizeof(Move))
        for level, (item, kind, end, may_fail, place) in enumerate(moves):
            self.items[level] = item
            self.moves[level] = Move(kind, end, may_fail, &self.steps[<int>place])
            self.words[<int>level + 1] = (self.steps[place].slots + 1) // 2
        if not moves:
            self.outcome = ACCEPT

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Move* move = &self.moves[level]
        cdef const Step* step = move.step
        cdef u32* rows = <u32*>out - 1  # slots count from 1
        cdef int i, end, slot = step.slot[move.end]
        for i in range(self.words[level + 1]):
            out[i] = state[i] if i < self.words[level] else 0
        if move.kind == WORKS:
            rows[slot] = CUT_OFF if take else DOWN
        elif move.kind == STAND_IN:
            if rows[slot] != DOWN:
                return REJECT if take else CONTINUE
            rows[slot] = bit(slot) if take else CUT_OFF
        elif move.kind == SERVED:
            if move.fallible and rows[slot] == DOWN:
                return REJECT if take else CONTINUE
            if step.marked[move.end]:
                rows[slot] = HUB
                return CONTINUE if take else REJECT
            rows[slot] = bit(slot) if take else CUT_OFF
        else:
            for end in range(take * (2 - self.directed)):
                if not lead(rows, step.slots, step.slot[end], step.slot[1 - end]):
                    return REJECT
            for end in range(2):
                if step.left[end] == 0 and not retire(rows, step.slots, step.slot[end]):
                    return REJECT
        return ACCEPT if level == self.depth - 1 else CONTINUE


cdef inline u32 bit(int slot) noexcept nogil:
    return (<u32>2) << slot


cdef inline bint lead(u32* rows, int slots, int tail, int head) noexcept nogil:
    """Add an arc; say whether the guesses still stand."""
    cdef u32 reached = rows[head]
    cdef int i
    if reached == DOWN or reached == CUT_OFF:
        return True
    for i in range(1, slots + 1):
        if rows[i] & bit(tail):
            rows[i] = HUB if reached == HUB else rows[i] | reached
    return rows[tail] != CUT_OFF


cdef inline bint retire(u32* rows, int slots, int slot) noexcept nogil:
    """Free the slot; say whether the guesses still stand. A served vertex that reaches another
    can be forgotten, since that one must reach a hub anyway."""
    cdef int i
    if rows[slot] == bit(slot):
        return False
    rows[slot] = DOWN
    for i in range(1, slots + 1):
        rows[i] &= ~bit(slot)
    return True
