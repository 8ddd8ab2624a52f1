# The declarations of system.h. No other .pxd should cimport this one: it brings windows.h.
from zdd_core.runtime.platform cimport i64


cdef extern from "system.h" nogil:
    const i64 MAPPED_BYTES  # blocks from this size on come straight from the system
    const i64 HUGE_PAGE
    const bint MOVES_PAGES

    i64 page_bytes()  # 16 KiB on Apple's processors, and up to 64 KiB on other ARM ones
    void* map_pages(size_t size)
    bint move_page(void* page, void* place)
    void unmap_pages(void* p, size_t size)  # any whole pages, even of neighbouring mappings
    void trim_heap()
    void nap(int microseconds)
    int process_number()
