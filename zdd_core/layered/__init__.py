"""Diagrams with no skipped levels, and the level-by-level operations on them."""
