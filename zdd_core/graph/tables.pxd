# Python's lists as arrays that an owner holds.
from zdd_core.runtime.session cimport Owner


cdef inline double* doubles(Owner owner, values) except NULL:
    cdef double* array = <double*>owner.allocate(len(values) * sizeof(double))
    cdef Py_ssize_t index
    for index, value in enumerate(values):
        array[index] = value
    return array


cdef inline int* starts_of(Owner owner, rows) except NULL:
    """Where each row begins once they are laid end to end, and where the last one ends."""
    starts = [0]
    for row in rows:
        starts.append(starts[len(starts) - 1] + len(row))
    return owner.integers(starts)
