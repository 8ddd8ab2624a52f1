"""Random changes to a design, for meshes, rings, trees and partitions; and first designs."""

from libc.math cimport INFINITY, fabs

from zdd_core.graph.heap cimport pop, push
from zdd_core.local.sketch cimport built, flip, leads

cdef enum:
    # Where a new path may end. A node's own number stands for the far side of its link upward.
    ANYWHERE = -1
    LACKING = -2
    STEPS = 8

cdef int[8] WINDOWS = [2, 3, 4, 5, 7, 10, 20, 1 << 30]


cdef class Moves(Owner):
    """`degrees` has (least, most, whether it is required) for each node. A node that is not
    required may also have no link."""

    def __init__(self, Sketch sketch, costs, node_costs, fixed, degrees, roots, u64 seed):
        cdef int n = sketch.net.n, m = sketch.net.m, node, link, arc
        self.sketch, self.net, self.state, self.stale = sketch, &sketch.net, mix(seed), True
        self.costs = <double*>self.allocate(m * sizeof(double))
        self.node_costs = <double*>self.filled(2 * n * sizeof(double), 0)
        self.far, self.fixed = self.node_costs + n, <char*>self.filled(m + 2 * n, 0)
        self.required, self.anchor = self.fixed + m, self.fixed + m + n
        self.least = self.integers([each[0] for each in degrees])
        self.most = self.integers([each[1] for each in degrees])
        self.roots, self.root_count, self.spanning = self.integers(roots), len(roots), True
        for node in range(n):
            self.node_costs[node], self.required[node] = node_costs[node], degrees[node][2]
            self.anchor[node] = self.required[node] or self.node_costs[node] < 0
            self.anchor[node] |= node in roots
            self.spanning &= self.anchor[node]
        self.near_starts = <int*>self.filled((n + 2) * sizeof(int), 0)
        self.near = <Side*>self.allocate(2 * m * sizeof(Side))
        for link in range(m):
            self.costs[link], self.fixed[link] = costs[link], link in fixed
            for arc in range(2 * link, 2 * link + 2):
                self.near_starts[self.net.ends[arc] + 2] += not self.fixed[link]
        for node in range(n):
            self.near_starts[node + 2] += self.near_starts[node + 1]
        for link in sorted(range(m), key=costs.__getitem__):
            for arc in range(2 * link, 2 * link + (0 if self.fixed[link] else 2)):
                node = self.net.ends[arc]
                self.near[self.near_starts[node + 1]] = Side(self.net.ends[arc ^ 1], arc)
                self.near_starts[node + 1] += 1
        self.room = 4 * (m + n) + 4096
        self.journal = <int*>self.allocate(3 * self.room * sizeof(int))
        self.moved = <i64*>self.filled(m * sizeof(i64), 0)
        self.order = <int*>self.filled(6 * n * sizeof(int), 0)
        self.place, self.below, self.up = self.order + n, self.order + 2 * n, self.order + 3 * n
        self.piece, self.via = self.order + 4 * n, self.order + 5 * n
        self.heap = <Entry*>self.allocate((4 * m + 2 * n + 2) * sizeof(Entry))
        for node in range(n):
            self.misfit += self.misfit_at(node)
        for link, present in fixed.items():
            if present:
                self.toggle(link)
        self.written = 0

    cdef int misfit_at(self, int node) noexcept nogil:
        cdef int degree = self.net.degree[node]
        if degree < self.least[node] and (degree or self.required[node]):
            return self.least[node] - degree
        return max(0, degree - self.most[node])

    cdef void toggle(self, int link) noexcept nogil:
        cdef Net* net = self.net
        cdef int tail = net.ends[2 * link], head = net.ends[2 * link + 1]
        cdef bint adding = not net.has[link]
        cdef double change = self.costs[link]
        self.misfit -= Moves.misfit_at(self, tail) + Moves.misfit_at(self, head)
        flip(net, link)
        self.misfit += Moves.misfit_at(self, tail) + Moves.misfit_at(self, head)
        change += self.node_costs[tail] if net.degree[tail] == adding else 0
        change += self.node_costs[head] if net.degree[head] == adding else 0
        self.fingerprint ^= mix(mix(link))
        self.cost += change if adding else -change
        self.journal[self.written], self.moved[link] = link, self.move
        self.written += 1
        net.visits += 8

    cdef void undo(self, int mark) noexcept nogil:
        while self.written > mark:
            self.written -= 1
            Moves.toggle(self, self.journal[self.written])
            self.written -= 1

    cdef double value(self) noexcept nogil:
        return self.cost + self.misfit_penalty * self.misfit

    cdef int remove(self, int node, int link) noexcept nogil:
        """Remove one of the node's links, with what then dangles. Gives where that ends."""
        self.toggle(link)
        return self.trim(self.net.ends[2 * link] + self.net.ends[2 * link + 1] - node)

    cdef int trim(self, int node) noexcept nogil:
        cdef Side side
        while self.net.degree[node] == 1 and not self.anchor[node]:
            side = built(self.net, node)[0]
            if self.fixed[side.arc >> 1] or self.costs[side.arc >> 1] < 0:
                break
            self.toggle(side.arc >> 1)
            node = side.other
        return node

    cdef void label(self, int node, double distance, int via) noexcept nogil:
        if self.net.seen[node] == self.net.clock and self.far[node] <= distance:
            return
        self.net.seen[node], self.far[node], self.via[node] = self.net.clock, distance, via
        if self.heaped < 4 * self.net.m + 2 * self.net.n:
            push(self.heap, self.heaped, Entry(distance, node))
            self.heaped += 1

    cdef int nearest(self) noexcept nogil:
        """The next node of Dijkstra's search, or -1."""
        cdef Entry top
        while self.heaped:
            self.heaped -= 1
            self.net.visits += 12
            top = pop(self.heap, self.heaped)
            if top.distance <= self.far[top.vertex]:
                return top.vertex
        return -1

    cdef void lay(self, int node) noexcept nogil:
        """Build the path by which the search came to the node."""
        cdef int arc
        while self.via[node] >= 0:
            arc, self.via[node] = self.via[node], -1
            if not self.net.has[arc >> 1]:
                self.toggle(arc >> 1)
            node = self.net.ends[arc]

    cdef bint suits(self, int node, int aim) noexcept nogil:
        if aim == LACKING:
            return self.net.degree[node] < self.least[node] and self.misfit_at(node)
        if aim == ANYWHERE:
            return True
        cdef int after = self.place[node] - self.place[aim]
        return self.place[node] >= 0 and not 0 <= after < self.below[aim]

    cdef int connect(self, int node, int aim, double budget) noexcept nogil:
        """Add a cheap path from the node, through nodes that are out of use, to one that suits
        the aim. Gives that node, or -1."""
        cdef Net* net = self.net
        cdef int place, link, start = node, first = self.near_starts[node]
        cdef int last = self.near_starts[node + 1], skips = 0
        cdef double distance, noise = 0.6 * below(&self.state, 2) * uniform(&self.state)
        cdef Side side
        if aim == ANYWHERE or (aim >= 0 and below(&self.state, 4) == 0):
            skips = below(&self.state, min(WINDOWS[below(&self.state, 8)], 1 + last - first))
        while aim >= 0 and below(&self.state, 5) < 2:
            skips += 1
        if self.spanning:
            for place in range(first, last):
                side, link = self.near[place], self.near[place].arc >> 1
                net.visits += 1
                if self.costs[link] > budget:
                    break
                if net.has[link] or self.moved[link] == self.move:
                    continue
                if self.suits(side.other, aim):
                    if skips == 0:
                        self.toggle(link)
                        return side.other
                    skips -= 1
            return -1
        net.clock += 1
        self.heaped, skips = 0, min(skips, 30)
        self.label(start, 0, -1)
        while True:
            node = self.nearest()
            if node < 0:
                return -1
            if node != start and (net.degree[node] or self.anchor[node]):
                if self.suits(node, aim):
                    if skips == 0:
                        self.lay(node)
                        return node
                    skips -= 1
                if net.degree[node] or self.required[node]:
                    continue
            for place in range(self.near_starts[node], self.near_starts[node + 1]):
                side, link = self.near[place], self.near[place].arc >> 1
                distance = self.far[node] + max(0, self.costs[link])
                net.visits += 3
                if distance > budget:
                    break
                if not net.has[link]:
                    if noise:
                        distance += noise * uniform(&self.state) * fabs(self.costs[link])
                    self.label(side.other, distance + max(0, self.node_costs[side.other]), side.arc)

    cdef int shed(self, int node) noexcept nogil:
        """Remove a random link of the node that this move has not built. Gives its end, or -1."""
        cdef Side* sides = built(self.net, node)
        cdef int turn, link, degree = self.net.degree[node], first = below(&self.state, degree)
        for turn in range(degree):
            link = sides[(first + turn) % degree].arc >> 1
            if not self.fixed[link] and self.moved[link] != self.move:
                return self.remove(node, link)
        return -1

    cdef bint trail(self, int node, double limit) noexcept nogil:
        """An ejection chain: remove and add links in turn, until no node lacks one and the value
        is within the limit. On a ring its moves are those of Lin and Kernighan."""
        cdef int[2 * STEPS + 4] tips
        cdef int step, place, lacking, short, count = 1, mark = self.written
        cdef double budget
        tips[0] = node
        for step in range(STEPS):
            lacking, short = -1, 0
            for place in range(count):
                if self.suits(tips[place], LACKING) and tips[place] != lacking:
                    lacking, short = tips[place], short + 1
            if step and lacking < 0 and self.value() <= limit:
                return True
            if self.written - mark > self.room:
                return False
            budget = limit - self.cost
            if lacking >= 0 and self.anchor[lacking] > self.required[lacking] and (
                below(&self.state, 3) == 0
            ):
                node, lacking = self.shed(lacking), -1  # it gives up its prize
            elif lacking >= 0:
                node = -1
                if short > 1 and below(&self.state, 4):
                    node = self.connect(lacking, LACKING, budget)
                if node < 0:
                    budget += (0.7 - 0.3 * short) * self.typical
                    node = self.connect(lacking, ANYWHERE, budget)
            elif step == 0 and below(&self.state, 3) == 0:
                node = self.connect(node, ANYWHERE, budget + 3 * self.typical)
            else:
                node = tips[count - 1] if below(&self.state, 4) else tips[below(&self.state, count)]
                place, node = node, self.shed(node)
                tips[count] = self.trim(place)
                count += 1
            if node < 0:
                return False
            # A node that now has a link to spare loses one at once, more often than not.
            tips[count] = node
            count += 1
            if lacking >= 0 and (
                self.net.degree[node] > self.most[node]
                or (self.net.degree[node] > self.least[node] and self.value() > limit
                    and below(&self.state, 2) and short > 1)
            ):
                tips[count] = self.shed(node)
                count += tips[count] >= 0
        return False

    cdef void survey(self) noexcept nogil:
        cdef Net* net = self.net
        cdef int start, node, index, top, count = 0
        cdef Side* sides
        self.stale = False
        net.clock += 1
        for index in range(self.root_count):
            net.seen[self.roots[index]] = net.clock
        for start in range(-self.root_count, net.n):
            node = self.roots[~start] if start < 0 else start
            if start >= 0 and net.seen[node] == net.clock:
                continue
            net.queue[0], net.seen[node], self.up[node], top = node, net.clock, -1, 1
            self.piece[node] = node
            if start >= 0 and not (net.degree[node] or self.required[node]):
                self.place[node], top = -1, 0
            while top:
                top -= 1
                node, sides = net.queue[top], built(net, net.queue[top])
                self.order[count], self.place[node], self.below[node] = node, count, 1
                count += 1
                for index in range(net.degree[node]):
                    if net.seen[sides[index].other] != net.clock:
                        net.seen[sides[index].other], net.queue[top] = net.clock, sides[index].other
                        self.up[net.queue[top]] = sides[index].arc
                        self.piece[net.queue[top]] = self.piece[node]
                        top += 1
        net.visits += net.n + count
        for index in range(count - 1, 0, -1):
            node = self.order[index]
            if self.up[node] >= 0:
                self.below[net.ends[self.up[node]]] += self.below[node]

    cdef bint exchange(self, int node, double limit) noexcept nogil:
        """Cut off a subtree, and join it to the rest some other way, or leave it out."""
        cdef Net* net = self.net
        cdef int place, link, end
        if self.stale:
            self.survey()
        if self.up[node] < 0:
            return False
        link = self.up[node] >> 1
        if self.fixed[link] or not net.has[link]:
            return False
        self.remove(node, link)
        end = self.trim(node)
        if below(&self.state, 3):
            end = self.order[self.place[node] + below(&self.state, self.below[node])]
        if not self.required[node] and below(&self.state, 8) == 0:
            for place in range(self.place[node] + 1, self.place[node] + self.below[node]):
                end = self.order[place]
                link = self.up[end] >> 1
                if self.required[end] or self.fixed[link]:
                    return False
                if net.has[link]:
                    self.toggle(link)
            return True
        if not (net.degree[end] or self.anchor[end]):
            return False
        return self.connect(end, node, limit - self.cost) >= 0

    cdef int between(self, int node, int other) noexcept nogil:
        """The cheapest open link between them that the design lacks, or -1."""
        cdef int place
        for place in range(self.near_starts[node], self.near_starts[node + 1]):
            if self.near[place].other == other and not self.net.has[self.near[place].arc >> 1]:
                self.net.visits += (place - self.near_starts[node]) // 2
                return self.near[place].arc >> 1
        self.net.visits += (self.near_starts[node + 1] - self.near_starts[node]) // 2
        return -1

    cdef int lift(self, int node) noexcept nogil:
        """Take the node out of its tree, and close the gap. Gives an old neighbour, or -1."""
        cdef int[3] ends, links
        cdef int place, dearest = 0, degree = self.net.degree[node]
        cdef Side side
        if not 0 < degree <= 3:
            return -1
        for place in range(degree):
            side = built(self.net, node)[0]
            if self.fixed[side.arc >> 1]:
                return -1
            ends[place] = side.other
            self.toggle(side.arc >> 1)
        for place in range(3 if degree == 3 else degree - 1):
            links[place] = self.between(ends[place], ends[(place + 1) % 3])
            if links[place] < 0 or (
                links[dearest] >= 0 and self.costs[links[place]] > self.costs[links[dearest]]
            ):
                dearest = place
        if degree == 3:
            links[dearest] = links[2]
        for place in range(degree - 1):
            if links[place] < 0:
                return -1
            self.toggle(links[place])
        return ends[below(&self.state, degree)]

    cdef bint graft(self, int node, int other) noexcept nogil:
        """Link the node to the other, and let it take over the link there that it shortens most."""
        cdef int place, new, old = -1, best = -1, link = self.between(node, other)
        cdef double gain = 0
        cdef Side* sides = built(self.net, other)
        if link < 0:
            return False
        for place in range(self.net.degree[other]):
            if self.fixed[sides[place].arc >> 1]:
                continue
            new = self.between(node, sides[place].other)
            if new >= 0 and self.costs[sides[place].arc >> 1] - self.costs[new] > gain:
                old, best = sides[place].arc >> 1, new
                gain = self.costs[old] - self.costs[new]
        self.toggle(link)
        if old >= 0:
            self.toggle(old)
            self.toggle(best)
        return True

    cdef bint relocate(self, int node) noexcept nogil:
        """Move one node, without its subtree, beside a near one; or let the two trade feeders."""
        cdef int first = self.near_starts[node], count = self.near_starts[node + 1] - first
        cdef int other, home, away
        if count == 0:
            return False
        other = self.near[first + below(&self.state, min(count, 10))].other
        home = self.lift(node)
        if home < 0:
            return False
        if below(&self.state, 2):
            return self.graft(node, other)
        away = self.lift(other)
        return away >= 0 and self.graft(node, away) and self.graft(other, home)

    cdef bint refeed(self, int node) noexcept nogil:
        """Cut off a subtree and feed it straight from a root, however dear that link is."""
        if self.stale:
            self.survey()
        cdef int end, link, root = self.roots[below(&self.state, self.root_count)], best = -1
        if self.up[node] < 0 or self.fixed[self.up[node] >> 1]:
            return False
        for _ in range(3):
            end = self.order[self.place[node] + below(&self.state, self.below[node])]
            link = self.between(root, end)
            if link >= 0 and (best < 0 or self.costs[link] < self.costs[best]):
                best = link
        if best >= 0:
            self.toggle(self.up[node] >> 1)
            self.toggle(best)
        return best >= 0

    cdef void join(self, int node, int piece) noexcept nogil:
        """The node has just its links into that piece."""
        cdef int place
        cdef Side side
        self.piece[node] = piece
        for place in range(self.near_starts[node], self.near_starts[node + 1]):
            side = self.near[place]
            self.net.visits += 1
            if self.net.has[side.arc >> 1] != (self.piece[side.other] == piece):
                self.toggle(side.arc >> 1)

    cdef bint regroup(self, int node) noexcept nogil:
        """Move the node to a neighbour's part, and perhaps a node near that to another."""
        cdef int[2] nodes, homes
        cdef int turn, count, other, done = 0
        if self.stale:
            self.survey()
        for _ in range(1 + below(&self.state, 2)):
            count = self.near_starts[node + 1] - self.near_starts[node]
            if count == 0:
                break
            other = self.near[self.near_starts[node] + below(&self.state, count)].other
            if below(&self.state, 16) and self.piece[other] == self.piece[node]:
                break
            nodes[done], homes[done], done = node, self.piece[node], done + 1
            self.join(node, ~node if self.piece[other] == self.piece[node] else self.piece[other])
            node = other
        for turn in range(done - 1, -1, -1):
            self.piece[nodes[turn]] = homes[turn]
        return done

    cdef void grow(self, const double* prices, double stretch) noexcept nogil:
        """Join the anchors to the roots, nearest first. A `stretch` of 0 is Prim's way, and 1
        Dijkstra's."""
        cdef Net* net = self.net
        cdef int node, place, start
        cdef double price
        cdef Side side
        net.clock += 1
        self.heaped = 0
        for node in range(net.n):
            self.place[node] = False  # whether it is in the tree
        start = below(&self.state, net.n)
        for place in range(0 if self.root_count else net.n):
            node = (start + place) % net.n
            if self.required[node] or (self.anchor[node] and not self.required[start]):
                start = node
                if self.required[node]:
                    break
        for place in range(max(1, self.root_count)):
            node = self.roots[place] if self.root_count else start
            self.label(node, 0, -1)
            self.place[node] = True
        while True:
            node = self.nearest()
            if node < 0:
                return
            if not self.place[node] and (self.anchor[node] or net.degree[node]):
                start = node
                while not self.place[start]:
                    self.place[start], place = True, self.via[start]
                    self.far[start], price = INFINITY, stretch * self.far[start]
                    self.label(start, price, place)
                    start = net.ends[place]
                self.lay(node)
                continue
            net.visits += 2 * (net.starts[node + 1] - net.starts[node])
            for place in range(net.starts[node], net.starts[node + 1]):
                side = net.sides[place]
                if not self.place[side.other] and leads(net, side, False):
                    if net.has[side.arc >> 1]:
                        self.label(side.other, self.far[node], side.arc)
                    elif not self.fixed[side.arc >> 1]:
                        price = max(0, prices[side.arc >> 1]) + 1e-9
                        self.label(side.other, self.far[node] + price, side.arc)

    cdef void divide(self, int parts) noexcept nogil:
        """Grow so many parts from random nodes, a layer at a time."""
        cdef Net* net = self.net
        cdef int node, other, place, first = 0, count = 0
        for node in range(net.n):
            self.piece[node] = ~node
        while count < min(parts, net.n):
            node = below(&self.state, net.n)
            if self.piece[node] < 0:
                self.piece[node], net.queue[count], count = node, node, count + 1
        while first < count:
            node, first = net.queue[first], first + 1
            for place in range(self.near_starts[node], self.near_starts[node + 1]):
                other = self.near[place].other
                if self.piece[other] < 0 and (first > parts or place - self.near_starts[node] < 4):
                    self.piece[other], net.queue[count], count = self.piece[node], other, count + 1
        for node in range(net.n):
            self.join(node, self.piece[node])
