"""Comparisons with other tools, and profiles. Run each as `python -m bench.NAME`."""
