"""Designs and sets of them, with their queries."""
