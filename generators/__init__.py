"""Instance generators, one per paper, and the public benchmark suites."""
