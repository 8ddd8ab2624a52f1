"""Kernels for choosing capacities: cut-sets, a search among capacities, and one among trees."""
