"""Fit the constants of the beam searches again: `python -m benchmarks.fitting NAME`."""
