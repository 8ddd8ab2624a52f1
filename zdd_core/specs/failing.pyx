"""A diagram's question, asked of the items that are present and that no risk has taken down.

The state is a node of the diagram in the low half of word 0, and above it a bit for each risk that
has struck and still has items to come.
"""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, MAX_WORDS, Spec
from zdd_core.layered.layers cimport Layers, width_at
from zdd_core.runtime.platform cimport u32, u64

from zdd_core.errors import SizeLimitError


cdef class FailingSpec(Spec):
    cdef Layers source
    cdef int* layer_of  # for each step, the source's layer, or −1 for a risk
    cdef u64* bits      # a risk's own bit; for a layer, those of the risks over it
    cdef u64* ending    # the bits that no later step reads

    def __init__(self, Layers source not None, list names, dict risks):
        """`names` renames the source's items, and `risks` maps a new item to the items that its
        absence takes down. Those must all matter to the source, and all come after it."""
        self.source = source
        layers = {names[item]: layer for layer, item in enumerate(source.items)}
        items = sorted([*layers, *risks])
        bits, ending, slots = lay_out(items, risks)
        cdef int level, word, words = (slots + 63) // 64
        if words > MAX_WORDS:
            raise SizeLimitError(f"{slots - 32:,} shared risks overlap, which is too many")
        self.prepare(len(items), words)
        self.layer_of = self.integers([layers.get(item, -1) for item in items])
        self.bits = <u64*>self.allocate(2 * len(items) * words * sizeof(u64))
        self.ending = self.bits + len(items) * words
        for level, item in enumerate(items):
            self.items[level] = item
            for word in range(words):
                self.bits[level * words + word] = bits[item] >> 64 * word & 0xFFFFFFFFFFFFFFFF
                self.ending[level * words + word] = ending[item] >> 64 * word & 0xFFFFFFFFFFFFFFFF
        self.start[0] = source.diagram.root
        if source.diagram.depth == 0:
            self.outcome = source.diagram.root

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef int word, words = self.words[0], layer = self.layer_of[level]
        cdef const u64* bits = self.bits + level * words
        if layer < 0:
            for word in range(words):
                out[word] = state[word] if take else state[word] | bits[word]
            return CONTINUE
        for word in range(words):
            take = take and (state[word] & bits[word]) == 0
            out[word] = state[word] & ~self.ending[level * words + word]
        cdef u32 node = self.source.diagram.layers[layer].arcs[take][<u32>state[0]]
        if node == 0:
            return REJECT
        out[0] = out[0] >> 32 << 32 | node
        return ACCEPT if node == width_at(&self.source.diagram, layer + 1) - 1 else CONTINUE


def lay_out(list items, dict risks):
    """A risk holds a bit from its own step to that of its last item."""
    bits, ending = dict.fromkeys(items, 0), dict.fromkeys(items, 0)
    taken, slots = 0xFFFFFFFF, 32
    for item in items:
        if item in risks:
            bits[item] = bit = ~taken & (taken + 1)
            taken |= bit
            slots = max(slots, bit.bit_length())
            for victim in risks[item]:
                bits[victim] |= bit
            ending[max(risks[item])] |= bit
        taken &= ~ending[item]
    return bits, ending, slots
