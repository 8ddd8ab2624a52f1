"""The nodes of a ZDD, and the recursive algebra on them."""
