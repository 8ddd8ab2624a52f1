"""Lay out the loads of a spec's parts, as integers of whatever size they need."""

from zdd_core.layered.frontier cimport MAX_WORDS
from zdd_core.runtime.limbs cimport from_ints

from zdd_core.errors import SizeLimitError


cdef class LoadedSpec(LinkSpec):
    cdef int prepare_loads(self, list links, int words, bounds) except -1:
        """`prepare_links`, with room after `words` for the loads of `bounds`, which is None or
        (load by vertex, least, most, number of parts or None)."""
        cdef Loads* loads = &self.loads
        if bounds is None:
            return self.prepare_links(links, words)
        load_of, least, most, parts = bounds
        below = sum([load for load in load_of.values() if load < 0])
        total = sum(load_of.values())
        # Where the other parts' least leaves little over, it prunes better than it merges.
        implied = total if parts is None else total - (parts - 1) * least
        loads.saturating = below == 0 and most >= implied >= 2 * least
        ceiling = least if loads.saturating else most - below
        if parts is not None and not loads.saturating:
            ceiling = min(most, implied) - below
        ranges = [count * end for count in range((parts or 1) + 1) for end in (least, most)]
        size = max(total - 2 * below, abs(ceiling), *map(abs, ranges))
        loads.limbs = (2 * size).bit_length() // 64 + 1
        loads.narrow = loads.limbs == 1 and total - 2 * below < 1 << 15
        loads.offset = words
        words += (self.slots + 3) // 4 if loads.narrow else self.slots * loads.limbs
        if loads.limbs > MOST_LIMBS or words > MAX_WORDS:
            raise SizeLimitError("The loads have too many digits to be summed exactly; round them.")
        entering, to_come = [], []
        for level, link in enumerate(links):
            for end in range(2):
                load = load_of[link[1 + end]] if self.steps[level].enters[end] else 0
                entering.append(min(load, ceiling) if loads.saturating else load)
                total -= load
            to_come.append(total)
        loads.entering = from_ints(self, entering, loads.limbs)
        loads.to_come = from_ints(self, to_come, loads.limbs)
        loads.ranges = from_ints(self, ranges, loads.limbs)
        loads.ceiling = from_ints(self, [ceiling], loads.limbs)
        return self.prepare_links(links, words)
