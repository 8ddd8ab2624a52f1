"""Searches on plain graphs, which prepare the specs: orders and routes."""
