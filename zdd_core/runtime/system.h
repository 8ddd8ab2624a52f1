/* The system's pages and timers. Few modules include this, since windows.h takes common names. */
#ifndef ZDD_SYSTEM_H
#define ZDD_SYSTEM_H

#include "platform.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __SANITIZE_ADDRESS__
#define MAPPED_BYTES INT64_MAX /* the sanitizer guards only what malloc gives */
#else
#define MAPPED_BYTES (128 << 10)
#endif
#define HUGE_PAGE (2 << 20)

#ifdef _WIN32

#define page_bytes() 4096
#define process_number() ((int)GetCurrentProcessId())

static inline void *map_pages(size_t size) {
    return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

/* The end of the pages from p on that are in this mapping and in this state. */
static inline char *pages_end(char *p, char *mapping, DWORD state) {
    MEMORY_BASIC_INFORMATION pages;
    VirtualQuery(p, &pages, sizeof pages);
    return pages.AllocationBase == mapping && pages.State == state ? p + pages.RegionSize : p;
}

/* A range may cover parts of several mappings, and Windows frees only whole ones. So the pages
   go at once, and a mapping's addresses go with its last page. */
static inline void unmap_pages(void *p, size_t size) {
    static SRWLOCK guard = SRWLOCK_INIT; /* or two threads could each find that theirs was last */
    MEMORY_BASIC_INFORMATION pages;
    AcquireSRWLockExclusive(&guard);
    for (char *first = p, *last = first + size; first < last;) {
        VirtualQuery(first, &pages, sizeof pages);
        char *mapping = pages.AllocationBase;
        size_t part = pages.RegionSize < (size_t)(last - first) ? pages.RegionSize : (size_t)(last - first);
        VirtualFree(first, part, MEM_DECOMMIT);
        first += part;
        char *idle_end = pages_end(mapping, mapping, MEM_RESERVE);
        if (pages_end(idle_end, mapping, MEM_COMMIT) == idle_end) VirtualFree(mapping, 0, MEM_RELEASE);
    }
    ReleaseSRWLockExclusive(&guard);
}

/* Sleep() takes up to 16 ms; the finer timer came with Windows 10 version 1803. */
static inline void nap(int microseconds) {
    const DWORD high_resolution = 2;
    LARGE_INTEGER due = {.QuadPart = -10LL * microseconds};
    HANDLE timer = CreateWaitableTimerExW(NULL, NULL, high_resolution, TIMER_ALL_ACCESS);
    if (timer && SetWaitableTimer(timer, &due, 0, NULL, NULL, FALSE)) WaitForSingleObject(timer, INFINITE);
    else Sleep(1);
    if (timer) CloseHandle(timer);
}

#else

#define page_bytes() sysconf(_SC_PAGESIZE)
#define process_number() getpid()
#define nap(microseconds) usleep(microseconds)

static inline void *map_pages(size_t size) {
    size_t slack = size < HUGE_PAGE ? 0 : HUGE_PAGE; /* not every kernel aligns large mappings */
    char *p = mmap(NULL, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (p == MAP_FAILED) return NULL;
    if (slack) {
        size_t before = -(uintptr_t)p % HUGE_PAGE;
        if (before) munmap(p, before);
        munmap((p += before) + size, slack - before);
#ifdef MADV_HUGEPAGE
        madvise(p, size, MADV_HUGEPAGE);
#endif
    }
    return p;
}

static inline void unmap_pages(void *p, size_t size) { munmap(p, size); }

#endif

/* Put a huge page in the place of another, which saves clearing that one. After a failure the
   place may or may not be mapped, so it must be left alone. */
#ifdef MREMAP_FIXED
#define MOVES_PAGES 1
#define move_page(from, to) \
    (mremap(from, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) != MAP_FAILED)
#else
#define MOVES_PAGES 0
#define move_page(from, to) 0
#endif

static inline void trim_heap(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

#endif
