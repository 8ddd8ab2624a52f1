"""Multicommodity flow in floating point, by the simplex method on paths.

It minimises the links' prices times their loads, plus their penalties times their overloads, so
every routing is feasible and any basis is a warm start. Each demand has a key path, which takes
what its other paths leave (generalised upper bounding): the basis has one place for each link,
however many demands there are. Amounts should add up to about 1.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from zdd_core.graph.heap cimport pop, push
from zdd_core.graph.tables cimport doubles, starts_of
from zdd_core.runtime.memory cimport allocate, enlarge, release
from zdd_core.runtime.platform cimport mix
from zdd_core.runtime.run cimport poll

cdef double PERTURBATION = 1e-11, PIVOT = 1e-7, GAIN = 1e-7, TIE = 1e-11
cdef i64 STATE = 45  # operations that take as long as a state of a diagram
cdef i64 FRESH = 150  # pivots, after which rounding errors are cleared


cdef inline bint beaten(Label* labels, int other, Label* label) noexcept nogil:
    """By a settled label, which is no longer, with no more hops and no more weight."""
    while other >= 0 and (labels[other].hops > label.hops or labels[other].spent > label.spent):
        other = labels[other].next
    return other >= 0


cdef inline double along(Path* path, const double* lengths) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(path.size):
        total += lengths[path.links[i]]
    return total


cdef inline void take(Path* path, double* slack) noexcept nogil:
    cdef int i
    for i in range(path.size):
        slack[path.links[i]] -= path.amount


cdef class Multiflow(Owner):
    """Multiflow(rows, links, groups, hops, weights, limit)

    Route many demands at once, in floating point. Use it inside a `limits` block.

    Parameters
    ----------
    rows : list of lists of (head, link)
        Each vertex's arcs.
    links : int
        The number of links.
    groups : list of (sources, [(targets, amount), …])
        The demands, which are numbered through the groups. Amounts should add up to about 1.
    hops : int
        The most links of a route; negative for any number.
    weights, limit : list of float, float
        The weights of a route's links add up to `limit` at most.

    Examples
    --------
    >>> from zdd_core import Multiflow, limits
    >>> with limits():
    ...     flow = Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0)
    ...     flow.solve([2], [0], [1])
    0.0
    """

    def __init__(self, list rows, int links, list groups, int hops, list weights, double limit):
        demands = [demand for _, wanted in groups for demand in wanted]
        self.n, self.m, self.demands, self.groups = len(rows), links, len(demands), len(groups)
        self.hops, self.limit = hops, limit
        self.starts = starts_of(self, rows)
        self.arcs = self.integers([number for row in rows for arc in row for number in arc])
        self.source_starts = starts_of(self, [ends for ends, _ in groups])
        self.sources = self.integers([end for ends, _ in groups for end in ends])
        self.demand_starts = starts_of(self, [wanted for _, wanted in groups])
        self.target_starts = starts_of(self, [ends for ends, _ in demands])
        self.targets = self.integers([end for ends, _ in demands for end in ends])
        self.amounts = doubles(self, [amount for _, amount in demands])
        self.weights = doubles(self, weights)
        self.wanted = <double*>self.filled(8 * links * sizeof(double), 0)
        self.price, self.penalty = self.wanted + links, self.wanted + 2 * links
        self.capacity, self.slack = self.wanted + 3 * links, self.wanted + 4 * links
        self.length, self.direction = self.wanted + 5 * links, self.wanted + 6 * links
        self.scratch = self.wanted + 7 * links
        self.over = <char*>self.allocate(links)
        self.place = <int*>self.allocate(3 * links * sizeof(int))
        self.full, self.holder = self.place + links, self.place + 2 * links
        self.inverse = <double**>self.filled(links * sizeof(double*), 0)
        self.paths = <Path*>self.filled(2 * links * sizeof(Path), 0)
        self.keys = <Path*>self.filled(self.demands * sizeof(Path), 0)
        self.falls = <double*>self.filled(self.demands * sizeof(double), 0)
        self.room = self.starts[self.n] + 2 * self.n
        self.labels = <Label*>self.allocate(self.room * sizeof(Label))
        self.heap = <Entry*>self.allocate(self.room * sizeof(Entry))
        self.settled = <int*>self.allocate(2 * self.n * sizeof(int))
        self.offered = self.settled + self.n
        self.pivots = self.counted = -1

    cdef int search(self, int group, const double* lengths, double tie) noexcept nogil:
        """Dijkstra's method, with a label for each way to a vertex that no other beats."""
        cdef int count = 0, size = 0, i, at, rival
        cdef Label label
        cdef Label* labels = self.labels
        cdef void* larger
        memset(self.settled, 0xFF, 2 * self.n * sizeof(int))
        for i in range(self.source_starts[group], self.source_starts[group + 1]):
            labels[count] = Label(0, 0, 0, self.sources[i], -1, -1, -1)
            self.offered[self.sources[i]] = count
            push(self.heap, size, Entry(0, count))
            count, size = count + 1, size + 1
        while size:
            size -= 1
            at = pop(self.heap, size).vertex
            rival = self.settled[labels[at].vertex]
            if beaten(labels, rival, &labels[at]):
                continue
            labels[at].next, self.settled[labels[at].vertex] = rival, at
            if labels[at].hops == self.hops:
                continue
            for i in range(self.starts[labels[at].vertex], self.starts[labels[at].vertex + 1]):
                label.vertex, label.link = self.arcs[2 * i], self.arcs[2 * i + 1]
                label.distance = labels[at].distance + lengths[label.link] + tie
                label.spent = labels[at].spent + self.weights[label.link]
                label.hops, label.parent = labels[at].hops + (self.hops >= 0), at
                rival = self.offered[label.vertex]
                if label.spent > self.limit or beaten(labels, self.settled[label.vertex], &label):
                    continue
                if rival < 0 or label.distance < labels[rival].distance:
                    self.offered[label.vertex] = count
                elif labels[rival].hops <= label.hops and labels[rival].spent <= label.spent:
                    continue
                if count == self.room:
                    larger = enlarge(
                        &self.arena, 0, labels, count * sizeof(Label), 2 * count * sizeof(Label)
                    )
                    if larger == NULL:
                        return -1
                    labels = self.labels = <Label*>larger
                    larger = enlarge(
                        &self.arena, 0, self.heap, size * sizeof(Entry), 2 * count * sizeof(Entry)
                    )
                    if larger == NULL:
                        return -1
                    self.heap, self.room = <Entry*>larger, 2 * count
                labels[count] = label
                push(self.heap, size, Entry(label.distance, count))
                count, size = count + 1, size + 1
        self.work += 40 * count + 6 * self.starts[self.n]
        return poll(self.arena.run, 0)

    cdef int nearest(self, int demand) noexcept nogil:
        """After a search, the shortest label at any of the demand's targets, or -1."""
        cdef int best = -1, i, at
        for i in range(self.target_starts[demand], self.target_starts[demand + 1]):
            at = self.offered[self.targets[i]]
            if at >= 0 and (best < 0 or self.labels[at].distance < self.labels[best].distance):
                best = at
        return best

    cdef int trace(self, int label, Path* path) noexcept nogil:
        cdef int size = 0, at = label
        while at >= 0 and self.labels[at].parent >= 0:
            size, at = size + 1, self.labels[at].parent
        path.size = 0
        if size > path.room:
            release(&self.arena, path.links)
            path.links = <int*>allocate(&self.arena, (size + 8) * sizeof(int))
            path.room = size + 8 if path.links else 0
            if path.links == NULL:
                return -1
        path.size = size
        while size:
            size -= 1
            path.links[size], label = self.labels[label].link, self.labels[label].parent
        return 0

    cdef double traffic_length(self, const double* lengths) noexcept nogil:
        """The sum of each demand times its distance; -1 if a limit is reached."""
        cdef double total = 0
        cdef int group, demand, at
        for group in range(self.groups):
            if self.search(group, lengths, 0) < 0:
                return -1
            for demand in range(self.demand_starts[group], self.demand_starts[group + 1]):
                at = self.nearest(demand)
                total += self.amounts[demand] * self.labels[at].distance if at >= 0 else INFINITY
        return total

    cdef void recount(self) noexcept nogil:
        """Set the key paths' amounts and the slacks afresh, to clear rounding errors."""
        cdef int i
        memcpy(self.slack, self.capacity, self.m * sizeof(double))
        for i in range(self.demands):
            self.keys[i].amount, self.keys[i].demand = self.amounts[i], i
        for i in range(self.m):
            if self.holder[i] < 0:
                self.keys[self.paths[i].demand].amount -= self.paths[i].amount
                take(&self.paths[i], self.slack)
        for i in range(self.demands):
            take(&self.keys[i], self.slack)
        self.work += 15 * self.demands

    cdef int invert(self) noexcept nogil:
        """Invert the basis afresh. A path that rounding errors let in goes back to its key."""
        cdef int i, link, best, count = 0
        cdef Path* waiting = self.paths + self.m
        for i in range(self.m):
            if self.holder[i] < 0:
                waiting[count], self.paths[i] = self.paths[i], waiting[count]
                count += 1
        for link in range(self.m):
            self.scratch[link] = self.place[link] < 0
            self.over[link] &= self.place[link] >= 0
            self.place[link] = self.holder[link] = link
        self.fulls, self.inverted = 0, self.pivots
        while count:
            count -= 1
            self.entering, waiting[count] = waiting[count], self.entering
            memset(self.direction, 0, self.m * sizeof(double))
            self.add_path(&self.entering, 1)
            self.add_path(&self.keys[self.entering.demand], -1)
            best = -1
            for link in range(self.m):
                if self.scratch[link] and fabs(self.direction[link]) > (
                    PIVOT if best < 0 else fabs(self.direction[best])
                ):
                    best = link
            if best < 0:
                self.counted = -1
                self.keys[self.entering.demand].amount += self.entering.amount
                continue
            self.scratch[best] = 0
            if self.pivot(best, -1, 1) < 0:
                return -1
        return 0

    cdef void add_column(self, int link, double times) noexcept nogil:
        cdef double* direction = self.direction
        cdef double* column = self.inverse[link]
        cdef int i
        if self.place[link] >= 0:
            direction[self.place[link]] += times
        else:
            for i in range(self.m):
                direction[i] += times * column[i]

    cdef void add_path(self, Path* path, double times) noexcept nogil:
        cdef int i
        for i in range(path.size):
            self.add_column(path.links[i], times)

    cdef int step(self, int link, double sign, double most) noexcept nogil:
        """Move a full link's slack by `sign`, or if `link` is -1 raise the entering path, until
        something is in the way, which then leaves the basis. Gives 0 if it went by `most`."""
        cdef int i, demand, own = -1 if link >= 0 else self.entering.demand
        cdef int leaving = -1, key = -1
        cdef double fall, left
        cdef double* direction = self.direction  # how fast each basic value falls
        memset(direction, 0, self.m * sizeof(double))
        if link >= 0:
            self.add_column(link, sign)
        else:
            self.add_path(&self.entering, 1)
            self.add_path(&self.keys[own], -1)
            self.falls[own] = 1
        for i in range(self.m):
            fall = direction[i]
            if fabs(fall) < PIVOT:
                direction[i] = 0
                continue
            if self.holder[i] < 0:
                left = self.paths[i].amount
                self.falls[self.paths[i].demand] -= fall
            elif self.over[self.holder[i]]:
                left, fall = -self.slack[self.holder[i]], -fall
            else:
                left = self.slack[self.holder[i]]
            if fall > 0 and left < most * fall:
                most, leaving = left / fall, i
        for i in range(-1, self.m):
            demand = own if i < 0 else self.paths[i].demand if self.holder[i] < 0 else -1
            if demand >= 0 and self.falls[demand] > PIVOT:
                if self.keys[demand].amount < most * self.falls[demand]:
                    most, leaving, key = self.keys[demand].amount / self.falls[demand], i, demand
        if most == INFINITY:  # only by rounding errors
            most = 0
        most = max(most, 0)
        for i in range(-1, self.m):
            demand = own if i < 0 else self.paths[i].demand if self.holder[i] < 0 else -1
            if demand >= 0:
                self.keys[demand].amount -= most * self.falls[demand]
                self.falls[demand] = 0
                if i >= 0:
                    self.paths[i].amount -= most * direction[i]
                    leaving = i if demand == key else leaving
            elif i >= 0:
                self.slack[self.holder[i]] -= most * direction[i]
        self.work += 12 * self.m
        self.pivots += 1
        if link >= 0:
            self.slack[link] += sign * most
        else:
            self.entering.amount = most
        if leaving < 0:
            if key >= 0:
                self.keys[key], self.entering = self.entering, self.keys[key]
            return 0
        if key >= 0:
            self.change_key(key, leaving, key == own)
        return self.pivot(leaving, link, sign)

    cdef void change_key(self, int demand, int place, bint own) noexcept nogil:
        """The demand's key path changes places with another of its paths."""
        cdef int i, j
        for i in range(self.m):
            if i != place and self.holder[i] < 0 and self.paths[i].demand == demand:
                self.direction[place] += self.direction[i]
                for j in range(self.fulls):
                    self.inverse[self.full[j]][place] += self.inverse[self.full[j]][i]
        self.direction[place] = own - self.direction[place]
        for j in range(self.fulls):
            self.inverse[self.full[j]][place] *= -1
        self.keys[demand], self.paths[place] = self.paths[place], self.keys[demand]

    cdef int pivot(self, int place, int link, double sign) noexcept nogil:
        cdef int i, j, leaving = self.holder[place], m = self.m
        cdef double times
        cdef double* column
        cdef double* direction = self.direction
        if leaving >= 0:
            if self.inverse[leaving] == NULL:
                self.inverse[leaving] = <double*>allocate(&self.arena, m * sizeof(double))
                if self.inverse[leaving] == NULL:
                    return -1
            memset(self.inverse[leaving], 0, m * sizeof(double))
            self.inverse[leaving][place] = 1
            self.place[leaving], self.slack[leaving], self.full[self.fulls] = -1, 0, leaving
            self.fulls += 1
        for j in range(self.fulls - 1, -1, -1):
            column = self.inverse[self.full[j]]
            if self.full[j] == link:
                self.fulls -= 1
                self.full[j] = self.full[self.fulls]
            elif fabs(column[place]) > 1e-12:
                times = column[place] / direction[place]
                for i in range(m):
                    column[i] -= times * direction[i]
                column[place] = times * sign
                self.work += m // 2
        self.holder[place] = link
        if link >= 0:
            self.place[link] = place
            self.over[link] = self.slack[link] < 0 if self.slack[link] else sign < 0
        else:
            self.paths[place], self.entering = self.entering, self.paths[place]
        return 1

    cdef int settle(self) noexcept nogil:
        """Set the lengths, and release full links until each one's is within its range."""
        cdef int i, j, link, chosen, count
        cdef double total, best, sign = 0
        cdef int* places = <int*>self.scratch
        while self.pivots < self.last_pivot:
            if self.pivots > self.inverted + FRESH + self.fulls and self.invert() < 0:
                return -1
            count = 0
            for i in range(self.m):
                link = self.holder[i]
                if link >= 0:
                    self.length[link] = self.price[link] + self.over[link] * self.penalty[link]
                    places[count] = i
                    count += self.length[link] != 0
            chosen, best = -1, GAIN
            for j in range(self.fulls):
                link, total = self.full[j], 0
                for i in range(count):
                    total += self.length[self.holder[places[i]]] * self.inverse[link][places[i]]
                self.length[link] = max(total, 0)
                total -= self.price[link]
                if -total > best:
                    chosen, best, sign = link, -total, 1
                elif total - self.penalty[link] > best:
                    chosen, best, sign = link, total - self.penalty[link], -1
            self.work += 2 * count * self.fulls + 3 * self.m
            if chosen < 0:
                break
            if self.step(chosen, sign, INFINITY) < 0:
                return -1
        return 0

    cdef int improve(self, int group) noexcept nogil:
        """Bring in shorter paths for the group's demands. Gives whether there were any."""
        cdef int demand, at, moved, found = 0
        cdef int first = self.demand_starts[group], last = self.demand_starts[group + 1]
        cdef double now
        self.work += 15 * (last - first)
        while first < last and along(&self.keys[first], self.length) < GAIN:
            first += 1
        if first < last and self.search(group, self.length, TIE) < 0:
            return -1
        for demand in range(first, last):
            now, at = along(&self.keys[demand], self.length) - GAIN, self.nearest(demand)
            if at < 0 or self.labels[at].distance >= now:
                continue
            if self.trace(at, &self.entering) < 0:
                return -1
            if along(&self.entering, self.length) < now:  # the lengths may have changed since
                self.entering.demand, found = demand, 1
                moved = self.step(-1, 1, INFINITY)
                if moved < 0 or (moved and self.settle() < 0):
                    return -1
        return found

    cdef int optimise(self) noexcept nogil:
        """Gives -1 if a limit is reached, and 1 if it gave up, as rounding errors may make it."""
        cdef int link, demand, found, calm = 0
        cdef double capacity
        if self.pivots < 0:
            for link in range(self.m):
                self.length[link] = self.price[link] + 1e-3 * self.penalty[link] * (
                    1 if self.wanted[link] else self.n
                )
            for found in range(self.groups):
                if self.search(found, self.length, TIE) < 0:
                    return -1
                for demand in range(self.demand_starts[found], self.demand_starts[found + 1]):
                    if self.trace(self.nearest(demand), &self.keys[demand]) < 0:
                        return -1
            for link in range(self.m):
                self.place[link] = self.holder[link] = link
            self.pivots = 0
        if self.counted < 0 or self.pivots > self.counted + 10 * FRESH:
            self.recount()
            self.counted = self.pivots
        self.last_pivot = self.pivots + 1000 + 100 * (<i64>self.m + self.demands)
        for link in range(self.m):
            capacity = PERTURBATION * (1 + (mix(link + 1) & 0xFFFF) / 65536.0)
            # A link with no capacity starts overloaded, which spares a pivot to learn it.
            capacity = self.wanted[link] + capacity if self.wanted[link] else -capacity
            self.slack[link] += capacity - self.capacity[link]
            self.capacity[link] = capacity
            self.over[link] = self.slack[link] < 0
        for link in range(self.m):
            capacity = self.slack[link]
            if self.place[link] < 0 and capacity:
                if self.step(link, -1 if capacity > 0 else 1, fabs(capacity)) < 0:
                    return -1
        if self.settle() < 0:
            return -1
        while calm < self.groups and self.pivots < self.last_pivot:
            found = self.improve(self.group)
            if found < 0:
                return -1
            calm, self.group = 0 if found else calm + 1, (self.group + 1) % self.groups
        return calm < self.groups

    cdef double overload(self) noexcept nogil:
        cdef double total = 0
        cdef int link
        for link in range(self.m):
            total += max(-self.slack[link] - 2 * PERTURBATION, 0)
        return total

    cdef int lift(self) noexcept nogil:
        cdef int link, group, demand, vertex, i, at
        cdef double top, before
        cdef bint bounded = self.hops >= 0, needless = True
        for link in range(self.m):
            bounded |= self.weights[link] > 0
        for link in range(self.m):
            self.scratch[link] = self.length[link] if bounded or self.wanted[link] else 0
            needless &= self.scratch[link] == self.length[link]
        for group in range(0 if needless else self.groups):
            if self.search(group, self.length, 0) < 0:
                return -1
            top = 0
            for demand in range(self.demand_starts[group], self.demand_starts[group + 1]):
                at = self.nearest(demand)
                top = max(top, self.labels[at].distance) if at >= 0 else top
            for vertex in range(self.n):
                if self.offered[vertex] < 0:
                    continue
                before = self.labels[self.offered[vertex]].distance
                for i in range(self.starts[vertex], self.starts[vertex + 1]):
                    at, link = self.offered[self.arcs[2 * i]], self.arcs[2 * i + 1]
                    if not self.wanted[link]:
                        self.scratch[link] = max(
                            self.scratch[link], min(self.labels[at].distance, top) - before
                        )
        return 0

    cdef int account(self) except -1:
        self.session.check()
        work, self.work = self.work // STATE, 0
        self.session.spend(work + 2 * self.m)
        return 0

    def solve(self, capacities, prices, penalties):
        """solve(capacities, prices, penalties)

        Route the demands at the least price of the loads plus penalty of the overloads.

        Parameters
        ----------
        capacities, prices, penalties : list of float
            One for each link. Prices and penalties should be 1 or so.

        Returns
        -------
        float
            The total overload that is left.

        Examples
        --------
        >>> from zdd_core import Multiflow, limits
        >>> with limits():
        ...     flow = Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0)
        ...     round(flow.solve([0.75], [0], [1]), 6)
        0.25
        """
        cdef int link
        for link in range(self.m):
            self.wanted[link], self.price[link] = capacities[link], prices[link]
            self.penalty[link] = penalties[link]
        with nogil:
            self.optimise()
        self.account()
        return self.overload()

    def lengths(self):
        """The dual values of the last solve. Where routes are unbounded, a link with no capacity
        gets the least length under which no demand finds a shorter way.

        Returns
        -------
        list of float
            One for each link.

        Examples
        --------
        >>> from zdd_core import Multiflow, limits
        >>> with limits():
        ...     flow = Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0)
        ...     overload = flow.solve([0.75], [0], [1])
        ...     flow.lengths()
        [1.0]
        """
        cdef int link
        with nogil:
            self.lift()
        self.account()
        return [self.scratch[link] for link in range(self.m)]

    def loads(self):
        """Each link's load in the last solve.

        Returns
        -------
        list of float
            One for each link.

        Examples
        --------
        >>> from zdd_core import Multiflow, limits
        >>> with limits():
        ...     flow = Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0)
        ...     overload = flow.solve([0.75], [0], [1])
        ...     flow.loads()
        [1.0]
        """
        return [self.capacity[link] - self.slack[link] for link in range(self.m)]

    def routes(self):
        """The paths of the last solve, each as a tuple of links.

        Returns
        -------
        (list, list)
            Each demand's key path, and the other paths as (demand, path, amount). The key path
            takes what the others leave.

        Examples
        --------
        >>> from zdd_core import Multiflow, limits
        >>> with limits():
        ...     flow = Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0)
        ...     flow.solve([1], [0], [1]), flow.routes()
        (0.0, ([(0,)], []))
        """
        cdef int i, j
        keys = [
            tuple([self.keys[i].links[j] for j in range(self.keys[i].size)])
            for i in range(self.demands)
        ]
        others = []
        for i in range(self.m):
            if self.holder[i] < 0:
                links = tuple([self.paths[i].links[j] for j in range(self.paths[i].size)])
                others.append((self.paths[i].demand, links, self.paths[i].amount))
        return keys, others

    def need(self, lengths):
        """need(lengths)

        The sum of each demand times its distance.

        Parameters
        ----------
        lengths : list of float
            One for each link.

        Returns
        -------
        float

        Examples
        --------
        >>> from zdd_core import Multiflow, limits
        >>> with limits():
        ...     Multiflow([[(1, 0)], []], 1, [([0], [([1], 1.0)])], -1, [0.0], 0).need([3])
        3.0
        """
        cdef int link
        cdef double total
        for link in range(self.m):
            self.scratch[link] = lengths[link]
        with nogil:
            total = self.traffic_length(self.scratch)
        self.account()
        return total
