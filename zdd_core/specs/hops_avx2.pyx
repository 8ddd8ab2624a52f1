"""`hops` again, for processors with AVX2."""

include "hops.pyx"
