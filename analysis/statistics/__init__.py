"""What is computed from a ranking: tests of significance, breakdowns by class, and curves."""
