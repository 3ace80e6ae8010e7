"""From the matrices to the ranking table: references, deviations and measures."""
