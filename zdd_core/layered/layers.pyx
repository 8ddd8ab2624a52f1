"""The Python handle of a layered diagram."""

from libc.string cimport memcmp


cdef class Layers(Owner):
    def __init__(self, bint value=False):
        self.diagram.root = value

    @property
    def items(self):
        return [self.diagram.layers[level].item for level in range(self.diagram.depth)]

    @property
    def widths(self):
        return [self.diagram.layers[level].width for level in range(self.diagram.depth)]

    @property
    def node_count(self):
        return node_total(&self.diagram)

    @property
    def constant(self):
        """True or False if no item matters, else None."""
        return None if self.diagram.depth else self.diagram.root == 1

    @property
    def span(self):
        """The first and the last item that matter."""
        if self.diagram.depth == 0:
            return 0, 0
        return self.diagram.layers[0].item, self.diagram.layers[self.diagram.depth - 1].item

    def equals(self, Layers other not None):
        cdef Layer* mine
        cdef Layer* theirs
        if self.diagram.depth != other.diagram.depth or self.diagram.root != other.diagram.root:
            return False
        for level in range(self.diagram.depth):
            mine, theirs = &self.diagram.layers[level], &other.diagram.layers[level]
            if mine.item != theirs.item or mine.width != theirs.width:
                return False
            if memcmp(mine.arcs[0], theirs.arcs[0], 2 * sizeof(u32) * mine.width):
                return False
        return True
