"""Branch and bound for the choices of items that no other beats on both cost and failure.

A chosen item works by chance, and the service is a diagram over the working items. The search
decides the items from the top and carries the chance of reaching each node of the service's layer.
Its bound lets every node make the remaining choices for itself, within the money that is left,
which no single choice can beat. It is tabled from the bottom up, with costs rounded down to a grid.

That bound is weak, since a node knows what has failed. `sharpen` solves ever longer tails of the
problem exactly, each with the help of the shorter ones (a Russian doll search), and raises it.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove, memset

from zdd_core.layered.layers cimport Layer, Layers
from zdd_core.runtime.memory cimport allocate, enlarge, release
from zdd_core.runtime.platform cimport i64, u8, u32
from zdd_core.runtime.pool cimport run_deep
from zdd_core.runtime.run cimport add_work, poll
from zdd_core.runtime.session cimport Owner
from zdd_core.sweeps.wide cimport from_wide, i128, to_wide

cdef double TIE = 1 + 1e-13  # chances this close may differ by rounding alone
cdef i128 NEVER = (<i128>1) << 125


cdef struct Point:
    i128 cost
    double failure
    u8* chosen  # by label
    bint fresh  # it was entered here, not copied

cdef struct Bookmark:
    u8* path  # by level: the branch that the search was in, and 2 if it was the second
    int stop  # the level at which a limit stopped it

cdef struct Stage:
    const Layer* service  # NULL where the item does not matter to it
    const Layer* allowed
    int other             # the item's name in the allowed choices
    u32 best              # the service's node if all earlier items work
    i64 width             # of the service and of the allowed choices, before the item
    i64 allowed_width
    double works
    double fails
    int label             # −1 for an item that is not a choice
    i128[2] cost          # of leaving and of taking it, above the cheaper of the two
    i128* least           # for each node of the allowed choices, the cheapest way on
    i64 rows              # amounts of money that make a difference from here on
    double* bounds        # by money left, then by node
    double* reach[2]      # scratch: the chance of each node, after leaving and after taking


cdef class Staircase(Owner):
    """The best choices so far, by rising cost and falling chance of failure. With `single`, only
    the one that fails least."""

    cdef Point* points
    cdef i64 count, room
    cdef int labels
    cdef bint single
    cdef readonly i64 changes

    def __init__(self, int labels, bint single):
        self.labels, self.single = labels, single

    def __len__(self):
        return self.count

    def __getitem__(self, i64 place):
        """(cost, chance of failure, labels)"""
        if not 0 <= place < self.count:
            raise IndexError(place)
        cdef Point* point = &self.points[place]
        chosen = [label for label in range(self.labels) if point.chosen[label]]
        return from_wide(point.cost), point.failure, chosen

    def copy(self):
        cdef Staircase twin = Staircase(self.labels, self.single)
        cdef i64 i
        for i in range(self.count):
            if twin.add(0, self.points[i].cost, self.points[i].failure, self.points[i].chosen) < 0:
                twin.session.check()
            twin.points[twin.count - 1].fresh = False
        return twin

    def gains(self):
        """The places of the choices that were entered since it was copied."""
        return [i for i in range(self.count) if self.points[<i64>i].fresh]

    def adopt(self, Staircase twin not None, i64 place):
        """Enter one of the gains of its copy."""
        if not 0 <= place < twin.count or twin.labels != self.labels:
            raise IndexError(place)
        cdef Point* point = &twin.points[place]
        if point.cost < self.open_below(point.failure):
            self.add(0, point.cost, point.failure, point.chosen)
            self.session.check()

    cdef i128 open_below(self, double failure) noexcept nogil:
        """The cost from which a choice that fails so often is no gain."""
        cdef i64 middle, low = 0, high = self.count
        if self.single and self.count and self.points[0].failure * TIE < failure:
            return -NEVER
        while low < high:
            middle = (low + high) >> 1
            if self.points[middle].failure <= failure * TIE:
                high = middle
            else:
                low = middle + 1
        return self.points[low].cost if low < self.count else NEVER

    cdef int add(self, int worker, i128 cost, double failure, const u8* chosen) noexcept nogil:
        """Enter a choice that is a gain, in place of those that it beats."""
        cdef i64 first = 0, last
        cdef void* larger
        if self.count == self.room:
            larger = enlarge(&self.arena, worker, self.points, self.count * sizeof(Point),
                             (2 * self.room + 8) * sizeof(Point))
            if larger == NULL:
                return -1
            self.points, self.room = <Point*>larger, 2 * self.room + 8
        cdef u8* copy = <u8*>allocate(&self.arena, self.labels)
        if copy == NULL:
            return -1
        memcpy(copy, chosen, self.labels)
        while not self.single and first < self.count and self.points[first].cost < cost:
            first += 1
        last = first
        while last < self.count and (self.single or self.points[last].failure * TIE >= failure):
            release(&self.arena, self.points[last].chosen)
            last += 1
        memmove(self.points + first + 1, self.points + last, (self.count - last) * sizeof(Point))
        self.points[first] = Point(cost, failure, copy, True)
        self.count += first + 1 - last
        self.changes += 1
        return 0


cdef class FrontSearch(Owner):
    cdef Layers service, allowed
    cdef Stage* stages
    cdef int depth
    cdef int last_choice
    cdef i128 base       # the cost with the cheaper side of every choice
    cdef i128 unit       # of the grid
    cdef list given
    cdef int labels
    cdef int tail        # the level from which `sharpen` has solved the problem
    cdef Staircase tail_front
    cdef Bookmark[3] bookmarks  # of the whole search, of one under a ceiling, and of the tail

    # The walk in hand.
    cdef Staircase found
    cdef Bookmark* bookmark
    cdef int first       # level
    cdef bint free       # every choice is allowed
    cdef i128 budget
    cdef double ceiling
    cdef u8* chosen
    cdef int worker
    cdef i64 effort      # not yet counted as work

    def __init__(self, Layers service not None, odds, dict choices, dict given, int rows):
        """`choices` maps an item of the service to (its item in the allowed choices, label, cost),
        both ascending. `given` has the cost of each label that is chosen anyway. The grid has
        about `rows` steps."""
        self.service, self.given = service, list(given)
        service_layers = {item: layer for layer, item in enumerate(service.items)}
        items = sorted({*service_layers, *choices})
        costs = [cost for _, _, cost in choices.values()]
        self.base = to_wide(sum(given.values()) + sum([min(cost, 0) for cost in costs]))
        self.unit = to_wide(sum(map(abs, costs)) // rows + 1)
        self.depth, self.last_choice = len(items), -1
        self.stages = <Stage*>self.filled((self.depth + 1) * sizeof(Stage), 0)
        self.stages[0].best = service.diagram.root
        cdef Stage* stage
        cdef int level
        for level, item in enumerate(items):
            stage = &self.stages[level]
            stage.works, stage.fails = odds[item]
            stage.label, stage[1].best = -1, stage.best
            if item in service_layers:
                stage.service = &service.diagram.layers[<int>service_layers[item]]
                stage[1].best = stage.service.arcs[1][stage.best]
            if item in choices:
                stage.other, stage.label, cost = choices[item]
                stage.cost[0], stage.cost[1] = to_wide(max(-cost, 0)), to_wide(max(cost, 0))
                self.last_choice = level
        for level in range(3):
            self.bookmarks[level].path = <u8*>self.allocate(self.depth)
        labels = [*given, *[label for _, label, _ in choices.values()]]
        self.labels = max(labels, default=-1) + 1
        self.tail = self.last_choice + 1
        with nogil:
            self.tabulate()
        self.session.check()

    def allow(self, condition):
        """Search only among the choices that meet it from now on, and from the beginning."""
        cdef Layers allowed = condition._layers
        layers = {item: layer for layer, item in enumerate(allowed.items)}
        cdef Stage* stage
        cdef int level
        self.allowed, self.bookmarks[0].stop = None, 0
        for level in range(self.depth):
            stage = &self.stages[level]
            if stage.allowed:
                release(&self.arena, stage.least)
            stage.allowed, stage.least = NULL, NULL
            if stage.label >= 0 and stage.other in layers:
                stage.allowed = &allowed.diagram.layers[<int>layers.pop(stage.other)]
        if layers:
            raise ValueError("the allowed choices depend on an item that is not a choice")
        with nogil:
            self.price()
        self.session.check()
        self.allowed = allowed

    def bound(self, budget):
        """No choice within the budget fails less often."""
        cdef i128 money = to_wide(budget) - self.base
        if money < 0:
            return 1.0
        return min(self.row(self.stages, money)[self.service.diagram.root] / TIE, 1.0)

    def run(self, Staircase found not None, budget, double ceiling=INFINITY):
        """Enter every choice that is a gain, costs at most the budget and fails less often than
        the ceiling. What was entered stays if a limit stops the search, and the next one with no
        ceiling goes on from there; it must be given choices that are no worse."""
        if self.allowed is None:
            raise ValueError("no choices have been allowed")
        self.bookmarks[1].stop = 0
        self.bookmark = &self.bookmarks[<int>(ceiling < INFINITY)]
        self.first, self.free = 0, False
        self.walk(found, to_wide(budget), ceiling)

    def sharpen(self, budget):
        """Raise the bounds by one more level, and say whether a level is left. It goes on where a
        limit stopped it. No working item may ever harm the service."""
        cdef int level = self.tail - 1
        while level > 0 and self.stages[level].label < 0:
            level -= 1
        if level <= 0:
            return False
        cdef Stage* stage = &self.stages[level]
        cdef i64 rows = <i64>min((to_wide(budget) - self.base) // self.unit + 1, stage.rows)
        if self.tail_front is None:
            self.tail_front = Staircase(0, False)
        self.bookmark, self.first, self.free = &self.bookmarks[2], level, True
        # The last row stands for any greater amount too.
        cdef i128 money = NEVER // 2 if rows == stage.rows else rows * self.unit - 1
        self.walk(self.tail_front, money, INFINITY)
        self.lift(stage, rows)
        self.tail, self.tail_front = level, None
        with nogil:
            while level > 0 and self.fill(&self.stages[level - 1]) == 0:
                level -= 1
        self.session.check()
        return True

    cdef int walk(self, Staircase found, i128 budget, double ceiling) except -1:
        release(&self.arena, self.chosen)
        self.chosen = NULL
        self.chosen = <u8*>self.filled(max(found.labels, self.labels), 0)
        for label in self.given:
            self.chosen[<int>label] = True
        self.found, self.budget, self.ceiling = found, budget, ceiling
        with nogil:
            run_deep(self.arena.run, start, <void*>self, 4 * self.depth)
        self.found = None
        return self.session.check()

    cdef void lift(self, Stage* stage, i64 rows) noexcept:
        """No node of the stage does better than the best one does with the tail's front."""
        cdef Staircase front = self.tail_front
        cdef double failure
        cdef i64 row, node, place = 0
        for row in range(rows):
            while place < front.count - 1 and (
                row == stage.rows - 1 or front.points[place + 1].cost < (row + 1) * self.unit
            ):
                place += 1
            failure = front.points[place].failure / TIE
            for node in range(row * stage.width, (row + 1) * stage.width):
                stage.bounds[node] = max(stage.bounds[node], failure)

    cdef int tabulate(self) noexcept nogil:
        cdef Stage* stage = &self.stages[self.depth]
        cdef int level
        stage.width = stage.allowed_width = 2
        stage.rows = 1
        stage.least = <i128*>allocate(&self.arena, 2 * sizeof(i128))
        if stage.least == NULL or self.make_room(stage) < 0:
            return -1
        stage.bounds[0], stage.least[0], stage.least[1] = 1, NEVER, 0
        for level in range(self.depth - 1, -1, -1):
            stage = &self.stages[level]
            stage.width = stage.service.width if stage.service else stage[1].width
            stage.rows = stage[1].rows + <i64>((stage.cost[0] + stage.cost[1]) // self.unit)
            if self.make_room(stage) < 0 or self.fill(stage) < 0:
                return -1
        return 0

    cdef int make_room(self, Stage* stage) noexcept nogil:
        stage.bounds = <double*>allocate(&self.arena, stage.rows * stage.width * sizeof(double))
        stage.reach[0] = <double*>allocate(&self.arena, 2 * stage.width * sizeof(double))
        if stage.bounds == NULL or stage.reach[0] == NULL:
            return -1
        memset(stage.bounds, 0, stage.rows * stage.width * sizeof(double))
        stage.reach[1] = stage.reach[0] + stage.width
        return 0

    cdef int price(self) noexcept nogil:
        cdef Stage* stage
        cdef int level
        cdef i64 node
        for level in range(self.depth - 1, -1, -1):
            stage = &self.stages[level]
            if stage.allowed == NULL:
                stage.allowed_width, stage.least = stage[1].allowed_width, stage[1].least
                continue
            stage.allowed_width = stage.allowed.width
            stage.least = <i128*>allocate(&self.arena, stage.allowed_width * sizeof(i128))
            if stage.least == NULL or poll(self.arena.run, 0) < 0:
                return -1
            for node in range(stage.allowed_width):
                stage.least[node] = min(
                    NEVER,
                    stage.cost[0] + stage[1].least[stage.allowed.arcs[0][node]],
                    stage.cost[1] + stage[1].least[stage.allowed.arcs[1][node]],
                )
        return 0

    cdef int fill(self, Stage* stage) noexcept nogil:
        """Raise the stage's bounds to what those of the next one give."""
        cdef const Stage* below = stage + 1
        cdef i64 row, node, left
        cdef int take
        cdef u32 low, high
        cdef double value
        cdef double* least = stage.reach[0]
        cdef double* here
        cdef const double* there
        for row in range(stage.rows):
            for node in range(stage.width):
                least[node] = INFINITY
            for take in range(stage.label < 0, 2):
                left = row - <i64>(stage.cost[take] // self.unit)
                if left < 0:
                    continue
                there = below.bounds + min(left, below.rows - 1) * below.width
                for node in range(stage.width):
                    low = stage.service.arcs[0][node] if stage.service else node
                    high = stage.service.arcs[1][node] if stage.service else node
                    value = stage.fails * there[low] + stage.works * there[high]
                    least[node] = min(least[node], value if take else there[low])
            here = stage.bounds + row * stage.width
            for node in range(stage.width):
                here[node] = max(here[node], least[node])
            if poll(self.arena.run, 0) < 0:
                return -1
        return 0

    cdef inline const double* row(self, const Stage* stage, i128 money) noexcept nogil:
        if money >= (stage.rows - 1) * self.unit:
            return stage.bounds + (stage.rows - 1) * stage.width
        if (money | self.unit) >> 63:  # a wide division is far slower
            return stage.bounds + <i64>(money // self.unit) * stage.width
        return stage.bounds + (<i64>money // <i64>self.unit) * stage.width

    cdef inline double weigh(self, const Stage* stage, const double* reach,
                             i128 money) noexcept nogil:
        cdef const double* bounds = self.row(stage, money)
        cdef double[4] totals = [0, 0, 0, 0]  # one sum would wait for each addition
        cdef i64 node, lane, whole = stage.width & ~3
        for node in range(0, whole, 4):
            for lane in range(4):
                totals[lane] += reach[node + lane] * bounds[node + lane]
        for node in range(whole, stage.width):
            totals[0] += reach[node] * bounds[node]
        self.effort += stage.width + 32
        return (totals[0] + totals[1]) + (totals[2] + totals[3])

    cdef double tighten(self, const Stage* stage, const double* reach, i128 spent, i128 least,
                        i128* most) noexcept nogil:
        """Lower `most` to the greatest cost at which a gain may lie, and return the bound there;
        infinity if there is none. Less money raises the bound, which may rule out more."""
        cdef double bound
        cdef i128 limit
        while least < NEVER and spent + least <= most[0]:
            bound = self.weigh(stage, reach, most[0] - spent)
            if bound >= self.ceiling:
                break
            limit = self.found.open_below(bound)
            if limit > most[0]:
                return bound
            most[0] = limit - 1
        return INFINITY

    cdef void advance(self, Stage* stage, const double* reach, bint take) noexcept nogil:
        cdef Stage* below = stage + 1
        cdef double* out = below.reach[take]
        cdef double works = stage.works if take else 0, fails = stage.fails if take else 1
        cdef i64 node
        self.effort += stage.width
        if stage.service == NULL:
            memcpy(out, reach, stage.width * sizeof(double))
            return
        memset(out, 0, below.width * sizeof(double))
        for node in range(stage.width):
            if reach[node] != 0:
                out[stage.service.arcs[0][node]] += fails * reach[node]
                out[stage.service.arcs[1][node]] += works * reach[node]

    cdef int descend(self, int level, const double* reach, u32 node, i128 spent,
                     i128 most) noexcept nogil:
        cdef Stage* stage = &self.stages[level]
        cdef Bookmark* bookmark = self.bookmark
        cdef double[2] bounds
        cdef i128[2] limits
        cdef u32[2] children
        cdef i128 least
        cdef int turn, take, first, skipped = 0
        if level > self.last_choice:
            bounds[0] = self.weigh(stage, reach, 0)
            if bounds[0] >= self.ceiling or spent >= self.found.open_below(bounds[0]):
                return 0
            if self.found.add(self.worker, spent, min(bounds[0], 1.0), self.chosen) < 0:
                return self.stop_at(level)
            return 0
        if self.effort > 1 << 14:
            if add_work(self.arena.run, self.worker, self.effort >> 5) < 0:  # a state's worth
                return self.stop_at(level)
            self.effort = 0
        while stage.label < 0:
            self.advance(stage, reach, True)
            stage, level = stage + 1, level + 1
            reach = stage.reach[1]
        cdef Stage* below = stage + 1
        for take in range(2):
            children[take], least = node, 0
            if not self.free:
                children[take] = stage.allowed.arcs[take][node] if stage.allowed else node
                least = below.least[children[take]]
            limits[take], bounds[take] = most, INFINITY
            if spent + stage.cost[take] + least <= most:
                self.advance(stage, reach, take)
                bounds[take] = self.tighten(below, below.reach[take], spent + stage.cost[take],
                                            least, &limits[take])
        first = bounds[1] < bounds[0]
        if level < bookmark.stop:
            skipped = bookmark.path[level] >> 1
            first = (bookmark.path[level] & 1) ^ skipped
        for turn in range(skipped, 2):
            take = turn ^ first
            if bounds[take] < INFINITY:
                self.chosen[stage.label], bookmark.path[level] = take, take | turn << 1
                if self.descend(level + 1, below.reach[take], children[take],
                                spent + stage.cost[take], limits[take]) < 0:
                    return -1
            bookmark.stop = 0
        return 0

    cdef int stop_at(self, int level) noexcept nogil:
        self.bookmark.stop, self.effort = max(self.bookmark.stop, level), 0
        return -1

    cdef int begin(self, int worker) noexcept nogil:
        cdef Stage* top = &self.stages[self.first]
        self.worker = worker
        memset(top.reach[0], 0, top.width * sizeof(double))
        top.reach[0][top.best] = 1
        if self.free:
            return self.descend(self.first, top.reach[0], 0, 0, self.budget)
        cdef u32 root = self.allowed.diagram.root
        if self.base + top.least[root] > self.budget:
            return 0
        return self.descend(0, top.reach[0], root, self.base, self.budget)


cdef int start(void* search, i64 _index, int worker) noexcept nogil:
    return (<FrontSearch>search).begin(worker)
