# Distance matrices of 8×8 bytes, which fit four vector registers: two rows to each. A vector of
# eight distances is held twice over, once in each half of a register.

from zdd_core.runtime.lanes cimport (
    Lanes,
    lanes_add,
    lanes_half,
    lanes_halves,
    lanes_min,
    lanes_zip_first,
    lanes_zip_second,
)


cdef struct Square:
    Lanes[4] pairs


cdef inline Lanes first_row(const Square* square) noexcept nogil:
    return lanes_halves(lanes_half(square.pairs[0], 0), lanes_half(square.pairs[0], 0))


cdef inline Square by_rows(Lanes vector) noexcept nogil:
    """The matrix whose row i is all `vector[i]`."""
    cdef Square square
    cdef Lanes doubled = lanes_zip_first(vector, vector)
    cdef Lanes early = lanes_zip_first(doubled, doubled), late = lanes_zip_second(doubled, doubled)
    square.pairs[0], square.pairs[1] = lanes_zip_first(early, early), lanes_zip_second(early, early)
    square.pairs[2], square.pairs[3] = lanes_zip_first(late, late), lanes_zip_second(late, late)
    return square


cdef inline Square flipped(Square square) noexcept nogil:
    """The transpose: three perfect shuffles swap the row's three bits with the column's."""
    cdef Square old
    cdef int i
    for _ in range(3):
        old = square
        for i in range(2):
            square.pairs[2 * i] = lanes_zip_first(old.pairs[i], old.pairs[i + 2])
            square.pairs[2 * i + 1] = lanes_zip_second(old.pairs[i], old.pairs[i + 2])
    return square


cdef inline Lanes onward(Lanes ends, Lanes starts, const Square* square) noexcept nogil:
    """`ends`, lowered by going on from `starts` through the matrix."""
    cdef Square before = by_rows(starts)
    cdef int i
    for i in range(4):
        ends = lanes_min(ends, lanes_add(before.pairs[i], square.pairs[i]))
    return lanes_min(ends, lanes_halves(lanes_half(ends, 1), lanes_half(ends, 0)))
