# Totals of 128 bits: floats scaled to exact integers soon pass 64.
from zdd_core.runtime.platform cimport i64, u64


cdef extern from *:
    ctypedef long long i128 "__int128"


cdef inline i128 to_wide(value) except? -1:
    cdef i64 high = value >> 64
    cdef u64 low = value & 0xFFFFFFFFFFFFFFFF
    return <i128>high * ((<i128>1) << 64) + <i128>low


cdef inline object from_wide(i128 value):
    cdef object high = <i64>(value >> 64), low = <u64>value
    return (high << 64) + low
