"""Local search for a level of capacity on each link, against a pool of linear inequalities.

It lowers levels until the cost is under a ceiling, raises others to mend the rows that this
breaks, and gives weight to the rows that stay broken.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

from zdd_core.graph.tables cimport doubles, starts_of
from zdd_core.runtime.platform cimport i64, u64
from zdd_core.runtime.session cimport Owner
from zdd_core.sizing.chance cimport below, uniform

cdef enum:
    MOVES = 5  # one level down or up, two levels down or up, and the link's removal

cdef float SLIGHT = 1e-4, BROKEN = 0.5

cdef struct Level:
    double capacity
    double price

cdef struct Link:
    Level* levels
    int count
    double weight
    double times

cdef struct Row:
    float* sizes    # by link: what a unit of its capacity adds
    float* links    # by link: what its being there adds
    double least
    double doubt
    double slack
    double reach    # no move takes more from it
    double weight
    i64 used        # the last step at which it was broken
    bint priced     # its shortfall is a cost, and only the largest such counts
    bint signed


cdef inline double cost_at(Link* link, int level) noexcept nogil:
    return link.weight + link.times * link.levels[level].price if level else 0


cdef inline float breach(float slack) noexcept nogil:
    return (BROKEN - slack) * (slack < -SLIGHT)


@cython.final
cdef class Levels(Owner):
    """A ladder has (capacity, price) by rising capacity, and its first level is a link's absence.
    `links` has each one's ladder, its cost for being there, and what the prices are times.
    The pool holds `room` rows, and forgets those that have held for longest."""

    cdef int m, count, room, moves
    cdef Link* links
    cdef int* at
    cdef i64* frozen     # by link: until this step it cannot go down; m further on, up
    cdef Row* rows
    cdef int* goals      # the rest are by move and link
    cdef float* grown
    cdef float* laid
    cdef float* harm
    cdef float* running  # the cost of the priced rows afterwards
    cdef double cost, margin
    cdef i64 step, visits
    cdef u64 state

    def __init__(self, list ladders, list links, int room, bint uneven, u64 seed):
        cdef int i, first, m = len(links)
        self.m, self.room, self.state, self.moves = m, room, seed, MOVES if uneven else 3
        cdef int* starts = starts_of(self, ladders)
        cdef Level* levels = <Level*>doubles(self, [x for own in ladders for at in own for x in at])
        self.links = <Link*>self.allocate(m * sizeof(Link))
        for i, (ladder, weight, times) in enumerate(links):
            first = starts[<int>ladder]
            self.links[i] = Link(levels + first, len(ladders[ladder]), weight, times)
        self.at = <int*>self.filled(m * sizeof(int), 0)
        self.frozen = <i64*>self.filled(2 * m * sizeof(i64), 0)
        self.rows = <Row*>self.filled(room * sizeof(Row), 0)
        self.goals = <int*>self.allocate(MOVES * m * sizeof(int))
        self.grown = <float*>self.allocate(4 * MOVES * m * sizeof(float))
        self.laid, self.harm = self.grown + MOVES * m, self.grown + 2 * MOVES * m
        self.running = self.grown + 3 * MOVES * m
        self.go([0] * m)

    cdef void measure(self, Row* row) noexcept nogil:
        cdef int link
        cdef double capacity
        row.slack = -row.least - self.margin * row.doubt
        for link in range(self.m):
            if self.at[link]:
                capacity = self.links[link].levels[self.at[link]].capacity
                row.slack += row.links[link] + row.sizes[link] * capacity

    def go(self, levels):
        """Start from these levels."""
        cdef int i
        self.cost = 0
        for i in range(self.m):
            self.at[i] = levels[i]
            self.cost += cost_at(&self.links[i], self.at[i])
            self.aim(i)
        for i in range(self.count):
            self.measure(&self.rows[i])
        self.session.spend(self.count * self.m // 30)

    def add(self, dict sizes, dict links, double least, bint priced=False, double doubt=0):
        """The row: `sizes` times capacities, and `links` for the links there, make `least`.
        A margin adds its share of `doubt` to that."""
        cdef int i, link, place = self.count
        cdef double step
        if place == self.room:
            place = 0
            for i in range(self.room):
                place = i if self.rows[i].used < self.rows[place].used else place
        cdef Row* row = &self.rows[place]
        if row.sizes == NULL:
            row.sizes = <float*>self.allocate(2 * self.m * sizeof(float))
            self.count += 1
        memset(row.sizes, 0, 2 * self.m * sizeof(float))
        row.links, row.least, row.priced = row.sizes + self.m, least, priced
        row.doubt = doubt
        row.weight, row.used, row.signed, row.reach = 1, self.step, False, 0
        for link, value in links.items():
            row.links[link] = value
            row.signed |= value < 0
        for link, value in sizes.items():
            row.sizes[link] = value
        for link in range(self.m):
            step = self.links[link].levels[min(3, self.links[link].count - 1)].capacity
            row.reach = max(row.reach, abs(row.links[link]) + row.sizes[link] * step)
        self.measure(row)
        self.session.spend(self.m + self.count // 20)

    cdef void aim(self, int link) noexcept nogil:
        """Set where each move takes the link."""
        cdef int move, goal, i, at = self.at[link]
        cdef Level* levels = self.links[link].levels
        for move in range(self.moves):
            goal = at + (-1 if move == 0 else 1 if move == 1 else -2 if move == 3 else 2)
            if move == 2:
                goal = 0 if 1 < at <= 3 else at
            if not 0 <= goal < self.links[link].count:
                goal = at
            i = move * self.m + link
            self.goals[i], self.laid[i] = goal, (goal > 0) - (at > 0)
            self.grown[i] = levels[goal].capacity - levels[at].capacity

    cdef double score(self) noexcept nogil:
        """Set each move's harm and running cost. Gives the running cost as it is."""
        cdef int r, move, link, m = self.m
        cdef float slack, weight, before, after
        cdef float* harm
        cdef float* grown
        cdef float* laid
        cdef float* sizes
        cdef float* links
        cdef Row* row
        cdef double running = 0
        memset(self.harm, 0, 2 * MOVES * m * sizeof(float))
        for r in range(self.count):
            row = &self.rows[r]
            if row.priced:
                running = max(running, -row.slack)
            elif row.slack >= row.reach - SLIGHT:
                continue
            slack, weight, sizes, links = row.slack, row.weight, row.sizes, row.links
            before = breach(slack)
            for move in range(self.moves):
                grown, laid = self.grown + move * m, self.laid + move * m
                if row.priced:
                    harm = self.running + move * m
                    for link in range(m):
                        after = slack + sizes[link] * grown[link] + links[link] * laid[link]
                        harm[link] = max(harm[link], -after)
                elif before or row.signed or move != 1 and move != 4:
                    harm = self.harm + move * m
                    for link in range(m):
                        after = slack + sizes[link] * grown[link] + links[link] * laid[link]
                        harm[link] += weight * (breach(after) - before)
                self.visits += m
        self.visits += 8 * self.count + 40 * m
        return running

    cdef void make(self, int chosen) noexcept nogil:
        cdef int r, link = chosen % self.m, goal = self.goals[chosen]
        cdef Level* levels = self.links[link].levels
        cdef double grown = levels[goal].capacity - levels[self.at[link]].capacity
        for r in range(self.count):
            self.rows[r].slack += self.rows[r].sizes[link] * grown
            self.rows[r].slack += self.rows[r].links[link] * self.laid[chosen]
        self.cost += cost_at(&self.links[link], goal) - cost_at(&self.links[link], self.at[link])
        self.frozen[link + self.m * (goal < self.at[link])] = self.step + 2 + below(&self.state, 4)
        self.at[link] = goal
        self.aim(link)

    cdef bint advance(self, double ceiling, bint moved) noexcept nogil:
        """Make a move, unless the levels have `moved` to where they meet the rows and ceiling."""
        cdef double running = self.score(), dearer, merit, best = -INFINITY
        cdef bint broken = False, dear = self.cost + running >= ceiling
        cdef int i, link, chosen = -1
        self.step += 1
        for i in range(self.count):
            if self.rows[i].priced:
                if -self.rows[i].slack >= running:
                    self.rows[i].used = self.step
            elif self.rows[i].slack < -SLIGHT:
                broken, self.rows[i].used = True, self.step
                self.rows[i].weight += not dear
        if moved and not broken and not dear:
            return True
        for i in range(self.moves * self.m):
            link = i % self.m
            if self.goals[i] == self.at[link]:
                continue
            if self.frozen[link + self.m * (self.goals[i] > self.at[link])] > self.step:
                continue
            dearer = cost_at(&self.links[link], self.goals[i]) + self.running[i]
            dearer -= cost_at(&self.links[link], self.at[link]) + running
            if dear or not broken:
                merit = (self.harm[i] + 0.01) / dearer if dearer < 0 else -1e20 * (1 + dearer)
            elif self.harm[i] < 0:
                merit = -self.harm[i] / max(dearer, 1e-6)
            else:
                merit = -1 - self.harm[i]
            merit *= 1 + 0.1 * uniform(&self.state)
            if merit > best:
                best, chosen = merit, i
        if chosen >= 0:
            self.make(chosen)
        if self.step % 2000 == 0:
            for i in range(self.count):
                self.rows[i].weight = 1 + 0.5 * (self.rows[i].weight - 1)
        return False

    def search(self, double ceiling, int steps, double margin):
        """Other levels that meet every row and cost less than the ceiling, or None."""
        cdef int i
        cdef bint found = False
        for i in range(self.count):
            self.rows[i].slack += (self.margin - margin) * self.rows[i].doubt
        self.margin = margin
        for i in range(steps):
            with nogil:
                found = self.advance(ceiling, i > 0)
            self.session.spend(self.visits // 50)
            self.visits = 0
            if found:
                return [self.at[i] for i in range(self.m)]
        return None
