"""Simulated annealing of a design under terms, with penalties for those that it may break.

Each epoch anneals the whole design, and then one region after another, keeping what gains. Epochs
grow longer. Dear terms are checked only every so many moves, which are taken back if one fails.
"""

cimport cython
from libc.math cimport INFINITY, exp, fabs, log, pow
from libc.string cimport memcpy

from zdd_core.local.moves cimport Moves, below, uniform
from zdd_core.local.sketch cimport LOG, VISITS_A_STATE, Net, Side, Sketch, Term, built, stopped
from zdd_core.runtime.platform cimport i64, mix, u64

cdef enum:
    TICKS = 100  # of a cycle, at which the temperature and the penalties change
    NEIGHBOURS = 6
    MEMOS = 1 << 14
    REGION = 12     # nodes, to four times as many
    SWEEPS = 600    # moves for each of them
    REBUILDS = 100  # in a thousand moves
    TRAILS = 400

# Temperatures are in typical costs of a link. A cycle starts at up to three times the heat.
cdef double HEAT = 0.15, COLD = 0.025
cdef double WHOLE_SHARE = 0.6  # of an epoch

cdef struct Check:
    void* term
    int number
    bint strict
    bint dear
    double penalty
    double amount    # its violation by the design
    double trial     # and by the move in hand
    double effort    # lately: what it took,
    double refusals  # and how many moves it turned down

cdef struct Memo:
    u64 key
    double amount
    double most  # past which the term may have stopped counting


@cython.final
cdef class Annealing(Moves):
    """A design is a `tree` or forest, so many `parts` (-1: any number), or else a mesh."""

    cdef list terms
    cdef Check* checks
    cdef int count
    cdef Memo* memos      # a search that has nearly frozen meets the same designs again and again
    cdef bint tree
    cdef bint feeders  # the branches of its roots have a capacity
    cdef int parts
    cdef bint bridgeless
    cdef double* prices
    cdef int* dropping    # links, in the order in which to try the design without them
    cdef double* ranks
    cdef int drops
    cdef int dropped
    cdef int run_length
    cdef int streak
    cdef bint starting
    cdef bint hasty       # it thins with no heed to the terms that can be mended afterwards
    cdef double period    # moves between checks of the dear terms
    cdef int unchecked
    cdef char* kept       # three designs: the best, the epoch's best, and the last epoch's
    cdef double[3] kept_costs
    cdef int* region
    cdef int region_size
    cdef i64 epoch
    cdef i64 epoch_end
    cdef i64 cycle
    cdef i64 tick_end
    cdef int ticks
    cdef double heat
    cdef double cooling
    cdef double temperature

    def __init__(self, Sketch sketch, list terms, costs, node_costs, fixed, degrees, *,
                 bint tree=False, roots=(), int parts=0, bint feeders=False, seed=0):
        super().__init__(sketch, costs, node_costs, fixed, degrees, roots, seed % 2**64)
        cdef int m = self.net.m, place
        self.terms, self.count, self.tree, self.parts = terms, len(terms), tree, parts
        self.checks = <Check*>self.allocate(self.count * sizeof(Check))
        ordered = [term for dear in (False, True) for term in terms if term.dear == dear]
        for place in range(self.count):
            term = ordered[place]
            self.checks[place] = Check(<void*>term, place, term.strict, term.dear, 0, 0, 0, 0, 0)
        self.memos = <Memo*>self.filled(MEMOS * sizeof(Memo), 0)
        self.feeders = feeders
        self.bridgeless = min([each[0] for each in degrees], default=0) > 1
        self.prices = <double*>self.allocate(2 * m * sizeof(double))
        self.ranks, self.dropping = self.prices + m, <int*>self.allocate(m * sizeof(int))
        self.kept, self.kept_costs = <char*>self.filled(3 * m, 0), [INFINITY] * 3
        self.region = <int*>self.allocate(self.net.n * sizeof(int))
        self.net.run, self.epoch = NULL, 20_000 * (self.net.n + 20)
        self.restart(costs)

    def restart(self, prices, hint=()):
        """Begin an epoch from a design built by these prices, with the hinted links free."""
        cdef int link
        given = list(prices)
        for link in hint:
            given[link] = min(given[link], 0) + given[link] * 1e-6
        order = sorted(range(self.net.m), key=given.__getitem__, reverse=True)
        self.drops = 0
        for link in order:
            self.prices[link] = given[link]
            if not self.fixed[link] and self.costs[link] >= 0:
                self.dropping[self.drops] = link
                self.drops += 1
        self.starting = True

    def design(self, int which=0):
        """The cost and links of the best valid design (0), or of the last epoch's best (2)."""
        cdef char* kept = self.kept + which * self.net.m
        if self.kept_costs[which] == INFINITY:
            return None
        return self.kept_costs[which], frozenset([i for i in range(self.net.m) if kept[i]])

    def adopt(self, links, double cost):
        """Take a valid design as the best."""
        cdef int link
        for link in range(self.net.m):
            self.kept[link] = link in links
        self.kept_costs[0] = cost

    def run(self, i64 work):
        """Go on for about so many states' worth of work. Any one thread may call it."""
        cdef Net* net = self.net
        cdef i64 end = net.visits + work * VISITS_A_STATE
        with nogil:
            while net.visits < end and not stopped(net):
                if self.starting:
                    self.begin()
                elif self.dropped < self.drops:
                    self.thin()
                elif self.hasty:
                    self.mend()
                elif net.visits >= self.tick_end:
                    self.tick()
                else:
                    self.attempt()
        if self.sketch.error is not None:
            self.sketch.finish()

    cdef void begin(self) noexcept nogil:
        cdef int link
        cdef bint mesh = not (self.tree or self.parts)
        self.starting, self.dropped, self.run_length = False, 0, 1
        self.drops = self.drops if mesh else 0
        self.open_all(mesh)
        if self.tree:
            self.grow(self.prices, 0 if self.ticks == 0 else uniform(&self.state))
        elif self.parts:
            self.divide(self.parts)
        self.written, self.period, self.typical = 0, 1, 0
        self.retire()
        self.refresh()
        self.tick_end, self.hasty = 0, False
        for link in range(self.count if mesh else 0):
            self.hasty |= self.mendable(link)

    cdef inline bint mendable(self, int place) noexcept nogil:
        return self.firm(place) and (<Term>self.checks[place].term).mends

    cdef void mend(self) noexcept nogil:
        """Give one demand its paths back. Once all have theirs, thin again with every term."""
        cdef int place, index, count
        cdef int* links = NULL
        for place in range(self.count):
            if self.mendable(place) and (<Term>self.checks[place].term).violation(0):
                count = (<Term>self.checks[place].term).remedy(&links)
                for index in range(count):
                    if not self.net.has[links[index]]:
                        self.toggle(links[index])
                if self.written:
                    self.written = 0
                    return
                self.open_all(True)
        self.hasty, self.dropped, self.run_length = False, 0, 1
        self.refresh()

    cdef void open_all(self, bint present) noexcept nogil:
        cdef int link
        for link in range(self.net.m):
            if not self.fixed[link] and self.net.has[link] != present:
                self.toggle(link)
                self.written = 0

    cdef void thin(self) noexcept nogil:
        """Reverse delete. Runs of links go together, and grow for as long as they succeed."""
        cdef Net* net = self.net
        cdef int link, place = self.dropped, taken = 0, mark
        cdef bint good = True
        while place < self.drops and taken < self.run_length:
            link, place, mark = self.dropping[place], place + 1, self.written
            if net.has[link]:
                if self.drop(link):
                    taken += 1
                else:
                    self.undo(mark)
        for link in range(self.count if taken else 0):
            if good and self.firm(link) and not (self.hasty and self.mendable(link)):
                good = self.check(link, 0) == 0
        if good:
            self.dropped, self.streak = place, self.streak + 1
            self.run_length = min(net.m, self.run_length * (2 if self.streak > 1 else 1))
        else:
            self.undo(0)
            self.dropped = place if taken == 1 else self.dropped
            self.run_length, self.streak = max(1, taken // 2), 0
        self.written = 0
        if not self.hasty and (good and self.run_length > 2 or self.dropped == self.drops):
            self.refresh()

    cdef bint drop(self, int link) noexcept nogil:
        """Remove the link and what dangles; say whether its ends keep enough links."""
        cdef int tail = self.net.ends[2 * link], head = self.remove(tail, link)
        tail = self.trim(tail)
        return not (self.suits(tail, -2) or self.suits(head, -2))

    cdef double check(self, int place, double most) noexcept nogil:
        cdef u64 key = self.fingerprint ^ mix(~<u64>self.checks[place].number)
        cdef Memo* memo = self.memos + (key & (MEMOS - 1))
        self.net.visits += 4
        if memo.key != key or memo.most < memo.amount <= most:
            self.checks[place].effort -= self.net.visits
            memo[0] = Memo(key, (<Term>self.checks[place].term).violation(most), most)
            self.checks[place].effort += self.net.visits
            self.checks[place].refusals += memo.amount > most
        return memo.amount

    cdef inline bint firm(self, int place) noexcept nogil:
        return self.checks[place].strict and self.checks[place].amount == 0

    cdef void refresh(self) noexcept nogil:
        """Check a design that did not come about by a move."""
        cdef int place
        for place in range(self.count):
            self.checks[place].amount = self.check(place, INFINITY)
        self.stale, self.unchecked, self.written = True, 0, 0
        self.record()

    cdef void record(self) noexcept nogil:
        cdef int place
        if self.misfit or self.cost >= self.kept_costs[1] - 1e-11 * fabs(self.cost):
            return
        for place in range(self.count):
            if self.checks[place].amount:
                return
        for place in range(2):
            if self.cost < self.kept_costs[place] and not stopped(self.net):
                self.kept_costs[place] = self.cost
                memcpy(self.kept + place * self.net.m, self.net.has, self.net.m)
        self.net.visits += self.net.m // 32

    cdef void retire(self) noexcept nogil:
        if self.kept_costs[1] < INFINITY:
            memcpy(self.kept + 2 * self.net.m, self.kept + self.net.m, self.net.m)
            self.kept_costs[2], self.kept_costs[1] = self.kept_costs[1], INFINITY

    cdef void restore(self, int which) noexcept nogil:
        cdef int link
        cdef char* kept = self.kept + which * self.net.m
        if self.kept_costs[which] < INFINITY:
            for link in range(self.net.m):
                if kept[link] != self.net.has[link]:
                    self.toggle(link)
                    self.written = 0
            self.net.visits += self.net.m // 4
            self.cost, self.stale = self.kept_costs[which], True
            for link in range(self.count):
                self.checks[link].amount = 0

    cdef void tick(self) noexcept nogil:
        cdef int place
        if self.ticks % TICKS == 0 or self.typical == 0:
            self.settle()
            self.next_cycle()
        self.rank()
        self.temperature = self.heat * pow(self.cooling, <double>(self.ticks % TICKS) / TICKS)
        self.ticks += 1
        self.tick_end = self.net.visits + self.cycle // TICKS
        self.misfit_penalty = self.adjusted(self.misfit_penalty, self.misfit)
        for place in range(self.count):
            self.checks[place].penalty = self.adjusted(
                self.checks[place].penalty, self.checks[place].amount
            )

    cdef void rank(self) noexcept nogil:
        """The checks that turn down a move for the least work come first."""
        cdef int place
        cdef double price, last = 0
        cdef Check earlier
        for place in range(self.count):
            self.checks[place].effort *= 0.9
            self.checks[place].refusals *= 0.9
            price = (self.checks[place].effort + 1) / (
                self.checks[place].refusals + 1e-3
            )
            if price < 0.7 * last and self.period < 2:
                earlier, self.checks[place - 1] = self.checks[place - 1], self.checks[place]
                self.checks[place] = earlier
            last = price

    cdef double adjusted(self, double penalty, double amount) noexcept nogil:
        penalty = penalty * (1.3 if amount else 0.9) if penalty else self.typical
        return min(max(penalty, 0.02 * self.typical), 1e3 * self.typical)

    cdef void next_cycle(self) noexcept nogil:
        cdef Net* net = self.net
        cdef int node
        cdef bint fresh = self.typical == 0
        self.ticks += -self.ticks % TICKS + (TICKS if self.ticks % TICKS else 0)
        if fresh or net.visits >= self.epoch_end:
            if not fresh:
                self.retire()
                self.restore(0)
                self.epoch += self.epoch // 2
                if self.kept_costs[0] == INFINITY and (self.tree or self.parts):
                    self.starting = True
            self.scale()
            self.epoch_end, self.cycle = net.visits + self.epoch, <i64>(self.epoch * WHOLE_SHARE)
            self.heat = self.typical * HEAT * pow(3, uniform(&self.state))
            self.region_size = net.n
            for node in range(net.n):
                self.region[node] = node
        else:
            self.restore(1)
            node = self.surround(<int>(REGION * pow(4, uniform(&self.state))))
            self.cycle = <i64>(node * SWEEPS * (net.visits // (self.move + 1)))
            self.cycle = min(self.cycle, self.epoch // 8)
            self.heat = self.typical * HEAT * pow(3, uniform(&self.state))
        self.cooling = COLD * self.typical / self.heat

    cdef void scale(self) noexcept nogil:
        cdef Net* net = self.net
        cdef int link, node, ends = 0
        cdef double total = 0, every = 0
        for link in range(net.m):
            total += fabs(self.costs[link]) if net.has[link] and not self.fixed[link] else 0
            every += fabs(self.costs[link])
        for node in range(net.n):
            ends += net.degree[node] if self.anchor[node] or net.degree[node] != 2 else 0
        self.typical = 2 * total / max(2, ends) if total else every / net.m if every else 1

    cdef int surround(self, int wanted) noexcept nogil:
        """Make the region a ball with so many nodes in use, or fewer; give their number."""
        cdef Net* net = self.net
        cdef int index, count, node = 0, place = 0, used = 0
        cdef Side* sides
        for _ in range(64):
            node = below(&self.state, net.n)
            if net.degree[node]:
                break
        net.clock += 1
        self.region[0], net.seen[node], self.region_size = node, net.clock, 1
        while place < self.region_size and used < wanted:
            node, place = self.region[place], place + 1
            used += self.anchor[node] != 0 or net.degree[node] > 2
            sides = built(net, node)
            count = min(NEIGHBOURS, self.near_starts[node + 1] - self.near_starts[node])
            for index in range(-net.degree[node], count):
                node = (sides[~index] if index < 0 else self.near[
                    self.near_starts[self.region[place - 1]] + index]).other
                if net.seen[node] != net.clock:
                    net.seen[node], self.region[self.region_size] = net.clock, node
                    self.region_size += 1
        self.region_size = place
        return max(1, used)

    cdef int pick(self) noexcept nogil:
        cdef int node = 0
        for _ in range(64):
            node = self.region[below(&self.state, self.region_size)]
            self.net.visits += 2
            if self.net.degree[node] or self.anchor[node]:
                break
        return node

    cdef void attempt(self) noexcept nogil:
        cdef Net* net = self.net
        cdef int place, node = self.pick(), mark = self.written, kind = below(&self.state, 1000)
        cdef i64 logged = net.logged
        cdef double cost = self.cost
        cdef double limit = self.total() - self.temperature * log(uniform(&self.state))
        cdef bint made
        self.move += 1
        net.visits += 20
        if self.parts:
            made = self.regroup(node)
        elif self.feeders and kind >= 600:
            made = self.refeed(node) if kind >= 920 else self.relocate(node)
        elif not self.tree and kind < REBUILDS:
            made = self.rebuild(node, limit)
        elif self.bridgeless or kind < TRAILS + (0 if self.tree else REBUILDS):
            made = self.trail(node, limit)
        else:
            made = self.exchange(node, limit) and (
                kind % 4 or self.value() > limit or self.exchange(self.partner(), limit)
            )
        if not made or self.value() > limit:
            self.undo(mark)
            if net.logged - logged < LOG // 2 and (self.tree or kind >= REBUILDS):
                net.logged = logged  # no term has seen the move
        elif self.judge(limit):
            for place in range(self.count):
                self.checks[place].amount = self.checks[place].trial
            self.stale, self.unchecked = True, self.unchecked + (self.period >= 2)
            if self.period < 2:
                self.written = 0
                self.period = min(2, self.period * 1.1)
                self.record()
            elif self.unchecked >= self.period or self.written > self.room:
                self.settle()
            return
        else:
            self.undo(mark)
        self.cost = cost

    cdef int partner(self) noexcept nogil:
        """A node near the last link that was built, for a second exchange that may offset it."""
        cdef int node = self.net.ends[2 * self.journal[self.written - 1] + below(&self.state, 2)]
        cdef int count = min(NEIGHBOURS, self.near_starts[node + 1] - self.near_starts[node])
        return self.near[self.near_starts[node] + below(&self.state, count)].other

    cdef double total(self) noexcept nogil:
        cdef int place
        cdef double total = self.value()
        for place in range(self.count):
            total += self.checks[place].penalty * self.checks[place].amount
        return total

    cdef bint judge(self, double limit) noexcept nogil:
        """Whether the design, with its penalties, is within the limit."""
        cdef int place
        cdef double most, amount, slack = limit - self.value()
        for place in range(self.count):
            most = 0 if self.firm(place) else slack / self.checks[place].penalty
            if self.firm(place) and self.checks[place].dear:
                amount = self.check(place, 0) if self.period < 2 else 0
                self.period = 1 if amount else self.period
            else:
                amount = self.check(place, most)
            if amount > most:
                return False
            self.checks[place].trial = amount
            slack -= self.checks[place].penalty * amount
        return True

    cdef void settle(self) noexcept nogil:
        """Check the dear terms, and take back the moves since their last check if one fails."""
        cdef int place
        cdef bint dear = False
        for place in range(self.count if self.unchecked else 0):
            if self.firm(place) and self.checks[place].dear:
                dear = True
                if self.check(place, 0):
                    self.undo(0)
                    self.period = max(1, self.period / 2)
                    self.refresh()
                    return
        self.period = min(self.period * 1.1, 1000) if dear else 1
        self.unchecked = self.written = 0
        self.record()

    cdef bint rebuild(self, int node, double limit) noexcept nogil:
        """Open some links near the node, and then drop links there, dearest first with noise."""
        cdef Net* net = self.net
        cdef int place, index, link, mark = self.written, count = 0
        cdef int steps = 2 + below(&self.state, 8)
        cdef Side* sides
        cdef double rank, value
        for _ in range(steps):
            index = self.connect(node, -1, 4 * self.typical) if below(&self.state, 4) else -1
            if self.written - mark > self.room // 2:
                break
            if index < 0 and net.degree[node]:
                index = built(net, node)[below(&self.state, net.degree[node])].other
            node = index if index >= 0 and below(&self.state, 3) else node
        self.move += 1
        for place in range(2 * mark, 2 * self.written):
            node = net.ends[2 * self.journal[place >> 1] + (place & 1)]
            sides = built(net, node)
            for index in range(net.degree[node]):
                link = sides[index].arc >> 1
                if not self.fixed[link] and self.moved[link] != self.move:
                    self.moved[link], count = self.move, count + 1
                    rank, steps = self.costs[link] * exp(1.5 * uniform(&self.state)), count - 1
                    while steps and self.ranks[steps - 1] < rank:
                        self.ranks[steps] = self.ranks[steps - 1]
                        self.dropping[steps] = self.dropping[steps - 1]
                        steps -= 1
                    self.ranks[steps], self.dropping[steps] = rank, link
        for place in range(count):
            if net.has[self.dropping[place]]:
                index, value = self.written, self.total() + 1e-9 * self.typical
                if not (self.drop(self.dropping[place]) and self.judge(value)):
                    self.undo(index)
        return self.written > mark
