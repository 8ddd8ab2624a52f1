# Fused multiply-adds round differently, and would give other orders on some processors.
# distutils: extra_compile_args = -ffp-contract=off
"""Beam search for a vertex order that keeps the frontier small."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from zdd_core.graph.annealing cimport Adjacency, anneal
from zdd_core.runtime.platform cimport bit_length, i64, mix, u64
from zdd_core.runtime.pool cimport spread
from zdd_core.runtime.run cimport poll
from zdd_core.runtime.session cimport Owner


cdef enum:
    WIDEST = 160    # the search gives up on a frontier past this: no spec could use the order
    SCANNED = 24    # unplaced neighbours of a frontier vertex that are tried next

cdef struct Member:
    int vertex
    int left    # unplaced neighbours
    int passed  # placed neighbours
    int cursor  # no unplaced neighbour comes before this in its list

cdef struct Prefix:
    double cost
    u64 code    # a hash of the placed set
    int size    # of the frontier
    int knots   # on it
    int lowest  # no unplaced vertex comes before this
    Member[WIDEST + 1] frontier

cdef struct Move:
    double score
    double cost
    u64 code
    int parent
    int vertex
    int serial  # breaks ties: neighbours of the newest frontier vertex come first

cdef struct Tally:
    i64 stamp
    int links   # to the frontier
    int closes  # frontier vertices whose last unplaced neighbour this is
    int knots   # the change in their number on the frontier, if it is placed next


cdef inline bint better(const Move* a, const Move* b) noexcept nogil:
    return a.score < b.score or (a.score == b.score and a.serial < b.serial)


cdef void select_best(Move* moves, int count, int wanted) noexcept nogil:
    """Quickselect: bring the `wanted` best to the front."""
    cdef int i, j, low = 0, high = count - 1
    cdef Move pivot
    while low < high:
        pivot, i, j = moves[(low + high) >> 1], low, high
        while i <= j:
            while better(&moves[i], &pivot):
                i += 1
            while better(&pivot, &moves[j]):
                j -= 1
            if i <= j:
                moves[i], moves[j] = moves[j], moves[i]
                i, j = i + 1, j - 1
        if wanted <= j:
            high = j
        elif wanted >= i:
            low = i
        else:
            return


cdef inline bint is_placed(const u64* placed, int vertex) noexcept nogil:
    return (placed[vertex >> 6] >> (vertex & 63)) & 1


cdef inline bint is_knot(int passed, int left) noexcept nogil:
    return passed > 1 and left > 1


cdef class Beam(Owner):
    """Beam(adjacency, starts, width, base, retries=0, polish=0, seed=0, knotting=1)

    A beam search for a vertex order with narrow frontiers, which `search_orders` runs.

    It keeps the prefixes of least Σ base^(frontier size) × knotting^(knots). A knot is a frontier
    vertex with at least two links behind it and two ahead.

    Parameters
    ----------
    adjacency : list of lists of int
        Each vertex's neighbours.
    starts : list of int
        The vertices to begin at. With none there is no beam, and the order 0, 1, 2, … is polished.
    width : int
        How many prefixes to keep.
    base, knotting : float
        What a frontier vertex, and a knot, multiply the cost by.
    retries, seed : int
        So many more beams each start at one vertex, drawn by the seed. A beam soon settles on one
        way through the graph, so many narrow ones beat a wide one.
    polish : int
        The moves of annealing that the best order then gets.

    Examples
    --------
    >>> from zdd_core import Beam, limits, search_orders
    >>> with limits():
    ...     search_orders([Beam([[2], [2], [0, 1]], [0], 4, 2.0)])
    [[0, 2, 1]]
    """

    cdef int retries
    cdef u64 salt        # if not 0, it breaks ties
    cdef i64 polish
    cdef u64 seed
    cdef int* order
    cdef int n
    cdef int width
    cdef int words
    cdef int* starts     # the vertices that an order may begin with
    cdef int start_count
    cdef int* offsets
    cdef int* neighbours
    cdef Prefix* prefixes[2]
    cdef u64* placed[2]
    cdef Move* moves
    cdef int move_count
    cdef int move_room
    cdef i64* seen       # open addressing over the moves' codes: a step above a move's index
    cdef u64 seen_mask
    cdef Tally* tallies
    cdef i64 stamp
    cdef int* history    # step x prefix: its parent and its vertex
    cdef double[WIDEST + 2] penalties
    cdef double[WIDEST + 2] knottings

    def __init__(self, list adjacency, list starts, int width, double base, int retries=0,
                 i64 polish=0, u64 seed=0, double knotting=1):
        self.retries, self.polish, self.seed = retries, polish, seed
        self.order = self.integers(range(len(adjacency)))
        self.starts, self.start_count = self.integers(starts), len(starts)
        offsets = [0]
        for row in adjacency:
            offsets.append(offsets[len(offsets) - 1] + len(row))
        self.n, self.width, self.words = len(adjacency), width, len(adjacency) // 64 + 1
        self.offsets = self.integers(offsets)
        self.neighbours = self.integers([vertex for row in adjacency for vertex in row])
        for side in range(2):
            self.prefixes[side] = <Prefix*>self.allocate(width * sizeof(Prefix))
            self.placed[side] = <u64*>self.allocate(<i64>width * self.words * sizeof(u64))
        self.move_room = self.n + width * min(self.n, 64)
        self.moves = <Move*>self.allocate(self.move_room * sizeof(Move))
        self.seen_mask = ((<u64>2) << bit_length(self.move_room)) - 1
        self.seen = <i64*>self.allocate((self.seen_mask + 1) * sizeof(i64))
        self.tallies = <Tally*>self.filled(self.n * sizeof(Tally), 0)
        self.history = <int*>self.allocate(2 * <i64>self.n * width * sizeof(int))
        for size in range(WIDEST + 2):
            self.penalties[size] = base * self.penalties[size - 1] if size else 1
            self.knottings[size] = knotting * self.knottings[size - 1] if size else 1

    cdef void propose(self, i64 step, int parent, const Prefix* prefix, int vertex,
                      Tally tally) noexcept nogil:
        cdef int degree = self.offsets[vertex + 1] - self.offsets[vertex], links = tally.links
        cdef int size = prefix.size - tally.closes + (degree > links)
        cdef int knots = prefix.knots + tally.knots + is_knot(links, degree - links)
        # A tally can miss a neighbour of a hub, so the count of knots is only close.
        cdef double penalty = self.penalties[size] * self.knottings[max(0, min(knots, size))]
        cdef double cost = prefix.cost + penalty
        # Among equals, prefer a prefix with fewer links still to come at its frontier.
        cdef double score = cost + penalty * (1 + (degree - 2 * links) / (8.0 + 4 * degree))
        cdef Move move = Move(score, cost, prefix.code ^ mix(mix(vertex)), parent, vertex,
                              self.move_count)
        if self.salt:
            move.serial = mix(move.code + self.salt) >> 33
        cdef u64 slot = move.code & self.seen_mask
        cdef Move* rival
        while self.seen[slot] >> 32 == step + 1:
            rival = &self.moves[<int>self.seen[slot]]
            if rival.code == move.code:
                if better(&move, rival):
                    move.serial = rival.serial
                    rival[0] = move
                return
            slot = (slot + 1) & self.seen_mask
        if self.move_count < self.move_room:
            self.seen[slot] = (step + 1) << 32 | self.move_count
            self.moves[self.move_count] = move
            self.move_count += 1

    cdef void propose_all(self, int step, int parent, Prefix* prefix,
                          const u64* placed) noexcept nogil:
        cdef int[WIDEST * SCANNED] candidates
        cdef int index, position, vertex, scanned, knots, count = 0
        cdef Member* member
        cdef Tally* tally
        if prefix.size == 0:  # a component is finished
            while is_placed(placed, prefix.lowest):
                prefix.lowest += 1
            self.propose(step, parent, prefix, prefix.lowest, Tally(0, 0, 0, 0))
            return
        self.stamp += 1
        for index in range(prefix.size - 1, -1, -1):
            member, scanned = &prefix.frontier[index], 0
            while is_placed(placed, self.neighbours[member.cursor]):
                member.cursor += 1
            position = member.cursor
            knots = is_knot(member.passed + 1, member.left - 1)
            knots -= is_knot(member.passed, member.left)
            while scanned < min(member.left, SCANNED):
                vertex = self.neighbours[position]
                position += 1
                if is_placed(placed, vertex):
                    continue
                scanned += 1
                tally = &self.tallies[vertex]
                if tally.stamp != self.stamp:
                    tally[0] = Tally(self.stamp, 0, 0, 0)
                    candidates[count] = vertex
                    count += 1
                tally.links += 1
                tally.closes += member.left == 1
                tally.knots += knots
        for index in range(count):
            self.propose(step, parent, prefix, candidates[index], self.tallies[candidates[index]])

    cdef void play(self, const Move* move, int side, int index) noexcept nogil:
        cdef const Prefix* parent = &self.prefixes[side][move.parent]
        cdef Prefix* prefix = &self.prefixes[1 - side][index]
        cdef u64* placed = self.placed[1 - side] + <i64>index * self.words
        cdef int position, left = 0, vertex = move.vertex
        cdef Member member
        memcpy(placed, self.placed[side] + <i64>move.parent * self.words, self.words * sizeof(u64))
        placed[vertex >> 6] |= (<u64>1) << (vertex & 63)
        self.stamp += 1
        for position in range(self.offsets[vertex], self.offsets[vertex + 1]):
            self.tallies[self.neighbours[position]].stamp = self.stamp
            left += not is_placed(placed, self.neighbours[position])
        cdef int passed = self.offsets[vertex + 1] - self.offsets[vertex] - left
        prefix.cost, prefix.code, prefix.lowest = move.cost, move.code, parent.lowest
        prefix.size, prefix.knots = 0, is_knot(passed, left)
        for position in range(parent.size):
            member = parent.frontier[position]
            if self.tallies[member.vertex].stamp == self.stamp:
                member.left, member.passed = member.left - 1, member.passed + 1
            prefix.frontier[prefix.size] = member
            prefix.size += member.left > 0
            prefix.knots += is_knot(member.passed, member.left)
        prefix.frontier[prefix.size] = Member(vertex, left, passed, self.offsets[vertex])
        prefix.size += left > 0

    cdef int advance(self, int worker, const int* starts, int start_count,
                     double ceiling) noexcept nogil:
        """Place vertices until all are placed or every prefix is hopeless; return how many."""
        cdef int step, index, side, alive = 1
        cdef int* record
        memset(self.seen, 0, (self.seen_mask + 1) * sizeof(i64))
        memset(self.prefixes[0], 0, sizeof(Prefix))
        memset(self.placed[0], 0, self.words * sizeof(u64))
        for step in range(self.n):
            side, self.move_count = step & 1, 0
            for index in range(alive if step else start_count):
                if step == 0:
                    self.propose(0, 0, self.prefixes[0], starts[index], Tally(0, 0, 0, 0))
                elif self.prefixes[side][index].size < WIDEST and (
                    self.prefixes[side][index].cost <= ceiling
                ):
                    self.propose_all(step, index, &self.prefixes[side][index],
                                     self.placed[side] + <i64>index * self.words)
            if self.move_count == 0 or poll(self.arena.run, worker) < 0:
                return step
            alive = min(self.move_count, self.width)
            if self.move_count > alive:
                select_best(self.moves, self.move_count, alive)
            for index in range(alive):
                self.play(&self.moves[index], side, index)
                record = self.history + 2 * (<i64>step * self.width + index)
                record[0], record[1] = self.moves[index].parent, self.moves[index].vertex
        return self.n

    cdef void trace(self, int steps) noexcept nogil:
        """Write the order that the last search found."""
        cdef int step, index = 0
        for step in range(steps - 1, -1, -1):
            self.order[step] = self.history[2 * (<i64>step * self.width + index) + 1]
            index = self.history[2 * (<i64>step * self.width + index)]

    cdef int search(self, int worker) noexcept nogil:
        cdef int retry, vertex
        cdef int steps = self.n
        cdef double least = 0
        if self.start_count:
            steps = self.advance(worker, self.starts, self.start_count, INFINITY)
            least = self.prefixes[steps & 1].cost
            self.trace(steps)
        for retry in range(self.retries if steps == self.n and self.start_count else 0):
            self.salt = mix(mix(self.seed) + retry)
            vertex = self.starts[self.salt % self.start_count]
            if retry % 4 == 0 and self.start_count == self.n:
                vertex = self.order[self.n - 1]  # where a good order ends, another can begin
            if self.advance(worker, &vertex, 1, least) < steps:
                continue
            if self.prefixes[steps & 1].cost < least:
                least = self.prefixes[steps & 1].cost
                self.trace(steps)
        if steps == self.n and self.n and self.polish:
            return anneal(&self.arena, worker, Adjacency(self.n, self.offsets, self.neighbours),
                          self.order, self.polish, self.seed)
        self.stamp += 1
        for vertex in range(steps):
            self.tallies[self.order[vertex]].stamp = self.stamp
        for vertex in range(self.n):
            if self.tallies[vertex].stamp != self.stamp:
                self.order[steps] = vertex
                steps += 1
        return 0


cdef int run_beam(void* context, i64 index, int worker) noexcept nogil:
    return (<Beam>(<void**>context)[index]).search(worker)


def search_orders(list beams):
    """search_orders(beams)

    Run beam searches side by side.

    Parameters
    ----------
    beams : list of Beam
        Made inside the same `limits` block.

    Returns
    -------
    list of lists of int
        The best vertex order that each finds.

    Examples
    --------
    >>> from zdd_core import Beam, limits, search_orders
    >>> with limits():
    ...     search_orders([Beam([[1], [0, 2], [1]], [start], 4, 2.0) for start in (0, 2)])
    [[0, 1, 2], [2, 1, 0]]
    """
    cdef Owner scratch = Owner()
    cdef i64 index, count = len(beams)
    cdef void** pointers = <void**>scratch.allocate(count * sizeof(void*))
    cdef Beam beam
    for index, beam in enumerate(beams):
        pointers[index] = <void*>beam
    with nogil:
        spread(scratch.arena.run, run_beam, pointers, count)
    scratch.session.check()
    return [[beam.order[index] for index in range(beam.n)] for beam in beams]
