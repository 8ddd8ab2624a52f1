# A binary heap in an array, for Dijkstra's search. Whole distances are exact below 2^53.

cdef struct Entry:
    double distance
    int vertex


cdef inline void push(Entry* heap, int size, Entry entry) noexcept nogil:
    while size and heap[(size - 1) >> 1].distance > entry.distance:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


cdef inline Entry pop(Entry* heap, int size) noexcept nogil:
    """`size` is what is left afterwards."""
    cdef Entry top = heap[0], last = heap[size]
    cdef int place = 0, child = 1
    while child < size:
        child += child + 1 < size and heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= last.distance:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = last
    return top
