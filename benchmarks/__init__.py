"""Cortex's benchmarks. `make bench` runs them all."""
