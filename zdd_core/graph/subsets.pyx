"""The cheapest tree through a few terminals, by Dreyfus and Wagner's recursion on their subsets."""

from libc.math cimport INFINITY

from zdd_core.graph.heap cimport Entry, pop, push
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.session cimport Owner


cdef void relax(double* costs, int n, const int* starts, const int* heads, const double* lengths,
                double most, Entry* heap) noexcept nogil:
    """Dijkstra's search from every node at once, each at its cost so far."""
    cdef int node, place, size = 0
    cdef Entry entry
    for node in range(n):
        for place in range(starts[node], starts[node + 1] if costs[node] <= most else 0):
            if costs[node] + lengths[place] < costs[heads[place]]:
                push(heap, size, Entry(costs[node], node))
                size += 1
                break
    while size:
        size -= 1
        entry = pop(heap, size)
        if entry.distance > most:
            break
        if entry.distance == costs[entry.vertex]:
            for place in range(starts[entry.vertex], starts[entry.vertex + 1]):
                if entry.distance + lengths[place] < costs[heads[place]]:
                    costs[heads[place]] = entry.distance + lengths[place]
                    push(heap, size, Entry(costs[heads[place]], heads[place]))
                    size += 1


def steiner_links(int n, list links, list terminals, double most):
    """steiner_links(n, links, terminals, most)

    Find a cheapest tree through a few terminals. Use it inside a `limits` block.

    Parameters
    ----------
    n : int
        The number of vertices.
    links : list of (tail, head, cost)
        Costs are whole, above 0, and add up to less than 2^52.
    terminals : list of int
        The vertices to join. The time triples with each.
    most : float
        The greatest cost of interest.

    Returns
    -------
    set of int, or None
        The tree's places in `links`; None if it costs over `most`.

    Examples
    --------
    >>> from zdd_core import limits, steiner_links
    >>> with limits():
    ...     steiner_links(3, [(0, 1, 1), (1, 2, 1), (0, 2, 5)], [0, 2], 10)
    {0, 1}
    """
    cdef Owner scratch = Owner()
    cdef int node, place, last = len(terminals) - 1
    cdef i64 subset, part, every = (<i64>1 << last) - 1
    cdef double* row
    cdef double* one
    cdef double* two
    sides = sorted(
        [(link[end], link[1 - end], link[2], number)
         for number, link in enumerate(links) for end in (0, 1)]
    )
    cdef int* starts = <int*>scratch.filled((n + 1) * sizeof(int), 0)
    cdef int* heads = scratch.integers([side[1] for side in sides])
    cdef double* lengths = <double*>scratch.allocate(len(sides) * sizeof(double))
    cdef Entry* heap = <Entry*>scratch.allocate((len(sides) + n + 1) * sizeof(Entry))
    cdef double* costs = <double*>scratch.allocate((every + 1) * n * sizeof(double))
    for place in range(len(sides)):
        lengths[place] = sides[place][2]
        starts[<int>sides[place][0] + 1] += 1
    for node in range(n):
        starts[node + 1] += starts[node]
    for subset in range(1, every + 1):
        row = costs + subset * n
        for node in range(n):
            row[node] = INFINITY
        if not subset & (subset - 1):
            row[<int>terminals[(<object>subset).bit_length() - 1]] = 0
        with nogil:
            part = (subset - 1) & subset
            while part > subset ^ part:
                one, two = costs + part * n, costs + (subset ^ part) * n
                for node in range(n):
                    row[node] = min(row[node], one[node] + two[node])
                part = (part - 1) & subset
            relax(row, n, starts, heads, lengths, most, heap)
        scratch.session.spend(len(sides) + (n << (<object>subset).bit_count()) // 100)
    if costs[every * n + <int>terminals[last]] > most:
        return None
    chosen, waiting = set(), [(every, terminals[last])]
    while waiting:
        subset, node = waiting.pop()
        row, part = costs + subset * n, (subset - 1) & subset
        while part and costs[part * n + node] + costs[(subset ^ part) * n + node] != row[node]:
            part = (part - 1) & subset
        if part:
            waiting += [(part, node), (subset ^ part, node)]
        for place in range(starts[node], 0 if part else starts[node + 1]):
            if row[heads[place]] + lengths[place] == row[node]:
                chosen.add(sides[place][3])
                waiting.append((subset, heads[place]))
                break
    return chosen
