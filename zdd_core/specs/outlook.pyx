"""List a diagram's situations from the top, and then find their prospects from the bottom."""

from zdd_core.layered.frontier cimport FORCED
from zdd_core.layered.layers cimport Layer, Layers
from zdd_core.runtime.platform cimport mix
from zdd_core.runtime.session cimport Owner
from zdd_core.specs.steps cimport Step

from zdd_core.control import checkpoint

MOST_OUTLOOK_SLOTS = CLOSED


cdef struct Key:
    u64 labels  # four bits for each slot: its component, from 1
    u32 node
    u32 components

cdef struct Future:  # of a component, over all ways to finish
    i64 least_gain   # from vertices that have not yet entered
    i64 most_gain
    u32 always       # the components that end in its part
    u32 sometimes


cdef class OutlookSpec(LinkSpec):
    cdef int look_down(self, list absent, guide) except -1:
        """Fill in the moves. The steps in `absent` join nothing."""
        cdef dict layer_of = {item: place for place, item in enumerate(guide.items)}
        cdef Owner scratch = Owner()
        cdef Key* keys = <Key*>scratch.filled(sizeof(Key), 0)
        cdef Key* found
        cdef int* table
        cdef const Layer* layer
        cdef bint joins
        cdef int level
        keys.node, self.levels.count = (<Layers?>guide).diagram.root, 1
        for level in range(self.depth):
            checkpoint()
            count, _above, scratch = self.levels[level].count, scratch, Owner()
            self.levels[level].situations = <Situation*>self.filled(count * sizeof(Situation), 0)
            found = <Key*>scratch.allocate(2 * count * sizeof(Key))
            table = <int*>scratch.filled(3 * count * sizeof(int), 0xFF)
            layer, joins = NULL, not absent[level]
            if self.items[level] in layer_of:
                layer = (<Layers>guide).diagram.layers + <int>layer_of[self.items[level]]
            with nogil:
                descend(&self.levels[level], &self.steps[level], self.items[level] == FORCED,
                        joins, layer, keys, found, table)
            keys = found
        self.levels[self.depth].situations = <Situation*>self.filled(sizeof(Situation), 0)
        return 0

    cdef int look_up(self) except -1:
        """Fill in the prospects, and pool the loads of components that always end in one part."""
        cdef Owner scratch = None
        cdef Future* below = NULL
        cdef Future* futures
        cdef Level* level
        cdef i64 i, size
        self.coarseness = max(0, int(self.most).bit_length() - 15)
        for place in reversed(range(self.depth)):
            checkpoint()
            level, _below, scratch = &self.levels[<int>place], scratch, Owner()
            size = level.count * level.width
            futures = <Future*>scratch.filled(size * sizeof(Future), 0)
            level.prospects = <Prospect*>self.allocate(size * sizeof(Prospect))
            with nogil:
                for i in range(level.count):
                    ascend(level, &level.situations[i], futures + i * level.width, below)
                for i in range(size):
                    level.prospects[i] = Prospect(
                        futures[i].sometimes,
                        max(0, self.least - futures[i].most_gain) >> self.coarseness,
                        max(-1, self.most - futures[i].least_gain) >> self.coarseness,
                    )
            below = futures
        return 0


cdef void descend(Level* level, const Step* step, bint forced, bint joins, const Layer* layer,
                  const Key* keys, Key* found, int* table) noexcept nogil:
    cdef Level* after = level + 1
    cdef Situation* situation
    cdef Key key
    cdef i64 i, slot, slots = 3 * level.count
    cdef int take
    for i in range(level.count):
        situation = &level.situations[i]
        situation.components = keys[i].components
        for take in range(2):
            key, situation.next[take] = keys[i], NO_MOVE
            if layer:
                key.node = layer.arcs[take][key.node]
            if key.node == 0 or take < forced:
                continue
            move(step, take and joins, &key, &situation.targets[take], &situation.closes[take])
            slot = ((mix(mix(key.labels) + key.node) >> 32) * slots) >> 32
            while table[slot] >= 0 and (
                found[table[slot]].labels != key.labels or found[table[slot]].node != key.node
            ):
                slot = slot + 1 if slot + 1 < slots else 0
            if table[slot] < 0:
                table[slot], found[after.count] = after.count, key
                after.count += 1
                after.width = max(after.width, <int>key.components)
            situation.next[take] = table[slot]


cdef inline void move(const Step* step, bint join, Key* key, u64* targets,
                      u8* closes) noexcept nogil:
    cdef u8[16] labels, names  # a name is the component after the move, from 1
    cdef u8[2] ends
    cdef int i, end, before = key.components
    for i in range(16):
        labels[i], names[i] = (key.labels >> 4 * i) & 15, 0
    for end in range(2):
        if step.enters[end]:
            labels[step.slot[end]] = before + end + 1
        ends[end] = labels[step.slot[end]]
        if not step.left[end]:
            labels[step.slot[end]] = 0
    key.labels = key.components = 0
    for i in range(1, step.slots + 1):
        if join and labels[i] == ends[1]:
            labels[i] = ends[0]
        if labels[i] and not names[labels[i]]:
            key.components += 1
            names[labels[i]] = key.components
        key.labels |= <u64>names[labels[i]] << 4 * i
    for end in range(2):
        if join and end:
            names[ends[1]] = names[ends[0]]
        elif not names[ends[end]]:
            closes[0] += 1
            names[ends[end]] = CLOSED + closes[0]
    for i in range(min(before + 2, 15)):
        targets[0] |= <u64>((names[i + 1] - 1) & 15) << 4 * i


cdef inline void ascend(const Level* level, Situation* situation, Future* futures,
                        const Future* below) noexcept nogil:
    cdef const Level* after = level + 1
    cdef const Situation* next
    cdef const Future* later
    cdef Future future
    cdef u8[16] targets
    cdef int i, j, take, count = situation.components
    cdef bint first = True
    situation.fewest_parts = MANY
    for take in range(2):
        if situation.next[take] == NO_MOVE:
            continue
        next = &after.situations[situation.next[take]]
        later = below + <i64>situation.next[take] * after.width
        j = situation.closes[take]
        situation.fewest_parts = min(situation.fewest_parts, next.fewest_parts + j)
        situation.most_parts = min(<int>MANY, max(situation.most_parts, next.most_parts + j))
        for i in range(count + 2):
            targets[i] = (situation.targets[take] >> 4 * i) & 15
        for i in range(count):
            future = traced(level, targets, count, targets[i], later)
            if not first:
                future.least_gain = min(future.least_gain, futures[i].least_gain)
                future.most_gain = max(future.most_gain, futures[i].most_gain)
                future.always &= futures[i].always
                future.sometimes |= futures[i].sometimes
            futures[i] = future
        first, situation.targets[take] = False, 0
        for i in range(count + 2):
            j = lowest_bit(later[targets[i]].always) if targets[i] < next.components else targets[i]
            situation.targets[take] |= <u64>j << 4 * i


cdef inline Future traced(const Level* level, const u8* targets, int count, int target,
                          const Future* later) noexcept nogil:
    """The future before a move, of a component that it takes to this target."""
    cdef Future after = Future(0, 0, 1 << target, 1 << target)
    cdef int i
    if target < CLOSED:
        after = later[target]
    cdef Future future = Future(after.least_gain, after.most_gain, 0, 0)
    for i in range(count):
        future.always |= (after.always >> targets[i] & 1) << i
        future.sometimes |= (after.sometimes >> targets[i] & 1) << i
    for i in range(2):
        future.least_gain += (after.always >> targets[count + i] & 1) * level.entering[i]
        future.most_gain += (after.sometimes >> targets[count + i] & 1) * level.entering[i]
    return future
