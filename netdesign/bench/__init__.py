"""The timing tables: `python -m netdesign.bench`."""
