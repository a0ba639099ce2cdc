"""A seeded workspace of any size: `python -m benchmarks.data SIZE`."""
