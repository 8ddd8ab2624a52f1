"""Branch and bound for the choices of items that no other beats on both cost and failure.

A chosen item works by chance, and the service is a diagram over the working items. The search
decides the items from the top and carries the chance of reaching each node of the service's layer.
Its bound lets every node make the remaining choices for itself, within the money that is left,
which no single choice can beat. It is tabled from the bottom up, with costs rounded down to a grid.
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

cdef struct Stage:
    const Layer* service  # NULL where the item does not matter to it
    const Layer* allowed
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
        self.points[first] = Point(cost, failure, copy)
        self.count += first + 1 - last
        self.changes += 1
        return 0


cdef class FrontSearch(Owner):
    cdef Layers service, allowed
    cdef Staircase found
    cdef Stage* stages
    cdef int depth
    cdef int last_choice
    cdef i128 base       # the cost with the cheaper side of every choice
    cdef i128 unit       # of the grid
    cdef i128 budget
    cdef double ceiling
    cdef list given
    cdef u8* chosen
    cdef int worker
    cdef i64 effort      # not yet counted as work

    def __init__(self, Layers service not None, Layers allowed not None, odds, dict choices,
                 dict given, int rows):
        """`choices` maps an item of the service to (its item in `allowed`, label, cost), both
        ascending. `given` has the cost of each label that is chosen anyway. The grid has about
        `rows` steps."""
        self.service, self.allowed, self.given = service, allowed, list(given)
        service_layers = {item: layer for layer, item in enumerate(service.items)}
        allowed_layers = {item: layer for layer, item in enumerate(allowed.items)}
        items = sorted({*service_layers, *choices})
        costs = [cost for _, _, cost in choices.values()]
        self.base = to_wide(sum(given.values()) + sum([min(cost, 0) for cost in costs]))
        self.unit = to_wide(sum(map(abs, costs)) // rows + 1)
        self.depth, self.last_choice = len(items), -1
        self.stages = <Stage*>self.filled((self.depth + 1) * sizeof(Stage), 0)
        cdef Stage* stage
        cdef int level
        for level, item in enumerate(items):
            stage = &self.stages[level]
            stage.works, stage.fails = odds[item]
            stage.label = -1
            if item in service_layers:
                stage.service = &service.diagram.layers[<int>service_layers[item]]
            if item in choices:
                other, stage.label, cost = choices[item]
                stage.cost[0], stage.cost[1] = to_wide(max(-cost, 0)), to_wide(max(cost, 0))
                self.last_choice = level
                if other in allowed_layers:
                    stage.allowed = &allowed.diagram.layers[<int>allowed_layers.pop(other)]
        if allowed_layers:
            raise ValueError("the allowed choices depend on an item that is not a choice")
        with nogil:
            self.tabulate()
        self.session.check()

    @property
    def least_cost(self):
        """Of an allowed choice; None if there is none."""
        cdef i128 least = self.stages[0].least[self.allowed.diagram.root]
        return None if least >= NEVER else from_wide(self.base + least)

    def bound(self, budget):
        """No choice within the budget fails less often."""
        cdef i128 money = to_wide(budget) - self.base
        if money < 0:
            return 1.0
        return min(self.row(self.stages, money)[self.service.diagram.root] / TIE, 1.0)

    def run(self, Staircase found not None, budget, double ceiling=INFINITY):
        """Enter every choice that is a gain, costs at most the budget and fails less often than
        the ceiling. What was entered stays if a limit stops the search."""
        self.found, self.budget, self.ceiling = found, to_wide(budget), ceiling
        release(&self.arena, self.chosen)
        self.chosen = NULL
        self.chosen = <u8*>self.filled(found.labels, 0)
        for label in self.given:
            self.chosen[<int>label] = True
        with nogil:
            run_deep(self.arena.run, start, <void*>self, 4 * self.depth)
        self.session.check()

    cdef int tabulate(self) noexcept nogil:
        cdef Stage* stage = &self.stages[self.depth]
        cdef Stage* below
        cdef int level
        stage.width = stage.allowed_width = 2
        stage.rows = 1
        if self.make_room(stage, True) < 0:
            return -1
        stage.bounds[0], stage.bounds[1], stage.least[0], stage.least[1] = 1, 0, NEVER, 0
        for level in range(self.depth - 1, -1, -1):
            stage, below = &self.stages[level], stage
            stage.width = stage.service.width if stage.service else below.width
            stage.allowed_width = stage.allowed.width if stage.allowed else below.allowed_width
            stage.rows = below.rows + <i64>((stage.cost[0] + stage.cost[1]) // self.unit)
            stage.least = below.least
            if self.make_room(stage, stage.allowed != NULL) < 0 or self.fill(stage, below) < 0:
                return -1
            if stage.label < 0:  # the search looks at bounds only after a choice
                release(&self.arena, below.bounds)
        return 0

    cdef int make_room(self, Stage* stage, bint for_costs) noexcept nogil:
        stage.bounds = <double*>allocate(&self.arena, stage.rows * stage.width * sizeof(double))
        stage.reach[0] = <double*>allocate(&self.arena, 2 * stage.width * sizeof(double))
        if for_costs:
            stage.least = <i128*>allocate(&self.arena, stage.allowed_width * sizeof(i128))
        if stage.bounds == NULL or stage.reach[0] == NULL or stage.least == NULL:
            return -1
        stage.reach[1] = stage.reach[0] + stage.width
        return 0

    cdef int fill(self, Stage* stage, const Stage* below) noexcept nogil:
        cdef i64 row, node, left
        cdef int take
        cdef u32 low, high
        cdef double value
        cdef double* here
        cdef const double* there
        for node in range(stage.allowed_width if stage.allowed else 0):
            stage.least[node] = NEVER
            for take in range(2):
                stage.least[node] = min(
                    stage.least[node],
                    stage.cost[take] + below.least[stage.allowed.arcs[take][node]],
                )
        for row in range(stage.rows):
            here = stage.bounds + row * stage.width
            for node in range(stage.width):
                here[node] = INFINITY
            for take in range(stage.label < 0, 2):
                left = row - <i64>(stage.cost[take] // self.unit)
                if left < 0:
                    continue
                there = below.bounds + min(left, below.rows - 1) * below.width
                for node in range(stage.width):
                    low = stage.service.arcs[0][node] if stage.service else node
                    high = stage.service.arcs[1][node] if stage.service else node
                    value = stage.fails * there[low] + stage.works * there[high]
                    here[node] = min(here[node], value if take else there[low])
            if poll(self.arena.run, 0) < 0:
                return -1
        return 0

    cdef inline const double* row(self, const Stage* stage, i128 money) noexcept nogil:
        return stage.bounds + <i64>min(money // self.unit, stage.rows - 1) * stage.width

    cdef inline double weigh(self, const Stage* stage, const double* reach,
                             i128 money) noexcept nogil:
        cdef const double* bounds = self.row(stage, money)
        cdef double total = 0
        cdef i64 node
        for node in range(stage.width):
            total += reach[node] * bounds[node]
        self.effort += stage.width + 32
        return total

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
        cdef double[2] bounds
        cdef i128[2] limits
        cdef u32[2] children
        cdef int turn, take
        if level > self.last_choice:
            bounds[0] = self.weigh(stage, reach, 0)
            if bounds[0] >= self.ceiling or spent >= self.found.open_below(bounds[0]):
                return 0
            return self.found.add(self.worker, spent, min(bounds[0], 1.0), self.chosen)
        if self.effort > 1 << 14:
            if add_work(self.arena.run, self.worker, self.effort >> 5) < 0:  # a state's worth
                return -1
            self.effort = 0
        while stage.label < 0:
            self.advance(stage, reach, True)
            stage, level = stage + 1, level + 1
            reach = stage.reach[1]
        cdef Stage* below = stage + 1
        for take in range(2):
            children[take] = stage.allowed.arcs[take][node] if stage.allowed else node
            limits[take], bounds[take] = most, INFINITY
            if spent + stage.cost[take] + below.least[children[take]] <= most:
                self.advance(stage, reach, take)
                bounds[take] = self.tighten(below, below.reach[take], spent + stage.cost[take],
                                            below.least[children[take]], &limits[take])
        for turn in range(2):
            take = turn ^ (bounds[1] < bounds[0])
            if bounds[take] < INFINITY:
                self.chosen[stage.label] = take
                if self.descend(level + 1, below.reach[take], children[take],
                                spent + stage.cost[take], limits[take]) < 0:
                    return -1
        return 0

    cdef int begin(self, int worker) noexcept nogil:
        cdef Stage* top = self.stages
        cdef u32 root = self.allowed.diagram.root
        self.worker = worker
        memset(top.reach[0], 0, top.width * sizeof(double))
        top.reach[0][self.service.diagram.root] = 1
        if self.base + top.least[root] > self.budget:
            return 0
        return self.descend(0, top.reach[0], root, self.base, self.budget)


cdef int start(void* search, i64 _index, int worker) noexcept nogil:
    return (<FrontSearch>search).begin(worker)
