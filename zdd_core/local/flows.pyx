"""A check that traffic fits, by routing one source after another."""

cimport cython
from libc.string cimport memcpy

from zdd_core.local.sketch cimport Net, Side, Sketch, Term, blame, built, leads, stopped
from zdd_core.runtime.platform cimport i64


@cython.final
cdef class Flows(Term):
    """`fans` has (source, whether traffic leaves it, {other end: amount}). It must also fit
    after the loss of any one link, or any one node and its traffic, if that is asked.

    For one source this is a maximum flow. With more it may miss a routing, but never makes one up.
    """

    cdef i64* capacities
    cdef int fans
    cdef int* sources
    cdef int* outward
    cdef i64* demands  # by fan and node
    cdef bint links_fail
    cdef bint nodes_fail
    cdef double unit
    cdef int culprit   # the failure that it last did not outlast
    cdef i64* free     # by link: what earlier sources left
    cdef i64* flow     # by link, from its tail to its head
    cdef i64* need     # by node
    cdef i64* wanted   # by node: what its subtree would take
    cdef int* via      # by node: the arc from its parent

    def __init__(self, Sketch sketch, capacities, list fans, bint links_fail, bint nodes_fail):
        super().__init__(sketch)
        cdef int n = self.net.n
        self.capacities, self.free = self.longs(capacities), self.longs(capacities)
        self.flow, self.fans = self.longs(capacities), len(fans)
        self.sources = self.integers([fan[0] for fan in fans])
        self.outward = self.integers([fan[1] for fan in fans])
        self.demands = <i64*>self.filled(<i64>self.fans * n * sizeof(i64), 0)
        for place, (_, _, amounts) in enumerate(fans):
            for node, amount in amounts.items():
                self.demands[<i64>(place * n + node)] = amount
        every = [amount for fan in fans for amount in fan[2].values()]
        self.unit = max(1, sum(every) / max(1, min(len(every), n)))
        self.links_fail, self.nodes_fail, self.dear = links_fail, nodes_fail, True
        self.need = <i64*>self.allocate(2 * n * sizeof(i64))
        self.wanted, self.via = self.need + n, <int*>self.allocate(n * sizeof(int))

    cdef double violation(self, double most) noexcept nogil:
        cdef Net* net = self.net
        cdef int turn, failure, cases = net.m + net.n
        cdef double total = self.unrouted(-1, -1, most)
        for turn in range(cases if self.links_fail or self.nodes_fail else 0):
            if total > most:
                break
            failure = (self.culprit + turn) % cases
            if failure >= net.m:
                total += self.unrouted(-1, failure - net.m, most) if self.nodes_fail else 0
            elif self.links_fail and net.has[failure] and not self.inside_chain(failure):
                total += self.unrouted(failure, -1, most)
            if total > most:
                self.culprit, net.blamed = failure, 0
                blame(net, failure if failure < net.m else ~(failure - net.m))
        return total

    cdef bint inside_chain(self, int link) noexcept nogil:
        """With one source, such a loss asks for a blend of what the chain's two ends ask for."""
        cdef Net* net = self.net
        cdef int tail = net.ends[2 * link], head = net.ends[2 * link + 1]
        return (
            self.fans == 1 and not net.directed and net.degree[tail] == 2 == net.degree[head]
            and tail != self.sources[0] != head
        )

    cdef double unrouted(self, int lost, int failed, double most) noexcept nogil:
        cdef Net* net = self.net
        cdef int fan, node, index, link
        cdef i64 left, sent
        cdef double total = 0
        cdef Side* sides
        if stopped(net):
            return 1e300
        for fan in range(self.fans):
            for node in range(net.n):
                sides = built(net, node)
                for index in range(net.degree[node]):
                    link = sides[index].arc >> 1
                    if fan:
                        self.free[link] -= max(self.flow[link], -self.flow[link])
                    elif link == lost or node == failed or sides[index].other == failed:
                        self.free[link] = 0
                    else:
                        self.free[link] = self.capacities[link]
                    self.flow[link] = 0
            if self.sources[fan] == failed:
                continue
            memcpy(self.need, self.demands + <i64>fan * net.n, net.n * sizeof(i64))
            if failed >= 0:
                self.need[failed] = 0
            left, sent = 0, 1
            for node in range(net.n):
                left += self.need[node]
            while left and sent:
                sent = self.send(self.sources[fan], not self.outward[fan])
                left -= sent
            total += 0.3 + left / self.unit if left else 0
            if total > most:
                break
        return total

    cdef inline i64 room(self, Side side, bint backward) noexcept nogil:
        cdef i64 flow = -self.flow[side.arc >> 1] if side.arc & 1 else self.flow[side.arc >> 1]
        return (self.free[side.arc >> 1] if leads(self.net, side, backward) else 0) - flow

    cdef i64 send(self, int source, bint backward) noexcept nogil:
        """All that fits along one breadth-first tree of the links with room."""
        cdef Net* net = self.net
        cdef int node, index, other, arc, place = 0, count = 1
        cdef i64 amount, total
        cdef Side* sides
        net.clock += 1
        net.queue[0], net.seen[source], self.wanted[source] = source, net.clock, 0
        while place < count:
            node = net.queue[place]
            place += 1
            sides = built(net, node)
            for index in range(net.degree[node]):
                other = sides[index].other
                if net.seen[other] != net.clock and self.room(sides[index], backward) > 0:
                    net.seen[other], net.queue[count] = net.clock, other
                    self.via[other], self.wanted[other] = sides[index].arc, self.need[other]
                    count += 1
        net.visits += 6 * count
        for place in range(count - 1, 0, -1):
            node = net.queue[place]
            arc = self.via[node]
            self.wanted[node] = min(self.wanted[node], self.room(Side(node, arc), backward))
            self.wanted[net.ends[arc]] += self.wanted[node]
        total = self.wanted[source]
        for place in range(1, count):  # now `wanted` is what a node has yet to pass on
            node = net.queue[place]
            arc = self.via[node]
            amount = min(self.wanted[node], self.wanted[net.ends[arc]])
            self.wanted[net.ends[arc]] -= amount
            self.flow[arc >> 1] += -amount if arc & 1 else amount
            self.wanted[node] = amount - min(amount, self.need[node])
            self.need[node] -= min(amount, self.need[node])
        return total
