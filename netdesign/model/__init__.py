"""The graph as numbers."""
