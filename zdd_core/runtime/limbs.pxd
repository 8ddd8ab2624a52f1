# Integers of any fixed size: little-endian 64-bit limbs in two's complement.
from libc.string cimport memcpy

from zdd_core.runtime.platform cimport i64, u64
from zdd_core.runtime.session cimport Owner


cdef inline void add(u64* out, const u64* a, const u64* b, int limbs) noexcept nogil:
    cdef u64 total, carry = 0, partial
    cdef int i
    for i in range(limbs):
        partial = a[i] + b[i]
        total = partial + carry
        carry = (partial < a[i]) | (total < partial)
        out[i] = total


cdef inline void subtract(u64* out, const u64* a, const u64* b, int limbs) noexcept nogil:
    cdef u64 total, borrow = 0, partial
    cdef int i
    for i in range(limbs):
        partial = a[i] - b[i]
        total = partial - borrow
        borrow = (a[i] < b[i]) | (partial < borrow)
        out[i] = total


cdef inline bint less(const u64* a, const u64* b, int limbs) noexcept nogil:
    cdef int i = limbs - 1
    if limbs == 1 or a[i] != b[i]:
        return <i64>a[i] < <i64>b[i]
    i -= 1
    while i and a[i] == b[i]:
        i -= 1
    return a[i] < b[i]


cdef inline void copy(u64* out, const u64* a, int limbs) noexcept nogil:
    cdef int i
    for i in range(limbs):
        out[i] = a[i]


cdef inline void lower_to(u64* out, const u64* a, int limbs) noexcept nogil:
    if less(a, out, limbs):
        copy(out, a, limbs)


cdef inline object to_int(const u64* a, int limbs, bint is_signed):
    return int.from_bytes((<const char*>a)[:8 * limbs], "little", signed=is_signed)


cdef inline int from_int(u64* out, value, int limbs) except -1:
    cdef bytes data = value.to_bytes(8 * limbs, "little", signed=value < 0)
    memcpy(out, <const char*>data, 8 * limbs)
    return 0


cdef inline u64* from_ints(Owner owner, list values, int limbs) except NULL:
    cdef u64* array = <u64*>owner.allocate(len(values) * limbs * sizeof(u64))
    cdef i64 index
    for index in range(len(values)):
        from_int(array + index * limbs, values[index], limbs)
    return array
