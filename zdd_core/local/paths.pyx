"""Disjoint short paths for many demands. Each keeps its paths as a witness, so a change of the
design costs only a search for those whose witness it breaks."""

cimport cython
from libc.string cimport memcpy

from zdd_core.graph.heap cimport Entry, pop, push
from zdd_core.local.distances cimport FAR, measure
from zdd_core.local.sketch cimport Net, Side, Sketch, Term, blame, built, leads, stopped
from zdd_core.runtime.platform cimport bit_length, i64, u64

cdef enum:
    HUBS = -1
    INDEX_WORDS = 1 << 21  # for telling which witnesses may use a link
    WITNESS_LINKS = 1 << 23


@cython.final
cdef class Paths(Term):
    """Each demand (source, target, link) needs k paths with no link in common or, `by_vertex`, no
    inner node. A target of -1 stands for the hubs; with `distinct`, a different one for each path.
    A demand with a link other than -1 is for a ring through it, if the design has the link.

    `bounds` has up to two (lengths, limit) for every path, where no lengths count links. The paths
    must also be there after the loss of any `links` links and `nodes` nodes. The problem is
    NP-hard: with a `patience`, a search gives up after so many times the work of its start.
    """

    cdef int count
    cdef int* demands
    cdef int* hubs
    cdef int hub_count
    cdef char* hub
    cdef int k
    cdef bint by_vertex
    cdef bint distinct
    cdef int bounds
    cdef i64* lengths[2]
    cdef i64 limits[2]
    cdef int failing_links
    cdef int failing_nodes
    cdef i64 patience
    cdef public bint optional  # a source with no link needs no paths
    # Witnesses
    cdef int room        # links for each
    cdef int* witnesses
    cdef int* sizes      # -1 if it has none
    cdef int words
    cdef int buckets
    cdef u64* users      # by bucket of links: the demands whose witness may have one of them
    cdef u64* suspects
    cdef int* demand_of  # by node: its demand for the hubs, or -1
    cdef int culprit
    # The demand in hand
    cdef int source
    cdef int target
    cdef i64 start       # the length of a ring's own link
    cdef int nested
    cdef bint doubtful   # it took a search
    cdef i64 deadline    # in visits
    cdef i64* floors     # by bound and node: no route to the target is shorter
    cdef int floors_for
    cdef int* shut       # by link: how many times it is out of use
    cdef int* closed     # by node
    cdef int* found      # the links of the paths, in order
    cdef int size
    cdef int most_found
    # Its flow. Vertex 2v is where paths enter node v, and 2v + 1 where they leave.
    cdef char* carries   # by arc
    cdef int* through    # by node: the paths that enter it
    cdef int* touched
    cdef i64* spent
    cdef i64* rise       # added to the floors, so that no length in the residual graph is negative
    cdef i64* seen
    cdef i64* risen
    cdef i64 clock
    cdef int* via
    cdef int* settled
    cdef Entry* heap

    def __init__(self, Sketch sketch, list demands, hubs, int k, bint by_vertex, bint distinct,
                 list bounds, int links=0, int nodes=0, i64 patience=-1):
        super().__init__(sketch)
        cdef int n = self.net.n, m = self.net.m, place
        self.count, self.dear, self.patience = len(demands), True, patience
        self.demands = self.integers([number for demand in demands for number in demand])
        self.mends = self.count and self.demands[2] < 0
        self.hubs, self.hub_count, self.hub = self.integers(hubs), len(hubs), self.marks(hubs)
        self.k, self.by_vertex, self.distinct = k, by_vertex, distinct
        self.failing_links, self.failing_nodes, self.bounds = links, nodes, max(1, len(bounds))
        self.limits[0], self.limits[1], longest = FAR - 1, FAR - 1, n
        for place, (lengths, limit) in enumerate(bounds):
            self.lengths[place] = self.longs(lengths) if lengths else NULL
            self.limits[place], longest = limit, longest if lengths else max(0, min(longest, limit))
        spare = k + links + nodes
        self.room = min(m, longest * spare * (1 + links + nodes), WITNESS_LINKS // (self.count + 1))
        self.witnesses = <int*>self.allocate(<i64>self.count * self.room * sizeof(int))
        self.sizes = <int*>self.filled(self.count * sizeof(int), 255)
        self.words = self.count // 64 + 1
        self.buckets = max(1, min(m, INDEX_WORDS // self.words))
        self.users = <u64*>self.filled(<i64>self.buckets * self.words * sizeof(u64), 0)
        self.suspects = <u64*>self.filled(self.words * sizeof(u64), 0)
        self.demand_of = <int*>self.filled(n * sizeof(int), 255)
        for place in range(self.count):
            self.suspects[place >> 6] |= <u64>1 << (place & 63)
            if self.demands[3 * place + 1] == HUBS:
                self.demand_of[self.demands[3 * place]] = place
        self.floors = <i64*>self.filled(2 * n * sizeof(i64), 0)
        self.shut, self.closed = self.zeros(m), self.zeros(n)
        self.most_found = 4 * m + 4 * n + 4 * self.room
        self.found, self.touched = self.zeros(self.most_found + m), self.zeros(2 * n * spare)
        self.carries, self.through = <char*>self.filled(2 * m, 0), self.zeros(n)
        self.spent = <i64*>self.filled(8 * n * sizeof(i64), 0)
        self.rise, self.seen = self.spent + 2 * n, self.spent + 4 * n
        self.risen = self.spent + 6 * n
        self.via, self.settled = self.zeros(2 * n), self.zeros(2 * n)
        self.heap = <Entry*>self.allocate((4 * m + 2 * n + 2) * sizeof(Entry))

    cdef int* zeros(self, i64 count) except NULL:
        return <int*>self.filled(count * sizeof(int), 0)

    def unserved(self, int first, int most):
        """So many of the demands, from this one on, that the sketch's design does not serve."""
        cdef i64 patience = self.patience
        cdef int demand
        found = []
        with nogil:
            self.suspect()
            # A hard demand is often served by the paths that are found for another.
            self.patience = 0 if self.k > 1 else patience
            for demand in range(first, self.count if self.k > 1 and first == 0 else 0):
                self.doubtful = False
                if not (self.served(demand) or self.doubtful):
                    break
            self.patience = patience
        while len(found) < most:
            with nogil:
                while first < self.count and self.served(first):
                    first += 1
            self.sketch.finish()
            if first >= self.count:
                break
            found.append(first)
            first += 1
        return found

    def serves(self, int source, hubs):
        """Whether the source has its paths to these of the hubs. The term, which has one demand,
        is then good for nothing else."""
        cdef int place
        cdef bint served
        for place in range(self.hub_count):
            self.hub[self.hubs[place]] = False
        self.hub_count, self.demands[0], self.floors_for = len(hubs), source, -2
        for place in range(self.hub_count):
            self.hubs[place] = hubs[place]
            self.hub[self.hubs[place]] = True
        with nogil:
            served = self.search(0)
        self.net.visits += 500
        self.sketch.finish()
        return served

    cdef double violation(self, double most) noexcept nogil:
        cdef int word, demand, total = 0
        cdef u64 bits
        self.suspect()
        if most < 1 and self.count and not self.served(self.culprit):
            return 1
        for word in range(self.words):
            bits = self.suspects[word]
            while bits:
                demand = bit_length(bits) - 1
                bits ^= <u64>1 << demand
                if not self.served(64 * word + demand):
                    self.culprit, total = 64 * word + demand, total + 1
                    if total > most:
                        return total
        return total

    cdef int remedy(self, int** links) noexcept nogil:
        """The paths that the demand had in an earlier design."""
        links[0] = self.witnesses + <i64>self.culprit * self.room
        return self.sizes[self.culprit]

    cdef void suspect(self) noexcept nogil:
        """A demand for a way round a link is the link's user, for when it is built."""
        cdef int word, link = self.changed()
        cdef u64* users
        cdef bint rings = self.count and self.demands[2] >= 0
        self.floors_for = -2
        while link >= 0:
            if rings or not self.net.has[link]:
                users = self.users + <i64>(link % self.buckets) * self.words
                self.net.visits += self.words // 2
                for word in range(self.words):
                    self.suspects[word] |= users[word]
                    users[word] = 0
            link = self.changed()

    cdef bint served(self, int demand) noexcept nogil:
        cdef int* witness = self.witnesses + <i64>demand * self.room
        cdef int place = 0, own = self.demands[3 * demand + 2], size = self.sizes[demand]
        if not self.suspects[demand >> 6] >> (demand & 63) & 1:
            return True
        if self.optional and not self.net.degree[self.demands[3 * demand]]:
            return True
        if own >= 0 and not self.net.has[own]:
            self.vouch(demand, witness, 0)
            return True
        while place < size and self.net.has[witness[place]]:
            place += 1
        self.net.visits += 4 + place // 2
        if place == size:
            self.vouch(demand, witness, size)
        elif stopped(self.net) or not self.search(demand):
            return False
        else:
            self.keep(demand)
        return True

    cdef void vouch(self, int demand, const int* links, int size) noexcept nogil:
        cdef int place, link, own = self.demands[3 * demand + 2]
        cdef u64 bit = <u64>1 << (demand & 63)
        self.suspects[demand >> 6] &= ~bit
        self.net.visits += size
        for place in range(size + (own >= 0)):
            link = links[place] if place < size else own
            link = link if link < self.buckets else link % self.buckets
            self.users[<i64>link * self.words + (demand >> 6)] |= bit

    cdef void keep(self, int demand) noexcept nogil:
        self.sizes[demand] = self.size if self.size <= self.room else -1
        if self.size <= self.room:
            memcpy(self.witnesses + <i64>demand * self.room, self.found, self.size * sizeof(int))
        self.vouch(demand, self.found, self.size)

    cdef bint search(self, int demand) noexcept nogil:
        cdef int own = self.demands[3 * demand + 2], bound
        cdef int k = self.k + self.failing_links + self.failing_nodes
        cdef bint by_vertex = self.by_vertex
        self.source, self.target = self.demands[3 * demand], self.demands[3 * demand + 1]
        self.size, self.start = 0, self.length(0, own) if own >= 0 else 0
        if own < 0 and self.floors_for != self.target:  # a ring is too near at hand to gain by it
            self.floors_for = self.target
            for bound in range(self.bounds):
                measure(self.net, self.hubs if self.target == HUBS else &self.target,
                        self.hub_count if self.target == HUBS else 1, self.lengths[bound], True,
                        self.floors + bound * self.net.n)
        if own >= 0:
            self.shut[own] += 1
        # As many more disjoint paths are a quick way to outlast the failures.
        self.by_vertex |= self.failing_nodes > 0
        cdef bint served = self.disjoint(k, k == self.k)
        self.by_vertex, self.net.blamed = by_vertex, 0
        if served and k == 2 and self.target == HUBS and not self.net.directed:
            self.share()
        elif not served and k > self.k:
            served = self.outlasts(self.failing_links, self.failing_nodes)
        if own >= 0:
            self.shut[own] -= 1
        return served

    cdef inline bint arrives(self, int node) noexcept nogil:
        return self.hub[node] if self.target == HUBS else node == self.target

    cdef inline bint contested(self, int node) noexcept nogil:
        """Whether only one path may use the node."""
        return self.distinct if self.arrives(node) else self.by_vertex

    cdef inline i64 length(self, int bound, int link) noexcept nogil:
        return self.lengths[bound][link] if self.lengths[bound] else 1

    cdef inline int beyond(self, int node, int link) noexcept nogil:
        return self.net.ends[2 * link] + self.net.ends[2 * link + 1] - node

    cdef void share(self) noexcept nogil:
        """Two paths to the hubs also serve the nodes on them that are near enough to both ends."""
        cdef i64[2] whole = [0, 0], first = [0, 0], gone = [0, 0]
        cdef int place, bound, demand, node = self.source
        cdef bint near, second = False
        for place in range(self.size):
            for bound in range(self.bounds):
                whole[bound] += self.length(bound, self.found[place])
                first[bound] += 0 if second else self.length(bound, self.found[place])
            node = node if second else self.beyond(node, self.found[place])
            second = self.arrives(node)
        node, second = self.source, False
        for place in range(self.size):
            node, near = self.beyond(node, self.found[place]), True
            for bound in range(self.bounds):
                gone[bound] += self.length(bound, self.found[place])
                near &= gone[bound] + (0 if second else whole[bound] - first[bound]) <= (
                    self.limits[bound]
                )
            demand = self.demand_of[node]
            if self.arrives(node):
                node, second = self.source, True
            elif near and demand >= 0 and self.suspects[demand >> 6] >> (demand & 63) & 1:
                self.keep(demand)

    cdef bint outlasts(self, int links, int nodes) noexcept nogil:
        """The paths, and others after the loss of each of their links and nodes."""
        cdef int place, link, first = self.size, node = self.source
        if first > self.most_found or not self.disjoint(self.k, True):
            return False
        for place in range(first, self.size if links or nodes else first):
            link = self.found[place]
            node = self.beyond(node, link)
            if links and not self.despite(link, self.shut + link, links - 1, nodes):
                return False
            if nodes and node != self.target:
                if not self.despite(~node, self.closed + node, links, nodes - 1):
                    return False
            node = self.source if self.arrives(node) else node
        return True

    cdef bint despite(self, int failure, int* flag, int links, int nodes) noexcept nogil:
        flag[0] += 1
        cdef bint served = self.outlasts(links, nodes)
        flag[0] -= 1
        if not served:
            blame(self.net, failure)
        return served

    cdef bint disjoint(self, int k, bint thorough) noexcept nogil:
        """Add k paths to `found`. Those of least total length mostly settle the matter."""
        cdef i64 began = self.net.visits
        cdef int first = self.size, verdict = self.shortest(k, self.source, self.start, 0)
        if verdict == 0 and thorough:
            if not self.nested:
                began = self.net.visits + self.patience * (self.net.visits - began + 100)
                self.deadline = began if self.patience >= 0 else FAR
            self.doubtful = True
            self.closed[self.source], self.nested = 1, self.nested + 1
            verdict = self.extend(self.source, 0, 0, k, first)
            self.closed[self.source], self.nested = 0, self.nested - 1
        return verdict > 0

    cdef int extend(self, int node, i64 spent, i64 other_spent, int k, int first) noexcept nogil:
        """Try every way on for the first of k paths, which has come this far; nearest first."""
        cdef Net* net = self.net
        cdef int other, link, verdict, tried = 0
        cdef Entry way = Entry(-1, -1)
        cdef i64 one, two
        if self.arrives(node):
            self.reopen(first, self.size, -1)
            link, verdict = self.size, k == 1 or self.disjoint(k - 1, True)
            self.reopen(first, link, 1)
            return verdict
        while net.visits <= self.deadline and not stopped(net):
            way = self.way_after(node, way)
            if way.vertex < 0 or spent + way.distance > self.limits[0]:
                break
            other, link = net.sides[way.vertex].other, net.sides[way.vertex].arc >> 1
            one, two = spent + self.length(0, link), other_spent + self.length(1, link)
            if self.bounds > 1 and two + self.floors[net.n + other] > self.limits[1]:
                continue
            self.found[self.size], self.shut[link], self.closed[other] = link, 1, 1
            self.size, tried = self.size + 1, tried + 1
            verdict = self.outlook(other, one, two, k, first) if tried > 1 else 0
            verdict = verdict or self.extend(other, one, two, k, first)
            self.shut[link], self.closed[other] = 0, 0
            if verdict > 0:
                return True
            self.size -= 1
            if tried == 1 and self.way_after(node, way).vertex >= 0 and node != self.source:
                verdict = self.outlook(node, spent, other_spent, k, first)
                if verdict:
                    return verdict > 0
        return False

    cdef Entry way_after(self, int node, Entry last) noexcept nogil:
        """The node's next open side, by the least length of a path that takes it."""
        cdef Net* net = self.net
        cdef Entry best = Entry(FAR, -1)
        cdef int place, first = built(net, node) - net.sides
        cdef Side side
        cdef double length
        for place in range(first, first + net.degree[node]):
            side = net.sides[place]
            if self.closed[side.other] or self.shut[side.arc >> 1]:
                continue
            if leads(net, side, False):
                length = self.length(0, side.arc >> 1) + self.floors[side.other]
                if length < best.distance and (
                    length > last.distance or (length == last.distance and place > last.vertex)
                ):
                    best = Entry(length, place)
        return best

    cdef int outlook(self, int node, i64 spent, i64 other_spent, int k, int first) noexcept nogil:
        """As `shortest`, for the path in hand and the others, which alone must also have room."""
        cdef int size = self.size, verdict = 0
        if not self.arrives(node):
            self.reopen(first, size, -1)
            verdict = self.shortest(k - 1, self.source, 0, 0) if k > 1 else 0
            self.size = size
            verdict = -1 if verdict < 0 else self.shortest(k, node, spent, other_spent)
            self.reopen(first, size, 1)
        return verdict

    cdef void reopen(self, int first, int last, int sign) noexcept nogil:
        """A path keeps clear of its own nodes, which other paths may be free to use."""
        cdef int place, node = self.source
        self.closed[node] += sign
        for place in range(first, last):
            node = self.beyond(node, self.found[place])
            self.closed[node] += 0 if self.contested(node) else sign

    cdef int shortest(self, int k, int start, i64 spent, i64 other_spent) noexcept nogil:
        """Suurballe's k paths, of which the first has come to `start` already: 1 if each is within
        the bounds, -1 if no k can be, or else 0. Only for 1 are they added to `found`."""
        cdef Net* net = self.net
        cdef int path, vertex, arc, place, node, changes = 0, verdict = 1, size = self.size
        cdef i64 one, two, total = spent, began = self.clock + 1
        cdef i64 most = FAR - 1 if self.limits[0] > (FAR - 1) // k else k * self.limits[0]
        for path in range(k):
            node, one = self.source if path else start, most - total
            if start == self.source:  # no later path is shorter
                one //= k - path
            elif path == 0:
                one = self.limits[0] - spent
            vertex = self.augmenting(node, began, one, &total)
            if vertex < 0:
                verdict = -1
                break
            while vertex != 2 * node + 1:
                arc = self.via[vertex]
                if arc < 0:
                    vertex ^= 1
                    continue
                # Into a node along the arc, or back out of the node that it enters.
                self.carries[arc] = not vertex & 1
                self.through[net.ends[arc ^ 1]] += -1 if vertex & 1 else 1
                self.touched[changes] = arc
                changes += 1
                vertex = 2 * net.ends[arc ^ 1] if vertex & 1 else 2 * net.ends[arc] + 1
        for place in range(changes):  # a link that is used both ways is not needed
            arc = self.touched[place]
            if self.carries[arc] and self.carries[arc ^ 1]:
                self.carries[arc] = self.carries[arc ^ 1] = False
        for path in range(k if verdict > 0 else 0):
            node = self.source if path else start
            one, two = 0 if path else spent, 0 if path else other_spent
            while not self.arrives(node):
                place = net.starts[node]
                while not self.carries[net.sides[place].arc]:
                    place += 1
                node, arc = net.sides[place].other, net.sides[place].arc
                self.carries[arc], self.found[self.size] = False, arc >> 1
                self.size += 1
                one, two = one + self.length(0, arc >> 1), two + self.length(1, arc >> 1)
            verdict &= one <= self.limits[0] and two <= self.limits[1]
        for place in range(changes):
            arc = self.touched[place]
            self.carries[arc], self.through[net.ends[arc ^ 1]] = False, 0
        net.visits += 4 * changes
        self.size = self.size if verdict > 0 else size
        return verdict

    cdef inline i64 floor(self, int vertex, i64 began) noexcept nogil:
        return self.rise[vertex] if self.risen[vertex] >= began else self.floors[vertex >> 1]

    cdef inline int label(self, int vertex, i64 spent, int via, i64 began, int size) noexcept nogil:
        if self.seen[vertex] == self.clock and self.spent[vertex] <= spent:
            return size
        self.seen[vertex], self.spent[vertex], self.via[vertex] = self.clock, spent, via
        push(self.heap, size, Entry(spent + self.floor(vertex, began), vertex))
        return size + 1

    cdef int augmenting(self, int start, i64 began, i64 most, i64* total) noexcept nogil:
        """A* in the residual graph. Gives the vertex where the path ends, or -1."""
        cdef Net* net = self.net
        cdef int vertex, node, index, arc, size, count = 0
        cdef i64 spent
        cdef Entry entry
        cdef Side* sides
        cdef bint open_
        self.clock += 1
        size = self.label(2 * start + 1, 0, -1, began, 0)
        while size:
            size -= 1
            entry = pop(self.heap, size)
            vertex, node, spent = entry.vertex, entry.vertex >> 1, self.spent[entry.vertex]
            if entry.distance > most:
                break
            if entry.distance > spent + self.floor(vertex, began):
                continue
            self.settled[count], sides = vertex, built(net, node)
            count += 1
            net.visits += 8
            open_ = not (self.through[node] and self.contested(node))
            if not vertex & 1 and open_ and self.arrives(node):
                for index in range(count):
                    self.rise[self.settled[index]] = spent - self.spent[self.settled[index]]
                    self.risen[self.settled[index]] = self.clock
                total[0] += spent
                return vertex
            if (self.through[node] > 0) if vertex & 1 else open_:
                size = self.label(vertex ^ 1, spent, -1, began, size)
            for index in range(net.degree[node] if vertex & 1 or self.through[node] else 0):
                arc, node = sides[index].arc, sides[index].other
                if not vertex & 1:
                    if self.carries[arc ^ 1]:
                        size = self.label(2 * node + 1, spent - self.length(0, arc >> 1), arc ^ 1,
                                          began, size)
                elif not (
                    self.carries[arc] or self.shut[arc >> 1] or self.closed[node]
                    or node == self.source or self.floors[node] == FAR
                ) and leads(net, sides[index], False):
                    size = self.label(2 * node, spent + self.length(0, arc >> 1), arc, began, size)
        return -1
