"""From a sequence to a checked schedule: timing it, and proving it feasible apart from that."""
