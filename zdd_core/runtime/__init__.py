"""Limits, memory and threads: what every operation runs on."""
