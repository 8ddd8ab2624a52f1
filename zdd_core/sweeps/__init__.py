"""Queries: passes over the levels of a finished diagram."""
