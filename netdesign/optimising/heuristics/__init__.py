"""Strategies that find and improve designs."""
