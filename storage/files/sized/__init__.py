"""Benchmark files, which state their size first."""
