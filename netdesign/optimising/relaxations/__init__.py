"""Strategies that raise the bound."""
