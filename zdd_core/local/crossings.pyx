"""Which links cross in the plane, in exact arithmetic, and the check that none of a design's do."""

cimport cython

from zdd_core.local.sketch cimport Sketch, Term
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.session cimport Owner

cdef extern from *:
    ctypedef long long wide "__int128"

cdef struct Point:
    i64 x
    i64 y


cdef inline int turn(Point a, Point b, Point c) noexcept nogil:
    """1 if c is left of the line from a to b, -1 if it is right, and 0 if it is on it."""
    cdef wide area = <wide>(b.x - a.x) * (c.y - a.y) - <wide>(b.y - a.y) * (c.x - a.x)
    return (area > 0) - (area < 0)


cdef inline wide dot(Point at, Point a, Point b) noexcept nogil:
    return <wide>(a.x - at.x) * (b.x - at.x) + <wide>(a.y - at.y) * (b.y - at.y)


cdef inline bint same(Point a, Point b) noexcept nogil:
    return a.x == b.x and a.y == b.y


cdef inline bint one_way(Point at, Point a, Point b) noexcept nogil:
    return turn(at, a, b) == 0 and dot(at, a, b) > 0


cdef inline bint within(Point at, Point a, Point b) noexcept nogil:
    return turn(a, b, at) == 0 and dot(at, a, b) < 0


cdef inline bint on_left(Point back, Point at, Point ahead, Point point) noexcept nogil:
    cdef bint before = turn(back, at, point) > 0, after = turn(at, ahead, point) > 0
    return before and after if turn(back, at, ahead) > 0 else before or after


cdef bint changes_side(Point* a, int i, int a_last, Point* b, int j, int b_last,
                       Point at) noexcept nogil:
    """Whether line a, which meets line b `at` their segments i and j, leaves on its other side."""
    if (i == 0 and same(at, a[0])) or (j == 0 and same(at, b[0])):
        return False
    cdef Point came = a[i - same(at, a[i])], back = b[j - same(at, b[j])], goal
    if one_way(at, came, back) or one_way(at, came, b[j + 1]):
        return False  # they met earlier
    cdef bint left = on_left(back, at, b[j + 1], came)
    while one_way(at, a[i + 1], b[j + 1]) or one_way(at, a[i + 1], back):
        goal = b[j + 1] if one_way(at, a[i + 1], b[j + 1]) else back
        at = a[i + 1] if dot(at, a[i + 1], a[i + 1]) < dot(at, goal, goal) else goal
        if same(goal, b[j + 1]):
            j += same(at, goal)
        elif not same(goal, b[j]):
            j -= 1
        i += same(at, a[i + 1])
        if i == a_last or j == b_last or (j == 0 and same(at, b[0])):
            return False
        back = b[j - same(at, b[j])]
    return left != on_left(back, at, b[j + 1], a[i + 1])


@cython.final
cdef class Lines(Owner):
    """Each link's corners, as whole numbers below 2^61, with no corner twice in a row."""

    cdef Point* points
    cdef Point* boxes  # two corners for each link
    cdef int* starts

    def __init__(self, list lines):
        cdef int link, place = 0
        self.points = <Point*>self.allocate(sum(map(len, lines)) * sizeof(Point))
        self.boxes = <Point*>self.allocate(2 * len(lines) * sizeof(Point))
        self.starts = <int*>self.filled((len(lines) + 1) * sizeof(int), 0)
        for link, line in enumerate(lines):
            for x, y in line:
                self.points[place] = Point(x, y)
                place += 1
            xs, ys = zip(*line)
            self.boxes[2 * link] = Point(min(xs), min(ys))
            self.boxes[2 * link + 1] = Point(max(xs), max(ys))
            self.starts[link + 1] = place

    cdef inline bint cross(self, int one, int two, i64* visits) noexcept nogil:
        cdef Point* a = self.boxes + 2 * one
        cdef Point* b = self.boxes + 2 * two
        if a[0].x > b[1].x or b[0].x > a[1].x or a[0].y > b[1].y or b[0].y > a[1].y:
            return False
        one, two = min(one, two), max(one, two)
        cdef int i, j, a_last = self.starts[one + 1] - self.starts[one] - 1
        cdef int b_last = self.starts[two + 1] - self.starts[two] - 1
        a, b = self.points + self.starts[one], self.points + self.starts[two]
        visits[0] += 2 * <i64>a_last * b_last
        for i in range(a_last):
            for j in range(b_last):
                if same(a[i], b[j]) or within(a[i], b[j], b[j + 1]):
                    if changes_side(a, i, a_last, b, j, b_last, a[i]):
                        return True
                elif within(b[j], a[i], a[i + 1]):
                    if changes_side(a, i, a_last, b, j, b_last, b[j]):
                        return True
                elif (
                    turn(a[i], a[i + 1], b[j]) * turn(a[i], a[i + 1], b[j + 1]) < 0
                    and turn(b[j], b[j + 1], a[i]) * turn(b[j], b[j + 1], a[i + 1]) < 0
                ):
                    return True
        return False

    def crossing(self, links, among):
        """For each of the links in turn, a list of those `among` that it crosses."""
        cdef Owner scratch = Owner()
        cdef int link, place, found, count = len(among)
        cdef int* others = scratch.integers(among)
        cdef int* crossed = <int*>scratch.allocate(count * sizeof(int))
        cdef i64 visits
        for link in links:
            found, visits = 0, count
            with nogil:
                for place in range(count):
                    if others[place] != link and self.cross(link, others[place], &visits):
                        crossed[found] = others[place]
                        found += 1
            scratch.session.spend(visits // 24 + found + 5)
            yield [crossed[place] for place in range(found)]


@cython.final
cdef class Uncrossed(Term):
    """No two links of the design cross."""

    cdef Lines lines
    cdef int* links   # the design's, as far as it has read the log
    cdef int* places  # by link, in `links`, or -1
    cdef int size
    cdef i64 pairs

    def __init__(self, Sketch sketch, Lines lines):
        super().__init__(sketch)
        self.lines, self.links = lines, <int*>self.allocate(self.net.m * sizeof(int))
        self.places = self.integers([-1] * self.net.m)

    cdef double violation(self, double most) noexcept nogil:
        cdef int place, crossed, link = self.changed()
        while link >= 0:
            if self.net.has[link] != (self.places[link] >= 0):
                if not self.net.has[link]:
                    self.size -= 1
                    place = self.places[link]
                    self.links[place] = self.links[self.size]
                    self.places[self.links[place]] = place
                    self.places[link] = -1
                crossed = 0
                for place in range(self.size):
                    crossed += self.lines.cross(link, self.links[place], &self.net.visits)
                self.net.visits += self.size // 2
                self.pairs += crossed if self.net.has[link] else -crossed
                if self.net.has[link]:
                    self.links[self.size], self.places[link] = link, self.size
                    self.size += 1
            link = self.changed()
        return self.pairs
