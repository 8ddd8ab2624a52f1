"""Improve a vertex order by moving one vertex at a time, with less and less noise.

Costs are integers and the noise is seeded, so the result is the same on every machine.
"""

from libc.math cimport log
from libc.string cimport memcpy

from zdd_core.runtime.memory cimport allocate_filled, release
from zdd_core.runtime.platform cimport bit_length, mix
from zdd_core.runtime.run cimport poll


cdef enum:
    FARTHEST = 100  # places that a vertex can go in one move
    RUN_SHARE = 80  # places that moves of runs may look at, for each move of one vertex
    STAGES = 32     # of falling noise
    WIDEST = 31     # each frontier vertex adds 30% to a place's cost, and past this a fixed sum

cdef struct Layout:
    Adjacency graph
    int* order
    int* place
    int* last     # of each vertex and its neighbours, the one that is placed last
    int* width    # of the frontier, by the number of vertices placed
    int* closing  # scratch, by place: neighbours of the moving vertex that wait for it alone
    int* moved    # scratch: the widths after the move
    int* trial    # scratch: the order after the move
    int* stamps
    int stamp
    i64 credit    # places that moves of runs may still look at
    i64* penalty  # by width
    u64 random

# Taking the least of cost minus Gumbel noise draws a place by its Boltzmann weight.
cdef i64[256] NOISE
for _index in range(256):
    NOISE[_index] = round(-16 * log(-log((_index + 0.5) / 256)))


cdef inline int last_around(const Layout* layout, int vertex, int skipped) noexcept nogil:
    cdef int index, other, last = vertex
    for index in range(layout.graph.offsets[vertex], layout.graph.offsets[vertex + 1]):
        other = layout.graph.neighbours[index]
        if other != skipped and layout.place[other] > layout.place[last]:
            last = other
    return last


cdef inline i64 noise(Layout* layout, i64 heat) noexcept nogil:
    layout.random = layout.random * 6364136223846793005ULL + 1442695040888963407ULL
    return NOISE[layout.random >> 56] * heat >> 4


cdef i64 move(Layout* layout, int vertex, i64 heat) noexcept nogil:
    """Draw a new place for the vertex, and return the change in cost."""
    cdef int* place = layout.place
    cdef int* width = layout.width
    cdef int index, other, size, closed, here = place[vertex], there = here
    cdef int first = layout.graph.offsets[vertex], stop = layout.graph.offsets[vertex + 1]
    cdef int low = here, reach = -1, closed_here = 0
    for index in range(first, stop):
        other = layout.graph.neighbours[index]
        low, reach = min(low, place[other]), max(reach, place[other])
        if layout.last[other] == vertex:
            layout.last[other] = last_around(layout, other, vertex)
            closed_here += 1
        layout.closing[place[layout.last[other]]] += 1
    cdef i64 score, change = 0, chosen = 0, least = -noise(layout, heat)
    closed = closed_here
    for size in range(here + 1, min(layout.graph.n, here + FARTHEST, max(here, reach) + 4)):
        closed += layout.closing[size]
        layout.moved[size] = width[size + 1] - (reach > size) + closed
        change += layout.penalty[layout.moved[size]] - layout.penalty[width[size]]
        score = change - noise(layout, heat)
        if score < least:
            least, chosen, there = score, change, size
    closed, change = closed_here, 0
    for size in range(here, max(0, here - FARTHEST, low - 3), -1):
        closed -= layout.closing[size - 1]
        layout.moved[size] = width[size - 1] + (reach >= size - 1) - closed
        change += layout.penalty[layout.moved[size]] - layout.penalty[width[size]]
        score = change - noise(layout, heat)
        if score < least:
            least, chosen, there = score, change, size - 1
    for index in range(first, stop):
        layout.closing[place[layout.last[layout.graph.neighbours[index]]]] = 0
    for index in range(here, there):
        layout.order[index] = other = layout.order[index + 1]
        place[other], width[index + 1] = index, layout.moved[index + 1]
    for index in range(here, there, -1):
        layout.order[index] = other = layout.order[index - 1]
        place[other], width[index] = index, layout.moved[index]
    layout.order[there], place[vertex] = vertex, there
    for index in range(first, stop):
        other = layout.graph.neighbours[index]
        if there > place[layout.last[other]]:
            layout.last[other] = vertex
    layout.last[vertex] = last_around(layout, vertex, -1)
    return chosen


cdef inline int below(Layout* layout, i64 bound) noexcept nogil:
    layout.random = layout.random * 6364136223846793005ULL + 1442695040888963407ULL
    return (layout.random >> 32) * bound >> 32


cdef int narrow_place(Layout* layout, int place, int low, int high, int radius) noexcept nogil:
    """The place nearby, from `low` to `high`, with the smallest frontier."""
    cdef int other, best = max(low, min(high, place))
    for other in range(max(low, best - radius), min(high, best + radius) + 1):
        if layout.width[other] < layout.width[best]:
            best = other
    return best


cdef i64 move_run(Layout* layout, i64 heat) noexcept nogil:
    """Try a run of vertices next to one of its neighbours, or turned round; return the change in
    cost. This shifts whole branches, which single moves would have to drag over a hill."""
    cdef int n = layout.graph.n, length = 2 + below(layout, 2 << below(layout, bit_length(n) - 1))
    cdef int start = narrow_place(layout, below(layout, n + length) - length, 0, n - 2, length >> 2)
    cdef int stop = narrow_place(layout, start + length, start + 2, n, length >> 2)
    cdef int index, position, vertex, other, seen = 0, target = start
    cdef bint turned = below(layout, 2)
    for position in range(start, stop):
        vertex = layout.order[position]
        for index in range(layout.graph.offsets[vertex], layout.graph.offsets[vertex + 1]):
            other = layout.place[layout.graph.neighbours[index]]
            if other < start or other >= stop:
                seen += 1
                if below(layout, seen) == 0:
                    target = other + (other < start)
    if below(layout, 8) == 0:
        target = (0 if below(layout, 2) else n) if below(layout, 2) else start
    cdef int low = min(start, target), high = max(stop, target), size = stop - start
    cdef int* trial = layout.trial
    layout.credit -= 2 * RUN_SHARE + high - low
    if target < start:
        memcpy(trial + target + size, layout.order + target, (start - target) * sizeof(int))
    elif target > stop:
        memcpy(trial + start, layout.order + stop, (target - stop) * sizeof(int))
    elif not turned:
        return 0
    for index in range(size):
        trial[(low if target < start else high - size) + index] = layout.order[
            stop - 1 - index if turned else start + index
        ]
    return adopt(layout, low, high, noise(layout, heat))


cdef i64 adopt(Layout* layout, int low, int high, i64 allowed) noexcept nogil:
    """Take over that part of `trial` if the cost rises by no more than `allowed`."""
    cdef int index, position, vertex, other, width = layout.width[high]
    cdef i64 old = 0, new = 0
    for position in range(low, high):
        old += layout.penalty[layout.width[position]]
    layout.stamp += 1
    for position in range(high - 1, low - 1, -1):
        vertex = layout.trial[position]
        width += closes(layout, vertex, high) - 1
        for index in range(layout.graph.offsets[vertex], layout.graph.offsets[vertex + 1]):
            width += closes(layout, layout.graph.neighbours[index], high)
        layout.moved[position] = width
        new += layout.penalty[width]
        if new > old + allowed:
            return 0
    for position in range(low, high):
        layout.order[position] = vertex = layout.trial[position]
        layout.place[vertex], layout.width[position] = position, layout.moved[position]
    for position in range(low, high):
        vertex = layout.order[position]
        layout.last[vertex] = last_around(layout, vertex, -1)
        for index in range(layout.graph.offsets[vertex], layout.graph.offsets[vertex + 1]):
            other = layout.graph.neighbours[index]
            if position > layout.place[layout.last[other]]:
                layout.last[other] = vertex
    return new - old


cdef inline bint closes(Layout* layout, int vertex, int high) noexcept nogil:
    """Going backward from `high`: whether the vertex is found to leave the frontier here."""
    cdef bint leaves = (layout.stamps[vertex] != layout.stamp) & (
        layout.place[layout.last[vertex]] < high
    )
    layout.stamps[vertex] = layout.stamp
    return leaves


cdef int anneal(Arena* arena, int worker, Adjacency graph, int* order, i64 moves,
                u64 seed) noexcept nogil:
    """Replace `order` by the best one seen in about so many moves."""
    cdef i64 n = graph.n, room = n + 2, index, heat, cost = 0, least
    cdef i64* penalty = <i64*>allocate_filled(arena, worker, room * (8 + 8 * sizeof(int)), 0)
    if penalty == NULL:
        return -1
    cdef int* block = <int*>(penalty + room)
    cdef Layout layout = Layout(graph, block, block + room, block + 2 * room, block + 3 * room,
                                block + 4 * room, block + 5 * room, block + 6 * room,
                                block + 7 * room, 0, 0, penalty, mix(seed))
    cdef int vertex, stage
    memcpy(layout.order, order, n * sizeof(int))
    for index in range(n):
        layout.place[order[index]] = index
    for vertex in range(n):
        layout.last[vertex] = last_around(&layout, vertex, -1)
        layout.width[layout.place[vertex] + 1] += 1
        layout.width[layout.place[layout.last[vertex]] + 1] -= 1
    penalty[0] = 256
    for index in range(1, room):
        penalty[index] = penalty[index - 1] + penalty[min(index - 1, WIDEST)] * 3 // 10
    for index in range(1, n + 1):
        layout.width[index] += layout.width[index - 1]
        cost += penalty[layout.width[index]]
    least = cost
    for stage in range(STAGES):
        heat = least // n * 3 // 5 * (STAGES - 1 - stage) // STAGES
        for _ in range(moves // (STAGES * n) + 1):
            for vertex in range(n):
                cost += move(&layout, vertex, heat)
                layout.credit = min(layout.credit, 0) + RUN_SHARE
                if layout.credit > 0 and n > 3:
                    cost += move_run(&layout, 15 * heat)
                if vertex & 1023 == 0 and poll(arena.run, worker) < 0:
                    return -1
            if cost < least:
                least = cost
                memcpy(order, layout.order, n * sizeof(int))
    release(arena, penalty)
    return 0
