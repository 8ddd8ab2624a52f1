# The declarations of lanes.h. Sums stop at 255, and a comparison gives 255 or 0 in each lane.
from zdd_core.runtime.platform cimport u8, u64


cdef extern from "lanes.h" nogil:
    ctypedef struct Lanes:
        pass
    Lanes lanes_load(const void* p)
    void lanes_store(void* p, Lanes a)
    Lanes lanes_all(u8 x)
    Lanes lanes_only(int lane)  # 255 in that lane, which may lie outside; else 0
    Lanes lanes_from(int lane)  # 255 in that lane and the later ones
    Lanes lanes_or(Lanes a, Lanes b)
    Lanes lanes_add(Lanes a, Lanes b)
    Lanes lanes_min(Lanes a, Lanes b)
    Lanes lanes_at_least(Lanes a, Lanes b)
    Lanes lanes_halves(u64 first, u64 second)
    u64 lanes_half(Lanes a, int which)
    void lanes_transpose(const u8* tile, u8* out, int stride)  # of 16 x 16

    ctypedef struct Twin:
        pass
    Twin twin_load(const void* first, const void* second)
    Lanes twin_part(Twin a, int which)
    bint twin_differ(Twin a, Twin b)
    Twin twin_lower(Twin ends, Twin starts, int lane, Twin row)  # min(ends, starts[lane] + row)

    # A vector of eight distances is held as a band that repeats it in every row.
    const int BANDS
    ctypedef struct Band:
        pass
    Band band_repeating(u64 row)
    Band band_load(const u64* rows, int band)
    void band_store(u64* rows, int count, int band, Band a)
    u64 band_first(Band a)
    Band band_or(Band a, Band b)
    Band band_add(Band a, Band b)
    Band band_min(Band a, Band b)
    Band band_at_least(Band a, Band b)
    Band band_least(Band a)  # the vector of each column's least

    ctypedef struct Square:
        Band[4] bands  # the first BANDS
    Square square_load(const u64* rows, int count)  # the other rows are all 255
    Square square_by_rows(Band vector)              # row i is all `vector[i]`
    Square square_by_column(Square square, int column)  # row i is all `square[i, column]`
    Square square_flipped(Square square)
