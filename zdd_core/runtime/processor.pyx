"""What this processor can do."""

import os


cdef extern from "platform.h":
    bint has_avx2()


def uses_avx2():
    """Whether to run the AVX2 builds. Setting NETDESIGN_PLAIN to 1 rules them out."""
    return has_avx2() and os.environ.get("NETDESIGN_PLAIN") != "1"
