"""Another spec, run only along the affordable paths of a diagram."""

cimport cython
from libc.string cimport memcpy, memset

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, MAX_WORDS, Spec
from zdd_core.layered.layers cimport Diagram, Layers, width_at
from zdd_core.layered.pricing cimport PriceList, all_rests, cost_of
from zdd_core.runtime.platform cimport u32, u64

from zdd_core.errors import InputError, SizeLimitError

cdef u64 MET = (<u64>1) << 63  # the inner spec has accepted

cdef struct Turn:
    int layer    # of the diagram, or -1 if it skips the item
    int level    # of the inner spec, or -1
    int below    # the diagram's next layer


@cython.final
cdef class InsideSpec(Spec):
    """A state is a word of `MET`, the diagram's node and the cost, then the inner spec's state.
    The caller keeps the three arguments alive."""

    cdef void* inner
    cdef const Diagram* diagram
    cdef Turn* turns
    cdef u32** rests

    def __init__(self, Spec inner not None, Layers within not None, PriceList ceiling not None):
        cdef const Diagram* diagram = &within.diagram
        cdef int steps = inner.depth if inner.outcome == CONTINUE else 0
        cdef int layer = 0, level = 0, depth = 0, item
        if inner.outcome == REJECT or diagram.root == 0:
            return
        self.inner, self.diagram, self.prices = <void*>inner, diagram, &ceiling.prices
        self.grain = inner.grain
        self.prepare(diagram.depth + steps, 1 + (inner.words[0] if steps else 0))
        self.turns = <Turn*>self.allocate(self.depth * sizeof(Turn))
        self.start[0] = (<u64>diagram.root) << 32 | (0 if inner.outcome == CONTINUE else MET)
        if steps:
            memcpy(self.start + 1, inner.start, inner.words[0] * sizeof(u64))
        while layer < diagram.depth or level < steps:
            if level == steps or (layer < diagram.depth
                                  and diagram.layers[layer].item < inner.items[level]):
                item = diagram.layers[layer].item
            else:
                item = inner.items[level]
            if item >= ceiling.items:
                raise InputError(f"item {item} has no weight")
            self.turns[depth] = Turn(-1, -1, 0)
            if layer < diagram.depth and diagram.layers[layer].item == item:
                self.turns[depth].layer = layer
                layer += 1
            if level < steps and inner.items[level] == item:
                self.turns[depth].level = level
                level += 1
            self.turns[depth].below, self.items[depth] = layer, item
            depth += 1
            self.words[depth] = 1 + (inner.words[level] if steps else 0)
            if self.words[depth] > MAX_WORDS:
                raise SizeLimitError("the frontier is too wide to search inside a diagram")
        self.depth = depth
        if depth == 0:
            self.outcome = ACCEPT if inner.outcome == ACCEPT else REJECT
        with nogil:
            self.rests = all_rests(&self.arena, 0, self.prices, diagram)
        self.session.check()

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        cdef const Turn* turn = &self.turns[level]
        cdef u64 met = state[0] & MET
        cdef u32 node = (state[0] ^ met) >> 32
        cdef u32 spent = <u32>state[0] + cost_of(self.prices, self.items[level], take)
        cdef int outcome, size = (self.words[level + 1] - 1) * sizeof(u64)
        if turn.layer >= 0:
            node = self.diagram.layers[turn.layer].arcs[take][node]
        if spent + self.rests[turn.below][node] > self.prices.limit:
            return REJECT
        if not met and turn.level < 0:
            memcpy(out + 1, state + 1, size)
        elif not met:
            outcome = (<Spec>self.inner).step(turn.level, state + 1, take, out + 1)
            if outcome == ACCEPT:
                met = MET
            elif outcome == REJECT or turn.level == (<Spec>self.inner).depth - 1:
                return REJECT
        if met:
            if node == width_at(self.diagram, turn.below) - 1:
                return ACCEPT
            memset(out + 1, 0, size)
        out[0] = met | (<u64>node) << 32 | spent
        return CONTINUE
