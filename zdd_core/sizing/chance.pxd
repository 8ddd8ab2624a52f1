from zdd_core.runtime.platform cimport mix, u64


cdef inline int below(u64* state, int count) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    return <int>(((mix(mix(state[0])) >> 32) * <u64>count) >> 32)


cdef inline double uniform(u64* state) noexcept nogil:
    return (below(state, 1 << 30) + 0.5) / (1 << 30)
