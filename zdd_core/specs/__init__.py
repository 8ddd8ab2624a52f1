"""Frontier specs: each is a packed state, a start and a step."""
